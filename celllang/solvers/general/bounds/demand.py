"""What one set asks of the cell, in ticks."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from celllang.model.cell import Cell, OperationsPart, Part, RoutePart, TimePart
from celllang.solvers.general.journeys import ENTRY, Journeys, Shape, Spot, is_divisible, shape_of
from celllang.solvers.general.trips import Carry, distances_to
from celllang.solvers.runtime.ticks import Ticks

MOST_PRICED_ARCS = 4000  # with more, parts of one shape are priced together


class Kind(NamedTuple):
    """Parts that go the same ways, and stay as long on each."""

    shape: Shape
    journeys: Journeys
    per_set: int
    stays: dict[Spot, int]  # without the work that is `Demand.loose`


class Demand:
    """Some work is loose: it is counted on the machine that suits it best, whatever way its part
    goes. That is all divisible work, and all work where the kinds are too many to price apart."""

    def __init__(self, cell: Cell, ticks: Ticks) -> None:
        self.cell = cell
        self._rates = [(ticks.per_unit / s.speed).as_integer_ratio() for s in cell.stations]
        self.parts: dict[Shape, list[Part]] = defaultdict(list)
        for part in cell.parts:
            if part.count:
                self.parts[shape_of(cell, part)].append(part)
        self.journeys = {shape: Journeys(cell, shape) for shape in self.parts}
        self.carries = {carry for each in self.journeys.values() for carry in each.carries}
        self.kinds = [kind for shape in self.parts for kind in self._kinds(shape)]
        is_coarse = sum(len(kind.journeys.arcs) for kind in self.kinds) > MOST_PRICED_ARCS
        self.priced = [self._merged(shape) for shape in self.parts] if is_coarse else self.kinds
        self._all_work = self._work(divisible_only=False)
        loose = self._all_work if is_coarse else self._work(divisible_only=True)
        self.loose = [
            {machine: self._ticks(amount, machine) for machine in machines}
            for machines, amount in loose.items()
        ]

    @cached_property
    def groups(self) -> list[frozenset[int]]:
        """All machines in use, then those that share some work, the busiest first."""
        work = self._all_work
        groups = sorted(work, key=lambda group: work[group] / len(group), reverse=True)
        return list(dict.fromkeys([frozenset().union(*groups), *groups]))

    def least_stays(self) -> dict[int, int]:
        """By station."""
        least: dict[int, int] = {}
        for _, journeys, _, stays in self.kinds:
            for spot in journeys.onward:
                stay = stays.get(spot, 0)
                least[spot[1]] = min(stay, least.get(spot[1], stay))
        return least

    def margins(self, ticks: Ticks) -> tuple[dict[Carry, int], dict[Carry, int], int]:
        """The least time of a journey before each carry, and after it; and the longest journey
        that some part cannot beat."""
        before: dict[Carry, int] = {}
        after: dict[Carry, int] = {}
        longest = 0
        for _, journeys, _, stays in self.priced:
            lengths = [(a, b, (ticks.carry[a[1]][b[1]] or 0)) for a, b in journeys.arcs]
            ready = distances_to({ENTRY: 0}, ((b, a, n + stays.get(b, 0)) for a, b, n in lengths))
            left = distances_to(
                {journeys.exit: 0}, ((a, b, n + stays.get(a, 0)) for a, b, n in lengths)
            )
            longest = max(longest, left[ENTRY])
            for a, b in journeys.arcs:
                before[a[1], b[1]] = min(ready[a], before.get((a[1], b[1]), ready[a]))
                after[a[1], b[1]] = min(left[b], after.get((a[1], b[1]), left[b]))
        return before, after, longest

    def _kinds(self, shape: Shape) -> Iterator[Kind]:
        counts: Counter[tuple[tuple[Fraction, ...], ...] | Fraction] = Counter()
        for part in self.parts[shape]:
            if isinstance(part, RoutePart):
                counts[tuple(tuple(each.time for each in step) for step in part.steps)] += (
                    part.count
                )
            elif isinstance(part, TimePart) and not is_divisible(self.cell, part):
                counts[part.time] += part.count
            else:
                counts[()] += part.count
        for times, count in counts.items():
            steps = [[times] * len(shape.needs[0])] if isinstance(times, Fraction) else times
            stays = {
                (step, machine): self._ticks(time, machine)
                for step, (need, row) in enumerate(zip(shape.needs, steps, strict=False), 1)
                for machine, time in zip(need, row, strict=True)
            }
            yield Kind(shape, self.journeys[shape], count, stays)

    def _merged(self, shape: Shape) -> Kind:
        return Kind(shape, self.journeys[shape], sum(part.count for part in self.parts[shape]), {})

    def _work(self, divisible_only: bool) -> dict[frozenset[int], Fraction]:
        """The least work in a set that only the given machines can do."""
        work: dict[frozenset[int], Fraction] = defaultdict(Fraction)
        for shape, parts in self.parts.items():
            usable = frozenset(b for _, b in self.journeys[shape].carries)
            # Adding fractions is slow, so numerators are added for each denominator.
            amounts: Counter[tuple[tuple[int, ...], int]] = Counter()
            for part in parts:
                if not divisible_only or is_divisible(self.cell, part):
                    for machines, amount in _pieces(part):
                        amounts[machines, amount.denominator] += part.count * amount.numerator
            for (machines, denominator), numerator in amounts.items():
                work[usable.intersection(machines)] += Fraction(numerator, denominator)
        work.pop(frozenset(), None)  # an operation that no journey reaches
        return work

    def _ticks(self, work: Fraction, machine: int) -> int:
        """Rounded down, where it is not the machine's own time."""
        ticks, per = self._rates[machine]
        return work.numerator * ticks // (work.denominator * per)


def _pieces(part: Part) -> Iterator[tuple[tuple[int, ...], Fraction]]:
    if isinstance(part, RoutePart):
        for step in part.steps:
            yield tuple(each.machine for each in step), min(each.time for each in step)
    else:
        for piece in part.operations if isinstance(part, OperationsPart) else (part,):
            yield piece.machines, piece.time
