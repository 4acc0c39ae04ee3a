"""What runs when on a classic cell, once it has its bounds and first cycles."""

import time
from collections.abc import Callable
from contextlib import suppress

from celllang.model.cell import Cell, RoutePart, TimePart
from celllang.model.errors import InputError
from celllang.solvers.classic import thesis, two_machines
from celllang.solvers.classic.branching.proofs import Proofs
from celllang.solvers.runtime.compiling import numba_is_loaded
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task, work_together
from celllang.solvers.ways import fewest_moves, is_searchable

# Sizes, in moves a cycle: up to which a proof is tried without numba; is likely; is worth a try.
TINY, SMALL, MEDIUM = 14, 26, 120
FEW_PARTS = 6
HEAD_START_SECONDS = 0.5  # for the flow, which settles many cells before numba could load


def search_repeatably(ledger: Ledger, iterations: int) -> None:
    from celllang.solvers.classic.search.searcher import Search

    if ledger.best is None:
        work_together(ledger, [(Proofs(ledger).first_cycle(), 1)])
    Search(ledger).repeatably(iterations)


def search(ledger: Ledger) -> None:
    if ledger.best is None:
        work_together(ledger, [(Proofs(ledger).first_cycle(), 1)])
    work_together(ledger, _searches(ledger, 1))


def prove_if_tiny(ledger: Ledger) -> None:
    if fewest_moves(ledger.cell) <= TINY:
        Proofs(ledger).try_quickly(below=ledger.ceiling)


def solve(ledger: Ledger, search_weight: float, begin: Callable[[Ledger], None]) -> None:
    cell = ledger.cell
    if _can_split(cell) and thesis.covers(cell):
        for stage2 in (thesis.run_stage2, thesis.run_lpt_stage2):
            if not ledger.is_over:
                stage2(ledger.within(ledger.seconds_left / 5))
    proofs = Proofs(ledger)
    if fewest_moves(cell) <= TINY:
        proofs.try_quickly()
    if ledger.is_over:
        return
    tasks = _tasks(ledger, proofs, search_weight)
    if _can_split(cell) and fewest_moves(cell) > TINY:
        # Whole parts are far easier to schedule well, so splitting starts from their best cycle.
        whole = ledger.restricted_to(cell.model_copy(update={"split": "none", "split_step": None}))
        begin(whole)
        half = ledger.seconds_left / 2
        tasks = [
            *_tasks(whole, Proofs(whole), search_weight),
            *((_after(half, whole, task), weight) for task, weight in tasks),
        ]
    work_together(ledger, tasks)


def _tasks(ledger: Ledger, proofs: Proofs, search_weight: float) -> list[tuple[Task, float]]:
    cell, moves = ledger.cell, fewest_moves(ledger.cell)
    has_routes = any(isinstance(part, RoutePart) for part in cell.parts if part.count)
    tasks = [(proofs.first_cycle(), 2.0)]
    if moves <= MEDIUM or search_weight < 1:
        promise = 1 if moves <= SMALL or has_routes or search_weight < 1 else 0.05
        tasks += [(task, promise * weight) for task, weight in proofs.tasks()]
    if cell.parts_per_set * cell.min_sets <= FEW_PARTS:
        tasks.append((_milp_where_branching_fails(ledger, proofs), 1))
    if is_searchable(cell):
        tasks += _searches(ledger, search_weight)
    if two_machines.covers(cell):
        wait = 0 if numba_is_loaded() else HEAD_START_SECONDS
        tasks = [(_after(wait, ledger, task), weight) for task, weight in tasks]
        tasks.insert(0, (_uninterrupted(two_machines.run_flow, ledger), 1))
    return tasks


def _searches(ledger: Ledger, weight: float) -> list[tuple[Task, float]]:
    from celllang.solvers.classic.search.searcher import Search

    search = Search(ledger)
    return [(search.task(name), weight) for name in range(ledger.threads)]


def _milp_where_branching_fails(ledger: Ledger, proofs: Proofs) -> Task:
    """Branching lists every way to share out operations, which the MILP has no need to."""
    if proofs.has_too_many_ways:
        from celllang.solvers.classic.milp import run_milp

        with suppress(InputError):  # Too large to build.
            yield from _uninterrupted(run_milp, ledger)


def _uninterrupted(method: Callable[[Ledger], None], ledger: Ledger) -> Task:
    """The method keeps its core until it ends, so on a single one it must leave some time."""
    method(ledger if ledger.threads > 1 else ledger.within(0.6 * ledger.seconds_left))
    yield True


def _after(seconds: float, other: Ledger, task: Task) -> Task:
    """`task`, once some seconds have passed or the other ledger is over."""
    due = time.monotonic() + seconds
    while time.monotonic() < due and not other.is_over:
        yield False
    yield from task


def _can_split(cell: Cell) -> bool:
    return cell.split != "none" and any(
        isinstance(part, TimePart) and part.count and len(part.machines) > 1 for part in cell.parts
    )
