"""The cell with one more gripper, one more place or a buffer, and the words that say so."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from celllang.model.cell import INPUT, Cell, CostTable, Station
from celllang.model.explanation import Explanation
from celllang.model.limits import MAX_BUFFERS, MAX_GRIPPERS, MAX_PLACES
from celllang.model.numbers import show
from celllang.text.names import name_key

Variant = tuple[str, Cell]


def more_equipment(explanation: Explanation) -> Iterator[Variant]:
    """Each where the critical chain spends most. None of it suits carries that a table makes
    shorter than their pick and place, which the language refuses."""
    cell = explanation.cell
    if _has_short_carries(cell):
        return
    spent = [Fraction(0)] * len(cell.stations)
    for link in explanation.critical:
        spent[cell.station_index[link.station]] += link.time
    machine = max(cell.machines, key=spent.__getitem__)
    yield from _one_more_gripper(cell, machine)
    yield from _one_more_place(cell, machine)
    yield from _a_buffer(cell, machine)


def _has_short_carries(cell: Cell) -> bool:
    return any(
        carry is not None and carry < source.pick + target.place
        for source, row in zip(cell.stations, cell.carry, strict=True)
        for target, carry in zip(cell.stations, row, strict=True)
    )


def _one_more_gripper(cell: Cell, machine: int) -> Iterator[Variant]:
    for index, robot in enumerate(cell.robots):
        is_on_a_track = any(index in track for track in cell.tracks)
        if robot.reaches(machine) and robot.grippers < MAX_GRIPPERS and not is_on_a_track:
            robots = list(cell.robots)
            robots[index] = robot.model_copy(update={"grippers": robot.grippers + 1})
            statement = f"robot {robot.name} grippers {robot.grippers + 1}"
            yield statement, _changed(cell, robots=tuple(robots))
            return


def _one_more_place(cell: Cell, machine: int) -> Iterator[Variant]:
    stations = list(cell.stations)
    own = stations[machine]
    if own.holds < MAX_PLACES and not (own.setup or own.clean or own.changeovers):
        stations[machine] = own.model_copy(update={"holds": own.holds + 1})
        yield f"machine {own.name} holds {own.holds + 1}", _changed(cell, stations=tuple(stations))


def _a_buffer(cell: Cell, machine: int) -> Iterator[Variant]:
    """Beside the machine, with its trips, and as quick to reach into as the input."""
    if len(cell.buffers) >= MAX_BUFFERS:
        return
    taken = {name_key(name) for name in cell.station_index}
    name = next(n for k in count(1) if name_key(n := f"Shelf{k if k > 1 else ''}") not in taken)
    own, handling = cell.stations[machine], cell.stations[INPUT].pick
    after = (INPUT, *cell.machines)
    shelf = Station(name=name, position=own.position, pick=handling, place=handling, after=after)
    no_trip = Fraction(0)
    to_shelf = [_plus(row[machine], handling - own.place) for row in cell.carry]
    from_shelf = [_plus(cost, handling - own.pick) for cost in cell.carry[machine]]
    to_shelf[machine], from_shelf[machine] = own.pick + handling, handling + own.place
    robots = [
        robot.model_copy(update={"reach": (*robot.reach, len(cell.stations))})
        if robot.reach and machine in robot.reach
        else robot
        for robot in cell.robots
    ]
    changed = _changed(
        cell,
        stations=(*cell.stations, shelf),
        carry=_widened(cell.carry, to_shelf, [*from_shelf, None]),
        empty=_widened(
            cell.empty, [row[machine] for row in cell.empty], [*cell.empty[machine], no_trip]
        ),
        wait=(*((*row, True) for row in cell.wait), (True,) * (len(cell.stations) + 1)),
        robots=tuple(robots),
    )
    yield f"buffer {name} at {show(own.position)} handling {show(handling)}", changed


def _plus(cost: Fraction | None, more: Fraction) -> Fraction | None:
    return None if cost is None else cost + more


def _widened(
    table: CostTable, column: list[Fraction | None], row: list[Fraction | None]
) -> CostTable:
    return (*((*old, new) for old, new in zip(table, column, strict=True)), tuple(row))


def _changed(cell: Cell, **fields: object) -> Cell:
    return cell.model_copy(update={**fields, "uses_serials": True})
