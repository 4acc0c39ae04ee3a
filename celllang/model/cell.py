"""A cell with every name, expression and default resolved.

Stations are known by index: the input is 0, the machines 1 to m, the output m + 1,
and the buffers come after it.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

from pydantic import Field

from celllang.model.base import Frozen
from celllang.model.errors import Diagnostic, InputError
from celllang.model.features import Feature
from celllang.model.numbers import SECONDS

INPUT = 0

CostTable = tuple[tuple[Fraction | None, ...], ...]
"""Rows are origins. None forbids the move."""


class Station(Frozen):
    name: str
    position: Fraction
    speed: Fraction = Fraction(1)
    copy_name: str | None = None  # machines only
    pick: Fraction = Fraction(0)  # the time of that one action here
    place: Fraction = Fraction(0)
    holds: int = 1  # places, of a machine or a buffer
    after: tuple[int, ...] | None = None  # buffers only: the stations from which a part may come
    setup: Fraction = Fraction(0)  # between unlike parts
    clean: Fraction = Fraction(0)  # between any two parts
    changeovers: dict[tuple[int, int], Fraction] = {}  # noqa: RUF012 (by two parts, overriding both)


class Robot(Frozen):
    name: str = "robot"
    grippers: int = 1
    dedicated: bool = False  # One gripper makes the moves from the input, and no others.
    swap: Fraction = Fraction(0)
    waits_loaded: bool = False
    reach: tuple[int, ...] | None = None  # stations; None for all

    @property
    def may_pause(self) -> bool:
        """With a part in hand."""
        return self.grippers > 1 or self.waits_loaded

    def reaches(self, *stations: int) -> bool:
        return self.reach is None or all(station in self.reach for station in stations)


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


class PartTimes(NamedTuple):
    """A part by names, for users' code. Each step maps the machines that can do it to their time.

    A `time` part has one step. Operations, which `operations` then names, go in any order.
    """

    name: str
    demand: int  # in the minimal part set
    time: Fraction | None  # of a `time` part, before any machine's speed
    steps: list[dict[str, Fraction]]
    longest: list[dict[str, Fraction]]  # by step: the ends of its windows
    operations: list[str] | None = None

    @property
    def machines(self) -> list[str]:
        return list(dict.fromkeys(machine for step in self.steps for machine in step))


class Origin(Frozen):
    """What a cell's text tells beyond the cell. It has no bearing on whether two are equal."""

    warnings: tuple[Diagnostic, ...]
    counting: frozenset[str]  # the parameters that set a count: of machines, sets or demand
    with_parameters: Callable[[Mapping[str, Fraction]], Any]  # the Cell with these changed

    def __eq__(self, other: object) -> bool:
        return other is None or isinstance(other, Origin)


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
    # The solver then tries one number of sets after another, each as a cell of its own.
    any_sets: bool = False
    robots: tuple[Robot, ...] = (Robot.model_construct(),)
    tracks: tuple[tuple[int, ...], ...] = ()  # robots, from the lowest position to the highest
    carriers: int | None = None
    # The text says `robot`, `buffer`, `holds`, `setup`, `clean` or `carriers`. Only then do a
    # schedule's `robot`, `serial` and `lap` mean anything, since older files may have such columns.
    uses_serials: bool = False
    is_batch: bool = False  # One set is made once, from an empty cell to an empty cell.
    origin: Origin | None = Field(default=None, repr=False, exclude=True)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Without what was cached, which pydantic would carry over to the changed cell."""
        copy = super().model_copy(update=update, deep=deep)
        for name in copy.__dict__.keys() - type(self).model_fields.keys():
            del copy.__dict__[name]
        return copy

    @cached_property
    def features(self) -> frozenset[Feature]:
        parts = [part for part in self.parts if part.count]
        routes = [part for part in parts if isinstance(part, RoutePart)]
        choices = (choice for part in routes for step in part.steps for choice in step)
        machines = [self.stations[machine] for machine in self.machines]
        everywhere = range(len(self.stations))
        used = {
            Feature.SPLIT: self.split != "none"
            and any(isinstance(part, TimePart) and len(part.machines) > 1 for part in parts),
            Feature.OPERATIONS: any(isinstance(part, OperationsPart) for part in parts),
            Feature.ROUTES: bool(routes),
            Feature.WINDOWS: any(choice.longest is not None for choice in choices),
            Feature.NO_WAIT: not all(map(all, self.wait)),
            Feature.GRIPPERS: any(robot.grippers > 1 for robot in self.robots),
            Feature.WAITS_LOADED: any(r.waits_loaded and r.grippers == 1 for r in self.robots),
            Feature.ROBOTS: len(self.robots) > 1,
            Feature.REACH: not all(robot.reaches(*everywhere) for robot in self.robots),
            Feature.TRACK: any(len(track) > 1 for track in self.tracks),
            Feature.HOLDS: any(machine.holds > 1 for machine in machines),
            Feature.BUFFERS: bool(self.buffers),
            Feature.SETUPS: any(
                m.setup or m.clean or any(m.changeovers.values()) for m in machines
            ),
            Feature.CARRIERS: self.carriers is not None,
            Feature.BATCH: self.is_batch,
        }
        return frozenset(feature for feature in Feature if used[feature])

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What `check` says of the text: its warnings and notes."""
        return self.origin.warnings if self.origin else ()

    @property
    def machine_names(self) -> list[str]:
        return [self.stations[machine].name for machine in self.machines]

    def carry_time(self, source: str, target: str) -> Fraction | None:
        """From the start of the pick to the end of the place. None where the move is forbidden."""
        return self.carry[self._station(source)][self._station(target)]

    def empty_time(self, source: str, target: str) -> Fraction | None:
        return self.empty[self._station(source)][self._station(target)]

    def part(self, name: str) -> PartTimes:
        part = self.parts[_index_of(name, self.part_index, "part")]

        def on(machines: tuple[int, ...], time: Fraction) -> dict[str, Fraction]:
            return {
                self.stations[machine].name: self.duration(time, machine) for machine in machines
            }

        if isinstance(part, TimePart):
            return PartTimes(part.name, part.count, part.time, [on(part.machines, part.time)], [{}])
        if isinstance(part, OperationsPart):
            steps = [on(each.machines, each.time) for each in part.operations]
            names = [each.name for each in part.operations]
            return PartTimes(part.name, part.count, None, steps, [{} for _ in steps], names)
        steps, longest = [{} for _ in part.steps], [dict[str, Fraction]() for _ in part.steps]
        for at, step in enumerate(part.steps):
            for choice in step:
                steps[at] |= on((choice.machine,), choice.time)
                longest[at] |= (
                    {} if choice.longest is None else on((choice.machine,), choice.longest)
                )
        return PartTimes(part.name, part.count, None, steps, longest)

    def _station(self, name: str) -> int:
        return _index_of(name, self.station_index, "station")

    @property
    def machines(self) -> range:
        return range(1, self.output)

    @cached_property
    def output(self) -> int:
        return sum(station.after is None for station in self.stations) - 1

    @property
    def buffers(self) -> range:
        return range(self.output + 1, len(self.stations))

    def is_buffer(self, station: int) -> bool:
        return station > self.output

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
    def seconds_per_unit(self) -> Fraction | None:
        return SECONDS.get((self.unit or "").lower())

    @cached_property
    def station_index(self) -> dict[str, int]:
        """Declared station name to index."""
        return {station.name: index for index, station in enumerate(self.stations)}

    @cached_property
    def part_index(self) -> dict[str, int]:
        """Declared part name to index in `parts`."""
        return {part.name: index for index, part in enumerate(self.parts)}

    @cached_property
    def robot_index(self) -> dict[str, int]:
        """Declared robot name to index in `robots`."""
        return {robot.name: index for index, robot in enumerate(self.robots)}

    def parts_per_hour(self, time_per_set: Fraction | None) -> Fraction | None:
        if not time_per_set or not self.seconds_per_unit:
            return None
        return self.parts_per_set * 3600 / (time_per_set * self.seconds_per_unit)

    def setup_time(self, station: int, leaving: int, coming: int) -> Fraction:
        """How long `station` stands empty between two parts, which are given by index."""
        machine = self.stations[station]
        if (entry := machine.changeovers.get((leaving, coming))) is not None:
            return entry
        return machine.clean + machine.setup if leaving != coming else machine.clean

    def cross(self, one: tuple[int, int, int], other: tuple[int, int, int]) -> bool:
        """Whether two moves, each a robot and two stations, need the same stretch of a track."""
        for track in self.tracks:
            if one[0] != other[0] and one[0] in track and other[0] in track:
                lower, upper = sorted((one, other), key=lambda move: track.index(move[0]))
                highest = max(self.stations[station].position for station in lower[1:])
                return highest > min(self.stations[station].position for station in upper[1:])
        return False

    def duration(self, work: Fraction, machine: int) -> Fraction:
        """How long `machine` takes over `work`."""
        speed = self.stations[machine].speed
        return work if speed == 1 else work / speed


def _index_of(name: str, index: dict[str, int], kind: str) -> int:
    """In any letter case, as in a file."""
    if not isinstance(name, str):
        raise TypeError(f"a {kind} is given by its name, not by {name!r:.60}")
    if name in index:
        return index[name]
    for known, at in index.items():
        if known.casefold() == name.casefold():
            return at
    some = ", ".join(list(index)[:8]) + (", ..." if len(index) > 8 else "")
    raise InputError.saying(f"the cell has no {kind} {name!r:.60}; it has {some}")
