"""The robots of a cell: when they get in each other's way, and how soon each can be somewhere."""

from collections import Counter
from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

from celllang.model.cell import Cell
from celllang.solvers.general.branching.choices import are_like_robots
from celllang.solvers.general.trips import PICKING, PLACED, Carry, Moment, Trips
from celllang.solvers.runtime.ticks import Ticks
from celllang.solvers.ways import Leg

Robots = tuple[int, ...]
Masks = list[int]
"""For each robot, a set of robots as bits."""


class Meeting(NamedTuple):
    clashes: Masks  # where one robot makes both moves, or they cross
    gap: int  # the least time then, from the end of the one to the start of the other
    may_cross: bool


class Crew:
    """`never` is longer than any cycle that is sought."""

    def __init__(self, cell: Cell, ticks: Ticks, trips: list[Trips], never: int) -> None:
        self.cell, self.ticks, self.trips, self.never = cell, ticks, trips, never
        self.robots = range(len(cell.robots))
        self.first_like = [
            next((other for other in range(one) if are_like_robots(cell, one, other)), one)
            for one in self.robots
        ]
        self._meetings: dict[object, Meeting] = {}

    def choices(self, able: list[Robots]) -> list[int]:
        """The robots of each move, as bits. Like ones are numbered in the order of first use."""
        found, seen = [], Counter[int]()
        for robots in able:
            kinds = [self.first_like[robot] for robot in robots]
            seen.update(set(kinds))
            allowed = (
                r for at, r in enumerate(robots) if kinds[:at].count(kinds[at]) < seen[kinds[at]]
            )
            found.append(_bits(allowed))
        return found

    def cannot_pause(self, robots: Robots) -> Masks:
        strict = [robot for robot in robots if not self.cell.robots[robot].may_pause]
        return [_bits(robots) if robot in strict else 0 for robot in self.robots]

    def same(self, ones: Robots, others: Robots) -> Masks:
        return [1 << robot if robot in ones and robot in others else 0 for robot in self.robots]

    def meeting(self, one: Leg, other: Leg) -> Meeting:
        """Of two moves by robots with one gripper."""
        key = (one.move[1:3], one.robots, other.move[1:3], other.robots)
        if key not in self._meetings:
            self._meetings[key] = self._meet(*key)
        return self._meetings[key]

    def between_actions(
        self, robot: int, one: Moment, other: Moment, are_both_raw_or_not: bool
    ) -> int:
        time = self.trips[robot].between(one, other, are_both_raw_or_not)
        return self.never if time is None else time

    def direct(self, robot: int, one: Moment, other: Moment, are_both_raw_or_not: bool) -> int:
        time = self.trips[robot].direct(one, other, are_both_raw_or_not)
        return self.never if time is None else time

    def _meet(self, one: Carry, ones: Robots, other: Carry, others: Robots) -> Meeting:
        clashes = [0] * len(self.robots)
        for a, b in product(ones, others):
            clashes[a] |= (a == b or self.cell.cross((a, *one), (b, *other))) << b
        ends = ((one[1], PLACED), (other[0], PICKING))
        gaps = [self.between_actions(robot, *ends, True) for robot in ones if robot in others]
        may_cross = any(mask & ~(1 << robot) for robot, mask in enumerate(clashes))
        if may_cross and (trip := self.ticks.empty[one[1]][other[0]]) is not None:
            gaps.append(trip)
        return Meeting(clashes, min(gaps, default=self.never), may_cross)


def _bits(robots: Iterable[int]) -> int:
    return sum(1 << robot for robot in robots)
