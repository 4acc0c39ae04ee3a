"""A robot program as users hold it: by name, and possibly wrong."""

from datetime import UTC, datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from pydantic import ConfigDict
from pydantic.dataclasses import dataclass

from celllang.model.base import Frozen
from celllang.model.cell import Cell
from celllang.model.errors import Diagnostic

FORMAT = "celllang-schedule/1"


# A slotted dataclass, since a log can hold hundreds of thousands of moves. It is made twice as
# fast from positional arguments.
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


class GripperFault(Frozen):
    """A log's event that does not fit the gripper.

    That is a pick with a full gripper, a place with an empty one, or a place that names another
    part than `held`. With `at_edge` it is a place that opens the log or a pick that closes it,
    which a finite run may well have.
    """

    is_pick: bool
    part: str | None
    station: str
    time: Fraction
    line: int | None = None
    held: str | None = None  # the part in the gripper
    held_from: str | None = None  # where it was picked
    at_edge: bool = False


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

    def show(self, time: Fraction) -> str:
        since = timedelta(seconds=float(time * self.seconds_per_unit))
        if self.zero.tzinfo:  # Python adds to the clock's face, which summer time turns.
            moment = (self.zero.astimezone(UTC) + since).astimezone(self.zero.tzinfo)
        else:
            moment = self.zero + since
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

    @property
    def is_timed(self) -> bool:
        return bool(self.moves) and self.moves[0].start is not None

    def as_cycle(self, cell: Cell) -> "Schedule":
        """A log that opens with a place and closes with a pick was cut in the middle of one move.

        That move is joined up again, and its two halves give the cycle time.
        """
        edges = [fault for fault in self.gripper_faults if fault.at_edge]
        if len(edges) != 2:
            return self
        place, pick = sorted(edges, key=lambda fault: fault.is_pick)
        carry = cell.carry[cell.station_index[pick.station]][cell.station_index[place.station]]
        part = pick.part or place.part
        if part is None or place.part not in (part, None):
            return self
        joined = Move(part, pick.station, place.station, pick.time, line=pick.line)
        return Schedule(
            moves=(*self.moves, joined),
            cycle_time=None if carry is None else pick.time + carry - place.time,
            gripper_faults=tuple(fault for fault in self.gripper_faults if not fault.at_edge),
            file=self.file,
            warnings=self.warnings,
        )
