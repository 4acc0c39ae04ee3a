"""What the commands that take a schedule share."""

from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from typing import Any

import click

import celllang
from celllang.cli.common.options import FILE, Decorator
from celllang.cli.common.output import print_json, stdout
from celllang.formats import READABLE_FORMS, ReadOptions
from celllang.model.cell import Cell
from celllang.model.schedule import Schedule
from celllang.model.verdict import Verdict
from celllang.text.numbers import NumberError, parse_number


def schedule_argument(required: bool) -> Decorator:
    name = "SCHEDULE" if required else "[SCHEDULE]"
    return click.argument("schedule_path", metavar=name, required=required, type=FILE)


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
_READING = {
    "tolerance": ("T", "Times within T are no violations. Default: 1e-6."),
    "column": ("FIELD=HEADER", "This column holds time, action, station, part or another field."),
    "alias": ("THEIRS=OURS", "Read this word as that station, part, robot or action."),
    "ignore": ("TEXT", "Skip a log's rows with this action; * stands for any text."),
    "timezone": ("NAME", "The zone of stamps with no offset, such as Europe/Berlin."),
    "profile": ("FILE.toml", "The five options above, kept in a file under their own names."),
}


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """The options for a plant's files. The command gets them as one argument, `reading`."""

    @wraps(command)
    def with_reading(**arguments: Any) -> Any:
        given = {name: arguments.pop(name) for name in _READING}
        return command(reading=ReadOptions.of(**given), **arguments)

    decorated: Callable[..., Any] = with_reading
    for name, (metavar, text) in reversed(_READING.items()):
        is_several = name in ("column", "alias", "ignore")
        kind = FILE if name == "profile" else None
        option = click.option(
            f"--{name}", metavar=metavar, type=kind, multiple=is_several, help=text
        )
        decorated = option(decorated)
    return decorated


def given_schedule(cell: Cell, path: str, form: str | None, reading: ReadOptions) -> Schedule:
    return celllang.read_schedule(
        cell,
        path,
        form,
        tolerance=reading.tolerance,
        column=dict(reading.columns),
        alias=dict(reading.aliases),
        ignore=reading.ignored,
        timezone=reading.timezone,
    )


def print_verdict(verdict: Verdict, full: bool, as_json: bool) -> None:
    if as_json:
        from celllang.report.json import verdict_json

        print_json(verdict_json(verdict))
    else:
        from celllang.report.terminal.answers import verdict_view

        stdout().print(verdict_view(verdict, full))
