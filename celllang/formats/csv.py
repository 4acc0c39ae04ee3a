"""The `csv` form: one move a row."""

from fractions import Fraction

from celllang.formats.fields import MOVES, exact, move_fields, read_moves
from celllang.formats.reading import Reading
from celllang.model.schedule import Schedule
from celllang.text.grids import Value
from celllang.text.tables import Table


def read(reading: Reading, table: Table) -> Schedule:
    cycle_time = _claim(reading, table)
    columns = {field: table.column(field) for field in MOVES.columns}
    operations = [names or None for names in columns["operations"]]
    moves = read_moves(reading, table.lines, columns, operations, table)
    return Schedule(moves=moves, cycle_time=cycle_time, file=reading.file)


def rows(schedule: Schedule) -> list[list[Value]]:
    """A column for each field that some move has."""
    moves = [move_fields(move) for move in schedule.moves]
    header = [field for field in MOVES.columns if any(field in move for move in moves)]
    return [[*header], *([_cell(move.get(field)) for field in header] for move in moves)]


def _cell(value: str | Fraction | tuple[str, ...] | None) -> Value:
    # A lone `+` is no operations at all, since a blank leaves them open.
    return "+".join(value) or "+" if isinstance(value, tuple) else value


def _claim(reading: Reading, table: Table) -> Fraction | None:
    """A column that differs from row to row is some other cycle time, such as each part's."""
    claims = dict(zip(table.column("cycle_time"), table.lines, strict=True))
    claims.pop("", None)
    if len(claims) != 1:
        return None
    return exact(reading.numbers("cycle_time", list(claims), claims.values(), table))[0]
