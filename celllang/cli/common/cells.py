"""How every command reads a cell."""

from collections.abc import Iterable

import click

from celllang.cli.common.output import print_diagnostics
from celllang.language import Settings, Source
from celllang.language.origin import cell_with_origin
from celllang.model.cell import Cell
from celllang.text.files import FilePath, refuse_overwrite


def read_source(
    cell_path: str, schedule_path: str | None = None, outputs: Iterable[FilePath | None] = ()
) -> Source:
    """Refuses, before any long work, an output that is the cell, a part list or the schedule."""
    if cell_path == schedule_path == "-":
        raise click.UsageError("only one of CELL and SCHEDULE can be standard input")
    source = Source.read(cell_path)
    inputs: list[FilePath | None] = [cell_path, schedule_path, *source.part_lists]
    for output in filter(None, outputs):
        refuse_overwrite(output, filter(None, inputs))
    return source


def resolve_cell(source: Source, settings: Settings) -> Cell:
    """The cell, with its warnings on standard error."""
    cell = cell_with_origin(source, settings)
    print_diagnostics(cell.warnings)
    return cell
