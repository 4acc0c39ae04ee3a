"""A cell's times as whole numbers, for the methods that add them by the million."""

from collections.abc import Iterator
from fractions import Fraction

from celllang.model.cell import Cell, CostTable, OperationsPart, RoutePart
from celllang.model.numbers import common_denominator, scaled


class Ticks:
    """The coarsest clock on which every move, and every stay that the cell allows, is whole.

    Shares under `split any` are the exception, and a cycle time need not be whole either.
    """

    def __init__(self, cell: Cell) -> None:
        self._cell = cell
        self.per_unit = common_denominator(_durations(cell))
        self.carry = self._table(cell.carry)
        self.empty = self._table(cell.empty)

    def of_work(self, work: Fraction, machine: int) -> int:
        return scaled(self._cell.duration(work, machine), self.per_unit)

    def time(self, ticks: int | Fraction) -> Fraction:
        return Fraction(ticks, self.per_unit)

    def _table(self, costs: CostTable) -> list[list[int | None]]:
        return [
            [None if cost is None else scaled(cost, self.per_unit) for cost in row] for row in costs
        ]


def _durations(cell: Cell) -> Iterator[Fraction]:
    for row in (*cell.carry, *cell.empty):
        yield from (cost for cost in row if cost is not None)
    yield from (robot.swap for robot in cell.robots)
    for station in cell.stations:
        yield from (station.pick, station.place, station.setup, station.clean)
        yield from station.changeovers.values()
    work: set[tuple[Fraction, tuple[int, ...]]] = set()
    for part in cell.parts:
        if isinstance(part, RoutePart):
            for choice in (choice for step in part.steps for choice in step):
                work |= {
                    (time, (choice.machine,)) for time in (choice.time, choice.longest) if time
                }
        elif isinstance(part, OperationsPart):
            work |= {(operation.time, operation.machines) for operation in part.operations}
        else:
            work |= {(time, part.machines) for time in (part.time, cell.split_step) if time}
    for time, machines in work:
        yield from (cell.duration(time, machine) for machine in machines)
