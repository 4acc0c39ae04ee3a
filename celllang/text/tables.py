"""A user's table, from CSV or a workbook: the header found, and the clutter around it dropped."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import compress, islice
from operator import itemgetter

from celllang.model.errors import InputError
from celllang.model.limits import MAX_FILE_BYTES, MAX_TABLE_CELLS
from celllang.model.numbers import SECONDS
from celllang.text.bulk import Middle, plain_middle
from celllang.text.decoding import decode
from celllang.text.files import FilePath, file_name, read_bytes
from celllang.text.grids import Row, Typed, split_rows, unguarded
from celllang.text.headers import Layout, heading
from celllang.text.heads import headers_in, heads_of, no_header
from celllang.text.names import quoted
from celllang.text.numbers import Mark, NumberError, decimal_mark, parse_number, with_point
from celllang.text.sheets import WORKBOOK_MARKS, read_sheets

_CAPTION_WITHIN = 20  # rows of the end
_WITNESSES = 1000  # numbers that are asked which decimal mark the table uses
_RULE = re.compile(r"[-=:+| ]*|```.*")
_DATE_AND_TIME = re.compile(r"\[?\d+[-./]\w+[-./]\d+ \d+:\d\d")
_TOTALS = ("total", "totals", "sum", "grandtotal")


@dataclass
class Table:
    """The data rows, column by column. Cells are text without padding."""

    layout: Layout
    file: str | None
    separator: str | None  # None for a sheet
    lines: list[int]  # of each row in the user's file
    columns: dict[str, list[str]]  # those that the header has
    units: dict[str, str]  # where the header gives one: a key of SECONDS, or `%`
    ignored: dict[str, list[str]]  # the other headings, each with its first and last cell
    captions: dict[int, re.Match[str]]  # by line
    headings: dict[str, str] = field(default_factory=dict)  # of the columns, as written

    def column(self, name: str) -> list[str]:
        """A column that the header lacks is blank."""
        return self.columns.get(name) or [""] * len(self.lines)

    def where(self, keep: Sequence[bool]) -> "Table":
        columns = {name: list(compress(cells, keep)) for name, cells in self.columns.items()}
        return replace(self, lines=list(compress(self.lines, keep)), columns=columns)

    def number(self, text: str) -> Fraction:
        """A cell's exact value. Raises NumberError."""
        return parse_number(self.with_point(text))

    def with_point(self, text: str) -> str:
        """A cell's number with a decimal point and no thousands marks. Raises NumberError."""
        if (text.isdigit() and text.isascii()) or isinstance(text, Typed):
            return text
        return with_point(text, self._decimal_mark, "," if self.separator == ";" else ".")

    @cached_property
    def _decimal_mark(self) -> Mark | None:
        shown = (
            decimal_mark(cell.rstrip("% "))
            for column in self.columns.values()
            for cell in column
            if ("." in cell or "," in cell) and not isinstance(cell, Typed)
        )
        marks = set(islice(filter(None, shown), _WITNESSES))
        return marks.pop() if len(marks) == 1 else None


def read_table(path: FilePath, layout: Layout, error: type[InputError] = InputError) -> Table:
    """The table in a CSV file or a workbook."""
    file = file_name(path)
    return find_table(read_source(path, error), [layout], file, error)


def read_source(path: FilePath, error: type[InputError]) -> str | dict[str, list[Row]]:
    """A file's text, or a workbook's sheets."""
    data = read_bytes(path, MAX_FILE_BYTES, error)
    if not data.startswith(WORKBOOK_MARKS):
        return decode(data, file_name(path), error)
    return read_sheets(data, file_name(path), error)


def find_table(
    source: str | dict[str, list[Row]],
    layouts: Sequence[Layout],
    file: str | None,
    error: type[InputError],
) -> Table:
    """The table that has one of the layouts, in delimited text or among a workbook's sheets."""
    heads = heads_of(source)
    found = headers_in(heads, layouts)
    if not found:
        raise no_header(heads, layouts, file, error)
    if isinstance(source, str):
        separator = min(found, key=lambda name: found[name][0])
        line, layout = found[separator]
        if source.count("\n", 0, -1) + 1 - line > layout.most_rows:
            raise error.saying(f"the table is over the limit of {layout.most_rows:,} rows", file)
        if source.count(separator) > MAX_TABLE_CELLS:
            raise error.saying(f"the table is over the limit of {MAX_TABLE_CELLS:,} cells", file)
        # To tell a row of totals takes all the rows above it.
        may_sum = any(word in source[-2000:].lower() for word in _TOTALS)
        middle = None if may_sum else plain_middle(source, separator, line)
        rows = split_rows(middle.around if middle else source, separator, file, error)
        return _table(rows, line, layout, separator, file, error, middle)
    if len(found) > 1:
        sheets = " and ".join(map(quoted, found))
        raise error.saying(f"the sheets {sheets} each hold such a table; hide all but one", file)
    [(title, header)] = found.items()
    return _table(iter(source[title]), *header, None, file, error)


