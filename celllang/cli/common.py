"""What the commands share: exit statuses, options and the two output streams."""

import json
from collections.abc import Mapping
from enum import IntEnum
from fractions import Fraction

import click
from rich.console import Console

from celllang.model.numbers import json_number


class Exit(IntEnum):
    """A command returns one of these, or None for FINE. Bad input raises InputError."""

    FINE = 0
    INVALID = 1
    BAD_INPUT = 2
    NOTHING_FOUND = 3
    OUR_FAULT = 70
    INTERRUPTED = 130


def _settings(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    settings = {}
    for text in texts:
        name, _equals, value = (piece.strip() for piece in text.partition("="))
        if not name or not value:
            raise click.BadParameter(f'"{text}" is not NAME=VALUE')
        settings[name] = value
    return settings


cell_argument = click.argument("cell_path", metavar="CELL", type=click.Path(readable=False))
set_option = click.option(
    "--set",
    "settings",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_settings,
    help="Override a `let` parameter. May be repeated.",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object and nothing else."
)


def stdout() -> Console:
    return _console(stderr=False)


def stderr() -> Console:
    return _console(stderr=True)


def _console(stderr: bool) -> Console:
    # Users' names may hold [brackets] and :colons:, which rich would take for markup and emoji.
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def print_json(data: Mapping[str, object]) -> None:
    """Fractions anywhere in `data` become JSON numbers."""

    def number(value: object) -> int | float:
        if not isinstance(value, Fraction):
            raise TypeError(f"{value!r} has no JSON form")
        return json_number(value)

    click.echo(json.dumps(data, indent=2, default=number))
