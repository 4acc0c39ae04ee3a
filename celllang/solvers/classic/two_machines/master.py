"""The flow as a linear program, with a row a state and a row a kind of part, and few columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus

from celllang.solvers.classic.two_machines.network import EMPTY, Arcs, Floats, Integers, States
from celllang.solvers.classic.two_machines.pair import SIDES
from celllang.solvers.runtime.highs import DUAL_SIMPLEX, PRIMAL_SIMPLEX, new_highs, run_highs

# Duals are rounded to this grid, on which reduced costs are exact, and so are thirds and fifths.
DUAL_GRID = 1_441_440
LARGEST_DUAL = 2**24
TOLERANCE = 1e-5
SLICE_SECONDS = 0.2  # for which HiGHS runs before the ledger is asked again
DEVEX = 1


class GiveUp(Exception):
    """The solve is over, or the linear program can settle no more."""


@dataclass(frozen=True, eq=False)
class Limit:
    """The flow on some arcs, each times a whole weight, adds up to at least `least`."""

    numbers: Integers  # rising
    weights: Integers
    least: int

    def weights_of(self, numbers: Integers) -> Integers:
        if not len(self.numbers):
            return np.zeros_like(numbers)
        at = np.searchsorted(self.numbers, numbers).clip(max=len(self.numbers) - 1)
        return np.where(self.numbers[at] == numbers, self.weights[at], 0)


class Prices(NamedTuple):
    """No walk within the limits is shorter than `bound` plus the `excess` of its arcs."""

    bound: Fraction
    excess: Floats
    reduced: Floats


class Master:
    """Before the arcs come columns that make it easier to solve, and cannot raise its value.

    A ladder on each machine's states lets a walk pretend that more time is left, or idle so that
    less is, which keeps the duals of neighbouring states close. Costly fillers satisfy any row.
    """

    def __init__(self, states: States) -> None:
        self.states, self.ledger = states, states.pair.ledger
        self.all_arcs = arcs = states.arcs()
        self.random = np.random.default_rng(abs(self.ledger.seed))
        self.demand = np.zeros(len(states.pair.counts))
        self.limits: list[Limit] = []
        self.numbers = np.zeros(0, np.intp)  # of the arcs that are columns
        self.flow = np.zeros(0)  # on them
        self.value = inf
        self._highs = new_highs(simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=DEVEX)
        self._is_column = np.zeros(len(arcs.kind), bool)
        self._kinds = states.count + np.arange(len(self.demand))
        self._first_limit = states.count + len(self.demand)
        zeros = np.zeros(self._first_limit)
        self._highs.addRows(len(zeros), zeros, zeros, 0, [], [], zeros[:0])

        lower = np.concatenate([np.array(states.of_side(side)[:-1], np.intp) for side in SIDES])
        tails, heads = np.concatenate([lower, lower + 1]), np.concatenate([lower + 1, lower])
        self._rungs = rungs = np.arange(len(tails))
        self._add_columns((tails > heads).astype(float), [(rungs, tails, -1), (rungs, heads, 1)])

        fillers = np.arange(len(self.demand) + 1)  # the last serves every limit
        self._fillers = len(rungs) + fillers
        self._filler_costs = np.full(len(fillers), 4 * arcs.length.max() + 1)
        self._add_columns(self._filler_costs, [(fillers[:-1], self._kinds, 1)])
        self._first_arc = self._highs.getNumCol()
        self._add(arcs.take(np.isin(arcs.tail, [EMPTY, *states.first])))

    def pose(self, sets: int, arcs: Arcs, limits: list[Limit], *, ladder: bool = False) -> None:
        demand = sets * np.array(self.states.pair.counts, float)
        for kind in np.flatnonzero(demand != self.demand):
            self._highs.changeRowBounds(self._kinds[kind], demand[kind], demand[kind])
        self.demand = demand
        gone = [self._first_limit + at for at, old in enumerate(self.limits) if old not in limits]
        self._highs.deleteRows(len(gone), np.array(gone))
        self.limits = [old for old in self.limits if old in limits]
        for limit in limits:
            if limit not in self.limits:
                self.impose(limit)
        zeros = np.zeros(len(self._rungs))
        self._highs.changeColsBounds(len(zeros), self._rungs, zeros, zeros + (inf if ladder else 0))
        is_allowed = np.isin(self.numbers, arcs.number, kind="table")
        self.confine(np.zeros(len(is_allowed)), np.where(is_allowed, inf, 0))

    def impose(self, limit: Limit) -> None:
        weights = np.concatenate([[1], limit.weights_of(self.numbers)])
        at = np.flatnonzero(weights)
        self._highs.addRow(limit.least, inf, len(at), at + self._fillers[-1], weights[at])
        self.limits.append(limit)

    def confine(self, least: Floats, most: Floats) -> None:
        """Limit the flow on each arc that is a column. `price` does not know of this."""
        columns = self._first_arc + np.arange(len(least))
        self._highs.changeColsBounds(len(least), columns, least, most)

    def solve(self, strategy: int = DUAL_SIMPLEX) -> None:
        highs = self._highs
        highs.setOptionValue("simplex_strategy", strategy)
        status, seconds = HighsModelStatus.kTimeLimit, SLICE_SECONDS
        while status == HighsModelStatus.kTimeLimit:
            if self.ledger.is_over:
                raise GiveUp
            highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
            run_highs(highs)
            status = highs.getModelStatus()
            seconds = min(2 * seconds, self.ledger.seconds_left)  # a restart can lose progress
        self.value = inf
        if status == HighsModelStatus.kOptimal:
            self.value = highs.getObjectiveValue()
            self.flow = np.array(highs.getSolution().col_value[self._first_arc :])

    def price(self, arcs: Arcs) -> Prices:
        """A Lagrangian bound on the walks that keep to `arcs`, which holds whatever the duals are.

        The duals of the states cancel round a walk, and each part pays at least the least that any
        arc of its kind does. So nothing rests on the accuracy of HiGHS. Every kind needs an arc.
        """
        duals = np.clip(self._highs.getSolution().row_dual, -LARGEST_DUAL, LARGEST_DUAL)
        duals = np.rint(duals * DUAL_GRID)
        limit_duals = duals[self._first_limit :].clip(min=0)
        rebates = np.zeros(len(self._is_column))
        for limit, dual in zip(self.limits, limit_duals, strict=True):
            if dual:
                rebates[limit.numbers] += dual * limit.weights
        costs = arcs.length * DUAL_GRID + duals[arcs.tail] - duals[arcs.head] - rebates[arcs.number]
        starts = np.searchsorted(arcs.kind, np.arange(len(self._kinds)))
        cheapest = np.minimum.reduceat(costs, starts)
        times = [*self.demand.tolist(), *(limit.least for limit in self.limits)]
        prices = np.concatenate([cheapest, limit_duals]).tolist()
        bound = sum(int(n) * int(price) for n, price in zip(times, prices, strict=True))
        excess, reduced = costs - cheapest[arcs.kind], costs - duals[self._kinds][arcs.kind]
        return Prices(Fraction(bound, DUAL_GRID), excess / DUAL_GRID, reduced / DUAL_GRID)

    def extend(self, arcs: Arcs, reduced: Floats) -> bool:
        """Add a good arc of each kind, and from each state, and solve. False if none gains."""
        gains = np.flatnonzero(reduced < -TOLERANCE)
        gains = gains[~self._is_column[arcs.number[gains]]]
        if not len(gains):
            return False
        rank = reduced[gains] * self.random.uniform(0.7, 1, len(gains))
        chosen = np.zeros(len(gains), bool)
        for group in arcs.kind[gains] * len(SIDES) + arcs.side[gains], arcs.tail[gains]:
            best = np.zeros(group.max() + 1)
            np.minimum.at(best, group, rank)
            chosen |= rank == best[group]
        self._add(arcs.take(gains[chosen]))
        self.solve(PRIMAL_SIMPLEX)
        return True

    def shun_fillers(self) -> bool:
        """Make the fillers dearer and solve. False if none is in use."""
        if max(self._highs.getSolution().col_value[self._fillers[0] : self._first_arc]) < TOLERANCE:
            return False
        if self._filler_costs[0] > LARGEST_DUAL:
            raise GiveUp
        self._filler_costs *= 4
        self._highs.changeColsCost(len(self._fillers), self._fillers, self._filler_costs)
        self.solve(PRIMAL_SIMPLEX)
        return True

    def _add(self, arcs: Arcs) -> None:
        each = np.arange(len(arcs.kind))
        moving = each[arcs.tail != arcs.head]
        entries: list[tuple[Integers, Integers, Integers | int]] = [
            (moving, arcs.tail[moving], -1),
            (moving, arcs.head[moving], 1),
            (each, self._kinds[arcs.kind], 1),
        ]
        for row, limit in enumerate(self.limits, self._first_limit):
            weights = limit.weights_of(arcs.number)
            found = np.flatnonzero(weights)
            entries.append((found, np.full(len(found), row), weights[found]))
        self._is_column[arcs.number] = True
        self.numbers = np.concatenate([self.numbers, arcs.number])
        self._add_columns(arcs.length, entries)

    def _add_columns(
        self, costs: Floats, entries: Sequence[tuple[Integers, Integers, Integers | int]]
    ) -> None:
        """`entries` has columns, their rows, and their coefficients."""
        columns = np.concatenate([each for each, _, _ in entries])
        order = np.argsort(columns, kind="stable")
        rows = np.concatenate([each for _, each, _ in entries])[order]
        values = np.concatenate([np.full(len(each), v, float) for each, _, v in entries])[order]
        count = len(costs)
        starts = np.searchsorted(columns[order], np.arange(count))
        lower, upper = np.zeros(count), np.full(count, inf)
        self._highs.addCols(count, costs, lower, upper, len(rows), starts, rows, values)
