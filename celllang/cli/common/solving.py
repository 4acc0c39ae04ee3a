"""What the commands that solve one cell share."""

import click

from celllang.cli.common.output import stderr
from celllang.model.cell import Cell
from celllang.model.result import Result
from celllang.report.terminal.progress import live_progress
from celllang.solvers.methods import METHODS, default_time_limit, solve

method_option = click.option(
    "--method",
    type=click.Choice(list(METHODS), case_sensitive=False),
    default="auto",
    show_default=True,
    help="How to solve.",
)


def solve_live(
    cell: Cell, method: str, time_limit: float | None, seed: int = 0, iterations: int | None = None
) -> Result:
    """Solve, with the best, the bound and the gap on standard error as they change."""
    limit = default_time_limit(method) if time_limit is None else time_limit
    with live_progress(stderr(), limit) as on_progress:
        return solve(cell, method, limit, seed, iterations=iterations, on_progress=on_progress)
