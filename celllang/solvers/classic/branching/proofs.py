"""The provers of one solve, as tasks."""

from fractions import Fraction
from functools import cached_property

from celllang.model.features import Feature
from celllang.solvers.classic import classic_only
from celllang.solvers.classic.branching.network import Model
from celllang.solvers.classic.branching.outlets import find_outlets
from celllang.solvers.classic.branching.prover import Pieces, Prover
from celllang.solvers.classic.branching.sequence import branch
from celllang.solvers.classic.branching.timeless import with_work, without_times
from celllang.solvers.general import branching as general
from celllang.solvers.general.bounds import raise_bounds
from celllang.solvers.runtime.compiling import COMPILING, is_loaded, numba_is_loaded
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task
from celllang.solvers.ways import has_deadlines

# About as much interpreted work as loading numba would cost a tenth of.
QUICK_SLICES = 40
MANY_WAYS = 1000
# A tree keeps a matrix of paths for each depth.
LARGEST_TREE = 20_000_000
# A tree is cut into 2**PIECE_BITS pieces, for up to so many cores.
PIECE_BITS, MOST_CORES = 3, 4
MOST_MACHINES_FOR_ROUTES = 5  # With more, and few parts, branching on who goes first is far ahead.


class Proofs:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = classic_only(ledger)

    @cached_property
    def model(self) -> Model | None:
        """None where the parts have too many ways to list, or one of them has none."""
        found = find_outlets(self.ledger.cell)
        if found is None:
            return None
        if not all(outlet.moves for outlet in found.outlets):
            self.ledger.rule_out()
            return None
        return Model(self.ledger.cell, self.ledger.ticks, found)

    @property
    def has_too_many_ways(self) -> bool:
        return self.model is None or len(self.model.visits) > MANY_WAYS

    def try_quickly(self, below: Fraction | None = None) -> None:
        """A short attempt that loads nothing. With `below`, it wants only a cycle that beats it."""
        if self._is_a_long_line:
            general.prove_quickly(self.ledger)
            return
        prover = None
        for _ in range(QUICK_SLICES):
            if self.ledger.is_over or (below and (self.ledger.bound or 0) >= below):
                return
            if prover is None or prover.is_done:
                if not (prover := self._prover(min(self.ledger.open_set_counts))):
                    return
                if is_loaded(branch):
                    prover.compile()
            prover.advance()
            if prover.is_compiled and prover.slices > QUICK_SLICES // 10:
                return

    def tasks(self) -> list[tuple[Task, float]]:
        """With weights. Going straight for the best cycle is the quickest way to a whole proof,
        but only climbing lifts the bound meanwhile."""
        pieces = self._pieces(min(PIECE_BITS, len(self.ledger.cell.machines)))
        cores = min(self.ledger.threads, MOST_CORES)
        return [*((self._task(pieces), 4) for _ in range(cores)), (self._task(), 1)]

    def settle(self, sets: int) -> None:
        """Prove that many sets, if time allows and the parts' ways can be listed."""
        for _ in self._task({sets: Pieces()}):
            if not self.ledger.seconds_left:
                return

    def first_cycle(self) -> Task:
        """Any cycle at all, or the proof that there is none."""
        ledger = self.ledger
        if ledger.best is not None or has_deadlines(ledger.cell):
            yield from self._any_cycle()
            return
        timeless = ledger.beside(without_times(ledger.cell))
        for worked in Proofs(timeless)._any_cycle():
            if ledger.best is not None:
                return
            yield worked
        for timing in timeless.best_of.values():
            ledger.offer(with_work(ledger.cell, timing.plan.moves))
        if timeless.bound is None:
            ledger.rule_out()

    @property
    def _is_a_long_line(self) -> bool:
        cell = self.ledger.cell
        is_long = len(cell.machines) > max(MOST_MACHINES_FOR_ROUTES, len(cell.mps))
        return is_long and Feature.ROUTES in cell.features

    def _any_cycle(self) -> Task:
        tasks = [self._task(self._pieces(0))]
        if self._is_a_long_line and self.ledger.best is None:
            raise_bounds(self.ledger)
            tasks.append(general.proof_tasks(self.ledger)[0][0])
        while tasks and self.ledger.best is None:
            task = tasks.pop(0)
            if next(task, None) is not None:
                tasks.append(task)
            yield True

    def _pieces(self, bits: int) -> dict[int, Pieces]:
        return {sets: Pieces(bits) for sets in self.ledger.open_set_counts}

    def _task(self, pieces: dict[int, Pieces] | None = None) -> Task:
        """From the fewest sets up. It climbs, unless it is given each number's pieces."""
        for sets in pieces or self.ledger.open_set_counts:
            prover = self._prover(sets, pieces[sets] if pieces else None)
            while prover and not prover.is_done:
                is_long = prover.slices > QUICK_SLICES or numba_is_loaded()
                waits = is_long and not prover.compile()
                self.ledger.announce(COMPILING if waits and prover.can_compile else "proving")
                prover.advance()
                yield True

    def _prover(self, sets: int, pieces: Pieces | None = None) -> Prover | None:
        model = self.model
        if model is None or sets not in self.ledger.open_set_counts:
            return None
        if sets * model.most_moves * (model.network.machines + 1) ** 2 > LARGEST_TREE:
            return None
        return Prover(self.ledger, model, sets, pieces)
