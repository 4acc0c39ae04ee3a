"""A cell's text, parsed once and resolved under any settings."""

from typing import Self

from celllang.language.parser import parse_document
from celllang.language.part_list import include_part_lists
from celllang.language.resolver import Reading, Resolver
from celllang.language.values import Settings
from celllang.model.cell import Cell
from celllang.model.errors import CellError
from celllang.model.limits import MAX_CELL_BYTES
from celllang.text.files import FilePath, file_name, read_text


class Source:
    """Part lists are read at once, relative to `file`. Errors wait for `resolve`."""

    def __init__(self, text: str, file: str | None = None) -> None:
        self.document = parse_document(text, file)
        self.part_lists = include_part_lists(self.document)

    @classmethod
    def read(cls, path: FilePath) -> Self:
        return cls(read_text(path, MAX_CELL_BYTES, CellError), file_name(path))

    def resolve(self, settings: Settings | None = None) -> Reading:
        return Resolver(self.document, settings or {}).reading()


def load_cell(path: FilePath, settings: Settings | None = None) -> Cell:
    return Source.read(path).resolve(settings).cell


def parse_cell(text: str, settings: Settings | None = None, file: str | None = None) -> Cell:
    return Source(text, file).resolve(settings).cell
