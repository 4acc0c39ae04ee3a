"""What another order, a split or another set a cycle would gain."""

from collections.abc import Iterator
from fractions import Fraction

from celllang.model.cell import Cell, TimePart
from celllang.model.explanation import Explanation, WhatIf
from celllang.model.limits import MAX_PARTS
from celllang.model.result import Result
from celllang.solvers.methods import solve


def with_what_ifs(
    explanation: Explanation, solved: Result | None, time_limit: float
) -> Explanation:
    """`solved` is the result that the explained order came from, if it came from one."""
    cell, own = explanation.cell, explanation.time_per_set
    as_written = solved or solve(cell, time_limit=time_limit)
    found = [] if solved else [_what_if(None, as_written, own, is_sure=True)]
    best = min(own, as_written.time_per_set or own)
    is_sure = as_written.lower_bound == best
    for statement, variant in _variants(cell):
        found.append(_what_if(statement, solve(variant, time_limit=time_limit), best, is_sure))
    return explanation.model_copy(update={"what_if": tuple(found)})


def _variants(cell: Cell) -> Iterator[tuple[str, Cell]]:
    parts = (part for part in cell.parts if part.count and isinstance(part, TimePart))
    if cell.split != "any" and any(len(part.machines) > 1 for part in parts):
        yield "split any", cell.model_copy(update={"split": "any", "split_step": None})
    sets = cell.max_sets + 1
    if sets * cell.parts_per_set <= MAX_PARTS:
        yield f"cycle {sets} sets", cell.model_copy(update={"min_sets": sets, "max_sets": sets})


def _what_if(statement: str | None, result: Result, best: Fraction, is_sure: bool) -> WhatIf:
    """`is_sure` says that `best`, which the gain is measured from, is what it is taken for."""
    found = result.time_per_set
    gain = max(best - found, Fraction(0)) if found is not None else Fraction(0)
    cannot_gain = result.status == "infeasible" or (result.lower_bound or 0) >= best
    proved = cannot_gain or (is_sure and result.status == "optimal")
    return WhatIf(statement=statement, time_per_set=found, gain=gain, proved=proved)
