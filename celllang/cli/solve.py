"""`celllang solve`."""

import click

from celllang.cli.common import (
    Exit,
    cell_argument,
    json_option,
    print_json,
    set_option,
    stderr,
    stdout,
)
from celllang.cli.validate import resolve_cell
from celllang.formats import write_schedule
from celllang.language import Settings, Source
from celllang.model.cell import Cell
from celllang.model.result import Result
from celllang.report.progress import live_progress
from celllang.report.words import printable
from celllang.solvers.methods import METHODS, default_time_limit, solve
from celllang.text.files import refuse_overwrite

method_option = click.option(
    "--method",
    type=click.Choice(list(METHODS), case_sensitive=False),
    default="auto",
    show_default=True,
    help="How to solve.",
)
time_limit_option = click.option(
    "--time-limit",
    type=float,
    metavar="S",
    help="Seconds. Default: 10 for auto, 60 for the other methods.",
)


@click.command("solve", short_help="Find the robot program with the shortest cycle.")
@cell_argument
@method_option
@time_limit_option
@click.option("--seed", type=int, default=0, metavar="N", help="For the search. Default: 0.")
@click.option(
    "--iterations",
    type=click.IntRange(min=1),
    metavar="N",
    help="Stop --method search after N changes tried, which makes it repeatable.",
)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(readable=False),
    help="Write the schedule: JSON, or as the suffix says (.csv, .xlsx, .log, .tour).",
)
@click.option("--full", is_flag=True, help="Show every move of a long schedule.")
@set_option
@json_option
def command(
    cell_path: str,
    method: str,
    time_limit: float | None,
    seed: int,
    iterations: int | None,
    output: str | None,
    full: bool,
    settings: Settings,
    as_json: bool,
) -> Exit:
    """Find the cycle of CELL with the least time per set, and a bound on what is possible.
    Ctrl-C gives the best so far.

    \b
    Methods:
      auto        bounds, heuristics, search and proofs side by side
      exact       the same, with nearly all of the time on the proof
      search      simulated annealing over the move order
      milp        the node/arc model in SCIP
      lpt         the thesis's longest-processing-time rule
      stage1      the thesis's least-blocking rule
      stage2      Stage 1, then one part shared between machines
      lpt-stage2  LPT, then the same

    \b
    Examples:
      celllang solve example-1.cell
      celllang solve m-machines.cell --set m=5 --time-limit 30 -o cycle.json
    """
    source = Source.read(cell_path)
    cell = resolve_cell(source, settings)
    if output is not None:
        refuse_overwrite(output, (cell_path, *source.part_lists))
    result = solve_live(cell, method, time_limit, seed, iterations)
    # The report comes first, so that a file which cannot be written loses nothing.
    if not as_json:
        from celllang.report.terminal import result_view

        stdout().print(result_view(result, full))
    if output is not None and result.schedule:
        for warning in write_schedule(cell, result.schedule, output):
            stderr().print(printable(f"warning: {warning}"))
        stderr().print(printable(f"Wrote {output}"), soft_wrap=True)
    if as_json:
        from celllang.report.json import result_json

        print_json(result_json(result))
    return exit_for(result)


def solve_live(
    cell: Cell, method: str, time_limit: float | None, seed: int = 0, iterations: int | None = None
) -> Result:
    """Solve, with the best, the bound and the gap on standard error as they change."""
    limit = default_time_limit(method) if time_limit is None else time_limit
    with live_progress(stderr(), limit) as on_progress:
        return solve(cell, method, limit, seed, iterations=iterations, on_progress=on_progress)


def exit_for(result: Result) -> Exit:
    if result.schedule:
        return Exit.FINE
    return Exit.INVALID if result.status == "infeasible" else Exit.NOTHING_FOUND
