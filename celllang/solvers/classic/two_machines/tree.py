"""Branch and price: from the flow bound on to a closed walk of that length, or a higher bound."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from math import ceil, inf
from time import monotonic

import numpy as np

from celllang.solvers.classic.two_machines.branches import at_least, connect, round_either_way
from celllang.solvers.classic.two_machines.cuts import parity_cut
from celllang.solvers.classic.two_machines.dive import Dive
from celllang.solvers.classic.two_machines.master import TOLERANCE, GiveUp, Limit, Master
from celllang.solvers.classic.two_machines.network import (
    EMPTY,
    TRANSFERS,
    Action,
    Arcs,
    Integers,
    States,
    Step,
)
from celllang.solvers.classic.two_machines.pair import Pair
from celllang.solvers.classic.two_machines.polish import Lookup, lookup_of, polish, wander
from celllang.solvers.classic.two_machines.walks import closed_walks, patch
from celllang.solvers.runtime.compiling import is_loaded

MOST_STATES = 2_500
MOST_STATES_TIMES_KINDS = 500_000
COARSE_GRAINS = 300  # in the longest time, where the exact network would be too large
MOST_SET_COUNTS = 16
FEW_STATES = 600  # with more, each step of a dive is slow
FEW_FREE_ARCS = 3_000  # with more, cuts and careful dives only slow things down
FEWEST_POLISHED_PARTS = 12
MANY_PARTS = 50  # in a set; with more, the bound for any number of sets need not be exact
ROOT_CUTS, NODE_CUTS = 10, 2  # in a row that do not raise the value
HASTE = 1e-4  # of the bound, that a step of a hasty dive may give away


Publish = Callable[[Fraction, int], None]


def branch_and_price(pair: Pair, publish: Publish) -> None:
    """`publish` gets each bound, with its number of sets. Where parts may be split, that is a bound
    on the cycles that split one."""
    states, most = States(pair), MOST_STATES_TIMES_KINDS / (1 + pair.may_split)
    if states.count > min(MOST_STATES, most / len(pair.counts)):
        states = States(Pair(pair.ledger, COARSE_GRAINS // (1 + pair.may_split)))
    with suppress(GiveUp):
        Tree(states, publish).run()


@dataclass
class Node:
    """The walks of `sets` sets that keep to `limits`. Those worth finding use only `arcs`."""

    sets: int
    bound: float
    arcs: Arcs
    limits: list[Limit]
    depth: int = 0  # 0 until a root has been solved with the ladder
    is_tight: bool = False  # whether few arcs are free of excess


class Tree:
    def __init__(self, states: States, publish: Publish) -> None:
        self.states, self.pair, self.ledger = states, states.pair, states.pair.ledger
        self.master, self._publish = Master(states), publish
        self._shortest: dict[int, float] = {}  # walk, by number of sets
        self._open: dict[int, list[tuple[float, int, Node]]] = {}
        self._expanded: Counter[int] = Counter()  # nodes, by number of sets
        self._order = count()
        self._dives = 0
        self._next_dive = 0.0

    def run(self) -> None:
        self._bound_the_rate()
        roots = self._roots()
        for sets in self.ledger.open_set_counts[:MOST_SET_COUNTS]:
            self._shortest[sets] = self.pair.serial_length * sets
            self._open[sets] = []
            for arcs, limit in roots:
                self._push(Node(sets, self.pair.proved(sets), arcs, [limit]))
        while node := self._next():
            self._expand(node)

    def _roots(self) -> list[tuple[Arcs, Limit]]:
        arcs = self.master.all_arcs
        if self.pair.may_split:
            return [(arcs, at_least(arcs, np.isin(arcs.action, TRANSFERS), 1))]
        # A walk makes one part at a time; or fills both machines; or never has either empty.
        full = arcs.take((arcs.tail != EMPTY) & (arcs.head != EMPTY))
        return [
            (arcs, at_least(arcs, arcs.action == Action.FILL, 1)),
            (full, at_least(full, full.action == Action.OTHER, 2)),
        ]

    def _bound_the_rate(self) -> None:
        """With no limits the flow of one set scales to any number."""
        master, arcs, pair = self.master, self.master.all_arcs, self.pair
        near_enough = 1 if sum(pair.counts) > MANY_PARTS else 0
        master.pose(1, arcs, [], ladder=True)
        master.solve()
        while master.value < inf:
            prices = master.price(arcs)
            self.ledger.raise_rate_bound(pair.per_set(prices.bound, 1))
            known = self.ledger.rate_bound / pair.per_set(1, 1)
            if master.value <= known + near_enough or not master.extend(arcs, prices.reduced):
                break
        for sets in self.ledger.open_set_counts:
            if self.ledger.seconds_left and master.value < inf:
                self.ledger.raise_bound(pair.per_set(ceil(prices.bound * sets), sets), sets)

    def _push(self, node: Node) -> None:
        if len(node.limits[-1].numbers) or node.limits[-1].least <= 0:
            heappush(self._open[node.sets], (node.bound, -next(self._order), node))

    def _cutoff(self, sets: int) -> float:
        return min(self._shortest[sets], self.pair.to_beat(sets))

    def _next(self) -> Node | None:
        """Publish the bounds, and take the node with the least for some number of sets."""
        for sets, nodes in list(self._open.items()):
            cutoff = self._cutoff(sets)
            bound = min(nodes[0][0] if nodes else inf, cutoff)
            if bound > self.pair.proved(sets):
                self._publish(self.pair.per_set(bound, sets), sets)
            if bound == cutoff:
                del self._open[sets]
        if not self._open:
            return None
        # Few sets are quicker to settle, and their best cycle prunes the others.
        sets = min(self._open, key=lambda sets: (1 + self._expanded[sets]) * sets**2)
        self._expanded[sets] += 1
        return heappop(self._open[sets])[2]

    def _expand(self, node: Node) -> None:
        """A node whose bound rises goes back in the queue, since another may now be more urgent."""
        before = node.bound
        self.master.pose(node.sets, node.arcs, node.limits, ladder=not node.depth)
        self._bound(node)
        if not node.depth:
            if not self._dives and node.bound == before:
                self._dive(node)
            self._push(replace(node, depth=1))
            return
        if not self._dives:
            self._dive(node)
            self._push(node)
            return
        if node.is_tight:
            self._cut(node, before)
        if node.bound > before or node.bound >= self._cutoff(node.sets):
            self._push(node)
            return
        for limit in self._branches(node):
            self._push(replace(node, limits=[*node.limits, limit], depth=node.depth + 1))
        if node.bound < self._cutoff(node.sets) and monotonic() >= self._next_dive:
            self._dive(node)

    def _bound(self, node: Node) -> None:
        """Generate columns until the node's bound, rounded up, can rise no further.

        Then drop the arcs whose excess alone would take a walk to the cutoff.
        """
        master = self.master
        master.solve()
        while master.value < inf:
            prices = master.price(node.arcs)
            node.bound = max(node.bound, ceil(prices.bound))
            cutoff = self._cutoff(node.sets)
            if node.bound >= cutoff:
                return
            # After the first dive a root is solved in full, as its duals drop the most arcs.
            may_fall = master.value > node.bound + TOLERANCE or (node.depth == 1 and self._dives)
            if not (
                (may_fall and master.extend(node.arcs, prices.reduced)) or master.shun_fillers()
            ):
                node.is_tight = bool(np.count_nonzero(prices.excess < 0.5) < FEW_FREE_ARCS)
                useful = prices.excess <= cutoff - 1 - float(prices.bound) + TOLERANCE
                if 1.5 * np.count_nonzero(useful) < len(useful):
                    node.arcs = node.arcs.take(useful)
                    master.pose(node.sets, node.arcs, node.limits, ladder=not node.depth)
                    master.solve()
                    continue
                return
        raise GiveUp

    def _cut(self, node: Node, before: float) -> None:
        master = self.master
        value, patience = master.value, ROOT_CUTS if node.depth == 1 else NODE_CUTS
        fruitless = 0
        while fruitless < patience and before == node.bound < self._cutoff(node.sets):
            cut = parity_cut(master, node.arcs, master.price(node.arcs).excess)
            if cut is None:
                return
            node.limits = [*node.limits, cut]
            master.impose(cut)
            self._bound(node)
            fruitless = 0 if master.value > value + 0.1 else fruitless + 1
            value = master.value

    def _branches(self, node: Node) -> list[Limit]:
        if limits := round_either_way(self.master, node.arcs):
            return limits
        walks = self._offer(node.sets, self._used())
        if node.bound >= self._cutoff(node.sets):
            return []
        if len(walks) < 2:
            raise GiveUp  # The walk is the node's shortest, but the duals are too rough to show it.
        return connect(node.arcs, walks[-1])

    def _dive(self, node: Node) -> None:
        """Careful dives settle most cells whose robot is the bottleneck, and polish the others."""
        master, began = self.master, monotonic()
        is_careful = node.is_tight and self._dives % 3 > 0
        self._dives += 1
        master.pose(node.sets, node.arcs, node.limits, ladder=not is_careful)
        haste = 0 if is_careful else max(1, HASTE * node.bound)
        dive = Dive(master, node.arcs, node.bound, haste)
        if not node.is_tight and (self._dives % 3 or master.states.count > FEW_STATES):
            dive.round_at_once()
        if dive.run(self._cutoff(node.sets) if is_careful else inf):
            used = self._used()
            self._offer(node.sets, used)
            is_worth_it = self._dives > 3 or not node.is_tight or is_loaded(wander)
            if is_worth_it and len(used) >= FEWEST_POLISHED_PARTS:
                polish(master, self._lookup, used, node.bound)
                self._offer(node.sets, used)
        # The tree gets as much time as the dives, where it is quick.
        self._next_dive = monotonic() + (monotonic() - began) * node.is_tight

    @cached_property
    def _lookup(self) -> Lookup:
        return lookup_of(self.master)

    def _used(self) -> Integers:
        """The arc of each part, in a whole flow."""
        return np.sort(np.repeat(self.master.numbers, np.rint(self.master.flow).astype(int)))

    def _offer(self, sets: int, used: Integers) -> list[list[Step]]:
        """Make a cycle of a whole flow. Returns its connected pieces."""
        arcs = self.master.all_arcs.take(used)
        if len(used) != sets * sum(self.pair.counts):
            return []
        walks, length = closed_walks(arcs)
        if length < self._cutoff(sets) and (patched := patch(self.states, walks)):
            steps, added = patched
            if length + added < self._cutoff(sets):
                self._shortest[sets] = length + added
                calls = [call for step in steps for call in step.calls()]
                if plan := self.pair.plan(calls, self.states.shares(steps)):
                    self.ledger.offer(plan)
        return walks
