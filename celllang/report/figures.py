"""The headline of a result or a verdict, which each view sets in its own way."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

from celllang.model.cell import Cell
from celllang.model.explanation import Explanation
from celllang.model.numbers import TOLERANCE, show
from celllang.model.result import Better, Result
from celllang.model.verdict import Verdict
from celllang.report.words import (
    amount,
    counted,
    exact_amount,
    gap_text,
    long_amount,
    per_hour,
    rounded,
    rounded_amount,
    share,
)
from celllang.text.names import listed


class Figure(NamedTuple):
    """Pictures lead with the rounded value, and keep the exact one and each `detail` for later."""

    name: str
    value: str
    remark: str = ""
    rounded: str | None = None
    role: Literal["lead", "better", "detail"] = "lead"


class Headline(NamedTuple):
    status: str  # a result's, or valid or invalid
    meaning: str
    figures: list[Figure]
    notes: tuple[str, ...] = ()
    limit: str | None = None  # what keeps the rate from being higher
    asides: tuple[str, ...] = ()  # for whoever ran the solver, and not for a picture's reader


_MOST_SETS_OF_A_CYCLE = 3  # A log with clock times and more is likelier a shift.
NO_TIMELINE = "The schedule has no times and its order cannot be timed, so there is no chart."


def result_headline(result: Result, explanation: Explanation | None = None) -> Headline:
    from celllang.solvers.methods import STILL_COMPILING  # A verdict needs no solver.

    cell = result.cell
    if result.makespan is None:
        figures = _pace(cell, result.cycle_time, result.sets, result.better)
    else:
        figures = _batch(cell, result.makespan)
    if result.lower_bound or result.gap == 0:
        gap = "" if result.gap is None else f", gap {gap_text(result.gap)}"
        scope = "for the batch" if cell.is_batch else "per set"
        bound = _time_figure("Lower bound", result.lower_bound or Fraction(0), cell, scope + gap)
        # Where a gap is left, a picture's reader needs to know how much there may be to gain.
        figures.append(bound if result.gap else bound._replace(role="detail"))
    figures.append(Figure("Method", result.method, f"in {result.seconds:.2f} s", role="detail"))
    reason = (f"Reason: {result.reason}",) if result.reason else ()
    asides = tuple(note for note in result.notes if note == STILL_COMPILING)
    notes = (*reason, *_unused(result.verdict), *(n for n in result.notes if n not in asides))
    limit = _limit(result.verdict, explanation)
    return Headline(result.status, _meaning(result), figures, notes, limit, asides)


def verdict_headline(verdict: Verdict, explanation: Explanation | None = None) -> Headline:
    """Of a cycle or a batch."""
    cell, cycle_time = verdict.cell, verdict.cycle_time
    if verdict.run and verdict.run.duration is not None:
        pace = _batch(cell, verdict.run.duration)[: None if verdict.valid else 1]
    elif verdict.valid:
        pace = _pace(cell, cycle_time, verdict.sets)
    else:  # What a faulty schedule would make per hour is not worth knowing.
        pace = [] if cycle_time is None else [_cycle_time(cell, cycle_time, verdict.sets)]
    notes = (*advice(verdict), *_origin(verdict))
    figures = pace + _retiming(verdict)
    return Headline(*judgement(verdict, "schedule"), figures, notes, _limit(verdict, explanation))


def judgement(verdict: Verdict, subject: str) -> tuple[str, str]:
    """A headline's status and meaning."""
    warnings = f", {counted(len(verdict.warnings), 'warning')}" if verdict.warnings else ""
    if verdict.valid:
        return "valid", f"the {subject} breaks no rule{warnings}"
    return "invalid", counted(len(verdict.violations), "violation") + warnings


def advice(verdict: Verdict) -> tuple[str, ...]:
    """The options under which the verdict would differ, and the machines that stand idle."""
    notes = []
    if verdict.is_valid_as_run:
        notes.append("It is no whole cycle, but a sound run: check it with `--run`.")
    elif verdict.clock and (verdict.sets or 0) > max(verdict.cell.max_sets, _MOST_SETS_OF_A_CYCLE):
        notes.append("It is read as one long cycle. For its stops and lost time, add `--run`.")
    if (tolerance := verdict.clearing_tolerance) is not None:
        flag = f"--tolerance {show(tolerance, 9)}"
        notes.append(f"Every miss is small: it is valid with `{flag}`.")
    return (*notes, *_unused(verdict))


def _origin(verdict: Verdict) -> tuple[str, ...]:
    """Messages keep the file's own clock, while charts and tables start at 0."""
    if not verdict.origin and not verdict.clock:
        return ()
    origin = verdict.clock.show(verdict.origin) if verdict.clock else show(verdict.origin)
    return (f"Time 0 in the chart is {origin} on the schedule's own clock.",)


