"""A robot program as users hold it: by name, and possibly wrong."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from datetime import UTC, datetime, timedelta, timezone
from fractions import Fraction
from itertools import repeat
from operator import attrgetter
from typing import Any, NamedTuple

from pydantic import ConfigDict
from pydantic.dataclasses import dataclass

from celllang.model.base import Frozen
from celllang.model.cell import Cell
from celllang.model.errors import Diagnostic
from celllang.model.numbers import json_number

FORMAT = "celllang-schedule/1"
FIELDS = ("part", "from", "to", "start", "end", "work", "operations", "robot", "serial", "lap")
_FIELD_VALUES = attrgetter("part", "source", "target", *FIELDS[3:])

FieldValue = str | int | Fraction | tuple[str, ...]


# A slotted dataclass, since a log can hold hundreds of thousands of moves.
@dataclass(frozen=True, slots=True, config=ConfigDict(defer_build=True))
class Move:
    """One loaded move. `source` and `target` are `from` and `to` in files."""

    part: str
    source: str
    target: str
    start: Fraction | None = None
    end: Fraction | None = None
    work: Fraction | None = None
    operations: tuple[str, ...] | None = None
    line: int | None = None  # the line or row of the user's file
    robot: str | None = None
    serial: str | None = None
    lap: int | None = None
    gripper: str | None = None  # as a log names it
    turns: tuple[int, int] | None = None  # of its pick and its place, among a log's actions

    def file_fields(self) -> dict[str, FieldValue]:
        """The fields that it has, by their names in a file."""
        values = zip(FIELDS, _FIELD_VALUES(self), strict=True)
        return {name: value for name, value in values if value is not None}


class _Draft:
    """A `Move` whose fields can still be set."""

    __slots__ = tuple(field.name for field in fields(Move))


def moves_from_columns(columns: Mapping[str, Iterable[Any]]) -> tuple[Move, ...]:
    """From a column for each field that they have. Unchecked, which is ten times as quick."""
    moves = []
    for row in zip(*(columns.get(name, repeat(None)) for name in _Draft.__slots__), strict=False):
        move: Any = _Draft()
        (
            move.part, move.source, move.target, move.start, move.end, move.work, move.operations,
            move.line, move.robot, move.serial, move.lap, move.gripper, move.turns,
        ) = row  # fmt: skip
        move.__class__ = Move
        moves.append(move)
    return tuple(moves)


class GripperFault(Frozen):
    """A log's event that does not fit the gripper.

    That is a pick with a full gripper, a place with an empty one, or a place that names another
    part than `held`. With `at_edge` it places a part that was in hand when the log began, or picks
    one that is still in hand at its end, which a finite run may well have.
    """

    is_pick: bool
    part: str | None
    station: str
    time: Fraction  # 0 in a log with no times
    line: int | None = None
    held: str | None = None  # the part in the gripper
    held_from: str | None = None  # where it was picked
    at_edge: bool = False
    robot: str | None = None
    serial: str | None = None
    lap: int | None = None
    gripper: str | None = None
    turn: int | None = None  # among the log's actions
    held_serial: str | None = None


class SkippedEvent(NamedTuple):
    """A log's row that is neither a pick nor a place, such as an alarm."""

    time: Fraction
    text: str
    line: int | None = None


class WallClock(NamedTuple):
    """What the times of a log were before they became numbers in the cell's unit."""

    zero: datetime  # the moment of time 0, with the zone if one is known
    has_date: bool  # or else only the time of day means anything
    seconds_per_unit: Fraction
    changes: tuple[tuple[Fraction, timedelta], ...] = ()  # from when the stamps have a new offset

    def show(self, time: Fraction) -> str:
        since = timedelta(seconds=float(time * self.seconds_per_unit))
        offsets = (timezone(offset) for at, offset in self.changes[::-1] if at <= time)
        zone = next(offsets, self.zero.tzinfo)
        # By way of UTC, since Python adds to the clock's face, which summer time turns.
        moment = (self.zero.astimezone(UTC) + since).astimezone(zone) if zone else self.zero + since
        text = f"{moment:%Y-%m-%d %H:%M:%S}" if self.has_date else f"{moment:%H:%M:%S}"
        return text + f".{moment.microsecond // 1000:03}".rstrip("0").rstrip(".")


class Schedule(Frozen):
    """The loaded moves of one cycle, as listed. Either every move has a start, or none has."""

    moves: tuple[Move, ...]
    cycle_time: Fraction | None = None
    gripper_faults: tuple[GripperFault, ...] = ()
    file: str | None = None
    warnings: tuple[Diagnostic, ...] = ()  # of what was passed over in reading the file
    tolerance: Fraction | None = None  # as the user gave it with the file
    tick: Fraction | None = None  # the last digit of a log's clock times, in the cell's unit
    clock: WallClock | None = None
    skipped: tuple[SkippedEvent, ...] = ()
    # A log did not say which of several parts in hand a place put down, so any that fits will do.
    is_pairing_open: bool = False
    is_batch: bool = False  # It says that it goes once, from an empty cell to an empty cell.

    @property
    def is_timed(self) -> bool:
        return bool(self.moves) and self.moves[0].start is not None

    def to_records(self) -> list[dict[str, Any]]:
        """A dict for each move, with the keys of the JSON form and plain numbers."""
        return [
            {name: _plain(value) for name, value in move.file_fields().items()}
            for move in self.moves
        ]

    def as_cycle(self, cell: Cell) -> "Schedule":
        """A log that opens with a place and closes with a pick was cut in the middle of one move.

        For one robot with one gripper that move is joined up again, and its two halves give the
        cycle time.
        """
        edges = [fault for fault in self.gripper_faults if fault.at_edge]
        if len(edges) != 2 or sum(robot.grippers for robot in cell.robots) > 1:
            return self
        place, pick = sorted(edges, key=lambda fault: fault.is_pick)
        carry = cell.carry[cell.station_index[pick.station]][cell.station_index[place.station]]
        part = pick.part or place.part
        if part is None or place.part not in (part, None):
            return self
        start = pick.time if self.is_timed or not self.moves else None
        joined = Move(
            part,
            pick.station,
            place.station,
            start,
            line=pick.line,
            robot=pick.robot,
            serial=pick.serial,
            lap=pick.lap,
            turns=None if pick.turn is None else (pick.turn, pick.turn + 1),
        )
        return self.model_copy(
            update={
                "moves": (*self.moves, joined),
                "cycle_time": None
                if carry is None or start is None
                else start + carry - place.time,
                "gripper_faults": tuple(f for f in self.gripper_faults if not f.at_edge),
            }
        )


def _plain(value: FieldValue) -> object:
    if isinstance(value, Fraction):
        return json_number(value)
    return list(value) if isinstance(value, tuple) else value
