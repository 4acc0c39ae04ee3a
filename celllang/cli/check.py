"""`celllang check`."""

import click

from celllang.analysis.warnings import all_warnings
from celllang.cli.common.cells import read_source
from celllang.cli.common.options import cell_argument, full_option, json_option, set_option
from celllang.cli.common.output import Exit, print_diagnostics, print_json, stdout
from celllang.language import Settings
from celllang.model.errors import Diagnostic
from celllang.report.terminal.cell import cell_json, cell_view
from celllang.report.terminal.diagnostics import diagnostics_json


@click.command("check", short_help="Find a cell's mistakes, and show it as understood.")
@cell_argument
@click.option("--strict", is_flag=True, help="Treat warnings, but not notes, as errors.")
@full_option("Show every row and table of a large cell.")
@set_option
@json_option
def command(cell_path: str, strict: bool, full: bool, settings: Settings, as_json: bool) -> Exit:
    """Report every mistake in CELL. If it has none, show it as understood: the nodes with their
    copies, the carry, empty and wait tables, and the minimal part set.

    \b
    Example:
      celllang check example-1.cell --set delta=3
    """
    reading = read_source(cell_path).resolve(settings)
    found = all_warnings(reading)
    is_refused = strict and not all(each.is_note for each in found)
    if is_refused:
        found = tuple(each if each.is_note else _as_error(each) for each in found)
    if as_json:
        print_json({**diagnostics_json(found), **cell_json(reading.cell)})
    else:
        print_diagnostics(found)
        if not is_refused:
            stdout().print(cell_view(reading.cell, full))
    return Exit.BAD_INPUT if is_refused else Exit.FINE


def _as_error(warning: Diagnostic) -> Diagnostic:
    message = f"{warning.message} [{warning.warning}]"
    return warning.model_copy(update={"message": message, "warning": None})
