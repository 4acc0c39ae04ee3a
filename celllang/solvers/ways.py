"""The ways in which a part can pass through the cell, one machine at a time."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, OperationsPart, Part, RoutePart, TimePart
from celllang.model.plan import PlannedMove

MOST_OPERATIONS = 62  # The search keeps a bit for each.


class Visit(NamedTuple):
    """A part on a machine, with all of its past that limits where it can go next."""

    machine: int
    work: Fraction | None  # None for a share that is still to be chosen
    is_last: bool
    longest: Fraction | None = None
    operations: tuple[int, ...] | None = None
    step: int = 0  # of a route
    visited: frozenset[int] = frozenset()
    operations_left: frozenset[int] = frozenset()


def next_visits(cell: Cell, part: Part, after: Visit | None) -> Iterator[Visit]:
    """Where `part` can be carried from `after`, or from the input. Short ways come first."""
    source = after.machine if after else INPUT
    if isinstance(part, RoutePart):
        visits = _next_steps(part, after)
    elif isinstance(part, OperationsPart):
        visits = _next_operations(cell, part, after)
    else:
        visits = _next_shares(cell, part, after)
    for visit in visits:
        can_leave = not visit.is_last or cell.carry[visit.machine][cell.output] is not None
        if can_leave and cell.carry[source][visit.machine] is not None:
            yield visit


def moves_of(cell: Cell, part: int, visits: Sequence[Visit]) -> list[PlannedMove]:
    stations = [INPUT, *(visit.machine for visit in visits)]
    moves = [
        move_to(cell, part, source, visit) for source, visit in zip(stations, visits, strict=False)
    ]
    return [*moves, PlannedMove(part, stations[-1], cell.output)]


def move_to(cell: Cell, part: int, source: int, visit: Visit) -> PlannedMove:
    """Work and operations are written only for a part that is spread over machines."""
    if isinstance(cell.parts[part], RoutePart) or (source == INPUT and visit.is_last):
        return PlannedMove(part, source, visit.machine)
    if visit.operations:
        return PlannedMove(part, source, visit.machine, operations=visit.operations)
    return PlannedMove(part, source, visit.machine, work=visit.work)


def most_visits(cell: Cell, part: Part) -> int:
    if isinstance(part, RoutePart):
        return len(part.steps)
    if isinstance(part, OperationsPart):
        return min(len(part.operations), len(cell.machines))
    return 1 if cell.split == "none" else len(part.machines)


def fewest_moves(cell: Cell) -> int:
    """A measure of a cell's size: the moves of a cycle in which no part is spread."""
    return cell.min_sets * sum(
        part.count * (len(part.steps) + 1 if isinstance(part, RoutePart) else 2)
        for part in cell.parts
    )


def is_searchable(cell: Cell) -> bool:
    return all(
        len(part.operations) <= MOST_OPERATIONS
        for part in cell.parts
        if isinstance(part, OperationsPart)
    )


def has_deadlines(cell: Cell) -> bool:
    """Whether a move can be too late. Without that, a longer cycle time always fits too.

    Wait zeros in the input's row do not count: the earliest timing never idles there.
    """
    routes = (part for part in cell.parts if part.count and isinstance(part, RoutePart))
    return any(
        choice.longest is not None for part in routes for step in part.steps for choice in step
    ) or any(
        cost is not None and not may_wait
        for machine in cell.machines
        for cost, may_wait in zip(cell.carry[machine], cell.wait[machine], strict=True)
    )


def _next_steps(part: RoutePart, after: Visit | None) -> Iterator[Visit]:
    step = after.step + 1 if after else 0
    for choice in part.steps[step]:
        yield Visit(
            choice.machine, choice.time, step == len(part.steps) - 1, choice.longest, step=step
        )


def _next_shares(cell: Cell, part: TimePart, after: Visit | None) -> Iterator[Visit]:
    visited = after.visited if after else frozenset()
    machines = [machine for machine in part.machines if machine not in visited]
    for machine in machines:
        yield Visit(machine, None if after else part.time, is_last=True)
    if cell.split != "none" and len(machines) > 1:
        for machine in machines:
            yield Visit(machine, None, is_last=False, visited=visited | {machine})


def _next_operations(cell: Cell, part: OperationsPart, after: Visit | None) -> Iterator[Visit]:
    visited = after.visited if after else frozenset()
    left = after.operations_left if after else frozenset(range(len(part.operations)))
    source = after.machine if after else INPUT
    places = {index: set(part.operations[index].machines) - visited for index in sorted(left)}
    offers = []
    for machine in cell.machines:
        possible = [index for index, machines in places.items() if machine in machines]
        if possible and cell.carry[source][machine] is not None:
            due = [index for index in possible if len(places[index]) == 1]
            offers.append((machine, due, [index for index in possible if index not in due]))
    offers.sort(key=lambda offer: -len(offer[1]) - len(offer[2]))
    for put_off in range(len(left)):
        for machine, due, optional in offers:
            for later in combinations(optional, put_off):
                if done := tuple(sorted({*due, *optional} - set(later))):
                    rest = left.difference(done)
                    yield Visit(
                        machine,
                        sum((part.operations[index].time for index in done), Fraction(0)),
                        is_last=not rest,
                        operations=done,
                        visited=visited | {machine} if rest else frozenset(),
                        operations_left=rest,
                    )
