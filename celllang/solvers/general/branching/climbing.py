"""Cycle times are ruled out from below, a band at a time, so the bound rises on the way."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, floor
from typing import Any

from celllang.solvers.general.bounds.work import Work
from celllang.solvers.general.branching.choices import Kind, choices
from celllang.solvers.general.branching.crew import Crew
from celllang.solvers.general.branching.paths import NEAR_THE_TOP
from celllang.solvers.general.branching.puzzle import ALWAYS, Puzzle
from celllang.solvers.general.branching.rules import Rules
from celllang.solvers.general.branching.tree import NODES, Tree, deepened, plant
from celllang.solvers.runtime.compiling import zeros
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.ticks import fits_kernel

FINEST = 1000  # the greatest denominator of a cycle time that a kernel is given
FIRST_RISE, STEADY_RISE = Fraction(1, 64), Fraction(1, 32)  # of the cycle time
MOST_KEPT_ARCS = 2_000_000
FIRST_LEVELS = 8


class Case:
    """One choice of ways, with what its trees have learnt."""

    def __init__(self, rules: Rules) -> None:
        self.sheet, self.puzzle, self.has_shares = rules.sheet, rules.puzzle, rules.has_shares
        self.blame = zeros(len(self.puzzle.conditions.one))

    @cached_property
    def compiled_puzzle(self) -> Puzzle:
        puzzle: Puzzle = in_arrays(self.puzzle)
        return puzzle

    def fits_kernel(self, ceiling: Fraction) -> bool:
        """A stored path meets no event twice, and a budget adds up a few of them. The kernel
        multiplies one such length, or a cycle time's numerator, by one such number of laps."""
        puzzle, budgets = self.puzzle, self.puzzle.budgets
        arcs = puzzle.events * (sum(budgets.weight) + 1)
        length = arcs * max(map(abs, puzzle.arcs.length)) + sum(map(abs, budgets.length))
        most = max(abs(laps) for laps in puzzle.arcs.most_laps if abs(laps) < ALWAYS - 1)
        laps = arcs * (most + 1) + sum(budgets.laps)
        lengths = (length, ceil(ceiling) * FINEST)
        return fits_kernel(lengths, terms=8 * (NEAR_THE_TOP + 1), factor=max(laps, FINEST))


@dataclass
class Band:
    """The cycle times from `floor` up to `ceiling`, in ticks, and the work that is left on them."""

    floor: Fraction
    ceiling: Fraction
    choices: Iterator[tuple[int, ...] | None] | None  # None once all are handed out
    cuttings: list["Job"]
    unfinished: int = 0  # jobs, the cuttings among them
    trees: int = 0
    nodes: int = 0


@dataclass
class Job:
    band: Band
    case: Case
    tree: Tree


