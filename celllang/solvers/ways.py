"""The ways in which a part can pass through the cell: machines, rests in buffers, and robots."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, islice, pairwise, product
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, Choice, OperationsPart, Part, RoutePart, TimePart
from celllang.model.features import Feature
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


class Leg(NamedTuple):
    """A move, and the stay that follows it."""

    move: PlannedMove
    robots: tuple[int, ...]  # one with several grippers, or all that have one
    work: Fraction | None  # None for a share that is still to be chosen
    longest: Fraction | None


Way = tuple[Leg, ...]


def robots_for(cell: Cell, source: int, target: int) -> list[int]:
    """The robots that may make one move. There are none where its carry is forbidden."""
    if cell.carry[source][target] is None:
        return []
    return [index for index, robot in enumerate(cell.robots) if robot.reaches(source, target)]


def rests_between(cell: Cell, source: int, target: int) -> list[int | None]:
    """How a part can get from one station of its journey to the next: the buffer in which it
    rests, or None, which comes first, for a single move."""
    rests: list[int | None] = [None] if robots_for(cell, source, target) else []
    return rests + [
        buffer
        for buffer in cell.buffers
        if source in (cell.stations[buffer].after or ())
        and robots_for(cell, source, buffer)
        and robots_for(cell, buffer, target)
    ]


def next_visits(cell: Cell, part: Part, after: Visit | None) -> Iterator[Visit]:
    """Where `part` can get to from `after`, or from the input. Short ways come first."""
    source = after.machine if after else INPUT
    if isinstance(part, RoutePart):
        visits = _next_steps(part, after)
    elif isinstance(part, OperationsPart):
        visits = _next_operations(cell, part, after)
    else:
        visits = _next_shares(cell, part, after)
    for visit in visits:
        can_leave = not visit.is_last or rests_between(cell, visit.machine, cell.output)
        if can_leave and rests_between(cell, source, visit.machine):
            yield visit


def visit_lists(cell: Cell, part: Part) -> Iterator[list[Visit] | None]:
    """Each list of visits from the input to the output, and None for each step towards one.

    There may be very many of either, so take only as many as there is time for.
    """
    way: list[Visit] = []
    options = [next_visits(cell, part, None)]
    while options:
        visit = next(options[-1], None)
        del way[len(options) - 1 :]
        if visit is None:
            options.pop()
        elif visit.is_last:
            yield [*way, visit]
        else:
            way.append(visit)
            options.append(next_visits(cell, part, visit))
            yield None


def rest_lists(cell: Cell, visits: Sequence[Visit]) -> Iterator[tuple[int | None, ...]]:
    """Each choice of rests: one before each visit, and one before the output."""
    stations = [INPUT, *(visit.machine for visit in visits), cell.output]
    return product(*(rests_between(cell, *pair) for pair in pairwise(stations)))


def moves_of(
    cell: Cell, part: int, visits: Sequence[Visit], rests: Sequence[int | None] | None = None
) -> list[PlannedMove]:
    """Each by the first robot that may make it. By default the part rests only where it must."""
    stations = [INPUT, *(visit.machine for visit in visits)]
    direct = [
        move_to(cell, part, source, visit) for source, visit in zip(stations, visits, strict=False)
    ]
    direct.append(PlannedMove(part, stations[-1], cell.output))
    moves = []
    for move, rest in zip(direct, rests or next(rest_lists(cell, visits)), strict=True):
        if rest is None:
            moves.append(move)
        else:
            moves += [PlannedMove(part, move.source, rest), move._replace(source=rest)]
    return [move._replace(robot=robots_for(cell, move.source, move.target)[0]) for move in moves]


def listed_ways(cell: Cell, most: int) -> list[tuple[list[int], list[Way]]] | None:
    """For each kind of part, the type of each copy in a set, and all of its ways. Parts of a kind
    differ only in name, and no set-up tells them apart. None if listing takes over `most` steps."""
    kinds: dict[Part, list[int]] = defaultdict(list)
    for index, part in enumerate(cell.parts):
        name = part.name if Feature.SETUPS in cell.features else ""
        if part.count:
            kinds[part.model_copy(update={"name": name, "count": 1})] += [index] * part.count
    listed = []
    for copies in kinds.values():
        tries = list(islice(_ways(cell, copies[0]), most + 1))
        if (most := most - len(tries)) < 0:
            return None
        listed.append((copies, [way for way in tries if way]))
    return listed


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


def tasks_of(part: Part) -> Sequence[Sequence[Choice]]:
    """Each step, each operation or else the whole part, with the machines that can do it."""
    if isinstance(part, RoutePart):
        return part.steps
    pieces = part.operations if isinstance(part, OperationsPart) else (part,)
    return [[Choice(machine=at, time=piece.time) for at in piece.machines] for piece in pieces]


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

    Wait zeros in the input's row do not count: one robot's earliest timing never idles there.
    """
    routes = (part for part in cell.parts if part.count and isinstance(part, RoutePart))
    return any(
        choice.longest is not None for part in routes for step in part.steps for choice in step
    ) or any(
        cost is not None and not may_wait
        for station in (*cell.machines, *cell.buffers)
        for cost, may_wait in zip(cell.carry[station], cell.wait[station], strict=True)
    )


def _ways(cell: Cell, part: int) -> Iterator[Way | None]:
    for visits in visit_lists(cell, cell.parts[part]):
        if visits is None:
            yield None
            continue
        for rests in rest_lists(cell, visits):
            stays = iter(visits)
            options = [
                _legs(cell, move, next(stays) if move.target in cell.machines else None)
                for move in moves_of(cell, part, visits, rests)
            ]
            yield from product(*options)


def _legs(cell: Cell, move: PlannedMove, visit: Visit | None) -> list[Leg]:
    able = robots_for(cell, move.source, move.target)
    single = tuple(robot for robot in able if cell.robots[robot].grippers == 1)
    crews = [single] * bool(single) + [(robot,) for robot in able if robot not in single]
    stay = (visit.work, visit.longest) if visit else (Fraction(0), None)
    return [Leg(move._replace(robot=0), robots, *stay) for robots in crews]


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
        if possible and rests_between(cell, source, machine):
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
