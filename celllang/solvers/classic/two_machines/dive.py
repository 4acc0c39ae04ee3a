"""Rounding a flow to whole numbers, long parts first, as in bin packing."""

from math import ceil, inf

import numpy as np

from celllang.solvers.classic.two_machines.master import TOLERANCE, Master
from celllang.solvers.classic.two_machines.network import Action, Arcs, Integers
from celllang.solvers.classic.two_machines.pair import SIDES

LOOSE_PARTS = 12  # the shortest, which a hasty dive does not fix ahead of their turn
RETRIES = 10


class Dive:
    """Each step fixes some flow for good, and lets the linear program rearrange the rest.

    A step is good if the value stays within `haste` of the target. With any haste, every step also
    fixes nearly all the flow that is whole already.
    """

    def __init__(self, master: Master, arcs: Arcs, target: float, haste: float) -> None:
        self.master, self.arcs, self.target, self.haste = master, arcs, target, haste
        self.least = np.zeros(len(master.all_arcs.kind))
        self.most = np.zeros_like(self.least)
        self.most[arcs.number] = inf
        stays = np.min(master.states.pair.stays, axis=1) + 1
        self.rank = stays * master.random.uniform(0.9, 1, len(stays))
        ranks = np.sort(np.repeat(self.rank, master.demand.astype(int)))
        self.loose_rank = ranks[LOOSE_PARTS] if haste and len(ranks) > LOOSE_PARTS else inf

    def round_at_once(self) -> None:
        """Fix all but the loose parts without solving, and leave the misfit to be polished away.

        Rounding errors are carried on, so that about as many arcs leave each machine as reach it.
        """
        master = self.master
        master.solve()
        arcs = master.all_arcs.take(master.numbers)
        ways = arcs.action * len(SIDES) + arcs.side
        owed = np.zeros(len(Action) * len(SIDES))
        for kind in np.flatnonzero(self.rank > self.loose_rank)[::-1]:
            own = np.flatnonzero((arcs.kind == kind) & (master.flow > TOLERANCE))
            left = master.flow[own]
            np.add.at(owed, ways[own], left)
            for _ in range(round(left.sum())):
                at = np.argmax(left + owed[ways[own]] + master.random.uniform(0, 0.2, len(own)))
                left[at] -= 1
                owed[ways[own[at]]] -= 1
                self.least[arcs.number[own[at]]] += 1

    def run(self, cutoff: float) -> bool:
        """Whether it leaves the master with a whole flow that is shorter than `cutoff`."""
        master, batch, retries = self.master, 1, 0 if self.haste else RETRIES
        self._settle()
        while master.value + 1 < cutoff + TOLERANCE and retries > -RETRIES:
            self.target = max(self.target, ceil(master.value - TOLERANCE))
            chosen = self._fix_whole_flow(batch)
            if not len(chosen):
                return True
            self.least[chosen] += 1
            while not (is_good := self._settle()) and len(chosen) > 1:
                batch = max(1, len(chosen) // 3)
                self.least[chosen[batch:]] -= 1
                chosen = chosen[:batch]
            if is_good:
                batch += 1 + batch // 2 if self.haste else 1
            elif retries > 0 or master.value > 1.02 * self.target:
                retries -= 1
                self._round_down_if_better(chosen)
        return False

    def _fix_whole_flow(self, batch: int) -> Integers:
        """Fix what is whole of the longest kinds. Gives an arc to round up for `batch` of them."""
        master = self.master
        kinds = master.all_arcs.kind[master.numbers]
        whole = np.floor(master.flow + TOLERANCE)
        over = master.flow - whole
        broken = np.flatnonzero(over > TOLERANCE)
        if not len(broken):
            return broken
        broken = broken[np.lexsort((-over[broken], -self.rank[kinds[broken]]))]
        chosen = broken[np.sort(np.unique(kinds[broken], return_index=True)[1])[:batch]]
        fixed = self.rank[kinds] >= min(self.loose_rank, self.rank[kinds[chosen[-1]]])
        self.least[master.numbers[fixed]] = whole[fixed]
        return master.numbers[chosen]

    def _round_down_if_better(self, chosen: Integers) -> None:
        rounded_up = self.master.value
        self.least[chosen] -= 1
        self.most[chosen] = self.least[chosen]
        if not self._settle() and self.master.value > rounded_up:
            self.least[chosen] += 1
            self.most[chosen] = inf
            self._settle()

    def _settle(self) -> bool:
        """Solve with what is fixed, and add columns until the step is good. Whether it is."""
        master = self.master
        kinds, least = master.all_arcs.kind[master.numbers], self.least[master.numbers]
        is_open = np.bincount(kinds, least, len(self.rank)) < master.demand
        master.confine(least, np.where(is_open[kinds], self.most[master.numbers], least))
        master.solve()
        good = self.target + self.haste + TOLERANCE
        while good < master.value < inf:
            reduced = master.price(self.arcs).reduced * is_open[self.arcs.kind]
            if not master.extend(self.arcs, reduced):
                break
        return master.value <= good
