"""`celllang report`."""

from fractions import Fraction

import click

import celllang
from celllang.analysis.explain.chain import explain_briefly
from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import cell_argument, output_option, set_option, time_limit_option
from celllang.cli.common.output import Exit, exit_for, stdout
from celllang.cli.common.schedules import (
    cycle_time_option,
    format_option,
    reading_options,
    schedule_argument,
)
from celllang.cli.common.solving import batch_option, method_option, sets_option, solve_live
from celllang.formats import ReadOptions, read_schedule
from celllang.language import Settings
from celllang.model.result import Result
from celllang.model.verdict import Verdict
from celllang.report.files import draw, refuse_other_suffix
from celllang.report.headlines import headline_of
from celllang.report.terminal.answers import headline_view
from celllang.report.words import printable
from celllang.solvers.variants import Batch, Sets, varied


@click.command("report", short_help="Draw a cycle, a batch or a shift as a chart or a page.")
@cell_argument
@schedule_argument(required=False)
@output_option("FILE.svg is a Gantt chart; FILE.html is a page that works offline.", required=True)
@click.option(
    "--run", "is_run", is_flag=True, help="SCHEDULE is a finite run, such as a shift's log."
)
@cycle_time_option
@format_option
@reading_options
@sets_option
@batch_option
@method_option
@time_limit_option()
@set_option
def command(
    cell_path: str,
    schedule_path: str | None,
    output: str,
    is_run: bool,
    cycle_time: Fraction | None,
    form: str | None,
    reading: ReadOptions,
    sets: Sets | None,
    batch: Batch | None,
    method: str,
    time_limit: float | None,
    settings: Settings,
) -> Exit:
    """Draw SCHEDULE, or without one the best cycle or batch that is found for CELL.

    A faulty schedule is drawn with its violations, and the exit status is 1.

    \b
    Examples:
      celllang report example-1.cell --sets any -o cycle.html
      celllang report example-1.cell moves.csv -o gantt.svg
      celllang report example-1.cell shift.log --run -o shift.html
    """
    if schedule_path is None and (cycle_time is not None or form or is_run):
        raise click.UsageError("--run, --cycle-time and --format need a SCHEDULE")
    if schedule_path is not None and batch is not None:
        raise click.UsageError(
            "--batch solves for a schedule; to draw one that you have, use --run"
        )
    if is_run and (cycle_time is not None or sets is not None):
        raise click.UsageError("a run has no cycle, so --run takes neither --sets nor --cycle-time")
    refuse_other_suffix(output)
    cell = resolve_cell(read_source(cell_path, schedule_path, [output]), settings)
    cell = varied(cell, sets, batch)
    answer: Result | Verdict
    verdict: Verdict
    if schedule_path is None:
        answer = solve_live(cell, method, time_limit)
        if answer.schedule is None or answer.verdict is None:
            stdout().print(headline_view(cell, headline_of(answer)))
            stdout().print("There is no schedule to draw, so nothing was written.")
            return exit_for(answer.status)
        schedule, verdict = answer.schedule, answer.verdict
    else:
        schedule = read_schedule(cell, schedule_path, form, reading)
        answer = verdict = celllang.validate(cell, schedule, cycle_time, run=is_run)

    explanation = explain_briefly(verdict.cell, schedule) if verdict.valid and not is_run else None
    draw(answer, output, explanation)
    stdout().print(headline_view(cell, headline_of(answer, explanation)))
    stdout().print(f"Wrote {printable(output)}", soft_wrap=True)
    return Exit.FINE if verdict.valid else Exit.INVALID
