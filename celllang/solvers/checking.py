"""The validator's two calls in a solve: on the user's start, and on the result."""

from fractions import Fraction

from celllang.model.cell import Cell
from celllang.model.numbers import TOLERANCE
from celllang.model.result import Result
from celllang.model.schedule import Schedule
from celllang.model.verdict import Verdict
from celllang.solvers.runtime.ledger import Ledger
from celllang.timing.cycle import Timing
from celllang.timing.schedules import schedule_of
from celllang.timing.shares import UndecidedError, best_timing
from celllang.validation import plan_of, validate


def offer_start(ledger: Ledger, start: Schedule) -> None:
    if why := _why_not_started(ledger, start):
        ledger.notes.append(f"The start was not used: {why}.")


def _why_not_started(ledger: Ledger, start: Schedule) -> str | None:
    cell, verdict = ledger.cell, verdict_on(ledger.cell, start)
    if not verdict.valid:
        return f"it is invalid ({verdict.violations[0].message})"
    if cell.is_batch and not _makes_the_batch(verdict):
        return "it does not make this batch, from an empty cell to an empty cell"
    if not (cell.is_batch or cell.any_sets or verdict.sets in cell.set_counts):
        made = "1 set" if verdict.sets == 1 else f"{verdict.sets} sets"
        return f"it makes {made}, which the cell does not allow; add `--sets {verdict.sets}`"
    try:
        plan = plan_of(cell, start)
        timing = plan and best_timing(cell, plan, time_limit=max(ledger.seconds_left / 2, 1))
    except UndecidedError as error:
        return str(error)
    if not isinstance(timing, Timing):
        return "it needs its slow moves, which solvers never use"
    ledger.keep(timing)
    given = verdict.run.duration if verdict.run else verdict.cycle_time
    is_slow = any(warning.rule == "slow-move" for warning in verdict.warnings)
    if is_slow and given is not None and timing.cycle_time > given:
        ledger.notes.append("The start has slow moves, and its order takes longer without them.")
    return None


def result_of(ledger: Ledger, method: str, seconds: float = 0) -> Result:
    """The ledger's best cycle, once the validator has passed it."""
    cell, sets, bound = ledger.cell, ledger.best_sets, ledger.bound
    notes = tuple(dict.fromkeys(ledger.notes))
    if sets is None:
        reason = f"no {'schedule' if cell.is_batch else 'cycle'} was found, and none was ruled out"
        if bound is None:
            robots = "robots'" if cell.robots[1:] else "robot's"
            reason = ledger.reasons[0] if ledger.reasons else f"no order of the {robots} moves fits"
        return Result(
            cell=cell,
            status="infeasible" if bound is None else "unknown",
            method=method,
            lower_bound=bound,
            reason=reason,
            notes=notes,
            seconds=seconds,
        )
    timing = ledger.best_of[sets]
    length, schedule = timing.cycle_time, schedule_of(cell, timing)
    verdict = verdict_on(cell, schedule, tolerance=Fraction(0))
    if not verdict.valid:
        raise AssertionError(f"{method} made an invalid schedule: {verdict.violations[0].message}")
    if verdict.run and not (_makes_the_batch(verdict) and _lasts(verdict, timing)):
        raise AssertionError(f"{method} made another batch than it says")
    if bound is None or bound > length / sets:
        raise AssertionError(f"{method} found a cycle that beats its own bound")
    return Result(
        cell=cell,
        status="optimal" if bound == length / sets else "feasible",
        method=method,
        cycle_time=None if cell.is_batch else length,
        sets=None if cell.is_batch else sets,
        makespan=length if cell.is_batch else None,
        lower_bound=bound,
        schedule=schedule,
        verdict=verdict,
        notes=notes,
        seconds=seconds,
    )


def verdict_on(cell: Cell, schedule: Schedule, tolerance: Fraction | None = None) -> Verdict:
    if cell.is_batch:
        from celllang.validation.run import validate_run

        return validate_run(cell, schedule, tolerance=tolerance, analyse=False)
    return validate(cell, schedule, retime=False, tolerance=tolerance)


def _makes_the_batch(verdict: Verdict) -> bool:
    run = verdict.run
    assert run
    return run.parts_made == verdict.cell.mps and not run.held_at_start and not run.held_at_end


def _lasts(verdict: Verdict, timing: Timing) -> bool:
    duration = verdict.run.duration if verdict.run else None
    return duration is not None and abs(duration - timing.cycle_time) <= TOLERANCE
