"""A cell with every name, expression and default resolved.

Stations are known by index: the input is 0, the machines 1 to m, the output m + 1.
"""

from fractions import Fraction
from functools import cached_property
from typing import Literal

from celllang.model.base import Frozen

INPUT = 0
SECONDS_IN = {"s": 1, "min": 60, "h": 3600}

CostTable = tuple[tuple[Fraction | None, ...], ...]
"""Rows are origins. None forbids the move."""


class Station(Frozen):
    name: str
    position: Fraction
    speed: Fraction = Fraction(1)
    copy_name: str | None = None  # machines only


class TimePart(Frozen):
    """Work that any one of `machines` can do, or several if the cell allows a split."""

    name: str
    count: int  # in the minimal part set; 0 leaves the part out
    time: Fraction
    machines: tuple[int, ...]


class Operation(Frozen):
    name: str
    time: Fraction
    machines: tuple[int, ...]


class OperationsPart(Frozen):
    """Indivisible operations in any order, with at most one visit to each machine."""

    name: str
    count: int
    operations: tuple[Operation, ...]


class Choice(Frozen):
    """One way to do a step of a route. Both times are before the machine's speed."""

    machine: int
    time: Fraction
    longest: Fraction | None = None  # the upper end of a window


class RoutePart(Frozen):
    """Fixed steps in order. A step names each machine at most once."""

    name: str
    count: int
    steps: tuple[tuple[Choice, ...], ...]


Part = TimePart | OperationsPart | RoutePart


class Cell(Frozen):
    """Stations, tables and parts.

    A carry that is never possible (from the output, to the input, from input to output, onto
    its own station) is None. The diagonal of `empty` is 0.
    """

    title: str | None = None
    unit: str | None = None
    parameters: dict[str, Fraction] = {}  # noqa: RUF012 (pydantic copies a default)
    stations: tuple[Station, ...]
    carry: CostTable
    empty: CostTable
    wait: tuple[tuple[bool, ...], ...]
    parts: tuple[Part, ...]
    split: Literal["none", "step", "any"] = "none"
    split_step: Fraction | None = None
    min_sets: int = 1
    max_sets: int = 1

    @property
    def machines(self) -> range:
        return range(1, len(self.stations) - 1)

    @property
    def output(self) -> int:
        return len(self.stations) - 1

    @property
    def set_counts(self) -> range:
        """The numbers of sets that a cycle may make."""
        return range(self.min_sets, self.max_sets + 1)

    @property
    def mps(self) -> dict[str, int]:
        """The minimal part set."""
        return {part.name: part.count for part in self.parts if part.count}

    @property
    def parts_per_set(self) -> int:
        return sum(part.count for part in self.parts)

    @property
    def seconds_per_unit(self) -> int | None:
        return SECONDS_IN.get((self.unit or "").lower())

    @cached_property
    def station_index(self) -> dict[str, int]:
        """Declared station name to index."""
        return {station.name: index for index, station in enumerate(self.stations)}

    @cached_property
    def part_index(self) -> dict[str, int]:
        """Declared part name to index in `parts`."""
        return {part.name: index for index, part in enumerate(self.parts)}

    def duration(self, work: Fraction, machine: int) -> Fraction:
        """How long `machine` takes over `work`."""
        speed = self.stations[machine].speed
        return work if speed == 1 else work / speed
