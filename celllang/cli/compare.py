"""`celllang compare`."""

import click

from celllang.analysis.compare import EVERY_METHOD, compare
from celllang.cli.check import read_cell
from celllang.cli.common import (
    Exit,
    cell_argument,
    json_option,
    print_json,
    set_option,
    stderr,
    stdout,
)
from celllang.cli.runs import exit_status, methods_option, time_limit_option
from celllang.report.progress import live_progress
from celllang.report.rows import comparison_json, comparison_view


@click.command("compare", short_help="Show the methods side by side, with gains over LPT.")
@cell_argument
@methods_option(EVERY_METHOD, EVERY_METHOD)
@time_limit_option(10, "Seconds for each method. Default: 10.")
@click.option("--seed", type=int, metavar="N", default=0, help="For the search. Default: 0.")
@set_option
@json_option
def command(
    cell_path: str,
    methods: list[str],
    time_limit: float,
    seed: int,
    settings: dict[str, str],
    as_json: bool,
) -> Exit:
    """Solve CELL by each method in turn, and show each one's time per set, bound and gain over LPT.
    Where a method does not apply, its row says why. Ctrl-C shows the rows so far.

    \b
    Example:
      celllang compare example-2.cell --method lpt,stage1,auto
    """
    cell = read_cell(cell_path, settings)
    with live_progress(stderr(), time_limit * len(methods)) as on_progress:
        rows = compare(cell, methods, time_limit, seed, on_progress)
    if not rows:
        return Exit.INTERRUPTED
    status = exit_status(rows)
    if as_json:
        print_json({"rows": comparison_json(rows)})
    else:
        stdout().print(comparison_view(rows))
    return status
