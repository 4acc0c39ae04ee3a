"""`celllang compare`."""

import click

from celllang.analysis.compare import EVERY_METHOD, compare
from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import (
    cell_argument,
    json_option,
    seed_option,
    set_option,
    time_limit_option,
)
from celllang.cli.common.output import Exit, print_json, stderr, stdout
from celllang.cli.common.runs import exit_for_rows, methods_option
from celllang.language import Settings
from celllang.report.terminal.progress import live_progress
from celllang.report.terminal.rows import comparison_json, comparison_view


@click.command("compare", short_help="Show the methods side by side, with gains over LPT.")
@cell_argument
@methods_option(EVERY_METHOD, EVERY_METHOD)
@time_limit_option("Seconds for each method. Default: 10.", default=10)
@seed_option
@set_option
@json_option
def command(
    cell_path: str,
    methods: list[str],
    time_limit: float,
    seed: int,
    settings: Settings,
    as_json: bool,
) -> Exit:
    """Solve CELL by each method in turn, and show each one's time per set, bound and gain over LPT.
    Where a method does not apply, its row says why. Ctrl-C shows the rows so far.

    \b
    Example:
      celllang compare example-2.cell --method lpt,stage1,auto
    """
    cell = resolve_cell(read_source(cell_path), settings)
    with live_progress(stderr(), time_limit * len(methods)) as on_progress:
        rows = compare(cell, methods, time_limit, seed, on_progress)
    if not rows:
        return Exit.INTERRUPTED
    status = exit_for_rows(rows)
    if as_json:
        print_json({"rows": comparison_json(rows)})
    else:
        stdout().print(comparison_view(rows))
    return status
