"""A cell as text again. Its numbers are written out, since it no longer has their formulas."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, product
from typing import Any

from celllang.language.formatter import format_cell
from celllang.language.model import Model
from celllang.language.spelling import Entries, instance
from celllang.language.tables import Motion
from celllang.model.cell import Cell, OperationsPart, Part, Robot, RoutePart
from celllang.model.errors import CellError
from celllang.text.names import name_key

_Trips = list[list[Fraction | None]]


def dumps(cell: Cell) -> str:
    """The formatted text of a .cell file, which parses back to an equal cell."""
    instance(cell, Cell, "dumps", "a Cell")
    if cell.is_batch:
        raise CellError.saying("a batch has no text; write the cell that it was made from")
    if cell.any_sets and "any" in map(name_key, cell.parameters):
        raise CellError.saying('`cycle any sets` cannot stand beside a parameter "any"; rename it')
    head = Model(cell.title, unit=cell.unit)
    lets, stations, robots, tables, parts, cycle = (Model() for _ in range(6))
    for name, value in cell.parameters.items():
        lets.let(name, value)
    times = Counter(time for station in cell.stations for time in (station.pick, station.place))
    [(handling, _)] = times.most_common(1)
    _write_stations(cell, handling, stations)
    _write_robots(cell, robots)
    _write_tables(cell, handling, tables)
    for part in cell.parts:
        _write_part(part, cell, parts)
    _write_cycle(cell, cycle)
    return format_cell("\n".join(map(str, (head, lets, stations, robots, tables, parts, cycle))))


def _names(cell: Cell, stations: tuple[int, ...]) -> list[str]:
    return [cell.stations[station].name for station in stations]


def _write_stations(cell: Cell, handling: Fraction, model: Model) -> None:
    def options(index: int) -> dict[str, Any]:
        station = cell.stations[index]
        given_and_usual = {
            "at": (station.position, None if cell.is_buffer(index) else index),
            "pick": (station.pick, handling),
            "place": (station.place, handling),
            "speed": (station.speed, 1),
            "holds": (station.holds, 1),
            "setup": (station.setup, 0),
            "clean": (station.clean, 0),
            "copy": (station.copy_name, station.copy_name and f"{station.name}'"),
        }
        if station.after and station.after != tuple(range(cell.output)):
            return _unusual(given_and_usual) | {"after": _names(cell, station.after)}
        return _unusual(given_and_usual)

    model.input(cell.stations[0].name, **options(0))
    for shared, machines in groupby(cell.machines, options):
        model.machine(*_names(cell, tuple(machines)), **shared)
    model.output(cell.stations[cell.output].name, **options(cell.output))
    for shared, buffers in groupby(cell.buffers, options):
        model.buffer(*_names(cell, tuple(buffers)), **shared)


def _unusual(given_and_usual: dict[str, Any]) -> dict[str, Any]:
    return {word: given for word, (given, usual) in given_and_usual.items() if given != usual}


def _write_robots(cell: Cell, model: Model) -> None:
    # Even the default robot is named in such a cell, since that is what makes it use serials.
    if cell.uses_serials or cell.robots != (Robot.model_construct(),):
        for robot in cell.robots:
            model.robot(
                robot.name,
                dedicated=robot.dedicated,
                waits_loaded=robot.waits_loaded,
                reach=_names(cell, robot.reach) if robot.reach else None,
                **_unusual({"grippers": (robot.grippers, 1), "swap": (robot.swap, 0)}),
            )
    for track in cell.tracks:
        model.track(*(cell.robots[robot].name for robot in track))
    if cell.carriers is not None:
        model.carriers(cell.carriers)


def _write_tables(cell: Cell, handling: Fraction, model: Model) -> None:
    if handling:
        model.handling(handling)
    written = ((motion, *_overrides(cell, trips)) for motion, trips in _motions(cell))
    motion, carry, empty = min(written, key=lambda each: len(each[1]) + len(each[2]))
    if motion:
        model.travel(motion.layout, motion.step, motion.plus or None)
    if carry:
        model.cost("carry", carry)
    if empty:
        model.cost("empty", empty)
    if hurried := {names: 0 for a, b, names in _pairs(cell) if not cell.wait[a][b]}:
        model.wait(hurried)


def _pairs(cell: Cell) -> Iterator[tuple[int, int, tuple[str, str]]]:
    for (a, source), (b, target) in product(enumerate(cell.stations), repeat=2):
        if a != b:
            yield a, b, (source.name, target.name)


def _motions(cell: Cell) -> Iterator[tuple[Motion | None, _Trips]]:
    """No `travel`, and for each layout the one that the commonest empty trips suggest."""
    positions = [station.position for station in cell.stations]
    length = max(positions[: cell.output + 1]) + 1
    yield None, [[None for _ in positions] for _ in positions]
    for layout in ("line", "constant", "circle")[: 3 if max(positions) < length else 2]:
        steps = Motion(layout, Fraction(1), Fraction(0)).trips(positions, length)
        seen = Counter((steps[a][b], cell.empty[a][b]) for a, b, _ in _pairs(cell))
        points = [(far, time) for (far, time), _ in seen.most_common() if far and time is not None]
        if not points:
            continue
        (far, time), *others = points
        slopes = ((other - time) / (further - far) for further, other in others if further != far)
        step = next(slopes, time / far)
        if 0 <= step * far <= time:
            motion = Motion(layout, step, time - step * far)
            yield motion, motion.trips(positions, length)


def _overrides(cell: Cell, trips: _Trips) -> tuple[Entries, Entries]:
    """The entries of `carry` and of `empty` that those trips would fill wrongly."""
    carry, empty = {}, {}
    for a, b, names in _pairs(cell):
        trip = trips[a][b]
        filled = None if trip is None else cell.stations[a].pick + trip + cell.stations[b].place
        is_possible = a != cell.output and b != 0 and (a, b) != (0, cell.output)
        if is_possible and cell.carry[a][b] != filled:
            carry[names] = cell.carry[a][b]
        if cell.empty[a][b] != trip:
            empty[names] = cell.empty[a][b]
    return carry, empty


def _write_part(part: Part, cell: Cell, model: Model) -> None:
    def on(machines: tuple[int, ...]) -> list[str] | None:
        return _names(cell, machines) if len(machines) < len(cell.machines) else None

    if isinstance(part, RoutePart):
        steps = [
            {cell.stations[choice.machine].name: (choice.time, choice.longest) for choice in step}
            for step in part.steps
        ]
        model.part(part.name, route=steps)
    elif isinstance(part, OperationsPart):
        works = ((each.name, each.time, on(each.machines)) for each in part.operations)
        model.part(part.name, operations={n: (time, m) if m else time for n, time, m in works})
    else:
        model.part(part.name, time=part.time, on=on(part.machines))


def _write_cycle(cell: Cell, model: Model) -> None:
    for station in cell.stations:
        if changeovers := station.changeovers.items():
            named = {(cell.parts[a].name, cell.parts[b].name): t for (a, b), t in changeovers}
            model.setup(station.name, named)
    if any(part.count != 1 for part in cell.parts):
        model.demand({part.name: part.count for part in cell.parts})
    if cell.split != "none":
        model.split(cell.split, cell.split_step)
    if cell.any_sets:
        model.cycle("any")
    elif cell.min_sets < cell.max_sets:
        model.cycle(up_to=cell.max_sets)
    elif cell.max_sets > 1:
        model.cycle(cell.max_sets)
