"""`celllang compare`."""

import click

from celllang.analysis.compare import EVERY_METHOD, compare
from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import (
    FILE,
    json_option,
    seed_option,
    set_option,
    time_limit_option,
)
from celllang.cli.common.output import Exit, print_json, stderr, stdout
from celllang.cli.common.runs import exit_for_rows, methods_option
from celllang.cli.common.solving import sets_option
from celllang.language import Settings
from celllang.report.terminal.progress import live_progress
from celllang.report.terminal.rows import comparison_json, comparison_view
from celllang.solvers.variants import Sets, varied


@click.command("compare", short_help="Show several cells side by side, or the methods on one.")
@click.argument("cell_paths", metavar="CELL...", type=FILE, nargs=-1, required=True)
@sets_option
@methods_option(EVERY_METHOD, (), "all for one cell, and auto for several")
@time_limit_option("Seconds for each row. Default: 10.", default=10)
@seed_option
@set_option
@json_option
def command(
    cell_paths: tuple[str, ...],
    sets: Sets | None,
    methods: list[str],
    time_limit: float,
    seed: int,
    settings: Settings,
    as_json: bool,
) -> Exit:
    """Show the rate of each CELL. With one, solve it by each method, and show the gains over LPT.
    Where a method does not apply, its row says why. Ctrl-C shows the rows so far.

    \b
    Examples:
      celllang compare one-gripper.cell two-grippers.cell --sets any
      celllang compare example-2.cell --method lpt,stage1,auto
    """
    cells = {path: varied(resolve_cell(read_source(path), settings), sets) for path in cell_paths}
    methods = methods or (["auto"] if len(cells) > 1 else [*EVERY_METHOD])
    with live_progress(stderr(), time_limit * len(methods) * len(cells)) as on_progress:
        rows = compare(cells, methods, time_limit, seed, on_progress)
    if not rows:
        return Exit.INTERRUPTED
    status = exit_for_rows(rows)
    if as_json:
        print_json({"rows": comparison_json(rows)})
    else:
        stdout().print(comparison_view(rows))
    return status
