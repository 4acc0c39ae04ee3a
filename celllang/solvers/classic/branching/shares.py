"""The best shares for an order, proved exactly: cutting planes, with branching on the step."""

from fractions import Fraction
from math import ceil

from celllang.model.cell import TimePart
from celllang.model.plan import MoveOrder, journeys
from celllang.solvers.classic.branching.simplex import Simplex
from celllang.solvers.runtime.ledger import Ledger
from celllang.timing.cycle import Chain, Clash, time_plan


def offer_best_shares(ledger: Ledger, plan: MoveOrder, below: Fraction) -> bool:
    """Offer `plan` with its best shares, if they give a cycle time below `below`.

    False means that time ran out before that was settled.
    """
    return _Shares(ledger, plan, below).search()


class _Shares:
    """Variable 0 is the cycle time, and the others are the shares."""

    def __init__(self, ledger: Ledger, plan: MoveOrder, below: Fraction) -> None:
        self.ledger, self.cell, self.plan, self.below = ledger, ledger.cell, list(plan), below
        self.variable: dict[int, int] = {}  # by the position of the load
        self.parts: list[tuple[Fraction, list[int]]] = []
        for journey in journeys(plan):
            part = self.cell.parts[plan[journey[0]].part]
            if isinstance(part, TimePart) and len(journey) > 2:
                for load in journey[:-1]:
                    self.variable[load] = len(self.variable) + 1
                self.parts.append((part.time, [self.variable[load] for load in journey[:-1]]))

    def search(self) -> bool:
        if not self.parts:
            self.ledger.offer(self.plan)
            return True
        root = Simplex(len(self.variable) + 1)
        for time, shares in self.parts:
            for sign in (1, -1):
                root.require([sign * (each in shares) for each in range(root.size)], sign * time)
        pending = [root]
        while pending:
            if not self.ledger.seconds_left:
                return False
            lp = pending.pop()
            values = lp.solve()
            if values is None or values[0] >= self.below:
                continue
            for load, variable in self.variable.items():
                self.plan[load] = self.plan[load]._replace(work=values[variable])
            timing = time_plan(self.cell, self.plan)
            if isinstance(timing, Clash):
                for chain in filter(None, (timing.chain, timing.needs)):
                    self._cut(lp, chain, values)
                pending.append(lp)
                continue
            off_step = self._off_step(values)
            if not off_step and timing.cycle_time < self.below:
                self.below = timing.cycle_time
                self.ledger.offer(tuple(self.plan))
            if timing.cycle_time > values[0] or self._is_too_long(timing.critical):
                self._cut(lp, timing.critical, values)
                pending.append(lp)
            else:
                pending.extend(self._branches(lp, off_step, values))
        return True

    def _most(self, laps: int) -> Fraction:
        """With a step, a chain is a whole number of ticks, and stays under `below` by one."""
        ticks = self.ledger.ticks
        return ticks.time(ceil(laps * self.below * ticks.per_unit) - 1)

    def _is_too_long(self, chain: Chain) -> bool:
        length, laps = sum(link.length for link in chain), sum(link.laps for link in chain)
        return self.cell.split == "step" and length > self._most(laps)

    def _cut(self, lp: Simplex, chain: Chain, values: list[Fraction]) -> None:
        """The chain must fit its laps, whatever the shares."""
        laps = sum(link.laps for link in chain)
        fixed = sum((link.length for link in chain), Fraction(0))
        rates = [Fraction(0)] * lp.size
        for link in chain:
            if link.kind == "work" and (variable := self.variable.get(link.before)):
                rates[variable] = -self.cell.duration(Fraction(1), self.plan[link.before].target)
                fixed += rates[variable] * values[variable]
        lp.require([laps, *rates[1:]], fixed)
        if laps > 0 and self.cell.split == "step":
            lp.require(rates, fixed - self._most(laps))

    def _off_step(self, values: list[Fraction]) -> list[int]:
        """Shares that are off the step, of which at least one must be on it."""
        if step := self.cell.split_step:
            for time, shares in self.parts:
                off = [share for share in shares if values[share] % step]
                if len(off) > 1:
                    return off[:2] if time % step else off[:1]
        return []

    def _branches(self, lp: Simplex, shares: list[int], values: list[Fraction]) -> list[Simplex]:
        branches = []
        for share in shares:
            assert self.cell.split_step
            under = values[share] - values[share] % self.cell.split_step
            for sign, edge in ((-1, under), (1, under + self.cell.split_step)):
                branches.append(lp.copy())
                branches[-1].require(
                    [sign * (each == share) for each in range(lp.size)], sign * edge
                )
        return branches
