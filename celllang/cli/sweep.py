"""`celllang sweep`."""

from pathlib import Path

import click

from celllang.analysis.compare import EVERY_METHOD
from celllang.analysis.sweep import parse_grid, plan_sweep
from celllang.cli.common.cells import read_source
from celllang.cli.common.options import (
    cell_argument,
    json_option,
    seed_option,
    set_option,
    time_limit_option,
)
from celllang.cli.common.output import Exit, print_diagnostics, print_json, stdout
from celllang.cli.common.runs import (
    check_outputs,
    exit_for_rows,
    finished,
    methods_option,
    outputs_option,
    runner_options,
    write_records,
)
from celllang.cli.common.solving import batch_option, sets_option
from celllang.language import Settings
from celllang.language.origin import cell_with_origin
from celllang.report.svg.sweep_chart import sweep_svg
from celllang.report.terminal.rows import sweep_json, sweep_view
from celllang.solvers.variants import Batch, Sets, varied
from celllang.text.files import write_file


@click.command("sweep", short_help="Solve a cell over a grid of parameters and methods.")
@cell_argument
@click.option(
    "--vary",
    metavar="NAME=VALUES",
    multiple=True,
    required=True,
    help="A `let` parameter and its values: 2,3,5 or 1..9, or 1..2:0.25 with a step. "
    "May be repeated.",
)
@sets_option
@batch_option
@methods_option(EVERY_METHOD, ["auto"])
@time_limit_option("Seconds for each run. Default: as for solve.")
@seed_option
@outputs_option("Write the rows (.csv, .json) or a chart (.svg).")
@runner_options
@set_option
@json_option
def command(
    cell_path: str,
    vary: tuple[str, ...],
    sets: Sets | None,
    batch: Batch | None,
    methods: list[str],
    time_limit: float | None,
    seed: int,
    outputs: tuple[Path, ...],
    processes: int | None,
    scheduler: str | None,
    journal: Path | None,
    settings: Settings,
    as_json: bool,
) -> Exit:
    """Solve CELL for every combination of the varied parameters, by each method, and show the rate
    and whether the robot is the bottleneck. If it is stopped, the same command resumes.

    \b
    Example:
      celllang sweep m-machines.cell --vary delta=1..9 --vary m=2,3,5 -o chart.svg
    """
    grid = parse_grid(vary, fixed=settings)
    check_outputs(outputs, (".csv", ".json", ".svg"), journal)
    source = read_source(cell_path, outputs=outputs)
    first, jobs = plan_sweep(
        lambda values: varied(cell_with_origin(source, settings, values), sets, batch),
        grid,
        methods,
        time_limit,
        seed,
    )
    print_diagnostics(first.warnings)
    with finished(jobs, journal, processes, scheduler) as rows:
        status = exit_for_rows(rows)
        records = sweep_json(rows)
        for path in outputs:
            if path.suffix.lower() == ".svg":
                write_file(path, sweep_svg(rows, first))
            else:
                write_records(path, records)
        if as_json:
            print_json({"rows": records})
        else:
            stdout().print(sweep_view(rows))
    return status
