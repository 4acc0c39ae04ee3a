"""`celllang check`, and the way in which every command reads a cell."""

from collections.abc import Sequence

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
from celllang.language import Settings, Source
from celllang.model.cell import Cell
from celllang.model.errors import Diagnostic
from celllang.report.diagnostics import diagnostics_json, diagnostics_view
from celllang.text.files import FilePath


def read_cell(path: FilePath, settings: Settings) -> Cell:
    """Load a cell, and print its warnings on standard error."""
    return resolve_cell(Source.read(path), settings)


def resolve_cell(source: Source, settings: Settings) -> Cell:
    """As `read_cell`, for a command that needs the source too."""
    reading = source.resolve(settings)
    _print(reading.warnings)
    return reading.cell


def _print(diagnostics: Sequence[Diagnostic]) -> None:
    if diagnostics:
        stderr().print(diagnostics_view(diagnostics), crop=False)


@click.command("check", short_help="Find a cell's mistakes, and show it as understood.")
@cell_argument
@click.option("--strict", is_flag=True, help="Treat warnings as errors.")
@click.option("--full", is_flag=True, help="Show every row and table of a large cell.")
@set_option
@json_option
def command(cell_path: str, strict: bool, full: bool, settings: Settings, as_json: bool) -> Exit:
    """Report every mistake in CELL. If it has none, show it as understood: the nodes with their
    copies, the carry, empty and wait tables, and the minimal part set.

    \b
    Example:
      celllang check example-1.cell --set delta=3
    """
    # Every command imports this module for read_cell, and only check needs these.
    from celllang.analysis.warnings import all_warnings
    from celllang.report.cell import cell_json, cell_view

    reading = Source.read(cell_path).resolve(settings)
    found = all_warnings(reading)
    is_refused = strict and bool(found)
    if is_refused:
        found = tuple(map(_as_error, found))
    if as_json:
        print_json({**diagnostics_json(found), **cell_json(reading.cell)})
    else:
        _print(found)
        if not is_refused:
            stdout().print(cell_view(reading.cell, full))
    return Exit.BAD_INPUT if is_refused else Exit.FINE


def _as_error(warning: Diagnostic) -> Diagnostic:
    message = f"{warning.message} [{warning.warning}]"
    return warning.model_copy(update={"message": message, "warning": None})
