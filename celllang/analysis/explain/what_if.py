"""What another order, a split, more sets or more equipment would gain."""

from collections.abc import Iterator
from fractions import Fraction

from celllang.analysis.explain.equipment import Variant, more_equipment
from celllang.model.cell import Cell, TimePart
from celllang.model.explanation import Explanation, WhatIf
from celllang.model.result import Result
from celllang.model.schedule import Schedule
from celllang.solvers.methods import INTERRUPTED, STILL_COMPILING, solve
from celllang.solvers.variants import is_within_limits, with_sets


def with_what_ifs(
    explanation: Explanation, schedule: Schedule, solved: Result | None, time_limit: float
) -> Explanation:
    """`solved` is the result that the schedule came from, if it came from one."""
    cell, own = explanation.cell, explanation.time_per_set
    as_written = solved or solve(cell, time_limit=time_limit, start=schedule)
    found = [] if solved else [_what_if(None, as_written, own, is_sure=True)]
    best = min(own, as_written.objective or own)
    is_sure = as_written.lower_bound == best
    notes = list(explanation.notes)
    for statement, variant in (*_looser_rules(as_written), *more_equipment(explanation)):
        result = solve(
            variant, time_limit=time_limit, start=as_written.schedule, looks_further=False
        )
        found.append(_what_if(statement, result, best, is_sure))
        notes += [note for note in result.notes if note in (STILL_COMPILING, INTERRUPTED)]
        if INTERRUPTED in result.notes:
            break
    update = {"what_if": tuple(found), "notes": tuple(dict.fromkeys(notes))}
    return explanation.model_copy(update=update)


def _looser_rules(as_written: Result) -> Iterator[Variant]:
    cell: Cell = as_written.cell
    parts = (part for part in cell.parts if part.count and isinstance(part, TimePart))
    if cell.split != "any" and any(len(part.machines) > 1 for part in parts):
        yield "split any", cell.model_copy(update={"split": "any", "split_step": None})
    if not cell.any_sets and not cell.is_batch:
        better = [as_written.better.sets] if as_written.better else []
        for sets in dict.fromkeys([cell.max_sets + 1, *better]):
            if is_within_limits(cell, sets):
                yield f"cycle {sets} sets", with_sets(cell, sets)


def _what_if(statement: str | None, result: Result, best: Fraction, is_sure: bool) -> WhatIf:
    """`is_sure` says that `best`, which the gain is measured from, is what it is taken for."""
    found = result.objective
    gain = max(best - found, Fraction(0)) if found is not None else Fraction(0)
    cannot_gain = result.status == "infeasible" or (result.lower_bound or 0) >= best
    proved = cannot_gain or (is_sure and result.status == "optimal")
    return WhatIf(statement=statement, time_per_set=found, gain=gain, proved=proved)
