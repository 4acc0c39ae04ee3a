"""A part list's file: its table, with every column, and what a workbook shows besides."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from pathlib import Path

from celllang.language.part_list.headings import USUAL, WIDER
from celllang.model.errors import CellError
from celllang.model.limits import MAX_FILE_BYTES, MAX_PARTS
from celllang.text.decoding import decode
from celllang.text.files import file_name, read_bytes
from celllang.text.grids import Row, Typed, split_rows, unguarded
from celllang.text.sheets import WORKBOOK_MARKS, Sheet, read_workbook
from celllang.text.tables import Table, find_table


class Listing:
    """Columns are known by their place. Raises CellError."""

    def __init__(self, path: Path) -> None:
        self.file = file_name(path)
        data = read_bytes(path, MAX_FILE_BYTES, CellError)
        if data.startswith(WORKBOOK_MARKS):
            book = read_workbook(data, self.file, CellError)
            self.table = self._find({title: sheet.rows for title, sheet in book.items()})
            sheets = list(book.values())
        else:
            text = decode(data, self.file, CellError)
            self.table = self._find(text)
            rows = split_rows(text, self.table.separator or ",", self.file, CellError)
            sheets = [Sheet(list(rows), {}, [], set())]
        self.lines = self.table.lines
        self._sheet, (self.header_line, self.header) = self._header_in(sheets)
        self.places = {
            field: at for field, (at, *_) in self.table.layout.match(self.header).items()
        }
        self.hidden = [line for line in self.lines if line in self._sheet.hidden]
        by_line = dict(self._sheet.rows)
        self._rows = [by_line[line] for line in self.lines]

    def column(self, at: int) -> list[str]:
        """A merged cell counts for each of its rows."""
        cells = [self._text(row[at]) if at < len(row) else "" for row in self._rows]
        for first, end in self._merged(at):
            cells[first:end] = [cells[first]] * (end - first)
        return cells

    def formats(self, at: int) -> list[str]:
        formats = [self._sheet.formats.get((line, at), "") for line in self.lines]
        for first, end in self._merged(at):
            formats[first:end] = [formats[first]] * (end - first)
        return formats

    def take(self, field: str, at: int) -> None:
        """Read the field from that column."""
        self.places[field] = at
        self.table = replace(self.table, columns={**self.table.columns, field: self.column(at)})

    def unused(self) -> list[int]:
        """The columns that hold something, and give no field."""
        filled = {at for row in self._rows for at, cell in enumerate(row) if cell.strip()}
        return sorted(filled - set(self.places.values()))

    def heading(self, at: int) -> str:
        return self.header[at].strip() if at < len(self.header) else ""

    def _find(self, source: str | dict[str, list[Row]]) -> Table:
        try:
            table = find_table(source, [USUAL], self.file, CellError)
        except CellError:
            table = find_table(source, [WIDER], self.file, CellError)
        if not table.lines:
            raise CellError.saying("there is a header, but no parts")
        if len(table.lines) > MAX_PARTS:
            raise CellError.saying(f"the list passes the limit of {MAX_PARTS:,} parts")
        return table

    def _header_in(self, sheets: list[Sheet]) -> tuple[Sheet, Row]:
        layout = self.table.layout
        return next(
            (sheet, row)
            for sheet in sheets
            for row in sheet.rows[: self.lines[0]]
            if layout.match(row[1]).keys() == self.table.columns.keys()
        )

    def _merged(self, at: int) -> list[tuple[int, int]]:
        """The slices of rows that share a cell of this column."""
        spans = ((first, last) for column, first, last in self._sheet.merges if column == at)
        slices = ((bisect_left(self.lines, a), bisect_right(self.lines, b)) for a, b in spans)
        return [(first, end) for first, end in slices if first < end]

    def _text(self, cell: str) -> str:
        if isinstance(cell, Typed):
            return cell
        return (unguarded(cell) if self.table.separator else cell).strip()
