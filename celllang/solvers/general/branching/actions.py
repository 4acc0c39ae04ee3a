"""The actions of parts whose ways are chosen, and the least time between two of them."""

from collections.abc import Sequence

from celllang.model.cell import INPUT, TimePart
from celllang.solvers.general.branching.crew import Crew
from celllang.solvers.general.branching.sheet import Link, Point
from celllang.solvers.general.trips import PICKING, PLACED, Moment, least_setups
from celllang.solvers.ways import Way
from celllang.timing.pools import Use


class Actions:
    """They are numbered as in a `Plan`, but with each part's moves one after another."""

    def __init__(self, crew: Crew, ways: list[Way], types: list[int]) -> None:
        self.crew, self.cell, self.ticks = crew, crew.cell, crew.ticks
        self.legs = [leg for way in ways for leg in way]
        self.size = len(self.legs)
        numbers = iter(range(self.size))
        self.journeys = [[next(numbers) for _ in way] for way in ways]
        self.moves = [
            leg.move._replace(part=part)
            for way, part in zip(ways, types, strict=True)
            for leg in way
        ]
        self.stays = [
            self.ticks.of_work(leg.work, leg.move.target) if leg.work else 0 for leg in self.legs
        ]
        self.has_shares = any(leg.work is None for leg in self.legs)
        self.starts, self.ends = zip(*map(self._points, range(2 * self.size)), strict=True)

    def _points(self, action: int) -> tuple[Point, Point]:
        (move, robots, *_), handling = self.legs[action % self.size], self.crew.trips[0]
        if action < self.size:
            return Point(action, action, 0), Point(action, action, handling.pick[move.source])
        end = Point(action, action, 0)
        if not any(self.cell.robots[robot].may_pause for robot in robots):
            end = Point(action, action - self.size, self.carry(action - self.size))
        return end._replace(offset=end.offset - handling.place[move.target]), end

    def handover(self, frees: int, takes: int, setup: int) -> Link:
        link = Link(self.ends[frees], self.starts[takes], setup)
        if not self.by_one_robot(frees, takes):
            return link
        own = self.robot_link(frees, takes)
        is_parallel = (own.before.event, own.after.event) == (link.before.event, link.after.event)
        return own if not setup or (is_parallel and own.length >= link.length) else link

    def robot_link(self, one: int, other: int) -> Link:
        """Between two actions of one robot; with one gripper, between their whole moves."""
        first, second = self.legs[one % self.size], self.legs[other % self.size]
        if self.has_one_gripper(one):
            _, gap, may_cross = self.crew.meeting(first, second)
            end, start = self.ends[self.size + one % self.size], self.starts[other % self.size]
            return Link(end, start, gap, may_cross=may_cross)
        gap = self.crew.between_actions(first.robots[0], *self.moments(one, other))
        if other == self.size + one:
            gap = min(gap, self.carry(one))
        return Link(Point(one, one, 0), Point(other, other, 0), gap)

    def setups(self, station: int, uses: Sequence[Use]) -> list[list[int]]:
        handling = self.crew.trips[0].place[station] + self.crew.trips[0].pick[station]
        parts = [self.moves[use.frees].part for use in uses]
        visits = [handling + self.stays[use.frees - 1] for use in uses]
        return least_setups(self.cell, self.ticks, station, parts, visits)

    def most_work(self, load: int) -> int:
        part = self.cell.parts[self.moves[load].part]
        if self.legs[load].work is None and isinstance(part, TimePart):
            return self.ticks.of_work(part.time, self.moves[load].target)
        return self.stays[load]

    def moments(self, one: int, other: int) -> tuple[Moment, Moment, bool]:
        """And whether the moves of the two actions both start at the input, or neither does."""
        moves = [self.moves[action % self.size] for action in (one, other)]
        first, second = (
            (move.source, PICKING) if action < self.size else (move.target, PLACED)
            for action, move in zip((one, other), moves, strict=True)
        )
        return first, second, (moves[0].source == INPUT) == (moves[1].source == INPUT)

    def carry(self, move: int) -> int:
        return self.ticks.carry[self.legs[move].move.source][self.legs[move].move.target] or 0

    def has_one_gripper(self, action: int) -> bool:
        return self.cell.robots[self.legs[action % self.size].robots[0]].grippers == 1

    def by_one_robot(self, one: int, other: int) -> bool:
        robots = self.legs[one % self.size].robots
        return len(robots) == 1 and robots == self.legs[other % self.size].robots
