"""`celllang experiment`."""

from pathlib import Path

import click

from celllang.analysis.design import matching
from celllang.analysis.experiment import METHODS, plan_experiment
from celllang.cli.common.options import json_option, machines_option, time_limit_option
from celllang.cli.common.output import Exit, print_json, stdout
from celllang.cli.common.runs import (
    check_outputs,
    exit_for_rows,
    finished,
    methods_option,
    outputs_option,
    runner_options,
    write_records,
)
from celllang.report.terminal.experiment import experiment_view
from celllang.report.terminal.rows import row_json


@click.command("experiment", short_help="Repeat the thesis's experiment, with auto beside it.")
@click.option(
    "--levels",
    metavar="DIGITS,...",
    multiple=True,
    default=["xxxxx"],
    help="Combinations as for generate, with x for every level: 1xx33. Default: all 162.",
)
@click.option(
    "--runs",
    type=click.IntRange(1, 100),
    metavar="N",
    default=10,
    help="Cells of each combination. Default: 10.",
)
@machines_option
@methods_option(METHODS, METHODS)
@time_limit_option("Seconds for each run of auto. Default: 2.", default=2)
@outputs_option("Write the rows (.csv, .json).")
@runner_options
@json_option
def command(
    levels: tuple[str, ...],
    runs: int,
    machines: int,
    methods: list[str],
    time_limit: float,
    outputs: tuple[Path, ...],
    processes: int | None,
    scheduler: str | None,
    journal: Path | None,
    as_json: bool,
) -> Exit:
    """Run LPT, Stage 1, both Stage 2s and auto on random cells of the thesis's design. Show its
    Tables 6.2, 6.4 and 6.5 beside ours, how far each heuristic is from the optimum, and what
    splitting and several sets are worth.

    All 1,620 cells take about an hour of one core. If it is stopped, the same command resumes.

    \b
    Example:
      celllang experiment --levels 11xxx --runs 2 -o rows.csv
    """
    patterns = (pattern.strip() for text in levels for pattern in text.split(","))
    combinations = sorted({found for pattern in patterns for found in matching(pattern)})
    check_outputs(outputs, (".csv", ".json"), journal)
    jobs = plan_experiment(combinations, runs, methods, time_limit, machines)
    with finished(jobs, journal, processes, scheduler) as rows:
        status = exit_for_rows(rows)
        records = list(map(row_json, rows))
        for path in outputs:
            write_records(path, records)
        if as_json:
            print_json({"rows": records})
        else:
            stdout().print(experiment_view(rows))
    return status
