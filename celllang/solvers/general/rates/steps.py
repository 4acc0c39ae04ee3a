"""The actions through which parts pass, and the least time from each to any later one."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, TimePart
from celllang.model.features import Feature
from celllang.solvers.general.trips import PICKING, PLACED, Trips, least_setups
from celllang.solvers.runtime.ticks import Ticks
from celllang.solvers.ways import Leg, Way

MOST_DEEDS = 150


class TooLargeError(Exception):
    """The cell has too many states to follow."""


class Deed(NamedTuple):
    """An action, as far as it matters to other parts."""

    robot: int
    source: int
    target: int
    is_place: bool
    part: int  # 0 where there are no set-ups


class Step(NamedTuple):
    """An action, with all that its part has still to do. Times are from its start, in ticks.

    A split part owes all of its work from its first machine on, as if on its fastest, and only
    the pick from its last machine waits for that. Each step between them passes the debt on.
    """

    deed: Deed
    soonest: int  # the start of the part's next action, plus any debt
    latest: int | None
    onward: tuple[int, ...]  # the steps that may be next
    passes_on: bool


class Steps:
    """Ways that end alike share their last steps. `never` stands for a forbidden trip."""

    def __init__(self, cell: Cell, ticks: Ticks, kinds: list[list[Way]], never: int) -> None:
        self.cell, self.ticks, self.never = cell, ticks, never
        usable = {(leg.move.source, leg.move.target) for ways in kinds for w in ways for leg in w}
        self.trips = [Trips(cell, ticks, robot, usable) for robot in cell.robots]
        self._numbers: dict[Step, int] = {}
        self.entries = [self._picks(ways, is_in_debt=False) for ways in kinds]
        self.steps = list(self._numbers)
        deeds = list(dict.fromkeys(step.deed for step in self.steps))
        if len(deeds) > MOST_DEEDS:
            raise TooLargeError
        self._setups = self._least_setups(deeds)
        # Deeds that must wait alike share a column.
        waits = {later: tuple(self._gap(deed, later) for deed in deeds) for later in deeds}
        columns = list(dict.fromkeys(waits.values()))
        gaps = dict(zip(deeds, zip(*columns, strict=True), strict=True))
        self.width = len(columns)
        self.tokens: dict[Hashable, int] = {}

        # By step: its column; the least time until each column; the pools of which the part has a
        # token afterwards; and the least time from the part's next action to its journey's end.
        self.column = [columns.index(waits[step.deed]) for step in self.steps]
        self.gaps = [gaps[step.deed] for step in self.steps]
        self.holds = [self._pools(step.deed) for step in self.steps]
        self.left: list[int] = []
        for step in self.steps:
            times = (self.steps[at].soonest + self.left[at] for at in step.onward)
            self.left.append(min(times, default=0))

    def _picks(self, ways: Iterable[Way], is_in_debt: bool) -> tuple[int, ...]:
        rests = defaultdict(list)
        for way in filter(None, ways):
            rests[way[0], is_in_debt and any(leg.work is None for leg in way)].append(way[1:])
        picks = (self._move(leg, passes_on, rest) for (leg, passes_on), rest in rests.items())
        return tuple(sorted({step for steps in picks for step in steps}))

    def _move(self, leg: Leg, passes_on: bool, rests: list[Way]) -> Iterator[int]:
        (index, source, target, *_), cell, ticks = leg.move, self.cell, self.ticks
        onward = self._picks(rests, passes_on or leg.work is None)
        part, place = cell.parts[index], self.trips[0].place[target]
        stay = ticks.of_work(leg.work, target) if leg.work else 0
        if leg.work is None and not passes_on and isinstance(part, TimePart):
            stay = min(ticks.of_work(part.time, machine) for machine in part.machines)
        latest = None if leg.longest is None else place + ticks.of_work(leg.longest, target)
        carry = (ticks.carry[source][target] or 0) - place
        for robot in leg.robots:
            deed = Deed(
                robot, source, target, True, index if Feature.SETUPS in cell.features else 0
            )
            placed = self._number(Step(deed, place + stay, latest, onward, passes_on))
            at_once = None if cell.robots[robot].may_pause else carry
            pick = deed._replace(is_place=False)
            yield self._number(Step(pick, carry, at_once, (placed,), passes_on))

    def _number(self, step: Step) -> int:
        return self._numbers.setdefault(step, len(self._numbers))

    def _pools(self, deed: Deed) -> tuple[Hashable, ...]:
        cell, robot = self.cell, self.cell.robots[deed.robot]
        pools: dict[Hashable, int] = {"carriers": cell.carriers} if cell.carriers else {}
        if deed.is_place:
            pools[deed.target] = cell.stations[deed.target].holds
        else:
            is_raw = robot.dedicated and deed.source == INPUT
            pools[deed.robot, is_raw] = 1 if is_raw else robot.grippers - robot.dedicated
        self.tokens |= pools
        return () if deed.is_place and deed.target == cell.output else tuple(pools)

    def _gap(self, deed: Deed, later: Deed) -> int:
        """From start to start, whatever comes between them."""
        handling, gaps = self.trips[0], [0]
        if deed.robot == later.robot:
            gaps.append(self._robot_gap(deed, later))
        elif not later.is_place and self.cell.cross(deed[:3], later[:3]):
            carry, trip = self.ticks.carry[deed.source][deed.target], handling.empty[deed.target]
            to_end = handling.place[deed.target] if deed.is_place else carry or 0
            gaps.append(self.never if (time := trip[later.source]) is None else to_end + time)
        is_refill = not deed.is_place and later.is_place and deed.source == later.target
        if is_refill and self.cell.stations[deed.source].holds == 1:
            setup = self._setups.get((deed.source, deed.part, later.part), 0)
            gaps.append(handling.pick[deed.source] + setup)
        return max(gaps)

    def _robot_gap(self, deed: Deed, later: Deed) -> int:
        trips = self.trips[deed.robot]
        one, other = (
            (each.target, PLACED) if each.is_place else (each.source, PICKING)
            for each in (deed, later)
        )
        times = [trips.between(one, other, (deed.source == INPUT) == (later.source == INPUT))]
        if later == deed._replace(is_place=True) != deed:
            times.append(trips.carries[deed.source, deed.target])
        time = min((time for time in times if time is not None), default=self.never)
        began, begins = (trips.place[each.target] * each.is_place for each in (deed, later))
        return began + time - begins

    def _least_setups(self, deeds: list[Deed]) -> dict[tuple[int, int, int], int]:
        """By machine and two parts; perhaps by way of others."""
        found: dict[tuple[int, int, int], int] = {}
        for machine in self.cell.machines if Feature.SETUPS in self.cell.features else ():
            parts = list({deed.part for deed in deeds if deed.target == machine})
            gaps = least_setups(self.cell, self.ticks, machine, parts, [0] * len(parts))
            for a, row in zip(parts, gaps, strict=True):
                found |= {(machine, a, b): gap for b, gap in zip(parts, row, strict=True)}
        return found
