"""`celllang report`."""

from pathlib import Path

import click

from celllang.analysis.explain_chain import explain_order
from celllang.cli.check import read_cell
from celllang.cli.common import Exit, cell_argument, set_option, stderr, stdout
from celllang.formats import READABLE_FORMS, read_schedule
from celllang.model.cell import Cell
from celllang.model.result import Result
from celllang.report.figures import result_headline, verdict_headline
from celllang.report.html import report_html
from celllang.report.progress import live_progress
from celllang.report.svg import gantt_svg
from celllang.report.terminal import headline_view
from celllang.report.words import printable
from celllang.solvers.methods import METHODS, default_time_limit, solve
from celllang.text.files import refuse_overwrite, write_file
from celllang.validation import validate


def _picture_path(_: click.Context, __: click.Parameter, text: str) -> Path:
    if Path(text).suffix.lower() not in (".html", ".htm", ".svg"):
        raise click.BadParameter(f'"{printable(text)}" must end in .html or .svg')
    return Path(text)


@click.command("report", short_help="Draw a cycle as a Gantt chart or an animated page.")
@cell_argument
@click.argument("schedule_path", metavar="[SCHEDULE]", required=False)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    required=True,
    callback=_picture_path,
    help="FILE.svg is a Gantt chart; FILE.html is a page that works offline.",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(READABLE_FORMS, case_sensitive=False),
    help="The form of SCHEDULE. Default: told from its content.",
)
@click.option(
    "--method",
    type=click.Choice(list(METHODS)),
    default="auto",
    help="How to solve, without a SCHEDULE. Default: auto.",
)
@click.option("--time-limit", type=float, metavar="S", help="Seconds to solve for, as in solve.")
@set_option
def command(
    cell_path: str,
    schedule_path: str | None,
    output: Path,
    form: str | None,
    method: str,
    time_limit: float | None,
    settings: dict[str, str],
) -> Exit:
    """Draw SCHEDULE, or without one the best cycle that is found for CELL.

    A faulty schedule is drawn with its violations, and the exit status is 1.

    \b
    Examples:
      celllang report example-1.cell -o cycle.html
      celllang report example-1.cell moves.csv -o gantt.svg
    """
    cell = read_cell(cell_path, settings)
    refuse_overwrite(output, filter(None, (cell_path, schedule_path)))
    if schedule_path is None:
        result = _solve(cell, method, time_limit)
        headline = result_headline(result)
        if result.schedule is None or result.verdict is None:
            stdout().print(headline_view(cell, headline))
            stdout().print("There is no cycle to draw, so nothing was written.")
            return Exit.INVALID if result.status == "infeasible" else Exit.NOTHING_FOUND
        schedule, verdict = result.schedule, result.verdict
    else:
        schedule = read_schedule(cell, schedule_path, form)
        verdict = validate(cell, schedule)
        headline = verdict_headline(verdict)

    if output.suffix.lower() == ".svg":
        write_file(output, gantt_svg(verdict, headline, full=True) + "\n")
    else:
        explanation = explain_order(cell, schedule) if verdict.valid else None
        write_file(output, report_html(verdict, headline, explanation))
    stdout().print(headline_view(cell, headline))
    stdout().print(f"Wrote {printable(str(output))}", soft_wrap=True)
    return Exit.FINE if verdict.valid else Exit.INVALID


def _solve(cell: Cell, method: str, time_limit: float | None) -> Result:
    limit = default_time_limit(method) if time_limit is None else time_limit
    with live_progress(stderr(), limit) as on_progress:
        return solve(cell, method, limit, on_progress=on_progress)
