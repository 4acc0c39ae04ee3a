"""Which engines share the cores on a cell, and with what weights."""

import time
from collections.abc import Callable
from contextlib import suppress

from celllang.model.errors import InputError
from celllang.model.features import CLASSIC, Feature
from celllang.solvers.classic import two_machines
from celllang.solvers.classic.branching.proofs import Proofs
from celllang.solvers.general import branching
from celllang.solvers.general.rates import rate_task
from celllang.solvers.parallel import search as parallel
from celllang.solvers.parallel.bounds import bound_by_ages, has_few_like_machines
from celllang.solvers.runtime.compiling import numba_is_loaded
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task
from celllang.solvers.ways import fewest_moves, is_searchable

Weighted = list[tuple[Task, float]]

# Sizes, in moves a cycle: up to which a proof is tried without numba; is likely; is worth a try;
# and from which the search for parallel machines is far ahead of the others, and runs alone.
TINY, SMALL, MEDIUM, LARGE, HUGE = 14, 32, 120, 200, 2000
FEW_PARTS, LONG_TRACK = 6, 20
HEAD_START_SECONDS = 0.5  # for the flow, which settles many cells before numba could load


def engines(ledger: Ledger, search_weight: float) -> Weighted:
    """The searches together have `search_weight`, and the proofs more where they may well end."""
    cell, moves = ledger.cell, fewest_moves(ledger.cell)
    tasks = _sharing(search_weight, searches(ledger))
    if moves <= MEDIUM or search_weight < 1:
        is_likely = moves <= SMALL or Feature.ROUTES in cell.features or search_weight < 1
        # On a long track the search needs every second, and no proof ends.
        is_long_track = Feature.TRACK in cell.features and moves > LONG_TRACK and search_weight >= 1
        weight = 0.4 if is_long_track else 2.5 if is_likely else 0.15
        tasks = _sharing(weight, _proofs(ledger)) + tasks
    if moves > SMALL:  # Many parts of few types come close to the best rate.
        tasks.append((rate_task(ledger), 1 if cell.is_batch else 0.2))
    if not cell.features <= CLASSIC:
        return tasks
    if has_few_like_machines(cell):  # It loads HiGHS, which a short proof can do without.
        tasks += after(
            HEAD_START_SECONDS * (moves <= SMALL), ledger, [(bound_by_ages(ledger), 0.5)]
        )
    proofs = Proofs(ledger)
    tasks.insert(0, (proofs.first_cycle(), 1))
    if cell.parts_per_set * cell.min_sets <= FEW_PARTS:
        tasks.append((_milp_where_branching_fails(ledger, proofs), 0.5))
    if two_machines.covers(cell):
        tasks = after(0 if numba_is_loaded() else HEAD_START_SECONDS, ledger, tasks)
        tasks.insert(0, (_uninterrupted(two_machines.run_flow, ledger), 1))
    return tasks


def splitting_engines(ledger: Ledger, whole: Ledger, search_weight: float) -> Weighted:
    """Whole parts are far easier to schedule well, so splitting starts from their best cycle."""
    tasks, wait = engines(ledger, search_weight), ledger.seconds_left / 2
    if two_machines.covers_splitting(ledger.cell):
        own = ledger if ledger.threads > 1 else ledger.within(0.7 * ledger.seconds_left)
        tasks.insert(0, (two_machines.splitting_flow(own, whole), 1))
        wait = ledger.seconds_left / 3
    return [*engines(whole, search_weight), *after(wait, whole, tasks)]


def searches(ledger: Ledger) -> Weighted:
    cell = ledger.cell
    if not parallel.is_a_bank(cell) or Feature.SPLIT in cell.features:
        return [(task, 1) for task in _annealers(ledger)]
    tasks: Weighted = [(task, 1) for task in parallel.search_tasks(ledger)]
    if fewest_moves(cell) <= LARGE:
        return tasks + [(task, 0.5) for task in _annealers(ledger)[:1]]
    # That search uses no buffer, and keeps to swaps even where the robot is the bottleneck.
    # The others also close the last time unit where parts are long.
    if fewest_moves(cell) <= HUGE:
        return tasks + [(task, 0.3) for task in _annealers(ledger)[:1]]
    return tasks


def after(seconds: float, other: Ledger, tasks: Weighted) -> Weighted:
    """The tasks, once some seconds have passed or the other ledger is over."""
    due = time.monotonic() + seconds

    def later(task: Task) -> Task:
        while time.monotonic() < due and not other.is_over:
            yield False
        yield from task

    return [(later(task), weight) for task, weight in tasks]


def _sharing(weight: float, tasks: Weighted) -> Weighted:
    total = sum(own for _, own in tasks)
    return [(task, weight * own / total) for task, own in tasks]


def _proofs(ledger: Ledger) -> Weighted:
    """The classic ones are ahead on many parts with short ways."""
    cell = ledger.cell
    parts = cell.parts_per_set * cell.max_sets
    has_long_ways = Feature.WINDOWS in cell.features or parts < len(cell.machines)
    suits_general = Feature.ROUTES in cell.features and has_long_ways
    if not cell.features <= CLASSIC:
        return branching.proof_tasks(ledger)
    if Feature.WINDOWS in cell.features and parts < len(cell.machines):
        return branching.proof_tasks(ledger)
    classic = Proofs(ledger).tasks()
    if suits_general:
        return _sharing(4, branching.proof_tasks(ledger)) + _sharing(1, classic)
    return classic


def _annealers(ledger: Ledger) -> list[Task]:
    if ledger.cell.features <= CLASSIC - {Feature.WINDOWS} and is_searchable(ledger.cell):
        from celllang.solvers.classic.search.searcher import Search

        search = Search(ledger)
        return [search.task(name) for name in range(ledger.threads)]
    from celllang.solvers.general.search import search_tasks

    return search_tasks(ledger)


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
