"""Workbooks as rows of cells, and back. openpyxl is slow to import, so it is imported late."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from datetime import date, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from celllang.model.errors import InputError
from celllang.model.limits import MAX_FILE_BYTES, MAX_SHEET_CELLS, MAX_SHEET_ROWS, MAX_UNPACKING
from celllang.model.numbers import json_number
from celllang.text.decoding import tidy
from celllang.text.grids import Row, Typed, Value
from celllang.text.names import quoted


def read_sheets(data: bytes, file: str | None, error: type[InputError]) -> dict[str, list[Row]]:
    """The rows of each visible sheet, by its name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than an entry declares.
            size = sum(entry.file_size for entry in archive.infolist())
        if size > min(MAX_FILE_BYTES, MAX_UNPACKING * max(len(data), 10_000)):
            limit = f"{MAX_FILE_BYTES / 1e6:g} MB, or {MAX_UNPACKING} times its packed size"
            raise error.saying(f"unpacked, the workbook is over the limit of {limit}", file)
        # openpyxl warns of the extensions that it drops, and prints a line about a damaged style.
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            return _values(data, file, error)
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


def _values(data: bytes, file: str | None, error: type[InputError]) -> dict[str, list[Row]]:
    sheets: dict[str, list[Row]] = {}
    formulas: dict[tuple[str, int], list[str]] = {}
    for title, number, cells in _rows(data, file, error, results=False):
        texts = [_text(cell) for cell in cells]
        if any(texts):
            sheets.setdefault(title, []).append((number, texts))
        if any(cell.data_type == "f" for cell in cells):
            formulas[title, number] = texts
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
        if "%" in (cell.number_format or ""):
            return f"{Decimal(f'{value * 100:.15g}'):f}%"
        return Typed(repr(value).removesuffix(".0"))
    if isinstance(value, timedelta):
        minutes, rest = divmod(value, timedelta(minutes=1))
        return f"{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}.{rest.microseconds:06}"
    return value.isoformat() if isinstance(value, date | time) else tidy(str(value))
