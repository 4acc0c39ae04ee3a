"""`celllang program`."""

import click

from celllang.analysis.explain.chain import timing_of
from celllang.analysis.program import program_of
from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import cell_argument, output_option, set_option, time_limit_option
from celllang.cli.common.output import Exit, print_file, say
from celllang.cli.common.schedules import format_option, reading_options, schedule_argument
from celllang.cli.common.solving import given_or_solved, sets_option
from celllang.formats import ReadOptions
from celllang.language import Settings
from celllang.model.errors import ScheduleError
from celllang.model.numbers import show
from celllang.model.program import NoProgram
from celllang.report.sheet import refuse_other_suffix, sheet_markdown, summary, write_sheet
from celllang.solvers.variants import Sets, varied


@click.command("program", short_help="Write the sheet for whoever programs the robot.")
@cell_argument
@schedule_argument(required=False)
@output_option("FILE.csv, FILE.xlsx or FILE.md. Default: Markdown on standard output.")
@format_option
@reading_options
@sets_option
@time_limit_option("Seconds for solving the cell. Default: 10.")
@set_option
def command(
    cell_path: str,
    schedule_path: str | None,
    output: str | None,
    form: str | None,
    reading: ReadOptions,
    sets: Sets | None,
    time_limit: float | None,
    settings: Settings,
) -> Exit:
    """List each robot's steps for SCHEDULE at its best timing, or for the best cycle of CELL:
    start-up from an empty cell, the cycle, and wind-down. Each step says what it waits for.

    \b
    Example:
      celllang program machine-tending.cell -o program.xlsx
    """
    if output is not None:
        refuse_other_suffix(output)
    cell = varied(resolve_cell(read_source(cell_path, schedule_path, [output]), settings), sets)
    found = given_or_solved(cell, schedule_path, form, reading, time_limit)
    if isinstance(found, Exit):
        return found
    if found.schedule.is_batch:
        message = "this is a batch, and a program needs a cycle; leave it out, or solve for one"
        raise ScheduleError.saying(message, found.schedule.file)
    timing = timing_of(cell, found.schedule)
    if timing is None:
        message = "with the tables' times no timing fits this order; it needs its slow moves"
        raise ScheduleError.saying(message, found.schedule.file)
    program = program_of(cell, timing)
    if isinstance(program, NoProgram):
        say(f"There is no program: {program.reason}.")
        return Exit.INVALID if program.is_proved else Exit.NOTHING_FOUND
    if (given := found.verdict.cycle_time) and show(given) != show(timing.cycle_time):
        say(f"note: as given, the cycle takes {show(given)}; the sheet has its best timing")
    if found.result and (better := found.result.better):
        say(f"note: with --sets {better.sets} a set takes {show(better.time_per_set)}")
    if output is None:
        print_file(sheet_markdown(program))
    else:
        write_sheet(program, output)
        say(f"{summary(program)} Wrote {output}")
    return Exit.FINE
