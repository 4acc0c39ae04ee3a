"""Cycles, repeated with their absent parts left out, as a batch that is timed exactly.

Only a sample is timed, in which each long stretch of like cycles is cut short. Some of the cycles
that remain are pinned to the steady state, so any number more fit between them.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from celllang.model.cell import Cell
from celllang.model.collector import collector_paused
from celllang.model.numbers import common_denominator, scaled
from celllang.model.plan import Action, Plan, PlannedMove
from celllang.timing.constraints import Constraint, constraints
from celllang.timing.cycle import Timing, time_constraints, time_plan
from celllang.timing.pools import ImpossiblePlanError


class Campaign(NamedTuple):
    """So many parts of each type, made by repeating one cycle."""

    cell: Cell  # of the cycle
    plan: Plan
    counts: Mapping[int, int]
    first: int = 0  # the journey that enters first


class _Mark(NamedTuple):
    """How many of each come before a cycle of the sample."""

    moves: int
    actions: int
    journeys: int


class _Cut(NamedTuple):
    """`cycles` more, like the one from `begin` to `end`, belong at `end`."""

    begin: _Mark
    end: _Mark
    cycles: int
    cycle_time: Fraction


class Sample(NamedTuple):
    timing: Timing
    cuts: list[_Cut]

    @property
    def makespan(self) -> Fraction:
        return self.timing.cycle_time + sum(cut.cycles * cut.cycle_time for cut in self.cuts)


def sample_of(cell: Cell, campaigns: Sequence[Campaign]) -> Sample | None:
    """None if leaving parts out makes a forbidden trip, or breaks a deadline."""
    sampler = _Sampler()
    try:
        for campaign in campaigns:
            sampler.add(campaign)
        plan = Plan.of_actions(sampler.ways, sampler.order)
        timing = time_constraints(plan, [*constraints(cell, plan), *sampler.pins(cell, plan)])
    except ImpossiblePlanError:
        return None
    return Sample(timing, sampler.cuts) if isinstance(timing, Timing) else None


class _Sampler:
    def __init__(self) -> None:
        self.ways: list[list[PlannedMove]] = []
        self.order: list[Action] = []
        self.cuts: list[_Cut] = []
        self._moves = 0
        self._pinned: list[
            tuple[int, int, Timing]
        ] = []  # the first move, how many cycles, and as what

    def add(self, campaign: Campaign) -> None:
        ways, order, laps = campaign.plan.ways(), campaign.plan.order(), max(campaign.plan.laps)
        # Nothing ties two actions that are more than `reach` cycles apart.
        reach = laps + 1
        entered: list[dict[int, int]] = []  # by cycle: a journey's number in the batch
        for present, repeats in [*_stretches(campaign), ([], laps)]:
            marks = []
            for _ in range(min(repeats, 4 * reach)):
                marks.append(_Mark(self._moves, len(self.order), len(self.ways)))
                entered.append({journey: len(self.ways) + at for at, journey in enumerate(present)})
                self.ways += [ways[journey] for journey in present]
                for journey, step, is_place, lap in order:
                    if lap < len(entered) and journey in entered[-1 - lap]:
                        self.order.append(Action(entered[-1 - lap][journey], step, is_place))
                        self._moves += not is_place
            if repeats > len(marks):
                steady = _steady_state(campaign, present)
                self._pinned.append((marks[reach].moves, 2 * reach, steady))
                around = marks[2 * reach - 1 : 2 * reach + 1]
                self.cuts.append(
                    _Cut(around[0], around[1], repeats - len(marks), steady.cycle_time)
                )

    def pins(self, cell: Cell, plan: Plan) -> Iterator[Constraint]:
        for first, cycles, steady in self._pinned:
            for at in range(cycles * len(steady.starts)):
                lap, move = divmod(at, len(steady.starts))
                events = [(first + at, steady.starts[move])]
                if cell.robots[plan.moves[first + at].robot].may_pause:
                    events.append((plan.place_of(first + at), steady.ends[move]))
                for event, time in events:
                    later = time + lap * steady.cycle_time - steady.starts[0]
                    yield (pin := Constraint("work", first, event, later, 0))
                    yield pin.reversed("window")


def _stretches(campaign: Campaign) -> Iterator[tuple[list[int], int]]:
    """The journeys that enter in a cycle, and for how many cycles in a row."""
    types = [campaign.plan.moves[journey[0]].part for journey in campaign.plan.journeys]
    left, first = Counter(campaign.counts), campaign.first
    while left.total():
        present, taken = [], Counter[int]()
        for journey in range(first, len(types)):
            if taken[types[journey]] < left[types[journey]]:
                present.append(journey)
                taken[types[journey]] += 1
        repeats = 1 if first else min(left[part] // count for part, count in taken.items())
        left -= Counter({part: count * repeats for part, count in taken.items()})
        first = 0
        yield present, repeats


def _steady_state(campaign: Campaign, present: list[int]) -> Timing:
    ways, number = campaign.plan.ways(), {journey: at for at, journey in enumerate(present)}
    order = (
        a._replace(journey=number[a.journey]) for a in campaign.plan.order() if a.journey in number
    )
    timing = time_plan(
        campaign.cell, Plan.of_actions([ways[journey] for journey in present], order)
    )
    if not isinstance(timing, Timing):
        raise ImpossiblePlanError("the cycle does not work without its absent parts")
    return timing


@collector_paused()
def in_full(sample: Sample) -> Timing:
    """With the cycles that were cut. It has no critical chain."""
    short, plan = sample.timing, sample.timing.plan
    count = len(plan.moves)
    total = count + sum(cut.cycles * (cut.end.moves - cut.begin.moves) for cut in sample.cuts)
    scale = common_denominator([*short.starts, *short.ends, *(c.cycle_time for c in sample.cuts)])
    renumbered = [action + (total - count) * plan.is_place(action) for action in plan.actions]
    ticks = [[scaled(time, scale) for time in times] for times in (short.starts, short.ends)]
    moves: list[PlannedMove] = []
    actions: list[int] = []
    journeys: list[list[int]] = []
    times: list[list[int]] = [[], []]
    for begin, end, shift, delay in _copies(sample, scale):
        moves += plan.moves[begin.moves : end.moves]
        actions += [action + shift for action in renumbered[begin.actions : end.actions]]
        for journey in plan.journeys[begin.journeys : end.journeys]:
            journeys.append([move + shift for move in journey])
        for long, few in zip(times, ticks, strict=True):
            long += [time + delay for time in few[begin.moves : end.moves]]
    starts, ends = (
        tuple(map(Fraction, each) if scale == 1 else (Fraction(time, scale) for time in each))
        for each in times
    )
    return Timing(
        Plan(moves, actions, journeys, [0] * len(actions)), sample.makespan, starts, (), ends
    )


def _copies(sample: Sample, scale: int) -> Iterator[tuple[_Mark, _Mark, int, int]]:
    """Stretches of the sample, each so many moves and so many ticks later."""
    plan, begin = sample.timing.plan, _Mark(0, 0, 0)
    shift = delay = 0
    for cut in sample.cuts:
        yield begin, cut.end, shift, delay
        begin, period = cut.end, scaled(cut.cycle_time, scale)
        for _ in range(cut.cycles):
            shift, delay = shift + cut.end.moves - cut.begin.moves, delay + period
            yield cut.begin, cut.end, shift, delay
    yield begin, _Mark(len(plan.moves), len(plan.actions), len(plan.journeys)), shift, delay
