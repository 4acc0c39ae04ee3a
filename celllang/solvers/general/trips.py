"""Shortest paths: a robot's between its actions, and a machine's between its parts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from heapq import heapify, heappop, heappush
from typing import TypeVar

from celllang.model.cell import INPUT, Cell, Robot
from celllang.model.numbers import scaled
from celllang.solvers.runtime.ticks import Ticks

Node = TypeVar("Node", int, tuple[int, int])
Carry = tuple[int, int]
Moment = tuple[int, int]
"""A station, and whether a pick begins there or a place ends."""

PICKING, PLACED = range(2)


def distances_to(
    goals: Mapping[Node, int], arcs: Iterable[tuple[Node, Node, int]]
) -> dict[Node, int]:
    """For each node that reaches a goal, the least length of a path plus that goal's price."""
    return dict(_nearest_first(goals, _by_head(arcs)))


def _by_head(arcs: Iterable[tuple[Node, Node, int]]) -> dict[Node, list[tuple[Node, int]]]:
    into = defaultdict(list)
    for tail, head, length in arcs:
        into[head].append((tail, length))
    return into


def _nearest_first(
    goals: Mapping[Node, int], into: dict[Node, list[tuple[Node, int]]]
) -> Iterator[tuple[Node, int]]:
    best = dict(goals)
    queue = [(price, goal) for goal, price in goals.items()]
    heapify(queue)
    while queue:
        distance, node = heappop(queue)
        if distance == best[node]:
            yield node, distance
            for tail, length in into.get(node, ()):
                if tail not in best or distance + length < best[tail]:
                    best[tail] = distance + length
                    heappush(queue, (distance + length, tail))


class Trips:
    """What one robot can do next, in ticks, given the carries that some part can use."""

    def __init__(self, cell: Cell, ticks: Ticks, robot: Robot, usable: Iterable[Carry]) -> None:
        self.robot, self.empty = robot, ticks.empty
        self.pick = [scaled(station.pick, ticks.per_unit) for station in cell.stations]
        self.place = [scaled(station.place, ticks.per_unit) for station in cell.stations]
        self.swap = scaled(robot.swap, ticks.per_unit) if robot.grippers > 1 else 0
        self.carries = {(a, b): ticks.carry[a][b] or 0 for a, b in usable if robot.reaches(a, b)}
        self._detours: dict[Moment, dict[Moment, int]] = {}

    def direct(self, one: Moment, other: Moment, are_both_raw_or_not: bool) -> int | None:
        """Between two actions in a row that are not of one move. None if the trip is forbidden."""
        trip = self.empty[one[0]][other[0]]
        if trip is None:
            return None
        may_pick = are_both_raw_or_not or not self.robot.dedicated
        is_same_gripper = may_pick and (one[1], other[1]) == (PLACED, PICKING)
        picking = self.pick[one[0]] if one[1] == PICKING else 0
        placing = self.place[other[0]] if other[1] == PLACED else 0
        return picking + (trip if is_same_gripper else max(trip, self.swap)) + placing

    @cached_property
    def steps(self) -> list[tuple[Moment, Moment, int]]:
        """The least time from each action to each that may follow it at once."""
        steps = [((a, PICKING), (b, PLACED), length) for (a, b), length in self.carries.items()]
        for one, other, may_be_alike in self._successions():
            if (length := self.direct(one, other, may_be_alike)) is not None:
                steps.append((one, other, length))
        return steps

    def until(self, prices: Mapping[Moment, int]) -> Iterator[tuple[Moment, int]]:
        """The least time from each action to one of `prices`, plus its price. Nearest first."""
        return _nearest_first(prices, self._into)

    def until_pick(self, prices: Mapping[int, int], wanted: Iterable[int]) -> dict[int, int]:
        """The same from a place at each wanted station to a pick, where there is a way."""
        found, missing = {}, set(wanted)
        for (at, moment), time in self.until({(at, PICKING): p for at, p in prices.items()}):
            if moment == PLACED and at in missing:
                found[at] = time
                missing.remove(at)
            if not missing:
                break
        return found

    def between(self, one: Moment, other: Moment, are_both_raw_or_not: bool) -> int | None:
        """The least time between actions of two moves, directly or by way of others."""
        times = [self._detour(one, other)]
        if (one[1], other[1]) == (PLACED, PICKING) or self.robot.grippers > 1:
            times.append(self.direct(one, other, are_both_raw_or_not))
        return min((time for time in times if time is not None), default=None)

    def _detour(self, one: Moment, other: Moment) -> int | None:
        if other not in self._detours:
            times = dict(self.until({other: 0}))
            for _ in range(2):
                later, times = times, {}
                for a, b, length in self.steps:
                    if b in later and (a not in times or length + later[b] < times[a]):
                        times[a] = length + later[b]
            self._detours[other] = times
        return self._detours[other].get(one)

    @cached_property
    def _into(self) -> dict[Moment, list[tuple[Moment, int]]]:
        return _by_head(self.steps)

    def _successions(self) -> Iterator[tuple[Moment, Moment, bool]]:
        picks = list({(a, PICKING) for a, _ in self.carries})
        places = list({(b, PLACED) for _, b in self.carries})
        emptied = {(b, a == INPUT) for a, b in self.carries}
        for place in places:
            for pick in picks:
                yield place, pick, (place[0], pick[0] == INPUT) in emptied
        if self.robot.grippers > 1:
            yield from ((one, other, False) for one in picks for other in picks + places)
            yield from ((one, other, False) for one in places for other in places)


def least_setups(
    cell: Cell, ticks: Ticks, machine: int, parts: list[int], visits: list[int]
) -> list[list[int]]:
    """The least time between two of these parts, which may be by way of the others' visits."""
    gaps = [[scaled(cell.setup_time(machine, a, b), ticks.per_unit) for b in parts] for a in parts]
    for via, visit in enumerate(visits if any(map(any, gaps)) else ()):
        onward = [visit + gap for gap in gaps[via]]
        gaps = [[min(a, row[via] + b) for a, b in zip(row, onward, strict=True)] for row in gaps]
    return gaps
