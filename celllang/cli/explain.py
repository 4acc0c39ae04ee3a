"""`celllang explain`."""

import click

import celllang
from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import (
    cell_argument,
    full_option,
    json_option,
    set_option,
    time_limit_option,
)
from celllang.cli.common.output import Exit, print_json, stdout
from celllang.cli.common.schedules import (
    format_option,
    reading_options,
    schedule_argument,
)
from celllang.cli.common.solving import batch_option, given_or_solved, sets_option
from celllang.formats import ReadOptions
from celllang.language import Settings
from celllang.report.terminal.explanation import explanation_view
from celllang.solvers.methods import default_time_limit
from celllang.solvers.variants import Batch, Sets, varied


@click.command("explain", short_help="Say what holds the cycle time, and what would shorten it.")
@cell_argument
@schedule_argument(required=False)
@format_option
@reading_options
@sets_option
@batch_option
@time_limit_option(
    "Seconds for solving the cell. Each what-if gets a fifth of it. Default: 10.",
    default=default_time_limit("auto"),
)
@full_option("Show every link of the chain and every stay's slack.")
@set_option
@json_option
def command(
    cell_path: str,
    schedule_path: str | None,
    form: str | None,
    reading: ReadOptions,
    sets: Sets | None,
    batch: Batch | None,
    time_limit: float,
    full: bool,
    settings: Settings,
    as_json: bool,
) -> Exit:
    """Explain the order of SCHEDULE at its best timing: where the time goes, the critical chain,
    each stay's slack, and what a unit of each `let` parameter costs. Then say what splitting, more
    sets, another gripper, another place or a buffer would gain. With no SCHEDULE, CELL is solved.

    \b
    Examples:
      celllang explain example-1.cell
      celllang explain example-1.cell theirs.csv --set delta=3
    """
    cell = varied(resolve_cell(read_source(cell_path, schedule_path), settings), sets, batch)
    nulls = ("critical", "sensitivity") if as_json else None
    found = given_or_solved(cell, schedule_path, form, reading, time_limit, full, nulls)
    if isinstance(found, Exit):
        return found
    explanation = celllang.explain(cell, found.result or found.schedule, time_limit=time_limit)
    if as_json:
        print_json(explanation.to_dict())
    else:
        stdout().print(explanation_view(explanation, full))
    return Exit.FINE
