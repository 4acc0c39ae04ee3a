"""A cycle with a start-up before it and a wind-down after it.

Both are the cycle itself, less the moves of parts that are not yet there, or no longer.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell
from celllang.model.plan import Action, Plan
from celllang.timing.constraints import Constraint, constraints
from celllang.timing.cycle import Timing, time_constraints
from celllang.timing.pools import ImpossiblePlanError
from celllang.timing.schedules import schedule_of
from celllang.validation.run import validate_run

_MOST_CUTS = 12


class TimedAction(NamedTuple):
    start: Fraction
    end: Fraction
    action: Action


class Run(NamedTuple):
    """Each action of a plan from empty to empty, with its times and the cycle that it is in.

    The start-up's cycles are negative, and the wind-down's are `cycles` and up.
    """

    plan: Plan
    timed: list[TimedAction]
    cycle_of: list[int]
    cycles: int

    def timing(self) -> Timing:
        starts, ends = [Fraction(0)] * len(self.plan.moves), [Fraction(0)] * len(self.plan.moves)
        for action, (start, end, _) in zip(self.plan.actions, self.timed, strict=True):
            if self.plan.is_place(action):
                ends[self.plan.move_of(action)] = end
            else:
                starts[action] = start
        return Timing(self.plan, max(ends) - min(starts), tuple(starts), (), tuple(ends))


class Frame:
    """The cycle from one cut in it, and the times of the two ends once they are known."""

    def __init__(self, cell: Cell, timing: Timing, cut: int) -> None:
        self.cell, self.length = cell.model_copy(update={"is_batch": True}), timing.cycle_time
        self._as_written = cell
        self.ways = timing.plan.ways()
        self.cycle = _from_cut(cell, timing, cut)
        self.depth = max(each.action.lap for each in self.cycle)
        # By cycle (counted from its own end of the run) and position: how far an action is moved.
        self._shifts: dict[tuple[int, int], Fraction] = {}

    def run(self, cycles: int) -> Run:
        timed, cycle_of, entering = [], [], cycles + self.depth
        for cycle in range(-self.depth, entering):
            for at, (start, end, action) in enumerate(self.cycle):
                if 0 <= (entered := cycle + self.depth - action.lap) < entering:
                    shift = cycle * self.length + self._shifts.get((_key(cycle, cycles), at), 0)
                    journey = entered * len(self.ways) + action.journey
                    own = Action(journey, action.step, action.is_place)
                    timed.append(TimedAction(start + shift, end + shift, own))
                    cycle_of.append(cycle)
        plan = Plan.of_actions(self.ways * entering, [each.action for each in timed])
        return Run(plan, timed, cycle_of, cycles)

    def retime_ends(self, cycles: int) -> bool:
        """Close up the gaps that absent parts leave, with the cycles between held as they are."""
        self._shifts = {}
        run = self.run(cycles)
        plan, given = run.plan, run.timing()
        events = [a if self._is_event(plan, a) else plan.move_of(a) for a in plan.actions]
        times = (*given.starts, *given.ends)
        held = [e for e, cycle in zip(events, run.cycle_of, strict=True) if 0 <= cycle < cycles]
        links = constraints(self.cell, plan)
        for one, other in pairwise(held):
            link = Constraint("work", one, other, times[other] - times[one], 0)
            links += [link, link.reversed("window")]
        best = time_constraints(plan, links)
        if not isinstance(best, Timing):
            return False
        moved = (*best.starts, *best.ends)
        offset = moved[held[0]] - times[held[0]]
        position = {each.action[:3]: at for at, each in enumerate(self.cycle)}
        for event, cycle, each in zip(events, run.cycle_of, run.timed, strict=True):
            if not 0 <= cycle < cycles:
                journey, step, is_place, _ = each.action
                at = position[journey % len(self.ways), step, is_place]
                self._shifts[_key(cycle, cycles), at] = moved[event] - offset - times[event]
        return True

    def keep_the_cycles_times(self) -> bool:
        self._shifts = {}
        return True

    def is_valid(self, fewest_cycles: int) -> bool:
        """No stay spans more than `depth` cycle ends, so longer runs hold nothing new."""
        counts = {fewest_cycles, 1, 2, *range(min(self.depth, 8) + 2), self.depth + 2}
        for cycles in sorted(count for count in counts if count >= fewest_cycles):
            if cycles + self.depth:
                schedule = schedule_of(self.cell, self.run(cycles).timing())
                verdict = validate_run(self._as_written, schedule, analyse=False)
                if not verdict.valid:
                    return False
        return True

    def _is_event(self, plan: Plan, action: int) -> bool:
        return self.cell.robots[plan.moves[plan.move_of(action)].robot].may_pause


def framed(cell: Cell, timing: Timing) -> Frame | None:
    """The first start-up and wind-down that the validator passes, from any of several cuts."""
    plan = timing.plan
    cuts = sorted(range(len(plan.moves)), key=lambda move: plan.moves[move].source != INPUT)
    for fewest_cycles in (0, 1):
        for cut in cuts[:_MOST_CUTS]:
            frame = Frame(cell, timing, cut)
            with suppress(ImpossiblePlanError):  # Leaving moves out can call for a forbidden trip.
                if any(is_timed and frame.is_valid(fewest_cycles) for is_timed in _timings(frame)):
                    return frame
    return None


def _timings(frame: Frame) -> Iterator[bool]:
    yield frame.retime_ends(frame.depth + 1)
    yield frame.retime_ends(1)
    yield frame.keep_the_cycles_times()


def _key(cycle: int, cycles: int) -> int:
    """Negative in the start-up, 0 in the cycles, and from 1 in the wind-down."""
    return cycle if cycle < 0 else max(cycle - cycles + 1, 0)


def _from_cut(cell: Cell, timing: Timing, cut: int) -> list[TimedAction]:
    """The actions of one cycle that begins with the pick of move `cut`, in the order of time."""
    plan, length = timing.plan, timing.cycle_time
    first = plan.actions.index(cut)
    keyed = []
    for position, (number, action) in enumerate(zip(plan.actions, plan.order(), strict=True)):
        move, station = plan.move_of(number), cell.stations[plan.station_of(number)]
        begins, ends = timing.starts[move], timing.end(cell, move)
        # A table may make a carry shorter than its pick and its place.
        picked = min(begins + cell.stations[plan.moves[move].source].pick, ends)
        start, end = (
            (max(ends - station.place, picked), ends) if action.is_place else (begins, picked)
        )
        in_hand = plan.laps[number] - plan.laps[move]
        since_cut = start - timing.starts[cut] - in_hand * length
        beyond, at = divmod(since_cut, length) if length else (0, since_cut)
        if not at and (-beyond, position) < (0, first):  # At the cut's instant, but before it.
            beyond, at = beyond - 1, length
        timed = TimedAction(at, at + end - start, action._replace(lap=action.lap + beyond))
        keyed.append((at, -beyond, position, timed))
    cycle = [entry[-1] for entry in sorted(keyed)]
    entry = {a.journey: a.lap for _, _, a in cycle if not a.step and not a.is_place}
    return [
        t._replace(action=t.action._replace(lap=t.action.lap - entry[t.action.journey]))
        for t in cycle
    ]
