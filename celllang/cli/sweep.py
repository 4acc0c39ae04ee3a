"""`celllang sweep`."""

from pathlib import Path

import click

from celllang.analysis.compare import EVERY_METHOD
from celllang.analysis.sweep import parse_grid, plan_sweep
from celllang.cli.common import (
    Exit,
    cell_argument,
    json_option,
    print_json,
    set_option,
    stderr,
    stdout,
)
from celllang.cli.runs import (
    check_outputs,
    exit_status,
    finished,
    methods_option,
    runner_options,
    time_limit_option,
    write_rows,
)
from celllang.language import Source
from celllang.report.diagnostics import diagnostics_view
from celllang.report.rows import row_json, sweep_view
from celllang.report.sweep_chart import sweep_svg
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
@methods_option(EVERY_METHOD, ["auto"])
@time_limit_option(None, "Seconds for each run. Default: as for solve.")
@click.option("--seed", type=int, metavar="N", default=0, help="For the search. Default: 0.")
@click.option(
    "-o",
    "--output",
    "outputs",
    type=click.Path(dir_okay=False, path_type=Path),
    multiple=True,
    help="Write the rows (.csv, .json) or a chart (.svg). May be repeated.",
)
@runner_options
@set_option
@json_option
def command(
    cell_path: str,
    vary: tuple[str, ...],
    methods: list[str],
    time_limit: float | None,
    seed: int,
    outputs: tuple[Path, ...],
    processes: int | None,
    scheduler: str | None,
    journal: Path | None,
    settings: dict[str, str],
    as_json: bool,
) -> Exit:
    """Solve CELL for every combination of the varied parameters, by each method, and show the time
    per set and whether the robot is the bottleneck. If it is stopped, the same command resumes.

    \b
    Example:
      celllang sweep m-machines.cell --vary delta=1..9 --vary m=2,3,5 -o chart.svg
    """
    grid = parse_grid(vary, fixed=settings)
    source = Source.read(cell_path)
    check_outputs(outputs, (".csv", ".json", ".svg"), [cell_path, *source.part_lists], journal)
    first, jobs = plan_sweep(source, settings, grid, methods, time_limit, seed)
    if first.warnings:
        stderr().print(diagnostics_view(first.warnings), crop=False)
    with finished(jobs, journal, processes, scheduler) as rows:
        status = exit_status(rows)
        for path in outputs:
            if path.suffix.lower() == ".svg":
                write_file(path, sweep_svg(rows, first.cell))
            else:
                write_rows(path, rows)
        if as_json:
            print_json({"rows": list(map(row_json, rows))})
        else:
            stdout().print(sweep_view(rows))
    return status
