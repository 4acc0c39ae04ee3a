"""`celllang convert`."""

import sys

import click

from celllang.cli.common import cell_argument, set_option, stderr
from celllang.cli.validate import format_option, resolve_cell
from celllang.formats import FORMS, read_schedule, write_schedule
from celllang.formats.writers import dropped, schedule_text
from celllang.language import Source
from celllang.model.cell import Cell
from celllang.model.errors import ScheduleError
from celllang.model.schedule import Schedule


@click.command()
@cell_argument
@click.argument("schedule_path", metavar="SCHEDULE", type=click.Path(readable=False))
@click.option(
    "--to",
    "wanted",
    type=click.Choice(FORMS, case_sensitive=False),
    required=True,
    help="The form to write.",
)
@format_option
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(readable=False),
    help="Write here, not to standard output. FILE.xlsx gets csv or log as a workbook.",
)
@set_option
def command(
    cell_path: str,
    schedule_path: str,
    wanted: str,
    form: str | None,
    output: str | None,
    settings: dict[str, str],
) -> None:
    """Write a schedule in another form.

    It warns of fields that the form drops, and exits 2 if the form cannot hold the moves. For a
    log, an untimed schedule gets the best timing of its order. SCHEDULE may be - for standard
    input.

    \b
    Example:
      celllang convert example-1.cell tour.txt --to csv -o moves.xlsx
    """
    source = Source.read(cell_path)
    cell = resolve_cell(source, settings)
    schedule = read_schedule(cell, schedule_path, form)
    warnings = []
    if wanted == "log" and not schedule.is_timed:
        schedule = _timed(cell, schedule)
        warnings.append("the schedule has no times, so the log has the best timing of its order")
    if output is None or output == "-":
        # A schedule is data: it is UTF-8 whatever the terminal's code page.
        sys.stdout.buffer.write(schedule_text(cell, schedule, wanted).encode())
        warnings += dropped(schedule, wanted)
    else:
        inputs = [cell_path, schedule_path, *map(str, source.part_lists)]
        warnings += write_schedule(cell, schedule, output, wanted, inputs=inputs)
    for warning in warnings:
        stderr().print(f"warning: {warning}")


def _timed(cell: Cell, schedule: Schedule) -> Schedule:
    from celllang.validation import validate

    verdict = validate(cell, schedule.model_copy(update={"cycle_time": None}))
    if verdict.retimed is None:
        cause = verdict.violations[0]
        message = f"a log needs times, and this order cannot be timed: {cause.message}"
        raise ScheduleError.saying(message, schedule.file, cause.line)
    return schedule.model_copy(update={"moves": verdict.retimed.moves})
