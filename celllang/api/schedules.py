"""Reading, checking, writing and drawing schedules."""

from collections.abc import Iterable, Mapping

from celllang import formats, validation
from celllang.api.answers import Result, Verdict, brief_explanation
from celllang.api.arguments import (
    Number,
    Path,
    ScheduleLike,
    require,
    require_cell,
    require_path,
    time_of,
)
from celllang.model.cell import Cell
from celllang.model.errors import InputError
from celllang.model.schedule import Schedule


def read_schedule(
    cell: Cell,
    path: Path,
    format: str | None = None,
    *,
    tolerance: Number | None = None,
    column: Mapping[str, str] | None = None,
    alias: Mapping[str, str] | None = None,
    ignore: Iterable[str] | None = None,
    timezone: str | None = None,
    profile: Path | None = None,
) -> Schedule:
    """Read a schedule in any form. Raises ScheduleError, with `.diagnostics`.

    The options are those of the command line, for a file from a plant.
    """
    require_cell(cell)
    require_path(path)
    options = formats.ReadOptions.of(
        tolerance=tolerance,
        column=column or (),
        alias=alias or (),
        ignore=ignore or (),
        timezone=timezone,
        profile=profile,
    )
    return formats.read_schedule(cell, path, format, options)


def validate(
    cell: Cell,
    schedule: ScheduleLike,
    cycle_time: Number | None = None,
    *,
    run: bool = False,
    tolerance: Number | None = None,
) -> Verdict:
    """Replay a schedule. With `run` it is a finite run, such as a shift, as a batch always is."""
    require_cell(cell)
    run = run or cell.is_batch
    claim, within = time_of(cycle_time, "cycle_time"), time_of(tolerance, "tolerance")
    if within is not None and within < 0:
        raise InputError.saying("a tolerance is never negative")
    if run and claim is not None:
        raise InputError.saying("a run has no cycle, so it takes no cycle_time")
    moves = schedule_from(cell, schedule)
    if moves.is_batch and not run and claim is None:
        from celllang.solvers.variants import cell_for

        cell, run = cell_for(cell, moves), True
    if run:
        from celllang.validation.run import validate_run

        return Verdict._of(validate_run(cell, moves, tolerance=within), schedule=moves)
    return Verdict._of(
        validation.validate(cell, moves, cycle_time=claim, tolerance=within), schedule=moves
    )


def write_schedule(
    cell: Cell, schedule: ScheduleLike, path: Path, format: str | None = None
) -> list[str]:
    """Write it in the form that the suffix says. Gives a sentence for all that the form drops."""
    require_cell(cell)
    require_path(path)
    return formats.write_schedule(cell, schedule_from(cell, schedule), path, format)


def draw(subject: Result | Verdict, path: Path) -> None:
    """Write a result or a verdict as a chart (.svg), or as a page that works offline (.html)."""
    from celllang.report import files

    require(subject, Result | Verdict, "subject", "what solve or validate gave")
    require_path(path)
    files.refuse_other_suffix(path)
    files.draw(subject, path, brief_explanation(subject))


def schedule_from(cell: Cell, schedule: ScheduleLike) -> Schedule:
    return formats.as_schedule(cell, schedule)
