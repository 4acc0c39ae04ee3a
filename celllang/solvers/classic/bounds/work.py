"""No cycle is shorter than the robot's work, or than any machine's. Waiting only adds to both."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from celllang.model.cell import INPUT, OperationsPart, Part, RoutePart, TimePart
from celllang.model.features import CLASSIC
from celllang.model.numbers import common_denominator, scaled
from celllang.model.support import supports
from celllang.solvers.classic.bounds.packing import Job, busiest_load
from celllang.solvers.classic.bounds.paths import Trips, distances_to
from celllang.solvers.classic.bounds.ways import Shape, Ways, is_divisible, shape_of
from celllang.solvers.runtime.ledger import Ledger

MOST_PRICED_ARCS = 100_000  # over all the groups of machines that are tried
MOST_PACKED_SET_COUNTS = 16
FEW_SOURCES = 4  # with more, the quickest way home passes one of them anyway, or nearly


@supports(CLASSIC, "the classic work bounds")
def raise_work_bounds(ledger: Ledger) -> None:
    cell = ledger.cell
    shapes: dict[Shape, list[Part]] = defaultdict(list)
    for part in cell.parts:
        if part.count:
            shapes[shape_of(cell, part)].append(part)
    kinds = [
        _Kind(shape, Ways(cell, shape), parts, sum(part.count for part in parts))
        for shape, parts in shapes.items()
    ]
    trips = Trips(ledger.ticks, {carry for kind in kinds for carry in kind.ways.carries})
    if not all(kind.ways.arcs for kind in kinds) or cell.output not in trips.until_pick({INPUT: 0}):
        return  # There is no cycle, and `obstacles` says why.

    robot = _robot_work(ledger, kinds, trips)
    machines = _Machines(ledger, kinds, trips)
    average = max(machines.average_loads())
    ledger.raise_rate_bound(ledger.ticks.time(max(Fraction(robot), average)))

    # A load is a sum of moves and stays, so it is whole in ticks, although a cycle time may not be.
    loads_are_whole = cell.split != "any"
    set_counts = ledger.open_set_counts[:MOST_PACKED_SET_COUNTS]
    jobs = machines.jobs()
    for sets in set_counts:
        load = busiest_load({job: n * sets for job, n in jobs.items()}, 1 / len(set_counts))
        if loads_are_whole:
            load = max(load, ceil(average * sets))
        ledger.raise_bound(ledger.ticks.time(load) / sets, sets)


class _Kind(NamedTuple):
    """The parts of one shape."""

    shape: Shape
    ways: Ways
    parts: list[Part]
    per_set: int


def _robot_work(ledger: Ledger, kinds: list[_Kind], trips: Trips) -> int:
    """Each part is carried across, and for each the robot comes back empty.

    A machine is loaded as often as it is unloaded, so as many empty trips leave it as reach it.
    The empty trips of a cycle therefore hold, for each part, a path from output to input.
    """
    cell = ledger.cell
    back = distances_to({INPUT: 0}, trips.empties).get(cell.output, 0)
    across = (kind.per_set * kind.ways.cheapest(lambda a, b: trips.carries[a, b]) for kind in kinds)
    return sum(across) + cell.parts_per_set * back


class _Machines:
    """A visit occupies its machine from the start of the carry in to the start of the next one.

    That is the carry in, the stay, the carry out, and the robot's way from there to the next
    part's station. The way is charged in two pieces, which together never exceed it: to the
    visit before, the least time to the input by way of such a station, and to the visit after,
    minus `home` of its station. Adding `home` of the machine to the one piece and taking it from
    the other keeps both from being negative.
    """

    def __init__(self, ledger: Ledger, kinds: list[_Kind], trips: Trips) -> None:
        self.cell, self.ticks, self.kinds = ledger.cell, ledger.ticks, kinds
        carries = [(a, b, length) for (a, b), length in trips.carries.items()]
        home = distances_to({INPUT: 0}, trips.empties + carries)
        sources = defaultdict(set)
        for a, b, _ in carries:
            sources[b].add(a)
        onward = {
            stations: trips.until_pick({station: home[station] for station in stations})
            if len(stations) <= FEW_SOURCES
            else home
            for stations in {frozenset(sources[a]) for a, _, _ in carries if a != INPUT}
        }
        self.entering = {(a, b): length + home[b] - home[a] for a, b, length in carries}
        self.leaving = {
            (a, b): length + onward[frozenset(sources[a])][b] - home[a] if a != INPUT else 0
            for a, b, length in carries
        }

    def average_loads(self) -> Iterator[Fraction]:
        """For groups of machines, the load of a set, averaged with the speeds as weights.

        With these weights a piece of work counts the same wherever in the group it is done.
        """
        work: dict[frozenset[int], Fraction] = defaultdict(Fraction)
        for kind in self.kinds:
            usable = {b for _, b in kind.ways.carries}
            for machines, amount in _work_by_machines(kind.parts).items():
                work[frozenset(usable.intersection(machines))] += amount
        work.pop(frozenset(), None)  # an operation that no journey reaches
        groups = sorted(work, key=lambda group: work[group] / len(group), reverse=True)
        arcs = sum(len(kind.ways.arcs) for kind in self.kinds)
        for group in {frozenset().union(*groups), *groups[: MOST_PRICED_ARCS // arcs]}:
            speeds = {machine: self.cell.stations[machine].speed for machine in group}
            confined = sum(amount for machines, amount in work.items() if machines <= group)
            yield (confined * self.ticks.per_unit + self._overhead(speeds)) / sum(speeds.values())

    def _overhead(self, weights: dict[int, Fraction]) -> Fraction:
        scale = common_denominator(weights.values())
        whole = Counter({machine: scaled(weight, scale) for machine, weight in weights.items()})

        def price(a: int, b: int) -> int:
            return whole[a] * self.leaving[a, b] + whole[b] * self.entering[a, b]

        return Fraction(sum(kind.per_set * kind.ways.cheapest(price) for kind in self.kinds), scale)

    def jobs(self) -> Counter[Job]:
        """The visits of a set whose work is fixed, each with its least claim on each machine."""
        jobs: Counter[Job] = Counter()
        for kind in self.kinds:
            if not kind.shape.in_order:
                continue
            overheads = self._step_overheads(kind)
            times: Counter[Fraction] = Counter()
            for part in kind.parts:
                if isinstance(part, RoutePart):
                    for step, overhead in zip(part.steps, overheads, strict=True):
                        work = {choice.machine: choice.time for choice in step}
                        jobs[self._job(work, overhead)] += part.count
                elif isinstance(part, TimePart) and not is_divisible(self.cell, part):
                    times[part.time] += part.count
            for time, count in times.items():
                jobs[self._job(dict.fromkeys(overheads[0], time), overheads[0])] += count
        return jobs

    def _job(self, work: dict[int, Fraction], overhead: dict[int, int]) -> Job:
        return tuple((at, self.ticks.of_work(work[at], at) + more) for at, more in overhead.items())

    def _step_overheads(self, kind: _Kind) -> list[dict[int, int]]:
        ins, outs = defaultdict(list), defaultdict(list)
        for a, b in kind.ways.arcs:
            outs[a].append(self.leaving[a[1], b[1]])
            ins[b].append(self.entering[a[1], b[1]])
        return [
            {at: min(ins[step, at]) + min(outs[step, at]) for at in need if (step, at) in ins}
            for step, need in enumerate(kind.shape.needs, 1)
        ]


def _work_by_machines(parts: list[Part]) -> dict[tuple[int, ...], Fraction]:
    """The least work in a set that only the given machines can do."""
    work: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    for part in parts:
        if isinstance(part, RoutePart):
            for step in part.steps:
                machines = tuple(choice.machine for choice in step)
                work[machines] += part.count * min(choice.time for choice in step)
        else:
            for piece in part.operations if isinstance(part, OperationsPart) else (part,):
                work[piece.machines] += part.count * piece.time
    return work
