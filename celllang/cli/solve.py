"""`celllang solve`."""

import click

from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import (
    cell_argument,
    full_option,
    json_option,
    output_option,
    seed_option,
    set_option,
    time_limit_option,
)
from celllang.cli.common.output import Exit, exit_for, print_json, say, stdout, warn
from celllang.cli.common.solving import method_option, solve_live
from celllang.formats import write_schedule
from celllang.language import Settings
from celllang.report.json import result_json


@click.command("solve", short_help="Find the robot program with the shortest cycle.")
@cell_argument
@method_option
@time_limit_option()
@seed_option
@click.option(
    "--iterations",
    type=click.IntRange(min=1),
    metavar="N",
    help="Stop --method search after N changes tried, which makes it repeatable.",
)
@output_option("Write the schedule: JSON, or as the suffix says (.csv, .xlsx, .log, .tour).")
@full_option("Show every move of a long schedule.")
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
    cell = resolve_cell(read_source(cell_path, outputs=[output]), settings)
    result = solve_live(cell, method, time_limit, seed, iterations)
    try:
        # The report comes first, so that a file which cannot be written loses nothing.
        if not as_json:
            from celllang.report.terminal.answers import result_view

            stdout().print(result_view(result, full))
    finally:  # Nor does a reader who stops early, as `head` does, lose the file.
        if output is not None and result.schedule:
            warn(write_schedule(cell, result.schedule, output))
            say(f"Wrote {output}")
    if as_json:
        print_json(result_json(result))
    return exit_for(result.status)
