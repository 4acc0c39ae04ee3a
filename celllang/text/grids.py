"""Delimited text as rows of cells, and back."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from celllang.model.errors import InputError
from celllang.text.numbers import decimal_text

Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells."""

Value = str | int | float | Fraction | None

_END = "\x1f"  # a last line, which an unclosed quote swallows
_DECLARED = re.compile(r'"?sep=(.)', re.IGNORECASE)
_CURLY_FIELD = re.compile(r"(?<![^,;\t|\n ])[“„]([^“”„\n]*)[”“](?![^,;\t|\n ])")
# A spreadsheet would run these. An apostrophe in front keeps them text.
_FORMULA = re.compile(r"'*\s*[-=+@]|'*[\t\r]")


class Typed(str):
    """A sheet's cell that holds a number, so that its point is surely a decimal point."""

    __slots__ = ()


def separators(text: str) -> str:
    """The separators worth trying: the one that a `sep=;` line declares, or the usual ones."""
    declared = _DECLARED.match(text)
    return declared[1] if declared and declared[1] != '"' else ",;\t| "


def split_rows(
    text: str, separator: str, file: str | None, error: type[InputError]
) -> Iterator[Row]:
    if '"' not in text and not text.isascii():
        text = _CURLY_FIELD.sub(r'"\1"', text)
    lines = io.StringIO(f"{text}\n{_END}")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells and _END in cells[-1] and cells[-1].endswith(_END):
                if cells == [_END]:
                    continue
                raise error.saying("a quote opens in this row and never closes", file, line)
            if cells:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        message = "a field in this row is too long; is a closing quote missing?"
        raise error.saying(message, file, line) from None


def csv_text(rows: Iterable[Iterable[Value]]) -> str:
    """Comma-separated rows, in which no text can turn into a formula. None is an empty cell."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_written, row) for row in rows)
    return text.getvalue()


def unguarded(cell: str) -> str:
    """The text that `csv_text` was given."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _written(value: Value) -> Value:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    return decimal_text(value) if isinstance(value, Fraction) else value
