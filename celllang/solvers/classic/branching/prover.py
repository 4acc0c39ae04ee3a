"""Runs the branching kernel in slices, and keeps the ledger up to date with what it finds."""

from collections import deque
from fractions import Fraction
from functools import cached_property
from math import ceil

from celllang.model.plan import PlannedMove, journeys
from celllang.solvers.classic.branching.network import Model
from celllang.solvers.classic.branching.sequence import (
    EXHAUSTED,
    FOUND,
    Piece,
    Target,
    Tree,
    branch,
    plant,
    tables_for,
)
from celllang.solvers.classic.branching.workload import machine_weights
from celllang.solvers.classic.cycle_time import TERMS_PER_MOVE
from celllang.solvers.runtime.compiling import as_arrays, compiled, is_compiling, zero_array, zeros
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.ticks import fits_kernel
from celllang.solvers.ways import move_to

# Numbers in a tree's memory, and moves tried between two looks at the clock.
INTERPRETED_MEMORY, COMPILED_MEMORY = 20_000, 15_000_000
INTERPRETED_SLICE, COMPILED_SLICE = 100, 20_000

FINEST_TARGET = 1000


class Pieces:
    """A tree in `2**bits` pieces, which provers take in turn."""

    def __init__(self, bits: int = 0) -> None:
        self.waiting = deque(Piece(number, bits) for number in range(2**bits))
        self.ceilings: list[Fraction] = []  # below which each finished piece has no cycle

    def take(self) -> Piece | None:
        try:
            return self.waiting.pop()
        except IndexError:  # Asking first would race with the other provers.
            return None


class Prover:
    """Looks for a cycle of `sets` sets below a ceiling, and raises the ceiling when there is none.

    Low ceilings prune hard, so they find good cycles first and lift the bound on the way. A
    prover that is given `pieces` does not climb: its only ceiling is the best cycle so far.
    """

    def __init__(
        self, ledger: Ledger, model: Model, sets: int, pieces: Pieces | None = None
    ) -> None:
        self.ledger, self.model, self.sets = ledger, model, sets
        self._climbs = pieces is None
        self.is_compiled = False
        self._tables, self._branch = tables_for(model, self._climbs), branch
        self._weight, self._horizon = sum(machine_weights(model.cell)), sets * model.horizon
        self._tree: Tree | None = None
        self._pieces = pieces or Pieces()
        self._piece = self._pieces.take()
        self._ceiling = Fraction(0)
        self._rise = Fraction(0 if self._climbs else self._horizon)
        self.slices = self._earlier_slices = self._last_cost = 0

    @cached_property
    def can_compile(self) -> bool:
        """The longest sums are the paths of `least_cycle`, in times scaled by laps or weights."""
        events = self.sets * self.model.most_moves + self.model.network.machines + 1
        factor = max(FINEST_TARGET, events, self._weight)
        return fits_kernel(
            self._tables, self._horizon, terms=TERMS_PER_MOVE * events, factor=factor
        )

    @property
    def is_done(self) -> bool:
        return self._piece is None or self.sets not in self.ledger.open_set_counts

    def compile(self) -> bool:
        """Change to compiled code if it is ready, which starts the present piece again."""
        if not self.is_compiled and self.can_compile and not is_compiling(branch):
            net, work, steps = self._tables
            tables = as_arrays(net), as_arrays(work), as_arrays(steps)
            tree = plant(self.model, tables, self.sets, Piece(0, 0), zero_array, 0)
            if faster := compiled(branch, *tables, tree, Target(0, 0, 0, 0), 0):
                self._tables, self._branch, self._tree = tables, faster, None
                self.is_compiled = True
                self.slices = self._earlier_slices = self._last_cost = 0
        return self.is_compiled

    def advance(self) -> None:
        ledger = self.ledger
        tree = self._tree = self._tree or self._plant()
        if ledger.best is not None:
            self._ceiling = min(self._ceiling, self._in_ticks(ledger.best))
        budget = COMPILED_SLICE if self.is_compiled else INTERPRETED_SLICE
        status = self._branch(*self._tables, tree, self._target(), budget)
        self.slices += 1
        if status == FOUND:
            if not ledger.offer_best_shares(self._plan(tree), ledger.ticks.time(self._ceiling)):
                self._tree = None
        elif status == EXHAUSTED:
            self._finish_piece()

    def _in_ticks(self, per_set: Fraction) -> Fraction:
        return per_set * self.sets * self.ledger.ticks.per_unit

    def _plant(self) -> Tree:
        assert self._piece
        floor = self._in_ticks(self.ledger.bound_of(self.sets))
        self._ceiling = Fraction(min(int(floor + self._rise) + 1, self._horizon))
        memory = COMPILED_MEMORY if self.is_compiled else INTERPRETED_MEMORY
        if self._climbs:
            # Most ceilings are soon done, and a small memory is quicker to set up and to reach.
            memory = min(memory, 500_000 * (1 + self._earlier_slices))
        make = zero_array if self.is_compiled else zeros
        return plant(self.model, self._tables, self.sets, self._piece, make, memory)

    def _finish_piece(self) -> None:
        assert self._piece
        ceilings, self._tree = self._pieces.ceilings, None
        ceilings.append(self._ceiling)
        if len(ceilings) == 2**self._piece.bits:
            self._conclude(min(ceilings))
        if self._climbs:
            self._pieces = Pieces()
            # Aim for each ceiling to cost a few times as much as the one before.
            cost = self.slices - self._earlier_slices
            growth = 4 if cost <= 2 * self._last_cost else 2 if cost <= 4 * self._last_cost else 1
            self._rise = max(growth * self._rise, self._ceiling / 400, Fraction(1))
            self._earlier_slices, self._last_cost = self.slices, cost
        self._piece = self._pieces.take()

    def _conclude(self, ceiling: Fraction) -> None:
        """Every cycle below `ceiling` has been offered."""
        if ceiling >= self._horizon and self.sets not in self.ledger.best_of:
            self.ledger.rule_out(sets=self.sets)
        else:
            proved = self.ledger.ticks.time(ceiling) / self.sets
            best = self.ledger.best
            self.ledger.raise_bound(proved if best is None else min(proved, best), self.sets)

    def _target(self) -> Target:
        limit, weight = self._ceiling, self._weight
        if limit.denominator > FINEST_TARGET:
            limit = Fraction(ceil(limit * FINEST_TARGET), FINEST_TARGET)
        most = ceil(limit) - 1
        # Only under `split any` can a machine's time be a fraction of a tick.
        together = ceil(weight * limit) - 1 if self.ledger.cell.split == "any" else weight * most
        return Target(limit.numerator, limit.denominator, most, together)

    def _plan(self, tree: Tree) -> list[PlannedMove]:
        cell, net = self.ledger.cell, self.model.network
        order = tree.order[: tree.size[0]]
        plan = [PlannedMove(0, net.source[move], net.target[move]) for move in order]
        copies = [iter(kind.copies * self.sets) for kind in self.model.kinds]
        for journey in journeys(plan):
            part = next(copies[net.outlet[order[journey[0]]]])
            for position in journey:
                if visit := self.model.visits[order[position]]:
                    plan[position] = move_to(cell, part, plan[position].source, visit)
                else:
                    plan[position] = plan[position]._replace(part=part)
        return plan
