"""The cell as it was understood: its stations and robots, its three tables and its parts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.text import Text

from celllang.model.cell import (
    Cell,
    Choice,
    CostTable,
    OperationsPart,
    Part,
    Robot,
    RoutePart,
    Station,
)
from celllang.model.numbers import show
from celllang.report.terminal.grid import Grid, spaced
from celllang.report.words import counted, printable

_MOST_ROWS = 20  # of a list, before it is cut short
_MOST_IN_MIX = 12  # part types, before the headline only counts them
_MOST_STATIONS = 16  # of a table, before it is summarised


def cell_json(cell: Cell) -> dict[str, object]:
    """The tables' rows and columns are in the order of `stations`."""
    return {
        "mps": cell.mps,
        "title": cell.title,
        "unit": cell.unit,
        "parameters": cell.parameters,
        "stations": [_station_json(station, cell) for station in cell.stations],
        "carry": cell.carry,
        "empty": cell.empty,
        "wait": [list(map(int, row)) for row in cell.wait],
        "robots": [_robot_json(robot, cell) for robot in cell.robots],
        "tracks": [[cell.robots[robot].name for robot in track] for track in cell.tracks],
        "carriers": cell.carriers,
    }


def _station_json(station: Station, cell: Cell) -> dict[str, object]:
    numbers = ("position", "speed", "pick", "place", "holds", "setup", "clean")
    return {
        "name": station.name,
        "copy": station.copy_name,
        **{key: getattr(station, key) for key in numbers},
        "changeovers": [
            {"from": cell.parts[a].name, "to": cell.parts[b].name, "time": time}
            for (a, b), time in station.changeovers.items()
        ],
        "after": station.after and _names(station.after, cell),
    }


def _robot_json(robot: Robot, cell: Cell) -> dict[str, object]:
    return {**dict(robot), "reach": robot.reach and _names(robot.reach, cell)}


def _names(stations: Iterable[int], cell: Cell) -> list[str]:
    return [cell.stations[station].name for station in stations]


def cell_view(cell: Cell, full: bool = False) -> RenderableType:
    """Unless `full`, long lists are cut short and large tables summarised."""
    sections: list[Sequence[RenderableType]] = [
        list(_headline(cell)),
        _listing("Nodes", _nodes(cell), full),
        _listing("Stations", _equipment(cell), full),
        _listing("Robots", _robots(cell), full),
        _costs("Carry cost", cell.carry, cell, full),
        _costs("Empty trips", cell.empty, cell, full),
        _waits(cell, full),
        _listing("Parts", _parts(cell), full),
        _listing("Set-up entries", _changeovers(cell), full),
    ]
    return spaced(Group(*section) for section in sections if section)


def describe_part(part: Part, cell: Cell) -> list[str]:
    """A part's work in the words of the language: a line for each step or operation."""

    def work(time: Fraction, machines: tuple[int, ...]) -> str:
        names = ", ".join(cell.stations[machine].name for machine in machines)
        return f"time {show(time)}" + (f" on {names}" if len(machines) < len(cell.machines) else "")

    def stay(choice: Choice) -> str:
        window = "" if choice.longest is None else f"..{show(choice.longest)}"
        return f"{cell.stations[choice.machine].name} time {show(choice.time)}{window}"

    if isinstance(part, RoutePart):
        return [f"{n}. {' or '.join(map(stay, step))}" for n, step in enumerate(part.steps, 1)]
    if isinstance(part, OperationsPart):
        return [f"{each.name} {work(each.time, each.machines)}" for each in part.operations]
    return [work(part.time, part.machines)]


def describe_station(station: Station, cell: Cell) -> list[str]:
    """Its options in the words of the language, where they are not the usual ones."""
    options = [f"holds {station.holds}"] if station.holds > 1 or station.after else []
    if station.pick != station.place:
        options += [f"pick {show(station.pick)}", f"place {show(station.place)}"]
    times = {"setup": station.setup, "clean": station.clean}
    options += [f"{word} {show(time)}" for word, time in times.items() if time]
    if station.after:
        options.append(f"after {', '.join(_names(station.after, cell))}")
    return options


def describe_robot(robot: Robot, cell: Cell) -> list[str]:
    options = [f"grippers {robot.grippers}"]
    options += ["dedicated"] * robot.dedicated + ["waits loaded"] * robot.waits_loaded
    if robot.grippers > 1:
        options.append(f"swap {show(robot.swap)}")
    if robot.reach:
        options.append(f"reach {', '.join(_names(robot.reach, cell))}")
    return options


