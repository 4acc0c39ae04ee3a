"""`celllang solve`."""

import click

import celllang
from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import (
    FILE,
    cell_argument,
    full_option,
    json_option,
    output_option,
    seed_option,
    set_option,
    time_limit_option,
)
from celllang.cli.common.output import Exit, exit_for, print_json, say, stdout, warn
from celllang.cli.common.schedules import reading_options
from celllang.cli.common.solving import batch_option, method_option, sets_option, solve_live
from celllang.formats import ReadOptions, check_output, read_schedule
from celllang.language import Settings
from celllang.report.files import is_picture
from celllang.solvers.runtime.computer import interrupts_noted
from celllang.solvers.variants import Batch, Sets, varied


@click.command("solve", short_help="Find the robot program with the shortest cycle.")
@cell_argument
@sets_option
@batch_option
@method_option
@time_limit_option()
@seed_option
@click.option(
    "--iterations",
    type=click.IntRange(min=1),
    metavar="N",
    help="Stop --method search after N changes tried, which makes it repeatable.",
)
@click.option(
    "--start",
    "start_path",
    metavar="FILE",
    type=FILE,
    help="A schedule to improve on, in any form.",
)
@reading_options
@output_option("Write the schedule (.json, .csv, .xlsx, .log, .tour) or draw it (.html, .svg).")
@full_option("Show every move of a long schedule.")
@set_option
@json_option
def command(
    cell_path: str,
    sets: Sets | None,
    batch: Batch | None,
    method: str,
    time_limit: float | None,
    seed: int,
    iterations: int | None,
    start_path: str | None,
    reading: ReadOptions,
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
      celllang solve example-1.cell --sets any
      celllang solve machine-tending.cell --batch 200
      celllang solve m-machines.cell --set m=5 --time-limit 30 -o cycle.json
    """
    cell = varied(resolve_cell(read_source(cell_path, start_path, [output]), settings), sets, batch)
    if output is not None and not is_picture(output):
        check_output(cell, output)
    start = None if start_path is None else read_schedule(cell, start_path, None, reading)
    result = solve_live(cell, method, time_limit, seed, iterations, start)
    # A Ctrl-C that comes a moment too late for the solve must not cost its result.
    with interrupts_noted(lambda: None):
        try:
            # The report comes first, so that a file which cannot be written loses nothing.
            if not as_json:
                from celllang.analysis.explain.chain import explain_briefly
                from celllang.report.terminal.answers import result_view

                stdout().print(result_view(result, full, explain_briefly(cell, result.schedule)))
        finally:  # Nor does a reader who stops early, as `head` does, lose the file.
            if output is not None and result.schedule:
                _write(result, output)
        if as_json:
            print_json(result.to_dict())
    return exit_for(result.status)


def _write(result: celllang.Result, path: str) -> None:
    if is_picture(path):
        celllang.draw(result, path)
    else:
        warn(celllang.write_schedule(result.cell, result, path))
    say(f"Wrote {path}")