class Climb:
    """For one number of sets. Its callers take turns."""

    def __init__(self, ledger: Ledger, work: Work, kinds: list[Kind], sets: int) -> None:
        self.ledger, self.kinds, self.sets = ledger, kinds, sets
        self.scales = [weighing.scale for weighing in work.weighings]
        self.parts = [(kind, part) for kind in kinds for part in kind.copies * sets]
        moves = sum(max(map(len, kind.ways), default=0) for kind, _ in self.parts)
        self.horizon = ledger.ticks.horizon(moves)
        self.crew = Crew(ledger.cell, ledger.ticks, work.source.trips, self.horizon)
        self.band: Band | None = None
        self._ticks_a_set = sets * ledger.ticks.per_unit
        self._cases: dict[tuple[int, ...], Case] = {}
        self._kept_arcs = self._last_nodes = 0
        self._rise = Fraction(0)
        self._has_windows = False
        self._limits: list[int] = []

    @property
    def top(self) -> Fraction:
        """No cycle time from here up is of use. Rounding up only leaves more to rule out."""
        ledger, tops = self.ledger, [Fraction(self.horizon)]
        if (best := ledger.best) is not None:
            tops.append(best * self._ticks_a_set)
        if ledger.ceiling is not None:
            tops.append(Fraction(floor(ledger.ceiling * self._ticks_a_set) + 1))
        top = min(tops)
        return top if top.denominator <= FINEST else Fraction(ceil(top * FINEST), FINEST)

    @property
    def proved(self) -> Fraction:
        bound = self.ledger.bound_of(self.sets) * self._ticks_a_set
        return bound if bound.denominator <= FINEST else Fraction(floor(bound * FINEST), FINEST)

    def take(self) -> Job | None:
        """None after a step towards one, or where the band's last jobs are in other hands."""
        if self.proved >= self.horizon:
            self.ledger.rule_out(sets=self.sets)
            return None
        if self.band is None or self.proved >= self.band.ceiling:
            self.band = self._next_band()
        band = self.band
        if band.choices is not None:
            ceiling = self.lowered(band)
            self._limits[:] = [ceil(ceiling * s.tokens) + s.overhang for s in self.scales]
            choice = next(band.choices, ())
            if choice:
                case = self._case(choice, band.floor)
                band.unfinished += 1
                band.trees += 1
                tree = plant(case.puzzle, band.floor, band.ceiling, case.blame)
                return Job(band, case, tree)
            if choice is not None:
                band.choices = None
        if band.cuttings:
            return band.cuttings.pop()
        if band.choices is None and not band.unfinished:
            self._conclude(band)
        return None

    def lowered(self, band: Band) -> Fraction:
        """Its ceiling, which follows the best cycle down."""
        band.ceiling = min(band.ceiling, self.top)
        return band.ceiling

    def finish(self, job: Job) -> None:
        job.band.unfinished -= 1
        job.band.nodes += int(job.tree.cursor[NODES])
        job.case.blame = [int(count) for count in job.tree.blame]

    def _next_band(self) -> Band:
        low, top = self.proved, self.top
        ceiling = Fraction(floor(low + self._rise) + 1)
        if top <= ceiling + max(self._rise, low * FIRST_RISE):
            ceiling = top
        return Band(low, ceiling, choices(self.kinds, self.sets, self._limits), [])

    def _conclude(self, band: Band) -> None:
        """Bands widen while they cost little more than the last. With windows they stay narrow,
        which is far quicker to search, and little of one's work is done again for the next."""
        ledger, self.band = self.ledger, None
        proved, best = band.ceiling / self._ticks_a_set, ledger.best
        ledger.raise_bound(proved if best is None else min(proved, best), self.sets)
        is_easy = band.nodes <= 8 * band.trees
        if is_easy or (band.nodes <= 3 * self._last_nodes and not self._has_windows):
            self._rise = max(3 * self._rise, band.ceiling * FIRST_RISE, Fraction(1))
        elif self._has_windows:
            self._rise = band.ceiling * STEADY_RISE
        else:
            self._rise = max(self._rise, band.ceiling * FIRST_RISE)
        self._last_nodes = band.nodes

    def _case(self, choice: tuple[int, ...], low: Fraction) -> Case:
        if case := self._cases.get(choice):
            return case
        ways = [kind.ways[way] for (kind, _), way in zip(self.parts, choice, strict=True)]
        case = Case(Rules(self.crew, ways, [part for _, part in self.parts], low))
        self._has_windows |= bool(case.puzzle.has_windows)
        self._kept_arcs += len(case.sheet.links)
        if self._kept_arcs <= MOST_KEPT_ARCS:
            self._cases[choice] = case
        return case


def in_arrays(value: Any) -> Any:
    """Nested named tuples, with each list as an array."""
    import numpy as np

    if isinstance(value, tuple):
        return type(value)(*map(in_arrays, value))
    return np.array(value, np.int64) if isinstance(value, list) else value


def for_kernel(tree: Tree) -> Tree:
    return deepened(in_arrays(tree), FIRST_LEVELS * 4)
