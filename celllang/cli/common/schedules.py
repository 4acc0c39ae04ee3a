"""What the commands that take a schedule share."""

from fractions import Fraction

import click

from celllang.cli.common.options import FILE, Decorator
from celllang.cli.common.output import print_json, stdout
from celllang.formats import READABLE_FORMS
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


def print_verdict(verdict: Verdict, full: bool, as_json: bool) -> None:
    if verdict.run:
        from celllang.report.terminal.run import run_json, run_view

        if as_json:
            print_json(run_json(verdict, verdict.run))
        else:
            stdout().print(run_view(verdict, verdict.run, full))
    elif as_json:
        from celllang.report.json import verdict_json

        print_json(verdict_json(verdict))
    else:
        from celllang.report.terminal.answers import verdict_view

        stdout().print(verdict_view(verdict, full))
