"""A puzzle as it is written down, in terms of actions; and the plan that a solution stands for."""

from collections.abc import Sequence
from typing import NamedTuple

from celllang.model.plan import Action, Plan, PlannedMove
from celllang.solvers.general.branching.deduction import HOLDS
from celllang.solvers.general.branching.paths import State
from celllang.solvers.general.branching.puzzle import (
    ALWAYS,
    NONE,
    Arcs,
    Budgets,
    Conditions,
    Counts,
    Neighbours,
    Puzzle,
)


class Point(NamedTuple):
    """The start or the end of an action, `offset` after an event. Actions are numbered as in a
    `Plan`, and so are events, but for the end of a move that cannot pause: it has none."""

    action: int
    event: int
    offset: int


class Link(NamedTuple):
    before: Point
    after: Point
    gap: int
    is_listed: bool = True  # whether a plan must also list `before` first
    may_cross: bool = False  # If two robots make the moves, only their picks are listed in order.

    @property
    def length(self) -> int:
        return self.before.offset + self.gap - self.after.offset


class Condition(NamedTuple):
    one: int
    other: int
    clashes: Sequence[int]


class Sheet:
    def __init__(self, ways: list[list[PlannedMove]], is_batch: bool) -> None:
        self.ways, self.is_batch = ways, is_batch
        self.moves = sum(map(len, ways))
        self.links: list[Link | None] = []  # by arc
        self.arcs = Arcs([], [], [], [], [], [])
        self.conditions = Conditions([], [], [], [])
        self.counts = Counts([], [0], [], [])
        self.budgets = Budgets([], [], [0], [], [], [])
        self.neighbours = Neighbours([], [], [], [0], [], [])
        self.one_lap = self._rule([(None, 1, -ALWAYS), (None, 0, -ALWAYS)], None)

    def fix(self, link: Link, laps: int = 0, when: Condition | None = None) -> None:
        self._rule([(link, laps, ALWAYS), (None, 1 - laps, -ALWAYS)], when)

    def wrap(self, link: Link, laps: int = 1, when: Condition | None = None) -> None:
        """A link into a later cycle, of which a batch has none."""
        if not self.is_batch:
            self.fix(link, laps, when)

    def turns(self, links: Sequence[tuple[Link, int]], when: Condition | None = None) -> int:
        """Two things take turns, given a link each way with its most laps. The first one's arc.

        In a batch one link holds within the only cycle, and the other leads nowhere.
        """
        if self.is_batch:
            return self._rule([(link, 1, 0) for link, _ in links], when)
        return self._rule([(link, laps, ALWAYS) for link, laps in links], when)

    def count(self, tokens: int, terms: Sequence[tuple[int, int]]) -> None:
        counts = self.counts
        counts.tokens.append(tokens)
        counts.freed.extend(freed for freed, _ in terms)
        counts.taken.extend(taken for _, taken in terms)
        counts.first_term.append(len(counts.freed))

    def budget(self, length: int, laps: int, spans: Sequence[tuple[Point, Point, int]]) -> None:
        budgets = self.budgets
        for before, after, weight in spans:
            length += weight * (after.offset - before.offset)
            budgets.before.append(before.event)
            budgets.after.append(after.event)
            budgets.weight.append(weight)
        budgets.length.append(length)
        budgets.laps.append(laps)
        budgets.first_term.append(len(budgets.weight))

    def if_neighbours(
        self, main: int, link: Link, sign: int, thirds: Sequence[tuple[int, int]]
    ) -> None:
        table = self.neighbours
        table.main.append(main)
        table.bound.append(len(self.links))
        table.sign.append(sign)
        table.towards.extend(towards for towards, _ in thirds)
        table.onward.extend(onward for _, onward in thirds)
        table.first_term.append(len(table.onward))
        self.fix(link._replace(is_listed=False), ALWAYS)

    def puzzle(self, crew: int, robots: list[int], has_windows: bool, has_tracks: bool) -> Puzzle:
        """With the events that are in use, numbered from 0."""
        used = sorted({*self.arcs.before, *self.arcs.after})
        number = {event: at for at, event in enumerate(used)}

        def renumbered(table: Arcs | Budgets) -> dict[str, list[int]]:
            return {side: [number[e] for e in getattr(table, side)] for side in ("before", "after")}

        arcs = self.arcs._replace(**renumbered(self.arcs))
        budgets = self.budgets._replace(**renumbered(self.budgets))
        sizes = (len(used), crew, int(has_windows), int(has_tracks))
        return Puzzle(*sizes, robots, arcs, self.conditions, self.counts, budgets, self.neighbours)

    def plan(self, solved: State) -> Plan | None:
        """One that lists the actions as the solution asks. None if they wait for each other."""
        robots = [int(bit).bit_length() - 1 for bit in solved.robots]
        moves, period = self.moves, 2 * self.moves
        follows = []
        for arc, link in enumerate(self.links):
            laps = int(solved.most_laps[arc])
            is_binding = solved.status[arc // 2] == HOLDS and laps <= self.arcs.binds_up_to[arc]
            if link and link.is_listed and is_binding:
                first, second = link.before.action, link.after.action
                if link.may_cross and robots[first % moves] != robots[second % moves]:
                    first %= moves
                follows.append((first, second, 1 - laps * period))
        if (ranks := _ranks(period, follows)) is None:
            return None
        steps = [(at, step) for at, way in enumerate(self.ways) for step in range(len(way))]
        order = [
            Action(*steps[action % moves], action >= moves, ranks[action] // period)
            for action in sorted(range(period), key=lambda action: ranks[action] % period)
        ]
        crew = iter(robots)
        ways = [[move._replace(robot=next(crew)) for move in way] for way in self.ways]
        return Plan.of_actions(ways, order)

    def _rule(self, twins: list[tuple[Link | None, int, int]], when: Condition | None) -> int:
        arcs, conditions = self.arcs, self.conditions
        for link, most_laps, binds_up_to in twins:
            self.links.append(link)
            arcs.before.append(link.before.event if link else 0)
            arcs.after.append(link.after.event if link else 0)
            arcs.length.append(link.length if link else 0)
            arcs.is_loose.append(int(not link or not _orders_its_events(link, self.moves)))
            arcs.most_laps.append(most_laps)
            arcs.binds_up_to.append(binds_up_to)
        conditions.one.append(when.one if when else NONE)
        conditions.other.append(when.other if when else NONE)
        conditions.table.append(len(conditions.clashes))
        conditions.clashes.extend(when.clashes if when else ())
        return len(self.links) - 2


def _orders_its_events(link: Link, moves: int) -> bool:
    leaves_a_pause = link.may_cross and link.before.event >= moves
    return link.is_listed and link.after.action == link.after.event and not leaves_a_pause


def _ranks(count: int, follows: list[tuple[int, int, int]]) -> list[int] | None:
    """The least with each second at least so far beyond its first, by Bellman and Ford."""
    ranks = [0] * count
    for _ in range(count + 1):
        before = list(ranks)
        for first, second, distance in follows:
            if ranks[first] + distance > ranks[second]:
                ranks[second] = ranks[first] + distance
        if ranks == before:
            return ranks
    return None
