"""The least cycle time of a plan: a maximum cycle ratio, found in whole numbers."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count
from math import inf
from operator import attrgetter
from typing import NamedTuple, cast

from celllang.model.cell import Cell
from celllang.model.numbers import common_denominator, scaled
from celllang.model.plan import MoveOrder, Plan, as_plan
from celllang.model.ratios import exact
from celllang.timing.constraints import REVERSE_KINDS, Constraint, constraints

Chain = tuple[Constraint, ...]
"""Constraints that close a loop, each starting at the event where the last one ends."""


class Timing(NamedTuple):
    """Earliest starts in the steady state, from 0, and the chain that sets the cycle time.

    For a batch that is the makespan. With several robots a start may lie outside the first cycle.
    """

    plan: Plan
    cycle_time: Fraction
    starts: tuple[Fraction, ...]  # by move
    critical: Chain
    ends: tuple[Fraction, ...] = ()  # by move, and only of those whose robot may pause

    def end(self, cell: Cell, move: int) -> Fraction:
        planned = self.plan.moves[move]
        if cell.robots[planned.robot].may_pause:
            return self.ends[move]
        return self.starts[move] + (cell.carry[planned.source][planned.target] or 0)


class Clash(NamedTuple):
    """Why a plan has no timing.

    Either `chain` has no net laps and fits no cycle time, or it allows at most
    `ratio(chain)`, which is less than the `ratio(needs)` that another chain demands.
    """

    plan: Plan
    chain: Chain
    needs: Chain | None


def ratio(chain: Chain) -> Fraction:
    """The cycle time at which a chain with net laps is exactly tight."""
    scale, lengths = _whole_lengths(chain)
    return Fraction(sum(lengths), scale * sum(link.laps for link in chain))


def _whole_lengths(links: Sequence[Constraint]) -> tuple[int, list[int]]:
    """A scale, and the lengths on it. Many links share one fraction, which is scaled once."""
    distinct = {id(link.length): link.length for link in links}
    scale = common_denominator(distinct.values())
    whole = {key: scaled(length, scale) for key, length in distinct.items()}
    return scale, [whole[id(link.length)] for link in links]


def time_plan(cell: Cell, plan: Plan | MoveOrder) -> Timing | Clash:
    plan = as_plan(plan)
    return time_constraints(plan, constraints(cell, plan))


def time_constraints(
    plan: Plan, links: Sequence[Constraint], at_least: Fraction = Fraction(0)
) -> Timing | Clash:
    """Start from one robot's own lap, and rise to the ratio of each chain that does not fit.

    Where `at_least` sets the cycle time, no chain does, and the one given is not tight.
    """
    graph, critical = _Graph(plan, links), _first_lap(links)
    needed = ratio(critical)
    while True:
        cycle_time = max(needed, at_least)
        # From a critical move every start is tight, so the robot idles only for a part.
        times, loop = graph.longest_paths(cycle_time, origin=critical[0].before)
        if not loop:
            moves = len(plan.moves)
            return Timing(plan, cycle_time, times[:moves], critical, times[moves:])
        chain, (length, laps) = tuple(map(graph.links.__getitem__, loop)), graph.totals(loop)
        if laps <= 0:
            return Clash(plan, chain, critical if laps else None)
        critical, needed = chain, Fraction(length, graph.scale * laps)


def _first_lap(links: Sequence[Constraint]) -> Chain:
    lap = []
    for link in links:
        if link.kind not in REVERSE_KINDS:
            lap.append(link)
            if link.after == lap[0].before:
                break
    return tuple(lap)


class _Graph:
    """Constraints in sweep order: forward ones by rising origin, then reverse ones by falling."""

    def __init__(self, plan: Plan, links: Sequence[Constraint]) -> None:
        self.moves = len(plan.moves)
        has_ends = max(map(attrgetter("after"), links)) >= self.moves
        self.size = 2 * self.moves if has_ends else self.moves
        forward = [link for link in links if link.kind not in REVERSE_KINDS]
        reverse = [link for link in links if link.kind in REVERSE_KINDS]
        origin: Callable[[Constraint], int] = attrgetter("before")
        if has_ends:
            rank = {action: position for position, action in enumerate(plan.actions)}
            origin = lambda link: rank[link.before]  # noqa: E731
        self.links = sorted(forward, key=origin) + sorted(reverse, key=origin, reverse=True)
        self.scale, self.lengths = _whole_lengths(self.links)
        self.total_length = sum(map(abs, self.lengths))
        self.befores, self.afters, self.laps = (
            list(map(attrgetter(field), self.links)) for field in ("before", "after", "laps")
        )

    def totals(self, loop: list[int]) -> tuple[int, int]:
        """The length and the laps of these links."""
        return sum(map(self.lengths.__getitem__, loop)), sum(map(self.laps.__getitem__, loop))

    def longest_paths(
        self, cycle_time: Fraction, origin: int
    ) -> tuple[tuple[Fraction, ...], list[int]]:
        """Bellman-Ford: the earliest starts, or else a loop of links too long for `cycle_time`."""
        lap, stretch = (cycle_time * self.scale).as_integer_ratio()
        weights = [
            n * stretch - laps * lap for n, laps in zip(self.lengths, self.laps, strict=True)
        ]
        unreached = -2 * (self.total_length * stretch + len(weights) * abs(lap)) - 1
        start = [unreached] * self.size
        start[origin] = 0
        pushed_by = [-1] * self.size
        changed = True
        while changed:
            changed = False
            for index, before, after, weight in zip(count(), self.befores, self.afters, weights):
                if start[before] + weight > start[after] and start[before] != unreached:
                    start[after] = start[before] + weight
                    pushed_by[after] = index
                    changed = True
            if changed and (loop := self._loop_in(pushed_by)):
                return (), loop
            if not changed and unreached in start[: self.moves]:
                start[start.index(unreached)] = 0  # Robots that share nothing start together.
                changed = True
        scale, zero = self.scale * stretch, min(start[: self.moves])
        return tuple(cast("list[Fraction]", exact((time - zero, scale) for time in start))), []

    def _loop_in(self, pushed_by: list[int]) -> list[int]:
        """A loop of events that each pushed the next later, which must have positive length.

        Of several, the one that asks most of the cycle time.
        """
        befores, walk_of = self.befores, [-1] * self.size
        best: list[int] = []
        most: Fraction | float = -inf
        for first in range(self.size):
            event = first
            while walk_of[event] < 0 and pushed_by[event] >= 0:
                walk_of[event] = first
                event = befores[pushed_by[event]]
            if walk_of[event] == first:
                loop = [link := pushed_by[event]]
                while befores[link] != event:
                    loop.append(link := pushed_by[befores[link]])
                length, laps = self.totals(loop)
                if (asks := Fraction(length, laps) if laps > 0 else inf) > most:
                    best, most = loop, asks
        return best[::-1]
