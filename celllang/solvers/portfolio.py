"""`auto`, `exact` and `search`: bounds and a first cycle, then several methods side by side."""

import time
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from celllang.model.cell import Cell, RoutePart, TimePart
from celllang.model.errors import InputError, MethodError
from celllang.model.numbers import show
from celllang.solvers.classic import thesis, two_machines
from celllang.solvers.classic.bounds import raise_work_bounds
from celllang.solvers.classic.bounds.obstacles import rule_out_obstacles
from celllang.solvers.classic.branching.proofs import Proofs
from celllang.solvers.classic.first_cycles import offer_first_cycles
from celllang.solvers.runtime.compiling import is_compiling, numba_is_loaded
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task, work_together
from celllang.solvers.ways import MOST_OPERATIONS, fewest_moves, is_searchable

# Sizes, in moves a cycle: up to which a proof is tried without numba; is likely; is worth a try.
TINY, SMALL, MEDIUM = 14, 26, 120
FEW_PARTS = 6
HEAD_START_SECONDS = 0.5  # for the flow, which settles many cells before numba could load
WORTHWHILE_GAIN = Fraction(1, 100)

STILL_COMPILING = (
    "The fast code is still being compiled, which happens once. Solve again for a better result."
)


def run_auto(ledger: Ledger) -> None:
    began = time.monotonic()
    _solve(ledger, search_weight=1)
    if not ledger.open_set_counts:
        _weigh_more_sets(ledger, seconds=(time.monotonic() - began) / 5)


def run_exact(ledger: Ledger) -> None:
    _solve(ledger, search_weight=0.1)


def run_search(ledger: Ledger) -> None:
    from celllang.solvers.classic.search.searcher import Search

    if not is_searchable(ledger.cell):
        raise MethodError.saying(
            f"search does not apply to a part of over {MOST_OPERATIONS} operations; use auto"
        )
    _begin(ledger)
    if ledger.best is None:
        work_together(ledger, [(Proofs(ledger).first_cycle(), 1)])
    if ledger.iterations:
        Search(ledger).repeatably(ledger.iterations)
    else:
        work_together(ledger, _searches(ledger, 1))
    _note_compiling(ledger)


def _begin(ledger: Ledger) -> None:
    rule_out_obstacles(ledger)
    if ledger.open_set_counts:
        raise_work_bounds(ledger)
        offer_first_cycles(ledger)


def _solve(ledger: Ledger, search_weight: float) -> None:
    cell = ledger.cell
    _begin(ledger)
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
        _begin(whole)
        half = ledger.seconds_left / 2
        tasks = [
            *_tasks(whole, Proofs(whole), search_weight),
            *((_after(half, whole, task), weight) for task, weight in tasks),
        ]
    work_together(ledger, tasks)
    _note_compiling(ledger)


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


def _note_compiling(ledger: Ledger) -> None:
    if ledger.open_set_counts and is_compiling():
        ledger.notes.append(STILL_COMPILING)


def _weigh_more_sets(ledger: Ledger, seconds: float) -> None:
    """Look briefly for a better cycle of twice as many sets as the cell allows."""
    sets, best = 2 * ledger.cell.max_sets, ledger.best
    doubled = ledger.cell.model_copy(update={"min_sets": sets, "max_sets": sets})
    if not best or fewest_moves(doubled) > MEDIUM:
        return
    other = Ledger(doubled, ledger.seconds_left, seed=ledger.seed, threads=ledger.threads)
    raise_work_bounds(other)
    worthwhile = best * (1 - WORTHWHILE_GAIN)
    if other.bound is None or other.bound > worthwhile:
        return
    offer_first_cycles(other)
    if fewest_moves(doubled) <= TINY:
        Proofs(other).try_quickly(below=worthwhile)
    if numba_is_loaded() and is_searchable(doubled) and not other.is_over:
        brief = other.within(seconds)
        work_together(brief, _searches(brief, 1))
    if other.best is not None and other.best <= worthwhile:
        ledger.notes.append(
            f"More sets would pay: a cycle of {sets} sets takes {show(other.best)} a set, against "
            f"{show(best)}. Allow it with `cycle up to {sets} sets`."
        )
