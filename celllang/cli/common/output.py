"""What a command gives back: the two output streams, and the exit status."""

import json
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from fractions import Fraction

import click
from rich.console import Console

from celllang.model.errors import Diagnostic
from celllang.model.numbers import json_number
from celllang.report.terminal.diagnostics import diagnostics_view
from celllang.report.words import printable


class Exit(IntEnum):
    """A command returns one of these, or None for FINE. Bad input raises InputError."""

    FINE = 0
    INVALID = 1
    BAD_INPUT = 2
    NOTHING_FOUND = 3
    OUR_FAULT = 70
    INTERRUPTED = 130
    CLOSED_PIPE = 141


class _Console(Console):
    def __init__(self, *, stderr: bool) -> None:
        # Users' names may hold [brackets] and :colons:, which rich would take for markup and emoji.
        super().__init__(stderr=stderr, markup=False, emoji=False, highlight=False)

    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit with 1, which is INVALID


def stdout() -> Console:
    return _Console(stderr=False)


def stderr() -> Console:
    return _Console(stderr=True)


def say(text: str) -> None:
    """A line on standard error, which may hold users' text."""
    stderr().print(printable(text), soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"warning: {warning}")


def print_diagnostics(diagnostics: Sequence[Diagnostic]) -> None:
    if diagnostics:
        stderr().print(diagnostics_view(diagnostics), crop=False)


def json_text(data: Mapping[str, object]) -> str:
    """Fractions anywhere in `data` become JSON numbers."""

    def number(value: object) -> int | float:
        if not isinstance(value, Fraction):
            raise TypeError(f"{value!r} has no JSON form")
        return json_number(value)

    return json.dumps(data, indent=2, default=number) + "\n"


def print_json(data: Mapping[str, object]) -> None:
    click.echo(json_text(data), nl=False)


def print_file(text: str) -> None:
    """A file's text: in UTF-8 and with its own line ends, whatever the terminal."""
    click.echo(text.encode(), nl=False)


def exit_for(*statuses: str) -> Exit:
    """Of one solve or many: fine if any found a cycle."""
    if "optimal" in statuses or "feasible" in statuses:
        return Exit.FINE
    return Exit.INVALID if "infeasible" in statuses else Exit.NOTHING_FOUND
