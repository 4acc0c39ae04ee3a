"""`celllang report`."""

from fractions import Fraction
from pathlib import Path

import click

from celllang.analysis.explain.chain import explain_order
from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import cell_argument, output_option, set_option, time_limit_option
from celllang.cli.common.output import Exit, exit_for, say, stdout
from celllang.cli.common.schedules import cycle_time_option, format_option, schedule_argument
from celllang.cli.common.solving import method_option, solve_live
from celllang.formats import read_schedule
from celllang.language import Settings
from celllang.model.cell import Cell
from celllang.model.errors import InputError
from celllang.model.explanation import Explanation
from celllang.model.schedule import Schedule
from celllang.report.figures import result_headline, verdict_headline
from celllang.report.page.html import report_html
from celllang.report.svg.gantt import gantt_svg
from celllang.report.terminal.answers import headline_view
from celllang.report.words import printable
from celllang.text.files import write_file
from celllang.timing.shares import UndecidedError
from celllang.validation import validate


@click.command("report", short_help="Draw a cycle as a Gantt chart or an animated page.")
@cell_argument
@schedule_argument(required=False)
@output_option("FILE.svg is a Gantt chart; FILE.html is a page that works offline.", required=True)
@cycle_time_option
@format_option
@method_option
@time_limit_option()
@set_option
def command(
    cell_path: str,
    schedule_path: str | None,
    output: str,
    cycle_time: Fraction | None,
    form: str | None,
    method: str,
    time_limit: float | None,
    settings: Settings,
) -> Exit:
    """Draw SCHEDULE, or without one the best cycle that is found for CELL.

    A faulty schedule is drawn with its violations, and the exit status is 1.

    \b
    Examples:
      celllang report example-1.cell -o cycle.html
      celllang report example-1.cell moves.csv -o gantt.svg
    """
    if schedule_path is None and (cycle_time is not None or form):
        raise click.UsageError("--cycle-time and --format need a SCHEDULE")
    suffix = Path(output).suffix.lower()
    if suffix not in (".html", ".htm", ".svg"):
        raise InputError.saying("the name must end in .html or .svg", output)
    cell = resolve_cell(read_source(cell_path, schedule_path, [output]), settings)
    if schedule_path is None:
        result = solve_live(cell, method, time_limit)
        headline = result_headline(result)
        if result.schedule is None or result.verdict is None:
            stdout().print(headline_view(cell, headline))
            stdout().print("There is no cycle to draw, so nothing was written.")
            return exit_for(result.status)
        schedule, verdict = result.schedule, result.verdict
    else:
        schedule = read_schedule(cell, schedule_path, form)
        verdict = validate(cell, schedule, cycle_time=cycle_time)
        headline = verdict_headline(verdict)

    if suffix == ".svg":
        write_file(output, gantt_svg(verdict, headline, full=True) + "\n")
    else:
        explanation = _critical_chain(cell, schedule) if verdict.valid else None
        write_file(output, report_html(verdict, headline, explanation))
    stdout().print(headline_view(cell, headline))
    stdout().print(f"Wrote {printable(output)}", soft_wrap=True)
    return Exit.FINE if verdict.valid else Exit.INVALID


def _critical_chain(cell: Cell, schedule: Schedule) -> Explanation | None:
    try:
        return explain_order(cell, schedule)
    except UndecidedError as error:
        say(f"warning: the page has no critical chain: {error}")
        return None
