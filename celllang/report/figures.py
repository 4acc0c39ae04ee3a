"""The headline of a result or a verdict, which each view sets in its own way."""

from fractions import Fraction
from typing import NamedTuple

from celllang.model.cell import Cell
from celllang.model.numbers import TOLERANCE, show
from celllang.model.result import Result
from celllang.model.verdict import Verdict
from celllang.report.words import amount, counted, exact_amount, gap_text, share


class Figure(NamedTuple):
    name: str
    value: str
    remark: str = ""


class Headline(NamedTuple):
    status: str  # a result's, or valid or invalid
    meaning: str
    figures: list[Figure]
    notes: tuple[str, ...] = ()


NO_TIMELINE = "The schedule has no times and its order cannot be timed, so there is no chart."
METHOD = "Method"
RETIMING = "Retiming"

_MEANING = {
    "optimal": "no cycle takes less time per set",
    "feasible": "a valid cycle, not proved the shortest",
    "infeasible": "the cell has no cycle",
    "unknown": "nothing was found within the limit",
}


def result_headline(result: Result) -> Headline:
    figures = _pace(result.cell, result.cycle_time, result.sets)
    if result.lower_bound or result.gap == 0:
        bound = exact_amount(result.lower_bound or Fraction(0), result.cell)
        gap = "" if result.gap is None else f", gap {gap_text(result.gap)}"
        figures.append(Figure("Lower bound", bound, f"per set{gap}"))
    figures.append(Figure(METHOD, result.method, f"in {result.seconds:.2f} s"))
    reason = (f"Reason: {result.reason}",) if result.reason else ()
    return Headline(result.status, _MEANING[result.status], figures, (*reason, *result.notes))


def verdict_headline(verdict: Verdict) -> Headline:
    pace = _pace(verdict.cell, verdict.cycle_time, verdict.sets)
    # What a faulty schedule would make per hour is not worth knowing.
    figures = (pace if verdict.valid else pace[:1]) + _retiming(verdict)
    return Headline(*judgement(verdict, "schedule"), figures, origin_note(verdict))


def judgement(verdict: Verdict, subject: str) -> tuple[str, str]:
    """A headline's status and meaning."""
    warnings = f", {counted(len(verdict.warnings), 'warning')}" if verdict.warnings else ""
    if verdict.valid:
        return "valid", f"the {subject} breaks no rule{warnings}"
    return "invalid", counted(len(verdict.violations), "violation") + warnings


def origin_note(verdict: Verdict) -> tuple[str, ...]:
    """Messages keep the file's own clock, while charts and tables start at 0."""
    if not verdict.origin:
        return ()
    return (f"Time 0 in the chart is {show(verdict.origin)} on the schedule's own clock.",)


def _pace(cell: Cell, cycle_time: Fraction | None, sets: int | None) -> list[Figure]:
    if cycle_time is None:
        return []
    made = f"for {counted(sets, 'set')} of {counted(cell.parts_per_set, 'part')}" if sets else ""
    figures = [Figure("Cycle time", exact_amount(cycle_time, cell), made)]
    if sets and sets > 1:
        figures.append(Figure("Time per set", exact_amount(cycle_time / sets, cell)))
    if sets and cycle_time and cell.seconds_per_unit:
        hourly = sets * cell.parts_per_set * 3600 / (cycle_time * cell.seconds_per_unit)
        figures.append(Figure("Throughput", show(hourly, 2), "parts per hour"))
    return figures


def _retiming(verdict: Verdict) -> list[Figure]:
    best, own, cell = verdict.best_cycle_time, verdict.cycle_time, verdict.cell
    if best is None:
        return []
    can_run = f"this order can run in {exact_amount(best, cell)}"
    if not verdict.valid or own is None:
        return [Figure(RETIMING, "would mend it", f"({can_run})")]
    if own - best > TOLERANCE:
        gain = f"would gain {amount(own - best, cell)}, or {share(own - best, own)}"
        return [Figure(RETIMING, gain, f"({can_run})")]
    return [Figure(RETIMING, "gains nothing", "for this order of moves")]
