"""A robot program as users hold it: by name, and possibly wrong."""

from fractions import Fraction

from pydantic import ConfigDict
from pydantic.dataclasses import dataclass

from celllang.model.base import Frozen

FORMAT = "celllang-schedule/1"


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


class Schedule(Frozen):
    """The loaded moves of one cycle, as listed. Either every move has a start, or none has."""

    moves: tuple[Move, ...]
    cycle_time: Fraction | None = None
    gripper_faults: tuple[GripperFault, ...] = ()
    file: str | None = None

    @property
    def is_timed(self) -> bool:
        return bool(self.moves) and self.moves[0].start is not None
