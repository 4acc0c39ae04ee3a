"""`celllang validate`."""

from fractions import Fraction

import click

import celllang
from celllang.cli.common.cells import read_source, resolve_cell
from celllang.cli.common.options import FILE, cell_argument, full_option, json_option, set_option
from celllang.cli.common.output import Exit, print_json, say
from celllang.cli.common.schedules import (
    cycle_time_option,
    format_option,
    given_schedule,
    print_verdict,
    reading_options,
    schedule_argument,
)
from celllang.formats import ReadOptions, check_output
from celllang.language import Settings
from celllang.model.collector import collector_paused
from celllang.model.verdict import Verdict
from celllang.report.words import amount


@click.command("validate", short_help="Check a schedule made anywhere, in any form.")
@cell_argument
@schedule_argument(required=True)
@cycle_time_option
@format_option
@click.option(
    "--run",
    "is_run",
    is_flag=True,
    help="A finite run, such as a shift's log, which need not close into a cycle.",
)
@click.option(
    "--fix",
    "fix_path",
    metavar="FILE",
    type=FILE,
    help="Write the best timing of the order to FILE.",
)
@reading_options
@full_option("Show every move and violation of a long schedule.")
@set_option
@json_option
def command(
    cell_path: str,
    schedule_path: str,
    cycle_time: Fraction | None,
    form: str | None,
    is_run: bool,
    fix_path: str | None,
    reading: ReadOptions,
    full: bool,
    settings: Settings,
    as_json: bool,
) -> Exit:
    """Replay SCHEDULE against CELL, and report every independent fault. `-` reads standard
    input. A schedule with no times gets the best timing of its order.

    The exit status is 1 if the schedule as given is invalid, even where --fix can mend it.

    \b
    Examples:
      celllang validate example-1.cell theirs.csv --cycle-time 180
      celllang validate example-1.cell theirs.csv --fix retimed.json
      celllang validate example-1.cell shift.log --run
      celllang validate line.cell export.xlsx --run --profile plant.toml
    """
    if is_run and (fix_path is not None or cycle_time is not None):
        raise click.UsageError("a run has no cycle, so --run takes neither --fix nor --cycle-time")
    cell = resolve_cell(read_source(cell_path, schedule_path, [fix_path]), settings)
    if fix_path is not None:
        check_output(cell, fix_path)
    with collector_paused():
        schedule = given_schedule(cell, schedule_path, form, reading)
        verdict = celllang.validate(cell, schedule, cycle_time, run=is_run)
        fixed = [] if fix_path is None else _fix(verdict, fix_path)
        if as_json:
            print_json(verdict.to_dict())
        else:
            print_verdict(verdict, full, as_json=False)
        is_valid = verdict.valid
        del schedule, verdict  # or the collector, once back, would look through every move
    for line in fixed:
        say(line)
    return Exit.FINE if is_valid else Exit.INVALID


def _fix(verdict: Verdict, path: str) -> list[str]:
    """Write the retimed order, and give what is to be said of that."""
    if verdict.retimed and verdict.best_cycle_time is not None:
        warnings = celllang.write_schedule(verdict.cell, verdict.retimed, path)
        time = amount(verdict.best_cycle_time, verdict.cell)
        return [
            *(f"warning: {text}" for text in warnings),
            f"Wrote {path}, with cycle time {time}.",
        ]
    if any(warning.rule == "not-retimed" for warning in verdict.warnings):
        why = "its best timing was not proved"
    elif verdict.valid:
        why = "with the tables' times no timing fits this order; it needs its slow moves"
    else:
        why = "the order itself is at fault, and no timing can mend it"
    return [f"Nothing was written to {path}: {why}."]
