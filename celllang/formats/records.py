"""Whatever a Python user holds, as a checked schedule."""

from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from itertools import islice
from numbers import Real
from os import PathLike
from typing import Any

from celllang.formats.fields import TOO_MANY
from celllang.formats.layouts import events_layout, moves_layout
from celllang.formats.options import ReadOptions
from celllang.formats.readers import read_any, read_schedule, resolve_names
from celllang.formats.reading import Reading
from celllang.model.cell import Cell
from celllang.model.errors import ScheduleError
from celllang.model.limits import MAX_MOVES
from celllang.model.result import Result
from celllang.model.schedule import Move, Schedule
from celllang.text.grids import Row, Typed

_TAKEN = (
    "a schedule, a result, a path, a dict in the JSON form, a list of dicts or of moves, "
    "or a DataFrame"
)
_MISSING = ("nan", "NaT", "<NA>")  # as numpy and pandas print them


def as_schedule(cell: Cell, given: object, options: ReadOptions | None = None) -> Schedule:
    """Rows may be moves or a log's events. Raises ScheduleError, which says what is taken."""
    if isinstance(given, str | PathLike):
        return read_schedule(cell, given, None, options)
    if isinstance(given, Result):
        if given.schedule is None:
            raise ScheduleError.saying(f"this result holds no schedule: it is {given.status}")
        given = given.schedule
    if isinstance(given, Schedule | Mapping):
        return resolve_names(cell, given, options)
    rows = _rows(given)
    if rows and all(isinstance(row, Move) for row in rows):
        return resolve_names(cell, Schedule(moves=tuple(rows)), options)
    records = [_record(row, number) for number, row in enumerate(rows, 1)]
    reading = Reading(cell, None, options)
    keys = list(dict.fromkeys(key for record in records for key in record))
    of_moves, of_events = moves_layout(reading).match(keys), events_layout(reading).match(keys)
    if "action" in of_events and not of_moves.keys() >= {"from", "to"}:
        return read_any(reading, {"": _sheet(keys, records)}, "log")
    # As in a table, a column with one value is the claim.
    claims = [record.get(keys[at]) for at in of_moves.get("cycle_time", ()) for record in records]
    claimed = {str(claim) for claim in claims if claim is not None}
    claim = claimed.pop() if len(claimed) == 1 else None
    return resolve_names(cell, {"cycle_time": claim, "moves": records}, options)


def _rows(given: Any) -> list[Any]:
    if hasattr(given, "columns") and hasattr(given, "to_dict"):
        if len(set(given.columns)) < len(given.columns):
            raise ScheduleError.saying("two of these columns have one name; rename one")
        if any(getattr(getattr(given, "index", None), "names", ())):
            given = given.reset_index(drop=set(given.index.names) <= set(given.columns))
        given = given.to_dicts() if hasattr(given, "to_dicts") else given.to_dict("records")
    if not isinstance(given, Iterable) or isinstance(given, bytes | Cell):
        kind = "None" if given is None else type(given).__name__
        raise ScheduleError.saying(f"there is no schedule in {kind}; give {_TAKEN}")
    rows = list(islice(given, 2 * MAX_MOVES + 1))
    if len(rows) > 2 * MAX_MOVES:
        raise ScheduleError.saying(TOO_MANY)
    return rows


def _record(row: Any, number: int) -> dict[str, Any]:
    if isinstance(row, Move):
        return {**row.file_fields()}
    if hasattr(row, "_asdict"):
        row = row._asdict()
    if not isinstance(row, Mapping):
        message = f'move {number} is {row!r:.60}, and no dict with "part", "from" and "to"'
        raise ScheduleError.saying(f"{message}; give {_TAKEN}")
    return {str(key): _plain(value) for key, value in row.items()}


def _plain(value: Any) -> object:
    """A blank turns a column of whole numbers, such as laps or numbered parts, into floats."""
    if value is None or isinstance(value, str | int | list | tuple):
        return value
    if getattr(value, "ndim", 0):
        return value.tolist()
    if (text := str(value)) in _MISSING:
        return None
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.9f} s"
    if isinstance(value, date | time):
        return value.isoformat()
    return Typed(text.removesuffix(".0")) if isinstance(value, Real) else value


def _sheet(keys: list[str], records: list[dict[str, Any]]) -> list[Row]:
    """The rows count from 1."""

    def text(value: object) -> str:
        return value if isinstance(value, str) else "" if value is None else str(value)

    rows = ([text(record.get(key)) for key in keys] for record in records)
    return list(enumerate([keys, *rows]))
