"""Workers that search the trees of a climb, interpreted at first and compiled if it takes long."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from celllang.model.features import GENERAL
from celllang.model.support import supports
from celllang.solvers.general.bounds.work import Work, work_of
from celllang.solvers.general.branching.choices import Kind, kinds_of
from celllang.solvers.general.branching.climbing import (
    FIRST_LEVELS,
    Climb,
    Job,
    for_kernel,
    in_arrays,
)
from celllang.solvers.general.branching.sheet import Sheet
from celllang.solvers.general.branching.tree import (
    DEPTH,
    EXHAUSTED,
    FOUND,
    PAUSED,
    TOO_DEEP,
    branch,
    cutting,
    deepened,
    plant,
)
from celllang.solvers.runtime.compiling import COMPILING, compiled, is_compiling, is_loaded
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task
from celllang.solvers.ways import fewest_moves
from celllang.timing.pools import ImpossiblePlanError

SMALL, LARGEST = 40, 64  # moves a cycle: up to which a proof is worth a try; fits into memory
# Effort is counted in arcs looked at. This much takes about as long as loading numba.
QUICK_EFFORT = 400_000
INTERPRETED_SLICE = 5_000
SLICE_SECONDS = 0.01


@supports(GENERAL, "the branching")
def proof_tasks(ledger: Ledger) -> list[tuple[Task, float]]:
    """With weights. They count on `raise_bounds`, and end at once on a cell that is too large."""
    proofs, moves = Proofs(ledger), fewest_moves(ledger.cell)
    weight = 1 if moves <= SMALL else 0.1
    return [(proofs.task(is_first=not worker), weight) for worker in range(ledger.threads)]


@supports(GENERAL, "the branching")
def prove_quickly(ledger: Ledger) -> None:
    """A short attempt that loads nothing; shorter still if it only looks for a better cycle."""
    proofs = Proofs(ledger, may_load=False)
    effort = QUICK_EFFORT if ledger.ceiling is None else QUICK_EFFORT // 8
    for _ in proofs.task(is_first=True):
        if proofs.effort >= effort:
            return


def is_compiled() -> bool:
    """Whether the kernel is loaded. If not, its compiling is now under way."""
    puzzle = Sheet([], is_batch=False).puzzle(1, [], False, False)
    tree = for_kernel(plant(puzzle, Fraction(0), Fraction(0), []))
    return compiled(branch, in_arrays(puzzle), tree, 0, 0, 0) is not None


class Proofs:
    def __init__(self, ledger: Ledger, may_load: bool = True) -> None:
        self.ledger, self.may_load = ledger, may_load
        self.effort = 0
        self._climbs: dict[int, Climb] = {}
        self._lock = threading.Lock()

    def task(self, is_first: bool) -> Task:
        """Interpreted code uses one core, so all but the first worker wait for the compiled."""
        while not self.ledger.is_over:
            with self._lock:
                if not (climb := self._climb()):
                    return
                job = climb.take() if is_first or is_loaded(branch) else None
                band = climb.band
            if job:
                yield from self._search(climb, job)
            self.effort += 10
            is_waiting = band is not None and band.choices is None and not job
            yield bool(job) or ((is_first or is_loaded(branch)) and not is_waiting)

    def _climb(self) -> Climb | None:
        """For the fewest sets that are still open."""
        cell, counts = self.ledger.cell, self.ledger.open_set_counts
        if not counts or fewest_moves(cell) // cell.min_sets * counts[0] > LARGEST:
            return None
        if counts[0] not in self._climbs and self._listed:
            self._climbs = {counts[0]: Climb(self.ledger, *self._listed, counts[0])}
        return self._climbs.get(counts[0])

    @cached_property
    def _listed(self) -> tuple[Work, list[Kind]] | None:
        cell, ticks = self.ledger.cell, self.ledger.ticks
        if not (work := self.ledger.studied(work_of)):
            self.ledger.rule_out()
            return None
        kinds = kinds_of(cell, ticks, [weighing.scale for weighing in work.weighings])
        return None if kinds is None else (work, kinds)

    def _search(self, climb: Climb, job: Job) -> Task:
        """A job that is left unfinished keeps its band from being concluded."""
        band, case, arcs = job.band, job.case, len(job.case.sheet.links)
        run: Callable[..., int] = branch
        puzzle, nodes = case.puzzle, INTERPRETED_SLICE // arcs + 1
        may_compile, status = case.fits_kernel(band.ceiling), PAUSED
        self.effort += 8 * arcs
        while status != EXHAUSTED:
            if band is not climb.band or climb.sets not in self.ledger.open_set_counts:
                return
            if run is branch and may_compile and (faster := self._compiled(job)):
                run, puzzle = faster, case.compiled_puzzle
            with self._lock:
                below, began = climb.lowered(band), time.monotonic()
            status = run(puzzle, job.tree, *below.as_integer_ratio(), nodes)
            if status == TOO_DEEP:
                job.tree = deepened(job.tree, len(job.tree.put_off) + FIRST_LEVELS)
            elif status == FOUND and not self._offer(job, below):
                return
            elif status == PAUSED and run is not branch:
                nodes = 2 * nodes if time.monotonic() - began < SLICE_SECONDS else nodes // 2 + 1
                self._share(job)
            self.effort += INTERPRETED_SLICE if status == PAUSED else 4 * arcs
            if status in (PAUSED, FOUND):
                yield True
        with self._lock:
            climb.finish(job)

    def _compiled(self, job: Job) -> Callable[..., int] | None:
        """If it is worth loading and ready. The job's tree is then in arrays."""
        is_due = is_loaded(branch) or (self.may_load and self.effort >= QUICK_EFFORT)
        if is_due and not is_compiling(branch):
            tree = for_kernel(job.tree)
            if faster := compiled(branch, job.case.compiled_puzzle, tree, 0, 0, 0):
                job.tree = tree
                self.ledger.announce("proving")
                return faster
        self.ledger.announce(COMPILING if is_due else "proving")
        return None

    def _share(self, job: Job) -> None:
        """Keep a branch ready for a worker that runs out of its own."""
        with self._lock:
            band = job.band
            is_wanted = self.ledger.threads > 1 and band.choices is None and not band.cuttings
            if is_wanted and job.tree.cursor[DEPTH]:
                band.cuttings.append(Job(band, job.case, cutting(job.tree)))
                band.unfinished += 1

    def _offer(self, job: Job, below: Fraction) -> bool:
        """False if time ran out before the plan's shares were settled."""
        if plan := job.case.sheet.plan(job.tree.now):
            with suppress(ImpossiblePlanError):  # It makes a forbidden trip.
                if job.case.has_shares:
                    return self.ledger.offer_best_shares(plan, self.ledger.ticks.time(below))
                self.ledger.offer(plan)
        return True
