"""The fields of a move, which JSON and CSV share."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain

from celllang.formats.clock import clock_times, is_clock
from celllang.formats.reading import Ratio, Reading
from celllang.model.cell import Cell
from celllang.model.limits import MAX_MOVES
from celllang.model.schedule import Move, Schedule
from celllang.text.headers import SECONDS, Layout, heading, misspells
from celllang.text.tables import Table

PART_NAMES = (
    *("part type", "part name", "part id", "part no", "part number", "parts"),
    *("product", "job", "job id", "workpiece", "item", "piece", "component", "sku"),
)
_UNIT = "|".join(SECONDS)
_CLAIM = re.compile(
    rf"cycle[-_\s]?time(?:[_\s]*(?:in\s)?[(\[]?(?P<label_unit>{_UNIT})[)\]]?)?[:=,;\s]+"
    rf"(?P<number>\d[\d.,/\s]*?)\s*(?P<unit>{_UNIT})?",
    re.IGNORECASE,
)
MOVES = Layout(
    {
        "part": (*PART_NAMES, "type", "name"),
        "from": (
            *("from station", "source", "source station", "src", "origin"),
            *("pick from", "pick at", "pick station", "pickup", "from machine", "pick"),
            *("from location", "from position", "from tank", "source machine", "pick location"),
        ),
        "to": (
            *("to station", "target", "target station", "destination", "destination station"),
            *("dest", "dst", "place at", "place on", "place station", "dropoff", "to machine"),
            *("place", "to location", "to position", "to tank", "target machine"),
            *("destination machine", "place location"),
        ),
        "start": (
            *("start time", "starts", "start at", "started", "starting time", "t start"),
            *("starts at", "started at", "pick start", "start of pick", "move start"),
            *("begin", "begin time", "begins", "pick begins", "pick time", "pickup time"),
            *("departure", "departure time", "depart", "time", "timestamp", "t", "t0", "at"),
        ),
        "end": (
            *("end time", "ends", "t end", "end at", "ends at", "ended", "ended at"),
            *("place end", "end of place", "move end", "place ends"),
            *("finish", "finish time", "finished", "place time", "stop", "stop time"),
        ),
        "work": ("work time", "share", "work share", "allocation"),
        "operations": ("ops",),
        "cycle_time": (),
    },
    required=("from", "to"),
    caption=_CLAIM,
)
TRACING = {
    "robot": ("robot name", "robot id", "hoist", "crane", "transporter", "gantry"),
    "serial": ("serial no", "serial number", "serial id", "sn"),
    "lap": ("laps",),
}
_TRACED_MOVES = MOVES._replace(columns={**MOVES.columns, **TRACING})
FIELDS = ("part", "from", "to", "start", "end", "work", "operations", *TRACING)
TOO_MANY = f"the schedule is over the limit of {MAX_MOVES:,} moves"


def moves_layout(cell: Cell) -> Layout:
    """A file for a plain cell may have a column called `robot` or `serial` that means nothing."""
    return _TRACED_MOVES if cell.uses_serials else MOVES


def read_moves(
    reading: Reading,
    lines: Sequence[int | None],
    columns: Mapping[str, Sequence[str]],
    operations: Sequence[str | Sequence[str] | None],
    table: Table | None = None,
) -> tuple[Move, ...]:
    """Moves from a column of text for each field, in which a blank is a field left out."""
    for field in ("from", "to") if reading.only_part else ("part", "from", "to"):
        if "" in columns[field]:
            reading.fail(f'this move has no "{field}"', lines[columns[field].index("")])
    _check_starts(reading, lines, columns["start"], columns["end"])
    parts = reading.names(reading.part, columns["part"], lines)
    parts = [part or reading.only_part or "" for part in parts]
    sources = reading.names(reading.station, columns["from"], lines)
    targets = reading.names(reading.station, columns["to"], lines)
    if is_clock(columns["start"]):
        texts = list(chain(*zip(columns["start"], columns["end"], strict=True)))
        both = clock_times(
            reading, texts, [line for line in lines for _ in range(2)], in_order=False
        )
        starts, ends = both[::2], both[1::2]
    else:
        starts = reading.numbers("start", columns["start"], lines, table)
        ends = reading.numbers("end", columns["end"], lines, table)
    work = reading.numbers("work", columns["work"], lines, table)
    done = [
        None if names is None else reading.operations(part, names, line)
        for part, names, line in zip(parts, operations, lines, strict=True)
    ]
    traces: list[Sequence[object]] = []
    if reading.cell.uses_serials:
        traces += (
            [name or None for name in reading.names(reading.robot, columns["robot"], lines)],
            [serial or None for serial in columns["serial"]],
            reading.laps(columns["lap"], lines),
        )
    reading.check()
    times = map(exact, (starts, ends, work))
    return tuple(map(Move, parts, sources, targets, *times, done, lines, *traces))


def may_mean(name: str, field: str) -> bool:
    """Whether an unknown key or heading is too like a missing field to be ignored."""
    key = heading(name).key
    return misspells(key, heading(field).key) or (field == "start" and field in key)


def exact(ratios: Sequence[Ratio | None]) -> list[Fraction | None]:
    return [Fraction(*value) if value else None for value in ratios]


def move_fields(move: Move) -> dict[str, str | int | Fraction | tuple[str, ...]]:
    """The fields that a move has, by their names in a file."""
    values = (move.part, move.source, move.target, move.start, move.end, move.work, move.operations)
    fields = zip(FIELDS, (*values, move.robot, move.serial, move.lap), strict=True)
    return {name: value for name, value in fields if value is not None}


def robot_order(schedule: Schedule) -> list[Move]:
    return sorted(schedule.moves, key=lambda move: move.start or 0)


def _check_starts(
    reading: Reading, lines: Sequence[int | None], starts: Sequence[str], ends: Sequence[str]
) -> None:
    if "" in starts and (any(starts) or any(ends)):
        message = 'this move has no "start"; give every move one, or give no times at all'
        reading.fail(message, lines[starts.index("")])