def _table(
    rows: Iterator[Row],
    header_line: int,
    layout: Layout,
    separator: str | None,
    file: str | None,
    error: type[InputError],
    middle: Middle | None = None,
) -> Table:
    above = []
    while (first := next(rows))[0] != header_line:
        above.append(first)
    header = first[1]
    places = {}
    for name, (index, *others) in layout.match(header).items():
        if others:
            message = f"two columns are called {quoted(header[index].strip())}; rename one"
            raise error.saying(message, file, header_line)
        places[name] = index
    needed = [places[name] for name in layout.required]
    data = [
        row
        for row in rows
        if row[1] != header and (row[1][0][:1].isalnum() or not _is_clutter(row[1], needed))
    ]
    captions = _captions(layout, above + data[-_CAPTION_WITHIN:])
    data[-_CAPTION_WITHIN:] = [row for row in data[-_CAPTION_WITHIN:] if row[0] not in captions]
    del data[_footnotes_at(data) :]
    if separator == " " and any(len(cells) > len(header) for _, cells in data):
        data = [(line, _with_whole_stamp(cells)) for line, cells in data]
    if separator == "," and max(map(len, map(itemgetter(1), data)), default=0) > len(header):
        _refuse_split_numbers(data, len(header), places.values(), file, error)
    units = {name: unit for name, at in places.items() if (unit := heading(header[at]).unit)}
    if data and (below := _units(data[0][1])):
        units |= {name: below[at] for name, at in places.items() if at in below}
        del data[0]
    if data and _is_total(data, needed):
        del data[-1]
    lines, body = list(map(itemgetter(0), data)), list(map(itemgetter(1), data))
    del data
    columns = {name: _column(body, at, separator) for name, at in places.items()}
    if middle:
        cut = bisect_left(lines, middle.lines.start)
        lines[cut:cut] = middle.lines
        for name, at in places.items():
            columns[name][cut:cut] = middle.column(at)
    unused = (at for at in range(len(header)) if at not in places.values())
    ignored = {header[at]: _column(body[:1] + body[-1:], at, separator) for at in unused}
    headings = {name: header[at].strip() for name, at in places.items()}
    return Table(layout, file, separator, lines, columns, units, ignored, captions, headings)


def _captions(layout: Layout, rows: list[Row]) -> dict[int, re.Match[str]]:
    if layout.caption is None:
        return {}
    texts = ((line, "\t".join(filter(None, map(str.strip, cells)))) for line, cells in rows)
    matches = ((line, layout.caption.fullmatch(text)) for line, text in texts if len(text) < 100)
    return {line: match for line, match in matches if match}


def _column(rows: list[list[str]], at: int, separator: str | None) -> list[str]:
    try:
        cells = list(map(itemgetter(at), rows))
    except IndexError:
        cells = [row[at] if at < len(row) else "" for row in rows]
    if separator is None:
        return [cell if isinstance(cell, Typed) else cell.strip() for cell in cells]
    return list(map(str.strip, map(unguarded, cells) if "'" in "".join(cells) else cells))


def _is_clutter(cells: list[str], needed: list[int]) -> bool:
    """An empty row, a ruled line or a comment."""
    if cells[0].startswith("#"):
        return not all(at < len(cells) and cells[at].strip() for at in needed)
    return all(_RULE.fullmatch(cell.strip()) for cell in cells)


def _footnotes_at(data: list[Row]) -> int:
    """Where the closing sentences begin. With no gap above, one may be a part's long name."""
    found, at = len(data), len(data) - 1
    while at > 0 and _is_sentence(data[at][1]):
        if data[at][0] > data[at - 1][0] + 1:
            found = at
        at -= 1
    return found


def _is_sentence(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return len(filled) == 1 and sum(word.strip(".:").isalpha() for word in filled[0].split()) > 2


def _with_whole_stamp(cells: list[str]) -> list[str]:
    """Between spaces, a date and its time of day fall apart."""
    for at in range(1, len(cells)):
        if _DATE_AND_TIME.match(stamp := f"{cells[at - 1]} {cells[at]}"):
            return [*cells[: at - 1], stamp, *cells[at + 1 :]]
    return cells


def _units(cells: list[str]) -> dict[int, str]:
    """The units in a row that holds nothing else."""
    words = {at: word for at, cell in enumerate(cells) if (word := cell.strip("()[]- ").lower())}
    return words if all(word in SECONDS or word == "%" for word in words.values()) else {}


def _is_total(data: list[Row], needed: list[int]) -> bool:
    """Whether the last row is called a total, and either is no full row or does hold a sum."""
    last = data[-1][1]
    if heading(next(filter(None, last), "")).key not in _TOTALS:
        return False
    if not all(at < len(last) and last[at].strip() for at in needed):
        return True
    for at in needed:
        with suppress(NumberError, IndexError):
            *terms, total = (parse_number(row[at].replace(",", ".")) for _, row in data)
            if terms and abs(sum(map(float, terms)) - float(total)) < 1e-6:
                return True
    return False


def _refuse_split_numbers(
    data: list[Row], width: int, places: Iterable[int], file: str | None, error: type[InputError]
) -> None:
    """An unquoted `12,5` between commas is two fields, and would be read as 12."""
    all_wider = all(len(cells) > width for _, cells in data)
    for line, cells in data:
        if len(cells) <= width or (all_wider and not any(cells[width:])):
            continue
        for at in places:
            whole, rest = cells[at].strip(), cells[at + 1].strip("% ")
            if whole.isdigit() and rest.isdigit():
                message = (
                    f"this row has more fields than the header; if {whole},{rest} "
                    "is one number, put it in quotes or use a decimal point"
                )
                raise error.saying(message, file, line)
