"""The actions through which parts pass, and the least time from each to any later one."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell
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
    """An action, with all that its part has still to do. Times are from its start, in ticks."""

    column: int  # of its deed in `gaps`
    soonest: int  # the start of the part's next action
    latest: int | None
    onward: tuple[int, ...]  # the steps that may be next
    holds: tuple[Hashable, ...]  # the pools of which the part has a token afterwards
    gaps: tuple[int, ...]  # by column: until a later deed can start


class Steps:
    """Ways that end alike share their last steps. `never` stands for a forbidden trip."""

    def __init__(self, cell: Cell, ticks: Ticks, kinds: list[list[Way]], never: int) -> None:
        self.cell, self.ticks, self.never = cell, ticks, never
        usable = {(leg.move.source, leg.move.target) for ways in kinds for w in ways for leg in w}
        self.trips = [Trips(cell, ticks, robot, usable) for robot in cell.robots]
        self.tokens: dict[Hashable, int] = {}
        self._numbers: dict[tuple[Deed, int, int | None, tuple[int, ...]], int] = {}
        self.entries = [self._picks(ways) for ways in kinds]
        deeds = list(dict.fromkeys(deed for deed, *_ in self._numbers))
        if len(deeds) > MOST_DEEDS:
            raise TooLargeError
        self._setups = self._least_setups(deeds)
        # Deeds that must wait alike share a column.
        waits = {later: tuple(self._gap(deed, later) for deed in deeds) for later in deeds}
        columns = list(dict.fromkeys(waits.values()))
        gaps = dict(zip(deeds, zip(*columns, strict=True), strict=True))
        column = {deed: columns.index(waits[deed]) for deed in deeds}
        self.width = len(columns)
        self.steps = [
            Step(column[deed], soonest, latest, onward, self._pools(deed), gaps[deed])
            for deed, soonest, latest, onward in self._numbers
        ]
        self.left: list[int] = []  # by step: the least time from the next one to the journey's end
        for step in self.steps:
            times = (self.steps[at].soonest + self.left[at] for at in step.onward)
            self.left.append(min(times, default=0))

    def _picks(self, ways: Iterable[Way]) -> tuple[int, ...]:
        rests = defaultdict(list)
        for way in filter(None, ways):
            rests[way[0]].append(way[1:])
        picks = (self._move(leg, self._picks(rest)) for leg, rest in rests.items())
        return tuple(sorted({step for steps in picks for step in steps}))

    def _move(self, leg: Leg, onward: tuple[int, ...]) -> Iterable[int]:
        (part, source, target, *_), ticks = leg.move, self.ticks
        part = part if Feature.SETUPS in self.cell.features else 0
        place = self.trips[0].place[target]
        soonest, latest = (
            None if work is None else place + ticks.of_work(work, target)
            for work in (leg.work, leg.longest)
        )
        carry = (ticks.carry[source][target] or 0) - place
        for robot in leg.robots:
            deed = Deed(robot, source, target, True, part)
            placed = self._number(deed, soonest or place, latest, onward)
            at_once = None if self.cell.robots[robot].may_pause else carry
            yield self._number(deed._replace(is_place=False), carry, at_once, (placed,))

    def _number(self, deed: Deed, soonest: int, latest: int | None, onward: tuple[int, ...]) -> int:
        return self._numbers.setdefault((deed, soonest, latest, onward), len(self._numbers))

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
        found = {}
        for machine in self.cell.machines if Feature.SETUPS in self.cell.features else ():
            parts = list({deed.part for deed in deeds if deed.target == machine})
            gaps = least_setups(self.cell, self.ticks, machine, parts, [0] * len(parts))
            for a, row in zip(parts, gaps, strict=True):
                found |= {(machine, a, b): gap for b, gap in zip(parts, row, strict=True)}
        return found