def _line(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _headline(cell: Cell) -> Iterator[Text]:
    sizes = f"{counted(len(cell.machines), 'machine')}, {counted(len(cell.parts), 'part type')}"
    yield _line(f"{cell.title}: {sizes}" if cell.title else sizes, "bold")
    mix = ", ".join(f"{count} {name}" for name, count in cell.mps.items())
    size = counted(cell.parts_per_set, "part")
    yield _line(f"Minimal part set: {mix if len(cell.mps) <= _MOST_IN_MIX else size}")
    sets = ("up to " if cell.min_sets < cell.max_sets else "") + counted(cell.max_sets, "set")
    sets = "any number of sets" if cell.any_sets else sets
    split = f"step {show(cell.split_step)}" if cell.split_step else cell.split
    unit = f"; times in {cell.unit}" if cell.unit else ""
    yield _line(f"A cycle makes {sets}; split {split}{unit}")
    if cell.carriers:
        yield _line(f"At most {counted(cell.carriers, 'part')} in the cell, one to a carrier")
    if cell.parameters:
        values = (f"{name} = {show(value)}" for name, value in cell.parameters.items())
        yield _line(f"Parameters: {', '.join(values)}")


def _listing(title: str, grid: Grid, full: bool) -> list[RenderableType]:
    if not grid.rows:
        return []
    hidden = len(grid.rows) - _MOST_ROWS
    if full or hidden <= 2:
        return [_line(title, "bold"), grid]
    shown = Grid(grid.headers, grid.rows[:_MOST_ROWS], grid.left)
    return [
        _line(title, "bold"),
        shown,
        _line(f"... {hidden:,} more rows; --full shows all", "dim"),
    ]


def _nodes(cell: Cell) -> Grid:
    rows = []
    for index, station in enumerate(cell.stations):
        row = [str(index + 1), station.name, "machine", show(station.position), "", "", ""]
        if station.copy_name:
            row[4:] = show(station.speed), str(cell.output + 1 + index), station.copy_name
        elif cell.is_buffer(index):
            row[0], row[2] = "", "buffer"
        else:
            row[2] = "output" if index else "input"
        rows.append(row)
    headers = ("node", "station", "kind", "at", "speed", "copy node", "copy")
    return Grid(headers, rows, left=("station", "kind", "copy"))


def _equipment(cell: Cell) -> Grid:
    described = ((station.name, describe_station(station, cell)) for station in cell.stations)
    rows = [(name, " ".join(options)) for name, options in described if options]
    return Grid(("station", "options"), rows, left=("station", "options"))


def _robots(cell: Cell) -> Grid:
    """Empty for a cell that names none."""
    places = {
        robot: f"track {number}, {rank} of {len(track)} from the lowest position"
        for number, track in enumerate(cell.tracks, 1)
        for rank, robot in enumerate(track, 1)
    }
    rows = [
        (robot.name, " ".join(describe_robot(robot, cell)), places.get(index, ""))
        for index, robot in enumerate(cell.robots)
        if cell.robots != (Robot.model_construct(),)
    ]
    headers = ("robot", "options", "on" if places else "")
    return Grid(headers, rows, left=headers)


def _changeovers(cell: Cell) -> Grid:
    rows = [
        (station.name, cell.parts[a].name, cell.parts[b].name, show(time))
        for station in cell.stations
        for (a, b), time in station.changeovers.items()
    ]
    return Grid(("machine", "from", "to", "time"), rows, left=("machine", "from", "to"))


def _parts(cell: Cell) -> Grid:
    rows = [
        ("", "", line) if index else (part.name, str(part.count), line)
        for part in cell.parts
        for index, line in enumerate(describe_part(part, cell))
    ]
    return Grid(("part", "per set", "work"), rows, left=("part", "work"))


def _costs(title: str, table: CostTable, cell: Cell, full: bool) -> list[RenderableType]:
    if full or len(table) <= _MOST_STATIONS:
        grid = _Square(cell, lambda a, b: "X" if (cost := table[a][b]) is None else show(cost))
        return [Text.assemble((title, "bold"), " (rows are origins; X is forbidden)"), grid]
    costs = [
        c for a, row in enumerate(table) for b, c in enumerate(row) if a != b and c is not None
    ]
    extent = f", costing {show(min(costs))} to {show(max(costs))}" if costs else ""
    return _summary(title, f"{counted(len(costs), 'move')} allowed{extent}")


def _waits(cell: Cell, full: bool) -> list[RenderableType]:
    zeros = sum(row.count(False) for row in cell.wait)
    if full or len(cell.wait) <= _MOST_STATIONS:
        grid = _Square(cell, lambda a, b: str(int(cell.wait[a][b])))
        return [Text.assemble(("Wait", "bold"), " (1: the robot may idle before this carry)"), grid]
    return _summary(
        "Wait", f"forbidden for {counted(zeros, 'move')}" if zeros else "always allowed"
    )


def _summary(title: str, text: str) -> list[RenderableType]:
    return [Text.assemble((title, "bold"), f": {text}", ("; --full shows all", "dim"))]


@dataclass(frozen=True)
class _Square:
    """A table of stations by stations, cut into bands of columns that fit the terminal."""

    cell: Cell
    entry: Callable[[int, int], str]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        names = [station.name for station in self.cell.stations]
        rows = [[self.entry(a, b) for b in range(len(names))] for a in range(len(names))]
        widths = [2 + max(map(cell_len, column)) for column in zip(names, *rows, strict=True)]
        room = options.max_width - max(map(cell_len, names))
        start = 0
        while start < len(names):
            end = start + 1
            while end < len(names) and sum(widths[start : end + 1]) <= room:
                end += 1
            if start:
                yield Text()
            band = [[name, *row[start:end]] for name, row in zip(names, rows, strict=True)]
            yield Grid(["", *names[start:end]], band, left=("",))
            start = end
