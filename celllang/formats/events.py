"""A log's picks and places, and what comes of pairing them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any, NamedTuple


class Event(NamedTuple):
    time: int  # in ticks; in a log with no times, its turn
    is_pick: bool
    station: str
    part: str | None
    line: int
    robot: str | None
    serial: str | None
    lap: int | None
    gripper: str | None
    turn: int


class Events:
    """A list for each field of an `Event`, in the order of time. Most logs need no objects."""

    def __init__(self, size: int, **columns: list[Any]) -> None:
        self.size = size
        self._columns = columns

    def __getitem__(self, name: str) -> Sequence[Any]:
        if name == "turn":
            return range(self.size)
        return self._columns.get(name) or [None] * self.size

    def has(self, name: str) -> bool:
        return name in self._columns

    def at(self, name: str, turns: Iterable[int]) -> list[Any]:
        return list(map(self[name].__getitem__, turns))

    def reordered(self, order: Sequence[int]) -> "Events":
        return Events(self.size, **{name: self.at(name, order) for name in self._columns})

    def one_by_one(self) -> list[Event]:
        rows = zip(*map(self.__getitem__, Event._fields), strict=True)
        return list(map(tuple.__new__, repeat(Event), rows))


class Misfit(NamedTuple):
    """A `GripperFault` in the making."""

    event: Event
    held: Event | None = None
    at_edge: bool = False


@dataclass
class Pairing:
    pairs: list[tuple[int, int]] = field(default_factory=list)  # the turns of a pick and its place
    misfits: list[Misfit] = field(default_factory=list)
    is_open: bool = False


def agree(pick: Event, place: Event) -> bool:
    """Whether the two may be about one part."""
    return (pick.part == place.part or pick.part is None or place.part is None) and (
        pick.serial == place.serial or pick.serial is None or place.serial is None
    )
