"""A cell's times as whole numbers, and the guard that keeps them from overflowing a kernel."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

from celllang.model.cell import Cell, CostTable, OperationsPart, Part, RoutePart
from celllang.model.numbers import common_denominator, scaled

LARGEST_INT64 = 2**63 - 1


def fits_kernel(*inputs: Any, terms: int, factor: int = 1) -> bool:
    """Whether int64 holds any sum of `terms` numbers from `inputs`, each times up to `factor`.

    Compiled code wraps round silently, and would then prove what is false. So give this all that
    a kernel is given, whole: numbers, and lists, tuples or arrays of them, at any depth. Where
    it says no, run the kernel interpreted, on Python's unbounded numbers.
    """
    return _largest(inputs) * terms * factor <= LARGEST_INT64


def _largest(value: Any) -> int:
    if isinstance(value, list | tuple):
        return max(map(_largest, value), default=0)
    if hasattr(value, "size"):  # an array
        return max(int(value.max()), -int(value.min())) if value.size else 0
    return abs(int(value or 0))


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

    def horizon(self, moves: int) -> int:
        """Above the least cycle time, or makespan, of any plan of `moves` moves that has one.

        That time is the length of a loop of constraints over its laps. The loop meets each pick
        and each place at most once, and window ends only shorten it.
        """
        return 2 * moves * self._longest_constraint + 1

    def window_end(self, longest: Fraction | None, machine: int, moves: int) -> int | None:
        """None also for an end that no plan of `moves` moves can reach, such as 1e18 for "never".

        The stays of one cycle on a machine last at most a cycle time for each of its places.
        """
        if longest is None:
            return None
        end = self.of_work(longest, machine)
        return end if end < self._cell.stations[machine].holds * self.horizon(moves) else None

    @cached_property
    def _longest_constraint(self) -> int:
        cell = self._cell
        moves = sum(max(cost or 0 for row in t for cost in row) for t in (self.carry, self.empty))
        work = max(_most_work(part) for part in cell.parts if part.count)
        stay = work / min(cell.stations[machine].speed for machine in cell.machines)
        swap = max(robot.swap for robot in cell.robots)
        handling = max(station.pick + station.place for station in cell.stations)
        setup = max(max([s.setup + s.clean, *s.changeovers.values()]) for s in cell.stations)
        return 2 * moves + int((stay + swap + 2 * handling + setup) * self.per_unit) + 1

    def _table(self, costs: CostTable) -> list[list[int | None]]:
        return [
            [None if cost is None else scaled(cost, self.per_unit) for cost in row] for row in costs
        ]


def _most_work(part: Part) -> Fraction:
    """In one visit."""
    if isinstance(part, RoutePart):
        return max(choice.time for step in part.steps for choice in step)
    if isinstance(part, OperationsPart):
        return sum((operation.time for operation in part.operations), Fraction(0))
    return part.time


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
