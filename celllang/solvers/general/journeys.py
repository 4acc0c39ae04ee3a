"""A small graph that holds every way of a part, and more. Parts of one shape share it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, Choice, OperationsPart, Part, RoutePart
from celllang.solvers.general.trips import Carry, distances_to
from celllang.solvers.ways import robots_for

Spot = tuple[int, int]
"""How far a part has come, and the station that holds it."""

Arc = tuple[Spot, Spot]
ENTRY: Spot = (0, INPUT)
MOST_NEEDS = 4  # the graph doubles with each; forgetting a need only adds journeys


class Shape(NamedTuple):
    """A part visits one machine of each need: in order, or else in any order and among others."""

    needs: tuple[tuple[int, ...], ...]
    in_order: bool
    machines: tuple[int, ...] = ()  # all that it may visit, when not in order


def is_divisible(cell: Cell, part: Part) -> bool:
    """Whether the solver decides how the part's work is spread over its visits."""
    if isinstance(part, OperationsPart):
        return True
    return not isinstance(part, RoutePart) and cell.split != "none" and len(part.machines) > 1


def shape_of(cell: Cell, part: Part) -> Shape:
    if isinstance(part, RoutePart):
        return Shape(tuple(tuple(each.machine for each in step) for step in part.steps), True)
    if isinstance(part, OperationsPart):
        needs = sorted({each.machines for each in part.operations}, key=lambda on: (len(on), on))
        machines = tuple(sorted({machine for need in needs for machine in need}))
        return Shape(tuple(needs[:MOST_NEEDS]), len(part.operations) == 1, machines)
    return Shape((part.machines,), not is_divisible(cell, part), part.machines)


def steps_of(cell: Cell, part: Part) -> tuple[tuple[Choice, ...], ...]:
    """The visits that a part is sure to make, with their work. A divisible part has none."""
    if isinstance(part, RoutePart):
        return part.steps
    if isinstance(part, OperationsPart) or is_divisible(cell, part):
        return ()
    return (tuple(Choice(machine=machine, time=part.time) for machine in part.machines),)


class Journeys:
    """Every journey of a shape is a path from `ENTRY` to `exit`; not every path is a journey.

    `arcs` holds only those on such a path, so it is empty if the part cannot cross the cell.
    """

    def __init__(self, cell: Cell, shape: Shape) -> None:
        self.exit: Spot = (-1, cell.output)
        legs = list(_in_order(shape, self.exit) if shape.in_order else _any_order(shape, self.exit))
        self.candidates = [(a, b) for a, b in [*legs, *_rests(cell, legs)] if a[1] != b[1]]
        self.allowed = [(a, b) for a, b in self.candidates if robots_for(cell, a[1], b[1])]
        self.arcs = self.through(self.allowed)
        self.onward = defaultdict(list)
        for a, b in self.arcs:
            self.onward[a].append(b)

    @property
    def carries(self) -> set[Carry]:
        return {(a[1], b[1]) for a, b in self.arcs}

    def through(self, arcs: list[Arc]) -> list[Arc]:
        """Those of `arcs` that lie on a path from the input to the output."""
        reached = reached_by(arcs)
        leaving = distances_to({self.exit: 0}, ((a, b, 0) for a, b in arcs))
        return [(a, b) for a, b in arcs if a in reached and b in leaving]

    def cheapest(self, price: Callable[[Spot, Spot], int]) -> list[Arc]:
        """The path with the least total of a price that is never negative."""
        queue, came_from = [(0, ENTRY, ENTRY)], dict[Spot, Spot]()
        while self.exit not in came_from:
            total, spot, before = heappop(queue)
            if spot not in came_from:
                came_from[spot] = before
                for after in self.onward[spot]:
                    if after not in came_from:
                        heappush(queue, (total + price(spot, after), after, spot))
        path, spot = [], self.exit
        while spot != ENTRY:
            path.append((came_from[spot], spot))
            spot = came_from[spot]
        return path


def reached_by(arcs: list[Arc]) -> set[Spot]:
    return set(distances_to({ENTRY: 0}, ((b, a, 0) for a, b in arcs)))


def _rests(cell: Cell, legs: list[Arc]) -> Iterator[Arc]:
    """A part that rests has come as far as at the station before."""
    for buffer in cell.buffers:
        after = set(cell.stations[buffer].after or ())
        halves = (((a, (a[0], buffer)), ((a[0], buffer), b)) for a, b in legs if a[1] in after)
        yield from dict.fromkeys(half for both in halves for half in both)


def _in_order(shape: Shape, exit_: Spot) -> Iterator[Arc]:
    """Progress is the number of the step, from 1."""
    before = [ENTRY]
    for step, need in enumerate(shape.needs, 1):
        spots = [(step, machine) for machine in need]
        yield from ((a, b) for a in before for b in spots)
        before = spots
    yield from ((a, exit_) for a in before)


def _any_order(shape: Shape, exit_: Spot) -> Iterator[Arc]:
    """Progress has a bit for each need that is met."""
    meets = {
        machine: sum(1 << bit for bit, need in enumerate(shape.needs) if machine in need)
        for machine in shape.machines
    }
    waiting, seen = [ENTRY], {ENTRY}
    while waiting:
        met, station = spot = waiting.pop()
        if met == (1 << len(shape.needs)) - 1:
            yield spot, exit_
        for after in ((met | meets[each], each) for each in shape.machines if each != station):
            yield spot, after
            if after not in seen:
                seen.add(after)
                waiting.append(after)