def _time_figure(name: str, time: Fraction, cell: Cell, remark: str = "") -> Figure:
    return Figure(name, exact_amount(time, cell), remark, rounded_amount(time, cell))


def _meaning(result: Result) -> str:
    """What the status claims, and of which schedules."""
    cell = result.cell
    if result.status == "unknown":
        return "nothing was found within the limit"
    if cell.is_batch:
        return {
            "optimal": "no schedule makes this batch sooner",
            "feasible": "a valid schedule, not proved the shortest",
            "infeasible": "the cell cannot make this batch",
        }[result.status]
    if result.status == "infeasible":
        meaning = "the cell has no cycle" + (f" of {_allowed_sets(cell)}" if result.better else "")
    elif result.status == "optimal":
        meaning = f"among cycles of {_allowed_sets(cell)}"
    else:
        meaning = "a valid cycle, not proved the shortest"
    if result.better:
        sets = result.better.sets
        meaning += f"; {counted(sets, 'set')} {'does' if sets == 1 else 'do'} better"
    return meaning


def _allowed_sets(cell: Cell) -> str:
    if cell.any_sets:
        return "any number of sets"
    most = counted(cell.max_sets, "set")
    if cell.min_sets == cell.max_sets:
        return most
    return f"up to {most}" if cell.min_sets == 1 else f"{cell.min_sets:,} to {most}"


def _pace(
    cell: Cell, cycle_time: Fraction | None, sets: int | None, better: Better | None = None
) -> list[Figure]:
    faster = [_better(cell, better)] if better else []
    if cycle_time is None:
        return faster
    if not sets:
        return [_cycle_time(cell, cycle_time, sets)]
    first, *rest = _rate(cell, cycle_time / sets / cell.parts_per_set)
    figures = [first, *faster, *rest, _cycle_time(cell, cycle_time, sets)]
    if sets > 1:
        figures.append(
            _time_figure("Time per set", cycle_time / sets, cell)._replace(role="detail")
        )
    return figures


def _rate(cell: Cell, per_part: Fraction, remark: str = "") -> Iterator[Figure]:
    if per_part and (hourly := per_hour(1 / per_part, cell)):
        yield Figure("Throughput", show(hourly, 2), f"parts per hour{remark}", rounded(hourly))
    yield Figure("Time per part", amount(per_part, cell), "", rounded_amount(per_part, cell))


def _cycle_time(cell: Cell, cycle_time: Fraction, sets: int | None) -> Figure:
    made = f"for {counted(sets, 'set')} of {counted(cell.parts_per_set, 'part')}" if sets else ""
    return _time_figure("Cycle time", cycle_time, cell, made)


def _better(cell: Cell, better: Better) -> Figure:
    name, per_part = f"With --sets {better.sets}", better.time_per_set / cell.parts_per_set
    per_set = f"({rounded_amount(better.time_per_set, cell)} a set)"
    if per_part and (hourly := per_hour(1 / per_part, cell)):
        return Figure(name, show(hourly, 2), f"parts per hour {per_set}", rounded(hourly), "better")
    remark = "a part" if cell.parts_per_set == 1 else f"a part {per_set}"
    return Figure(name, amount(per_part, cell), remark, rounded_amount(per_part, cell), "better")


def _batch(cell: Cell, makespan: Fraction) -> list[Figure]:
    spelt_out = long_amount(makespan, cell)
    made = f"for {counted(cell.parts_per_set, 'part')}, from empty to empty"
    whole = _time_figure("Makespan", makespan, cell, f"({spelt_out}) {made}" if spelt_out else made)
    return [whole, *_rate(cell, makespan / cell.parts_per_set, ", over the batch")]


def _limit(verdict: Verdict | None, explanation: Explanation | None) -> str | None:
    if verdict is None or explanation is None:
        return None
    own = verdict.run.duration if verdict.run else verdict.cycle_time
    if own is not None and own - explanation.cycle_time > TOLERANCE:
        best = amount(explanation.cycle_time, verdict.cell)
        return f"The timing has slack: this order can run in {best}. {explanation.bottleneck}"
    return explanation.bottleneck


def _unused(verdict: Verdict | None) -> tuple[str, ...]:
    if verdict is None or not verdict.valid or not (idle := verdict.unused):
        return ()
    return (f"{listed(idle, 'and')} {'are' if idle[1:] else 'is'} never used.",)


def _retiming(verdict: Verdict) -> list[Figure]:
    best, own, cell = verdict.best_cycle_time, verdict.cycle_time, verdict.cell
    if best is None:
        return []
    can_run = f"(this order can run in {exact_amount(best, cell)})"
    if not verdict.valid or own is None:
        return [Figure("Retiming", "would mend it", can_run)]
    if own - best > TOLERANCE:
        gain = f"would gain {amount(own - best, cell)}, or {share(own - best, own)}"
        return [Figure("Retiming", gain, can_run, role="detail")]
    return [Figure("Retiming", "gains nothing", "for this order of moves", role="detail")]
