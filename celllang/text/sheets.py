"""Workbooks as rows of cells, and back. openpyxl is slow to import, so it is imported late."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from datetime import date, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import IO, Any, NamedTuple
from xml.etree.ElementTree import iterparse

from celllang.model.errors import InputError
from celllang.model.limits import MAX_FILE_BYTES, MAX_SHEET_CELLS, MAX_SHEET_ROWS, MAX_UNPACKING
from celllang.model.numbers import json_number
from celllang.text.decoding import tidy
from celllang.text.grids import Row, Typed, Value
from celllang.text.names import quoted

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx; .xls or one with a password

_Formats = dict[str, dict[tuple[int, int], str]]
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


class Sheet(NamedTuple):
    """A sheet's rows, and what else a person sees in it. Lines count from 1, and columns from 0."""

    rows: list[Row]
    formats: dict[tuple[int, int], str]  # but for the general one, by line and column
    merges: list[tuple[int, int, int]]  # the column, the first line and the last
    hidden: set[int]  # lines


def read_sheets(data: bytes, file: str | None, error: type[InputError]) -> dict[str, list[Row]]:
    """The rows of each visible sheet, by its name."""
    with _refusing_damage(data, file, error):
        return _values(data, file, error, None)


def read_workbook(data: bytes, file: str | None, error: type[InputError]) -> dict[str, Sheet]:
    """As `read_sheets`, with the looks of each, which take another pass."""
    from openpyxl.reader.excel import ExcelReader

    with _refusing_damage(data, file, error):
        formats: _Formats = defaultdict(dict)
        values = _values(data, file, error, formats)
        reader: Any = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        paths = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
        return {
            title: Sheet(
                rows, formats[title], *_merges_and_hidden(reader.archive.open(paths[title]))
            )
            for title, rows in values.items()
        }


def _merges_and_hidden(xml: IO[bytes]) -> tuple[list[tuple[int, int, int]], set[int]]:
    """openpyxl tells these only after it has made an object of every cell of every merged range."""
    from openpyxl.worksheet.cell_range import CellRange

    merges, hidden, line = [], set(), 0
    for _, element in iterparse(xml):
        if element.tag.endswith("}row"):
            line = int(float(element.get("r", line + 1)))
            if element.get("hidden") in ("1", "true"):
                hidden.add(line)
        elif element.tag.endswith("}mergeCell"):
            cells = CellRange(element.get("ref", ""))
            merges.append((cells.min_col - 1, cells.min_row, cells.max_row))
        element.clear()
    return merges, hidden


def format_literals(number_format: str) -> str:
    """The text that a format such as `0.0 "min"` shows beside a number."""
    pieces = _LITERAL.findall(number_format.partition(";")[0])
    return "".join(in_quotes + escaped for in_quotes, escaped in pieces)


def format_codes(number_format: str) -> str:
    """The rest of the format."""
    return _LITERAL.sub("", number_format.partition(";")[0])


@contextmanager
def _refusing_damage(data: bytes, file: str | None, error: type[InputError]) -> Iterator[None]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than an entry declares.
            size = sum(entry.file_size for entry in archive.infolist())
        if size > min(MAX_FILE_BYTES, MAX_UNPACKING * max(len(data), 10_000)):
            limit = f"{MAX_FILE_BYTES / 1e6:g} MB, or {MAX_UNPACKING} times its packed size"
            raise error.saying(f"unpacked, the workbook is over the limit of {limit}", file)
        # openpyxl warns of the extensions that it drops, and prints a line about a damaged style.
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            yield
    except InputError:
        raise
    except Exception:  # a damaged workbook makes openpyxl raise nearly anything
        message = "this is not a readable workbook; save it as .xlsx or CSV, with no password"
        raise error.saying(message, file) from None


def workbook_bytes(rows: Iterable[Iterable[Value]], title: str) -> bytes:
    """One sheet, in which no text can turn into a formula."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)

    def written(value: Value) -> object:
        if not isinstance(value, str):
            return json_number(value) if isinstance(value, Fraction) else value
        if ILLEGAL_CHARACTERS_RE.search(value):
            raise InputError.saying(f"a sheet cannot hold the control character in {quoted(value)}")
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"
        return cell

    for row in [[written(value) for value in row] for row in rows]:
        sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _values(
    data: bytes, file: str | None, error: type[InputError], formats: _Formats | None
) -> dict[str, list[Row]]:
    sheets: dict[str, list[Row]] = {}
    formulas: dict[tuple[str, int], list[str]] = {}
    for title, number, cells in _rows(data, file, error, results=False):
        texts = [_text(cell) for cell in cells]
        if any(texts):
            sheets.setdefault(title, []).append((number, texts))
        if any(cell.data_type == "f" for cell in cells):
            formulas[title, number] = texts
        if formats is not None:
            styles = ((at, cell.number_format) for at, cell in enumerate(cells) if texts[at])
            formats[title] |= {(number, at): style for at, style in styles if style != "General"}
    # A formula with no stored result stays as its text, lest it pass for an empty cell.
    for title, number, cells in _rows(data, file, error, results=True) if formulas else ():
        for column, cell in enumerate(cells if (title, number) in formulas else ()):
            if cell.value is not None or cell.data_type != "n":
                formulas[title, number][column] = _text(cell)
    return sheets


def _rows(
    data: bytes, file: str | None, error: type[InputError], results: bool
) -> Iterator[tuple[str, int, tuple[Any, ...]]]:
    from openpyxl import load_workbook

    book: Any = load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)
    size = 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # many programs declare them wrongly
        for number, cells in enumerate(sheet.iter_rows(), 1):
            size += len(cells) + 1
            if size > MAX_SHEET_CELLS or number > MAX_SHEET_ROWS:
                limit = f"{MAX_SHEET_ROWS:,} rows or {MAX_SHEET_CELLS:,} cells"
                raise error.saying(f"the workbook is over the limit of {limit}", file)
            if cells:
                yield sheet.title, number, cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in (cell.number_format or "") and "%" in format_codes(cell.number_format):
            return f"{Decimal(f'{value * 100:.15g}'):f}%"
        return Typed(repr(value).removesuffix(".0"))
    if isinstance(value, timedelta):
        minutes, rest = divmod(value, timedelta(minutes=1))
        return f"{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}.{rest.microseconds:06}"
    return value.isoformat() if isinstance(value, date | time) else tidy(str(value))
