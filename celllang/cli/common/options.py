"""Arguments and options that need nothing heavy."""

from collections.abc import Callable
from typing import Any

import click

from celllang.model.limits import MAX_MACHINES

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

FILE = click.Path(readable=False)  # we say ourselves what is wrong with a file


def _settings(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    settings = {}
    for text in texts:
        name, _equals, value = (piece.strip() for piece in text.partition("="))
        if not name or not value:
            raise click.BadParameter(f'"{text}" is not NAME=VALUE')
        settings[name] = value
    return settings


cell_argument = click.argument("cell_path", metavar="CELL", type=FILE)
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
seed_option = click.option(
    "--seed", type=int, metavar="N", default=0, help="For the search. Default: 0."
)
machines_option = click.option(
    "--machines",
    type=click.IntRange(1, MAX_MACHINES),
    metavar="M",
    default=2,
    help="Machines in the line. Default: 2.",
)


def full_option(help: str) -> Decorator:
    return click.option("--full", is_flag=True, help=help)


def output_option(help: str, required: bool = False) -> Decorator:
    return click.option("-o", "--output", metavar="FILE", type=FILE, required=required, help=help)


def time_limit_option(
    help: str = "Seconds. Default: 10 for auto, 60 for the other methods.",
    default: float | None = None,
) -> Decorator:
    def positive(_: click.Context, __: click.Parameter, seconds: float | None) -> float | None:
        if seconds is not None and not seconds > 0:  # so written, it refuses nan too
            raise click.BadParameter("a time limit is a number of seconds above 0")
        return seconds

    return click.option(
        "--time-limit", type=float, metavar="S", default=default, callback=positive, help=help
    )
