"""`celllang validate`."""

from fractions import Fraction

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
from celllang.formats import READABLE_FORMS, read_schedule, write_schedule
from celllang.language import Settings, Source
from celllang.model.cell import Cell
from celllang.model.verdict import Verdict
from celllang.report.diagnostics import diagnostics_view
from celllang.report.words import amount, printable
from celllang.text.files import refuse_overwrite
from celllang.text.numbers import NumberError, parse_number
from celllang.validation import validate
from celllang.validation.verdicts import collector_paused


def _time(_: click.Context, __: click.Parameter, text: str | None) -> Fraction | None:
    try:
        time = None if text is None else parse_number(text)
    except NumberError as error:
        raise click.BadParameter(str(error)) from None
    if time is not None and time < 0:
        raise click.BadParameter("a cycle time is never negative")
    return time


cycle_time_option = click.option(
    "--cycle-time",
    metavar="T",
    callback=_time,
    help="The cycle time to check, in place of the schedule's own claim.",
)
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(READABLE_FORMS, case_sensitive=False),
    help="The schedule's form. By default its content tells.",
)


@click.command("validate", short_help="Check a schedule made anywhere, in any form.")
@cell_argument
@click.argument("schedule_path", metavar="SCHEDULE", type=click.Path(readable=False))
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
    type=click.Path(readable=False),
    help="Write the best timing of the order to FILE.",
)
@click.option("--full", is_flag=True, help="Show every move and violation of a long schedule.")
@set_option
@json_option
def command(
    cell_path: str,
    schedule_path: str,
    cycle_time: Fraction | None,
    form: str | None,
    is_run: bool,
    fix_path: str | None,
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
    """
    if is_run and (fix_path is not None or cycle_time is not None):
        raise click.UsageError("a run has no cycle, so --run takes neither --fix nor --cycle-time")
    if cell_path == schedule_path == "-":
        raise click.UsageError("only one of CELL and SCHEDULE can be standard input")
    source = Source.read(cell_path)
    cell = resolve_cell(source, settings)
    if fix_path is not None:
        refuse_overwrite(fix_path, (cell_path, schedule_path, *source.part_lists))
    with collector_paused():
        schedule = read_schedule(cell, schedule_path, form)
        if is_run:
            from celllang.validation.run import validate_run

            verdict = validate_run(cell, schedule)
        else:
            verdict = validate(cell, schedule, cycle_time=cycle_time)
        fixed = [] if fix_path is None else _fix(verdict, fix_path)
        print_verdict(verdict, full, as_json)
        is_valid = verdict.valid
        del schedule, verdict  # or the collector, once back, would look through every move
    for line in fixed:
        stderr().print(printable(line))
    return Exit.FINE if is_valid else Exit.INVALID


def resolve_cell(source: Source, settings: Settings) -> Cell:
    """As `read_cell`, for a command that needs the source again."""
    reading = source.resolve(settings)
    if reading.warnings:
        stderr().print(diagnostics_view(reading.warnings), crop=False)
    return reading.cell


def print_verdict(verdict: Verdict, full: bool, as_json: bool) -> None:
    if verdict.run:
        from celllang.report.run import run_json, run_view

        if as_json:
            print_json(run_json(verdict, verdict.run))
        else:
            stdout().print(run_view(verdict, verdict.run, full))
    elif as_json:
        from celllang.report.json import verdict_json

        print_json(verdict_json(verdict))
    else:
        from celllang.report.terminal import verdict_view

        stdout().print(verdict_view(verdict, full))


def _fix(verdict: Verdict, path: str) -> list[str]:
    """Write the retimed order, and give what is to be said of that."""
    if verdict.retimed and verdict.best_cycle_time is not None:
        warnings = write_schedule(verdict.cell, verdict.retimed, path)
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
