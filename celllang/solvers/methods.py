"""Solving a cell by a named method, and turning what it found into a checked result."""

import math
import time
from collections.abc import Callable
from contextlib import nullcontext
from importlib import import_module

from celllang.model.cell import Cell
from celllang.model.collector import collector_paused
from celllang.model.errors import InputError, MethodError
from celllang.model.features import CLASSIC
from celllang.model.result import Better, Progress, Result
from celllang.model.schedule import Schedule
from celllang.solvers.checking import offer_start, result_of
from celllang.solvers.runtime.compiling import is_compiling
from celllang.solvers.runtime.computer import available_cores, interrupts_noted
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.ways import fewest_moves

# Imported on use, since SCIP and numba take longer to load than a small cell takes to solve.
METHODS = {
    "auto": "portfolio:run_auto",
    "milp": "classic.milp:run_milp",
    "exact": "portfolio:run_exact",
    "search": "portfolio:run_search",
    "lpt": "classic.thesis:run_lpt",
    "stage1": "classic.thesis:run_stage1",
    "stage2": "classic.thesis:run_stage2",
    "lpt-stage2": "classic.thesis:run_lpt_stage2",
}
INTERRUPTED = "Interrupted: this is the best found so far."
STILL_COMPILING = (
    "The fast code is still being compiled, which happens once. Solve again for a better result."
)
SECONDS_TO_CHECK_A_MOVE = 4e-5  # kept back from the limit, to validate the result
_MANY_MOVES = 10_000
MAX_THREADS = 1024
LONGEST_LIMIT = 1e8  # Solvers refuse an infinite one.


def default_time_limit(method: str) -> float:
    return 10 if method == "auto" else 60


def solve(
    cell: Cell,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    threads: int | None = None,
    iterations: int | None = None,
    start: Schedule | None = None,
    looks_further: bool = True,
    on_progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Run `method`. An interrupt ends it early, with the best cycle so far.

    `looks_further` ends it with a brief look at other numbers of sets.
    """
    if method not in METHODS:
        raise MethodError.saying(f'unknown method "{method}"; use one of {", ".join(METHODS)}')
    if time_limit is None:
        time_limit = default_time_limit(method)
    if math.isnan(time_limit) or time_limit <= 0:
        raise InputError.saying("the time limit must be a number of seconds above 0")
    if iterations is not None and (method != "search" or iterations < 1):
        raise InputError.saying("an iteration limit is a count above 0, for the method search")
    began = time.monotonic()
    moves = fewest_moves(cell) // cell.min_sets * cell.max_sets
    checking = min(time_limit / 2, 0.05 + SECONDS_TO_CHECK_A_MOVE * moves)
    ledger = Ledger(
        cell,
        min(time_limit, LONGEST_LIMIT) - checking,
        seed=seed,
        threads=threads or available_cores(),
        iterations=iterations,
        on_progress=on_progress,
    )
    # The collector would go through a long plan's every move, again and again.
    pause = collector_paused() if moves > _MANY_MOVES else nullcontext()
    with interrupts_noted(lambda: _note_interrupt(ledger)), pause:
        better = _run(ledger, method, start, looks_further)
        if ledger.open_set_counts and METHODS[method].startswith("portfolio") and is_compiling():
            ledger.notes.append(STILL_COMPILING)
        result = result_of(ledger, method)
    return result.model_copy(update={"better": better, "seconds": time.monotonic() - began})


def _note_interrupt(ledger: Ledger) -> None:
    ledger.stop()
    if INTERRUPTED not in ledger.notes:
        ledger.notes.append(INTERRUPTED)


def _run(ledger: Ledger, method: str, start: Schedule | None, looks: bool) -> Better | None:
    from celllang.solvers import portfolio, sets

    module, function = METHODS[method].split(":")
    run = getattr(import_module(f"celllang.solvers.{module}"), function)
    cell, is_portfolio = ledger.cell, module == "portfolio"
    try:
        if start is not None:
            offer_start(ledger, start)
        if cell.any_sets:
            sets.solve_any_sets(
                ledger, portfolio.begin if is_portfolio else portfolio.raise_bounds, run
            )
            return None
        looks &= (is_portfolio or method == "milp") and not cell.is_batch and not ledger.iterations
        began, kept_back = time.monotonic(), sets.seconds_for_a_look(ledger) if looks else 0
        own = ledger.within(ledger.seconds_left - kept_back)
        if is_portfolio and not ledger.iterations:
            if cell.is_batch:
                sets.start_from_the_best_cycle(own, run)
            portfolio.begin(own)
            sets.start_from_fewer_sets(own, run)
        run(own)
        if ledger.bound is None and not ledger.reasons and cell.features <= CLASSIC:
            from celllang.solvers.classic.conflict import name_conflict

            ledger.reasons.append(name_conflict(own))
        if looks:
            return sets.look_for_better(ledger, (time.monotonic() - began) / 5)
    except KeyboardInterrupt:
        _note_interrupt(ledger)
    finally:
        ledger.stop()
    return None
