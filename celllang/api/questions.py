"""Why a cycle is no shorter, and what it would be with other parameters."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from os import PathLike
from typing import Any, Literal

from celllang.analysis import explain as explaining
from celllang.analysis.explain.what_if import with_what_ifs
from celllang.analysis.runs import Row, Run, perform
from celllang.analysis.sweep import grid_of, plan_sweep
from celllang.api.answers import Explanation
from celllang.api.arguments import Number, Path, ScheduleLike, require, require_cell
from celllang.api.schedules import schedule_from
from celllang.api.solving import solve
from celllang.language import Source
from celllang.language.origin import cell_with_origin
from celllang.model.cell import Cell
from celllang.model.errors import InputError, MethodError, ScheduleError
from celllang.model.numbers import plain
from celllang.model.result import Result
from celllang.solvers.checking import verdict_on
from celllang.solvers.methods import INTERRUPTED, METHODS
from celllang.solvers.variants import cell_for, varied
from celllang.text.names import unknown

_WHAT_IF_SHARE = 1 / 5  # of the time limit


def explain(
    cell: Cell,
    schedule: ScheduleLike | None = None,
    *,
    time_limit: float = 10,
    what_if: bool = True,
) -> Explanation:
    """Explain a valid schedule's order at its best timing, or else the best cycle of the cell.

    Given a result, it explains the question that the result answers, such as a batch. `what_if`
    solves the cell again with more allowed, each time for a fifth of `time_limit`.
    """
    require_cell(cell)
    given = solve(cell, time_limit=time_limit) if schedule is None else schedule
    solved = given if isinstance(given, Result) and _answers(given, cell) else None
    if solved and solved.schedule is None:
        raise ScheduleError.saying(f"there is no schedule to explain: {solved.reason}")
    cell = solved.cell if solved else cell
    moves = schedule_from(cell, given)
    cell = cell_for(cell, moves)
    verdict = (solved and solved.verdict) or verdict_on(cell, moves)
    if not verdict.valid:
        message = f"only a valid schedule can be explained: {verdict.violations[0].message}"
        raise ScheduleError.saying(message, moves.file)
    found = explaining.explain(moves, verdict)
    if what_if:
        found = with_what_ifs(found, moves, solved, time_limit * _WHAT_IF_SHARE)
    return Explanation._of(found)


def _answers(result: Result, cell: Cell) -> bool:
    """Whether it is about this cell, with any sets or batch."""
    asked = {name: getattr(cell, name) for name in ("min_sets", "max_sets", "any_sets", "is_batch")}
    parts = result.cell.parts
    if result.cell.is_batch and len(parts) == len(cell.parts):
        pairs = zip(parts, cell.parts, strict=True)
        parts = tuple(own.model_copy(update={"count": part.count}) for own, part in pairs)
    return result.cell.model_copy(update={**asked, "parts": parts}) == cell


def sweep(
    cell: Cell | Path,
    vary: Mapping[str, Iterable[Number]],
    *,
    method: str | Iterable[str] = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    sets: int | Literal["any"] | None = None,
    batch: int | Mapping[str, int] | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> list[dict[str, Any]]:
    """Solve for every combination of some `let` parameters' values: the rows of `sweep --json`.

    The runs go one after another in this process, each on `workers` threads. `progress` gets the
    runs done and their total. Ctrl-C gives the rows so far.
    """
    from celllang.report.terminal.rows import sweep_json

    require(cell, Cell | str | PathLike, "cell", "a Cell, or the path of a .cell file")
    require(vary, Mapping, "vary", 'a dict from parameter to values, as in {"delta": [1, 2]}')
    names = [method] if isinstance(method, str) else list(method)
    for name in set(names) - METHODS.keys():
        raise MethodError.saying(unknown("method", str(name), METHODS))
    if not isinstance(cell, Cell):
        resolve = partial(cell_with_origin, Source.read(cell), {})
    elif cell.origin:
        resolve = cell.origin.with_parameters  # type: ignore[assignment]
    else:
        raise InputError.saying("this cell has no `let` parameters to vary")
    jobs = plan_sweep(
        lambda values: varied(resolve(values), sets, batch), grid_of(vary), names, time_limit, seed
    ).jobs
    rows: list[Row] = []
    for parameters, name, run in jobs:
        rows.append(Row(parameters, name, perform(run, workers) if isinstance(run, Run) else run))
        if progress:
            progress(len(rows), len(jobs))
        if INTERRUPTED in rows[-1].outcome.notes:
            break
    return [plain(row) for row in sweep_json(rows)]
