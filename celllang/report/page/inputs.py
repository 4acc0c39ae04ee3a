"""What the answer rests on, so that the page stands alone."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import permutations

from celllang.model.cell import INPUT, Cell, Choice, CostTable, OperationsPart, Part, RoutePart
from celllang.model.numbers import show
from celllang.report.drawing import Markup, element
from celllang.report.page.markup import section, table
from celllang.report.tables import table_of
from celllang.report.terminal.grid import Grid
from celllang.report.words import amount, counted, robot_title, times_in
from celllang.text.names import listed

_MOST_STATIONS = 20  # of a square table, before only its range is given
_MOST_NAMED = 12


def inputs_section(cell: Cell) -> Markup:
    parts = _block("Parts and demand", table(_parts(cell)))
    sentences = [*map(_sentence, _robots(cell)), *map(_sentence, _rules(cell))]
    blocks = [
        _block("Stations", table(_stations(cell))),
        _block("Robots and rules" if cell.robots[1:] else "Robot and rules", *sentences),
    ]
    if (changeovers := _changeovers(cell)).rows:
        blocks.append(_block("Set-ups that differ", table(changeovers)))
    children = [
        parts,
        element("div", *blocks, class_="columns"),
        _trips("Loaded moves, with pick and place,", cell.carry, cell),
        _trips("Empty trips", cell.empty, cell),
    ]
    return section("The cell as given", *children, id="inputs", remark=times_in(cell))


def _block(heading: str, *children: str) -> Markup:
    return element("div", element("h3", heading), *children, class_="block")


def _sentence(text: str) -> Markup:
    return element("p", text)


def _names(cell: Cell, stations: Iterable[int], joiner: str) -> str:
    return listed([cell.stations[at].name for at in stations] or ["nothing"], joiner, _MOST_NAMED)


def _parts(cell: Cell) -> Grid:
    rows = [[part.name, f"{part.count:,}", _work(part, cell)] for part in cell.parts if part.count]
    return Grid(
        ["Part", "In the batch" if cell.is_batch else "Per set", "Work"], rows, {"Part", "Work"}
    )


def _work(part: Part, cell: Cell) -> str:
    def anywhere(time: Fraction, machines: tuple[int, ...]) -> str:
        is_any = len(machines) == len(cell.machines) > 1
        return (
            f"{amount(time, cell)} on {'any machine' if is_any else _names(cell, machines, 'or')}"
        )

    def step(choices: tuple[Choice, ...]) -> str:
        alike: dict[str, list[int]] = {}
        for choice in choices:
            time = amount(choice.time, cell)
            if choice.longest is not None:
                time = f"{show(choice.time)} to {amount(choice.longest, cell)}"
            alike.setdefault(time, []).append(choice.machine)
        return " or ".join(f"{_names(cell, at, 'or')} for {time}" for time, at in alike.items())

    if isinstance(part, RoutePart):
        return ", then ".join(map(step, part.steps))
    if isinstance(part, OperationsPart):
        each = (f"{o.name} {anywhere(o.time, o.machines)}" for o in part.operations)
        return f"in any order: {'; '.join(each)}"
    return anywhere(part.time, part.machines)


def _stations(cell: Cell) -> Grid:
    def kind(index: int) -> str:
        if (after := cell.stations[index].after) is not None:
            is_open = len(after) == cell.output
            return "buffer" if is_open else f"buffer after {_names(cell, after, 'or')}"
        return {INPUT: "input", cell.output: "output"}.get(index, "machine")

    def unless(usual: int, field: str) -> list[str]:
        values = [Fraction(getattr(station, field)) for station in cell.stations]
        return ["" if value == usual else show(value) for value in values]

    columns = {
        "Station": [station.name for station in cell.stations],
        "Kind": [kind(index) for index in range(len(cell.stations))],
        "Position": [show(station.position) for station in cell.stations],
        "Pick": unless(0, "pick"),
        "Place": unless(0, "place"),
        "Holds": unless(1, "holds"),
        "Speed": unless(1, "speed"),
        "Set-up": unless(0, "setup"),
        "Clean": unless(0, "clean"),
    }
    return table_of(columns, left={"Station", "Kind"})


def _robots(cell: Cell) -> Iterator[str]:
    for robot in cell.robots:
        traits = [counted(robot.grippers, "gripper")]
        if robot.dedicated:
            traits.append("one of them kept for parts from the input")
        if robot.swap:
            traits.append(f"{amount(robot.swap, cell)} to swap them")
        if robot.waits_loaded and robot.grippers == 1:
            traits.append("may wait with a part in hand")
        if robot.reach is not None:
            traits.append(f"reaches {_names(cell, robot.reach, 'and')}")
        yield f"{robot_title(robot.name)}: {', '.join(traits)}."
    for track in cell.tracks:
        names = listed([cell.robots[robot].name for robot in track], "and", len(track))
        yield f"{names} share a track and cannot pass each other. No safety distance is kept."


def _rules(cell: Cell) -> Iterator[str]:
    if cell.carriers is not None:
        yield f"The cell holds at most {counted(cell.carriers, 'part')}, one on each carrier."
    if cell.split != "none":
        step = f", in steps of {amount(cell.split_step, cell)}" if cell.split_step else ""
        yield f"A part’s work may be split between machines{step}."
    hurried = [
        f"{cell.stations[source].name} to {cell.stations[target].name}"
        for source, target in permutations(range(len(cell.stations)), 2)
        if not cell.wait[source][target] and cell.carry[source][target] is not None
    ]
    if hurried:
        yield f"No robot may wait before it carries from {listed(hurried, 'or', _MOST_NAMED)}."
    if cell.parameters:
        values = (f"{name} = {show(value)}" for name, value in cell.parameters.items())
        yield f"Parameters: {', '.join(values)}."


def _changeovers(cell: Cell) -> Grid:
    rows = [
        [station.name, cell.parts[leaving].name, cell.parts[coming].name, show(time)]
        for station in cell.stations
        for (leaving, coming), time in station.changeovers.items()
    ]
    return Grid(["Machine", "From", "To", "Time"], rows, left={"Machine", "From", "To"})


def _trips(heading: str, costs: CostTable, cell: Cell) -> Markup:
    names = [station.name for station in cell.stations]
    times = [t for a, b in permutations(range(len(names)), 2) if (t := costs[a][b]) is not None]
    extent = f"take {show(min(times))} to {amount(max(times), cell)}" if times else "are forbidden"
    if len(names) > _MOST_STATIONS or not times:
        return _sentence(f"{heading} {extent}.")
    rows = [
        [name, *("-" if t is None or at == source else show(t) for at, t in enumerate(row))]
        for source, (name, row) in enumerate(zip(names, costs, strict=True))
    ]
    square = table(Grid(["from \\ to", *names], rows))
    look = "square wide" if len(names) > 8 else "square"
    return element("details", element("summary", f"{heading} {extent}."), square, class_=look)
