"""A few shares, chosen exactly: cutting planes, with branching on the step.

A small programme proposes shares and a cycle time. The plan is timed with them, and a chain that
does not fit becomes a row of the programme. Every row holds for every choice that beats the best
so far, so the search ends only when no such choice is left.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from celllang.model.cell import Cell, TimePart
from celllang.model.jobs import ZERO, share_left
from celllang.model.numbers import common_denominator
from celllang.model.plan import Plan
from celllang.timing.constraints import constraints
from celllang.timing.cycle import Chain, Clash, Timing, time_constraints
from celllang.timing.shares.open_jobs import jobs_of, open_parts
from celllang.timing.shares.simplex import Simplex


def ever_shorter_timings(
    cell: Cell, plan: Plan, below: Fraction | None, at_least: Fraction = ZERO
) -> Iterator[Timing | None]:
    """Timings under `below`, of which the last is the best for any choice of the open shares.

    A round that finds none gives None, so that the caller can stop. Operations must be given.
    """
    return _Shares(cell, plan, below, at_least).search()


class _Shares:
    """Variable 0 is the cycle time, and the others are the open shares."""

    def __init__(self, cell: Cell, plan: Plan, below: Fraction | None, at_least: Fraction) -> None:
        self.cell, self.plan, self.below, self.at_least = cell, plan, below, at_least
        self.step = cell.split_step if cell.split == "step" else None
        self.variable: dict[int, int] = {}  # by load
        self.parts: list[tuple[Fraction, list[int]]] = []  # the work left, and who shares it
        for loads in open_parts(cell, plan):
            part = cell.parts[plan.moves[loads[0]].part]
            assert isinstance(part, TimePart)
            opened = [load for load in loads if plan.moves[load].work is None]
            for load in opened:
                self.variable[load] = len(self.variable) + 1
            left = share_left(part, jobs_of(plan.moves, loads))
            self.parts.append((left, [self.variable[load] for load in opened]))
        self.idle_links = constraints(cell, self._plan_with([ZERO] * (len(self.variable) + 1)))
        pieces = [self.step or ZERO, *(left for left, _ in self.parts)]
        times = [self._duration(piece, load) for load in self.variable for piece in pieces]
        self.ticks_per_unit = common_denominator([*times, *(x.length for x in self.idle_links)])

    def search(self) -> Iterator[Timing | None]:
        root = Simplex(len(self.variable) + 1)
        root.require([1], self.at_least)
        for time, shares in self.parts:
            for sign in (1, -1):
                root.require([sign * (each in shares) for each in range(root.size)], sign * time)
        pending = [root]
        while pending:
            yield None
            lp = pending.pop()
            values = lp.solve()
            if values is None or not self._is_shorter(values[0]):
                continue
            timing = self._timed(values)
            if isinstance(timing, Clash):
                for chain in filter(None, (timing.chain, timing.needs)):
                    self._cut(lp, chain, values)
                pending.append(lp)
                continue
            off_step = self._off_step(values)
            if not off_step and self._is_shorter(timing.cycle_time):
                self.below = timing.cycle_time
                yield timing
            if not self.parts:
                return
            if timing.cycle_time > values[0] or self._is_too_long(timing.critical):
                self._cut(lp, timing.critical, values)
                pending.append(lp)
            else:
                pending.extend(self._branches(lp, off_step, values))

    def _is_shorter(self, cycle_time: Fraction) -> bool:
        return self.below is None or cycle_time < self.below

    def _duration(self, work: Fraction, load: int) -> Fraction:
        return self.cell.duration(work, self.plan.moves[load].target)

    def _plan_with(self, values: list[Fraction]) -> Plan:
        moves = list(self.plan.moves)
        for load, variable in self.variable.items():
            moves[load] = moves[load]._replace(work=values[variable])
        return self.plan.with_moves(moves)

    def _timed(self, values: list[Fraction]) -> Timing | Clash:
        links = list(self.idle_links)
        for at, link in enumerate(links):
            if link.kind == "work" and (load := self.plan.move_of(link.before)) in self.variable:
                stay = self._duration(values[self.variable[load]], load)
                links[at] = link._replace(length=link.length + stay)
        return time_constraints(self._plan_with(values), links, self.at_least)

    def _most(self, laps: int) -> Fraction | None:
        """With a step, a chain is a whole number of ticks, and stays under `below` by one."""
        if self.step is None or self.below is None or laps <= 0:
            return None
        return Fraction(ceil(laps * self.below * self.ticks_per_unit) - 1, self.ticks_per_unit)

    def _is_too_long(self, chain: Chain) -> bool:
        most = self._most(sum(link.laps for link in chain))
        return most is not None and sum(link.length for link in chain) > most

    def _cut(self, lp: Simplex, chain: Chain, values: list[Fraction]) -> None:
        """The chain must fit its laps, whatever the shares."""
        laps = sum(link.laps for link in chain)
        fixed = sum((link.length for link in chain), ZERO)
        rates = [ZERO] * lp.size
        for link in chain:
            if link.kind == "work" and (load := self.plan.move_of(link.before)) in self.variable:
                variable = self.variable[load]
                rates[variable] = -self._duration(Fraction(1), load)
                fixed += rates[variable] * values[variable]
        lp.require([laps, *rates[1:]], fixed)
        if (most := self._most(laps)) is not None:
            lp.require(rates, fixed - most)

    def _off_step(self, values: list[Fraction]) -> list[int]:
        """Shares that are off the step, of which at least one must be on it."""
        if step := self.step:
            for time, shares in self.parts:
                off = [share for share in shares if values[share] % step]
                if len(off) > 1:
                    return off[:2] if time % step else off[:1]
        return []

    def _branches(self, lp: Simplex, shares: list[int], values: list[Fraction]) -> list[Simplex]:
        branches = []
        for share in shares:
            assert self.step
            under = values[share] - values[share] % self.step
            for sign, edge in ((-1, under), (1, under + self.step)):
                branches.append(lp.copy())
                branches[-1].require(
                    [sign * (each == share) for each in range(lp.size)], sign * edge
                )
        return branches
