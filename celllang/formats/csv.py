"""The `csv` form: one move a row."""

import re
from fractions import Fraction

from celllang.formats.fields import may_mean, read_moves
from celllang.formats.options import option
from celllang.formats.reading import Reading
from celllang.model.numbers import SECONDS
from celllang.model.ratios import exact
from celllang.model.schedule import FIELDS, FieldValue, Schedule
from celllang.text.grids import Value
from celllang.text.names import quoted
from celllang.text.tables import Table

_BLANKS = {"-", "\N{EN DASH}", "\N{EM DASH}", "n/a", "#n/a", "na", "nan", "null", "none"}


def read(reading: Reading, table: Table) -> Schedule:
    cycle_time = _claim(reading, table)
    columns = {field: table.column(field) for field in table.layout.columns}
    _refuse_near_misses(reading, table)
    for field in columns.keys() & {"end", "work", "operations", "robot", "serial", "lap"}:
        if blanks := _blanks(reading, set(columns[field])):
            columns[field] = ["" if text in blanks else text for text in columns[field]]
    operations = [names or None for names in columns["operations"]]
    return read_moves(reading, table.lines, columns, operations, cycle_time, table)


def rows(schedule: Schedule, with_claim: bool) -> list[list[Value]]:
    """A column for each field that some move has."""
    moves = [move.file_fields() for move in schedule.moves]
    header = [field for field in FIELDS if any(field in move for move in moves)]
    claim = {"cycle_time": schedule.cycle_time} if with_claim else {}
    body = ([*(_cell(move.get(field)) for field in header), *claim.values()] for move in moves)
    return [[*header, *claim], *body]


def _refuse_near_misses(reading: Reading, table: Table) -> None:
    """With its times ignored, a faulty schedule would be retimed and called valid."""
    for name, cells in table.ignored.items():
        are_times = len({cell for cell in cells if cell.lstrip("-")[:1].isdigit()}) > 1
        if "start" not in table.columns and are_times and may_mean(name, "start"):
            message = f'unknown column {quoted(name)}; call it "start", or remove it'
            message += f", or add {option('column', f'start={name.strip()}')}"
            reading.fail(message, table.lines[0])


def _blanks(reading: Reading, texts: set[str]) -> set[str]:
    """What people and programs write for no value, unless an operation is called so."""
    return {text for text in texts if text.lower() in _BLANKS and not reading.is_operation(text)}


def _cell(value: FieldValue | None) -> Value:
    # A lone `+` is no operations at all, since a blank leaves them open.
    return "+".join(value) or "+" if isinstance(value, tuple) else value


def _claim(reading: Reading, table: Table) -> Fraction | None:
    """A column that differs from row to row is some other cycle time, such as each part's."""
    claims = {line: _caption(reading, table, line, match) for line, match in table.captions.items()}
    column = dict(zip(table.column("cycle_time"), table.lines, strict=True))
    column.pop("", None)
    if len(column) == 1:
        [(text, line)] = column.items()
        [claims[line]] = exact(reading.numbers("cycle_time", [text], [line], table))
    if len(set(claims.values()) - {None}) > 1:
        reading.fail("two different cycle times are claimed; remove one", max(claims))
    return next(iter(claims.values()), None)


def _caption(reading: Reading, table: Table, line: int, match: re.Match[str]) -> Fraction | None:
    """The time in a row such as `Cycle time,46`."""
    number, unit = match["number"], match["unit"] or match["label_unit"]
    starts_in = SECONDS.get(table.units.get("start", ""))
    if not unit and reading.seconds and starts_in not in (None, reading.seconds):
        reading.fail("the starts are not in the cell's unit, so give the cycle time its own", line)
    is_typed = table.separator is None and "," not in number  # a sheet's point is a decimal point
    text = f"{number} {unit}" if unit else number
    return exact(reading.numbers("cycle_time", [text], [line], None if is_typed else table))[0]
