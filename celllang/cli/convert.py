"""`celllang convert`."""

import click

import celllang
from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import cell_argument, output_option, set_option
from celllang.cli.common.output import print_file, warn
from celllang.cli.common.schedules import (
    format_option,
    given_schedule,
    reading_options,
    schedule_argument,
)
from celllang.formats import FORMS, ReadOptions
from celllang.formats.writers import dropped, needs_times, schedule_text
from celllang.language import Settings
from celllang.model.cell import Cell
from celllang.model.errors import ScheduleError
from celllang.model.schedule import Schedule


@click.command("convert")
@cell_argument
@schedule_argument(required=True)
@click.option(
    "--to",
    "wanted",
    type=click.Choice(FORMS, case_sensitive=False),
    required=True,
    help="The form to write.",
)
@format_option
@reading_options
@output_option("Write here, not to standard output. FILE.xlsx gets csv or log as a workbook.")
@set_option
def command(
    cell_path: str,
    schedule_path: str,
    wanted: str,
    form: str | None,
    reading: ReadOptions,
    output: str | None,
    settings: Settings,
) -> None:
    """Write a schedule in another form.

    It warns of fields that the form drops, and exits 2 if the form cannot hold the moves. For a
    log, an untimed schedule gets the best timing of its order. SCHEDULE may be - for standard
    input.

    \b
    Example:
      celllang convert example-1.cell tour.txt --to csv -o moves.xlsx
    """
    if output == "-":
        output = None
    cell = resolve_cell(read_source(cell_path, schedule_path, [output]), settings)
    schedule = given_schedule(cell, schedule_path, form, reading)
    warnings = []
    if not schedule.is_timed and (wanted == "log" or needs_times(schedule)):
        unnamed = ", and names no grippers" * any(move.gripper for move in schedule.moves)
        schedule = _timed(cell, schedule)
        warnings.append(
            f"the schedule has no times, so the {wanted} has the best timing of its order{unnamed}"
        )
    elif cell.uses_serials and schedule.gripper_faults and (cycle := _closed(cell, schedule)):
        schedule = cycle
        warnings.append("the log is one cycle, so the moves that its ends cut are joined again")
    if output is None:
        print_file(schedule_text(cell, schedule, wanted))
        warnings += dropped(schedule, wanted, cell)
    else:
        warnings += celllang.write_schedule(cell, schedule, output, wanted)
    warn(warnings)


def _timed(cell: Cell, schedule: Schedule) -> Schedule:
    verdict = celllang.validate(cell, schedule.model_copy(update={"cycle_time": None}))
    if verdict.retimed is None:
        cause = verdict.violations[0]
        message = f"the form needs times, and this order cannot be timed: {cause.message}"
        raise ScheduleError.saying(message, schedule.file, cause.line)
    return _with_moves_of(schedule, verdict.retimed, cell.uses_serials)


def _closed(cell: Cell, schedule: Schedule) -> Schedule | None:
    """With several parts in hand, a cycle seldom has a moment at which no move is under way."""
    from celllang.validation import closed_cycle

    picks = [fault.is_pick for fault in schedule.gripper_faults]
    if not schedule.is_timed or 2 * sum(picks) != len(picks):
        return None
    cycle = closed_cycle(cell, schedule)
    return cycle and _with_moves_of(schedule, cycle, with_claim=True)


def _with_moves_of(schedule: Schedule, whole: Schedule, with_claim: bool) -> Schedule:
    claim = whole.cycle_time if with_claim else schedule.cycle_time
    update = {"moves": whole.moves, "cycle_time": claim, "gripper_faults": ()}
    return schedule.model_copy(update=update)
