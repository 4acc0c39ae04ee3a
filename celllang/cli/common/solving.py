"""What the commands that solve one cell share."""

import re
from contextlib import suppress

import click

from celllang.cli.common.output import stderr
from celllang.model.cell import Cell
from celllang.model.result import Result
from celllang.report.terminal.progress import live_progress
from celllang.solvers.methods import METHODS, default_time_limit, solve
from celllang.solvers.variants import Batch, Sets

method_option = click.option(
    "--method",
    type=click.Choice(list(METHODS), case_sensitive=False),
    default="auto",
    show_default=True,
    help="How to solve.",
)


def _sets(_: click.Context, __: click.Parameter, text: str | None) -> Sets | None:
    if text is None or text.strip().lower() == "any":
        return None if text is None else "any"
    with suppress(ValueError):
        if int(text) > 0:
            return int(text)
    raise click.BadParameter('give a whole number above 0, or "any"')


def _batch(_: click.Context, __: click.Parameter, text: str | None) -> Batch | None:
    if text is None:
        return None
    with suppress(ValueError):
        if "=" not in text:
            return int(text)
        # A name may hold a comma or a "=", so a count is what ends an entry.
        entries = re.findall(r"\s*(.+?)\s*=\s*(\d+)\s*(?:,|$)", text)
        if re.search(r"=\s*\d+\s*$", text) and len(counts := dict(entries)) == len(entries):
            return {name: int(count) for name, count in counts.items()}
    raise click.BadParameter("give a number of parts, or each part once, as in A=120,B=80")


sets_option = click.option(
    "--sets",
    metavar="N|any",
    callback=_sets,
    help="The sets that a cycle makes, in place of the cell's `cycle`. `any` finds the best.",
)
batch_option = click.option(
    "--batch",
    metavar="N|A=N,...",
    callback=_batch,
    help="Make just these parts, from an empty cell to an empty cell.",
)


def solve_live(
    cell: Cell, method: str, time_limit: float | None, seed: int = 0, iterations: int | None = None
) -> Result:
    """Solve, with the best, the bound and the gap on standard error as they change."""
    limit = default_time_limit(method) if time_limit is None else time_limit
    with live_progress(stderr(), limit) as on_progress:
        return solve(cell, method, limit, seed, iterations=iterations, on_progress=on_progress)
