"""What the commands that solve one cell share."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import click

import celllang
from celllang.api.answers import Result
from celllang.cli.common.output import Exit, exit_for, print_json, stderr, stdout
from celllang.model.cell import Cell
from celllang.model.schedule import Schedule
from celllang.model.verdict import Verdict
from celllang.report.terminal.progress import live_progress
from celllang.solvers.methods import METHODS, default_time_limit
from celllang.solvers.variants import Batch, Sets, cell_for

if TYPE_CHECKING:
    from celllang.formats import ReadOptions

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
    cell: Cell,
    method: str,
    time_limit: float | None,
    seed: int = 0,
    iterations: int | None = None,
    start: Schedule | None = None,
) -> Result:
    """Solve, with the best, the bound and the gap on standard error as they change."""
    limit = default_time_limit(method) if time_limit is None else time_limit
    with live_progress(stderr(), limit) as progress:
        return celllang.solve(
            cell, method, limit, seed, iterations=iterations, start=start, progress=progress
        )


class Valid(NamedTuple):
    schedule: Schedule
    verdict: Verdict
    result: Result | None  # where the schedule was not given


def given_or_solved(
    cell: Cell,
    schedule_path: str | None,
    form: str | None,
    reading: "ReadOptions",
    time_limit: float | None,
    full: bool = False,
    json_nulls: Sequence[str] | None = None,
) -> Valid | Exit:
    """A valid schedule, or the exit status once it has been said why there is none.

    With `json_nulls` that is said in JSON, and a result also gets those keys.
    """
    from celllang.cli.common.schedules import print_verdict
    from celllang.formats import read_schedule
    from celllang.report.terminal.answers import findings_section, result_view
    from celllang.solvers.checking import verdict_on

    if schedule_path is None:
        result = solve_live(cell, "auto", time_limit)
        if result.schedule and result.verdict:
            return Valid(result.schedule, result.verdict, result)
        if json_nulls is None:
            stdout().print(result_view(result))
        else:
            print_json(result.to_dict() | dict.fromkeys(json_nulls))
        return exit_for(result.status)
    schedule = read_schedule(cell, schedule_path, form, reading)
    verdict = verdict_on(cell_for(cell, schedule), schedule)
    if not verdict.valid:
        print_verdict(verdict, full, as_json=json_nulls is not None)
        return Exit.INVALID
    for warnings in findings_section(verdict, full):
        stderr().print(warnings)
    return Valid(schedule, verdict, None)
