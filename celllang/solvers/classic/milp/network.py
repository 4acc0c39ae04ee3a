"""The nodes that the robot may call at in one cycle, and the arcs between them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import permutations, product
from typing import NamedTuple

from celllang.formats.milp_names import Names
from celllang.model.cell import INPUT, Cell, Choice, OperationsPart, Part, RoutePart, TimePart
from celllang.model.errors import MethodError
from celllang.model.limits import MAX_MILP_ARCS
from celllang.solvers.ways import most_visits, tasks_of


@dataclass(frozen=True, slots=True, eq=False)
class Node:
    """One part at one station. A machine's own node is the load, and its copy the unload."""

    part: str
    number: int  # among the cycle's parts of this type, from 1, in the order that they enter
    station: str
    step: int | None  # of a route, from 1
    at: int = field(repr=False)  # the station's index
    label: str = field(repr=False)  # its name in LP and MPS files


Arc = tuple[Node, Node]


class StayNodes(NamedTuple):
    """A stay that a part may make. `choice.time` is the most work that it can be given."""

    load: Node
    unload: Node
    choice: Choice


class Journey(NamedTuple):
    """The nodes of one part of the cycle, and the carries that might take it through them."""

    part: Part
    entry: Node
    visits: list[StayNodes]
    exit: Node
    carries: list[Arc]


class Network:
    """Carries run from a pick node to a place node, and empty trips from a place to a pick."""

    def __init__(self, cell: Cell, sets: int) -> None:
        refuse_oversize(cell, sets)
        self.cell, self.sets, self.names = cell, sets, Names(cell)
        self.journeys = [
            self._journey(index, number)
            for index, part in enumerate(cell.parts)
            for number in range(1, part.count * sets + 1)
        ]
        self.first = self.journeys[0].entry
        self.visits = [visit for journey in self.journeys for visit in journey.visits]
        self.picks = [j.entry for j in self.journeys] + [visit.unload for visit in self.visits]
        self.places = [visit.load for visit in self.visits] + [j.exit for j in self.journeys]
        self.nodes = self.picks + self.places
        self.carries = {
            (pick, place): cost
            for journey in self.journeys
            for pick, place in journey.carries
            if (cost := cell.carry[pick.at][place.at]) is not None
        }
        self.trips = dict(self._trips())
        self.costs = self.carries | self.trips
        self.leaving: dict[Node, list[Arc]] = defaultdict(list)
        self.entering: dict[Node, list[Arc]] = defaultdict(list)
        for arc in self.costs:
            self.leaving[arc[0]].append(arc)
            self.entering[arc[1]].append(arc)
        self.visits_to: dict[int, list[StayNodes]] = defaultdict(list)
        for visit in self.visits:
            self.visits_to[visit.load.at].append(visit)

    @property
    def horizon(self) -> Fraction:
        """A time that no order's best cycle passes: every move and all work, end to end."""
        trip = max(self.trips.values(), default=Fraction(0))
        total = Fraction(0)
        for journey in self.journeys:
            carry = max((self.carries.get(arc, 0) for arc in journey.carries), default=0)
            work = [self.cell.duration(v.choice.time, v.load.at) for v in journey.visits]
            visits = most_visits(self.cell, journey.part)
            # Each visit of a time part is listed with all of its work, which is done only once.
            done = max(work) if isinstance(journey.part, TimePart) else sum(work)
            total += (visits + 1) * (carry + trip) + done
        return total

    def _journey(self, index: int, number: int) -> Journey:
        part = self.cell.parts[index]

        def node(at: int, step: int | None = None, is_copy: bool = False) -> Node:
            station = self.cell.stations[at]
            name = station.copy_name or f"{station.name}'" if is_copy else station.name
            label = self.names.node(index, number, at, step, is_copy)
            return Node(part.name, number, name, step, at, label)

        visits = [
            StayNodes(node(choice.machine, step), node(choice.machine, step, is_copy=True), choice)
            for step, choice in _choices(part)
        ]
        entry, exit = node(INPUT), node(self.cell.output)
        return Journey(part, entry, visits, exit, list(self._carries(part, entry, visits, exit)))

    def _carries(
        self, part: Part, entry: Node, visits: list[StayNodes], exit: Node
    ) -> Iterator[Arc]:
        if isinstance(part, RoutePart):
            picks = [entry]
            for step in range(1, len(part.steps) + 1):
                choices = [visit for visit in visits if visit.load.step == step]
                yield from product(picks, (visit.load for visit in choices))
                picks = [visit.unload for visit in choices]
            yield from product(picks, [exit])
            return
        for visit in visits:
            yield from ((entry, visit.load), (visit.unload, exit))
        if most_visits(self.cell, part) > 1:
            yield from ((one.unload, other.load) for one, other in permutations(visits, 2))

    def _trips(self) -> Iterator[tuple[Arc, Fraction]]:
        unload_of = {visit.load: visit.unload for visit in self.visits}
        for place, pick in product(self.places, self.picks):
            cost = self.cell.empty[place.at][pick.at]
            # A machine that has just been loaded holds that part and no other.
            if cost is not None and (place.at != pick.at or unload_of[place] is pick):
                yield (place, pick), cost


def size_of(cell: Cell, sets: int) -> int:
    """Roughly the number of variables: each arc says what every machine holds."""
    parts = [(part, part.count * sets) for part in cell.parts if part.count]
    places = sum(count * (len(_choices(part)) + 1) for part, count in parts)
    operations = sum(
        count * len(part.operations) for part, count in parts if isinstance(part, OperationsPart)
    )
    return (places**2 + operations) * len(cell.machines)


def refuse_oversize(cell: Cell, sets: int) -> None:
    if (size := size_of(cell, sets)) > MAX_MILP_ARCS:
        raise MethodError.saying(
            f"the MILP of {cell.parts_per_set * sets:,} parts on {len(cell.machines)} machines is "
            f"too large: its arcs times its machines come to {size:,}, and the limit is "
            f"{MAX_MILP_ARCS:,}; solve with method auto or search, or make fewer parts a cycle"
        )


def _choices(part: Part) -> list[tuple[int | None, Choice]]:
    """Each stay that the part might make, with its step if it has a route."""
    choices = [(step, choice) for step, task in enumerate(tasks_of(part), 1) for choice in task]
    if isinstance(part, RoutePart):
        return [*choices]
    work: dict[int, Fraction] = defaultdict(Fraction)
    for _, choice in choices:
        work[choice.machine] += choice.time
    return [(None, Choice(machine=machine, time=work[machine])) for machine in sorted(work)]
