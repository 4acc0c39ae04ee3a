"""Solving a cell by a named method, and turning what it found into a checked result."""

import math
import time
from collections.abc import Callable
from importlib import import_module

from celllang.model.cell import Cell
from celllang.model.errors import InputError, MethodError
from celllang.model.result import Progress, Result
from celllang.solvers.runtime.computer import available_cores, interrupts_noted
from celllang.solvers.runtime.ledger import Ledger
from celllang.timing.schedules import schedule_of
from celllang.validation import validate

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
SECONDS_TO_CHECK_A_PART = 1e-4  # kept back from the limit, to validate the result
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
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Run `method`. An interrupt ends it early, with the best cycle so far."""
    if method not in METHODS:
        raise MethodError.saying(f'unknown method "{method}"; use one of {", ".join(METHODS)}')
    if time_limit is None:
        time_limit = default_time_limit(method)
    if math.isnan(time_limit) or time_limit <= 0:
        raise InputError.saying("the time limit must be a number of seconds above 0")
    if iterations is not None and (method != "search" or iterations < 1):
        raise InputError.saying("an iteration limit is a count above 0, for the method search")
    began = time.monotonic()
    checking = min(
        time_limit / 4, 0.05 + SECONDS_TO_CHECK_A_PART * cell.parts_per_set * cell.max_sets
    )
    ledger = Ledger(
        cell,
        min(time_limit, LONGEST_LIMIT) - checking,
        seed=seed,
        threads=threads or available_cores(),
        iterations=iterations,
        on_progress=on_progress,
    )
    with interrupts_noted(lambda: _note_interrupt(ledger)):
        _run(ledger, method)
        return result_of(ledger, method, seconds=time.monotonic() - began)


def _note_interrupt(ledger: Ledger) -> None:
    ledger.stop()
    if INTERRUPTED not in ledger.notes:
        ledger.notes.append(INTERRUPTED)


def _run(ledger: Ledger, method: str) -> None:
    module, function = METHODS[method].split(":")
    try:
        getattr(import_module(f"celllang.solvers.{module}"), function)(ledger)
        if ledger.bound is None and not ledger.reasons:
            from celllang.solvers.classic.conflict import name_conflict

            ledger.reasons.append(name_conflict(ledger))
    except KeyboardInterrupt:
        _note_interrupt(ledger)
    finally:
        ledger.stop()


def result_of(ledger: Ledger, method: str, seconds: float) -> Result:
    """The ledger's best cycle, once the validator has passed it."""
    cell, sets, bound = ledger.cell, ledger.best_sets, ledger.bound
    if sets is None:
        reason = "no cycle was found, and none was ruled out"
        if bound is None:
            reason = ledger.reasons[0] if ledger.reasons else "no order of the robot's moves fits"
        return Result(
            cell=cell,
            status="infeasible" if bound is None else "unknown",
            method=method,
            lower_bound=bound,
            reason=reason,
            notes=tuple(ledger.notes),
            seconds=seconds,
        )
    timing = ledger.best_of[sets]
    schedule = schedule_of(cell, timing)
    verdict = validate(cell, schedule, retime=False)
    if not verdict.valid:
        raise AssertionError(f"{method} made an invalid schedule: {verdict.violations[0].message}")
    if bound is None or bound > timing.cycle_time / sets:
        raise AssertionError(f"{method} found a cycle that beats its own bound")
    return Result(
        cell=cell,
        status="optimal" if bound == timing.cycle_time / sets else "feasible",
        method=method,
        cycle_time=timing.cycle_time,
        sets=sets,
        lower_bound=bound,
        schedule=schedule,
        verdict=verdict,
        notes=tuple(ledger.notes),
        seconds=seconds,
    )
