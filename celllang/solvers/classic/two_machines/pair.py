"""Two machines and their parts, in small whole numbers. The machines are 0 and 1 here."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import gcd, inf

from celllang.model.cell import INPUT, TimePart
from celllang.model.features import Feature
from celllang.model.plan import MoveOrder, PlannedMove, journeys
from celllang.solvers.runtime.ledger import Ledger

SIDES = (0, 1)
UNLOAD, TRANSFER = -1, -2
LONGEST_TIME = 2**32  # a cycle of such times still adds up exactly in floats

Call = tuple[int, int]
"""The robot calls at a machine to load a kind of part, to `UNLOAD`, or to `TRANSFER` its part."""


class Pair:
    """Times are floats that hold whole numbers of grains, or infinity for what is forbidden.

    The grain divides every time if the longest then has at most `most_grains`. Otherwise times
    are rounded down, which never lengthens a cycle, so bounds still hold. Ignoring the wait table
    never lengthens one either. Where a share need not be whole, a grain is half of that unit.
    """

    def __init__(self, ledger: Ledger, most_grains: int = LONGEST_TIME) -> None:
        self.ledger = ledger
        cell, ticks = ledger.cell, ledger.ticks
        self.may_split = Feature.SPLIT in cell.features
        stays = {
            index: [ticks.of_work(part.time, at) if at in part.machines else None for at in (1, 2)]
            for index, part in enumerate(cell.parts)
            if part.count and isinstance(part, TimePart)
        }
        carry, empty, output = ticks.carry, ticks.empty, cell.output
        legs = [
            [
                carry[INPUT][own],
                _total(carry[own][output], empty[output][INPUT]),
                empty[own][other],
                _total(carry[own][output], empty[output][other]),
                _total(empty[own][INPUT], carry[INPUT][other]),
                carry[own][other] if self.may_split else None,
            ]
            for own, other in ((1, 2), (2, 1))
        ]
        times = [time for row in (*legs, *stays.values()) for time in row if time]
        exact = max(gcd(*times), 1)
        self._unit = exact * -(-max(times, default=1) // (exact * most_grains))
        step = ticks.of_work(cell.split_step or Fraction(0), 1) if self.may_split else 0
        shares_are_whole = step and step % exact == 0 and self._unit == exact
        self._grains_in_unit = 2 if self.may_split and not shares_are_whole else 1

        # Each is by machine. `load`: from the input to it. `clear`: from it to the output, and back
        # to the input. `cross`: from it to the other machine, empty. `deliver`: the same by way of
        # the output. `fill`: from it to the input, and with a part to the other machine.
        # `transfer`: from it to the other machine, with its part.
        self.load, self.clear, self.cross, self.deliver, self.fill, self.transfer = zip(
            *map(self._grains, legs), strict=True
        )
        self.reload: list[float] = [self.clear[side] + self.load[side] for side in SIDES]

        members: dict[tuple[float, ...], list[int]] = defaultdict(list)
        for index, row in stays.items():
            kind = (t if self.reload[s] < inf else inf for s, t in enumerate(self._grains(row)))
            members[tuple(kind)] += [index] * cell.parts[index].count
        self.stays = sorted(members)  # by kind of part, then by machine
        self._members = [members[kind] for kind in self.stays]
        self.counts = [len(parts) for parts in self._members]  # in one set
        self.able = [
            [(stays[side], kind) for kind, stays in enumerate(self.stays) if stays[side] < inf]
            for side in SIDES
        ]  # by machine: the stay and kind of each part that it can make

    def _grains(self, times: Iterable[int | None]) -> tuple[float, ...]:
        units = (inf if time is None else float(time // self._unit) for time in times)
        return tuple(count * self._grains_in_unit for count in units)

    def size(self, kind: int, side: int) -> float:
        """For how long a part occupies a machine, its reload included."""
        return self.stays[kind][side] + self.reload[side]

    @cached_property
    def serial_length(self) -> float:
        """Of a set that is made one part at a time, each on its quicker machine."""
        sizes = (min(self.size(kind, side) for side in SIDES) for kind in range(len(self.counts)))
        return sum(size * count for size, count in zip(sizes, self.counts, strict=True))

    def per_set(self, length: float | Fraction, sets: int) -> Fraction:
        return self.ledger.ticks.time(Fraction(length) * self._unit / self._grains_in_unit) / sets

    def to_beat(self, sets: int) -> float:
        """The length under which a cycle of `sets` sets may be the best so far."""
        best = self.ledger.best
        return inf if best is None else float(-(-best // self.per_set(1, sets)))

    def proved(self, sets: int) -> float:
        """The length that a cycle of `sets` sets is already known to need."""
        return float(self.ledger.bound_of(sets) // self.per_set(1, sets))

    def plan(self, calls: list[Call], shares: Iterable[float] = ()) -> MoveOrder | None:
        """The moves of a cycle of calls that makes whole sets; None if a part is moved back.

        `shares` has the time that each transferred part still needs.
        """
        cell, made = self.ledger.cell, [0] * len(self.counts)
        moves = []
        for side, kind in calls:
            stations = {UNLOAD: (side + 1, cell.output), TRANSFER: (side + 1, 2 - side)}
            moves.append(PlannedMove(0, *stations.get(kind, (INPUT, side + 1))))
        transfers = (at for at, (_, kind) in enumerate(calls) if kind == TRANSFER)
        still_needed = dict(zip(transfers, shares, strict=True))
        for journey in journeys(moves):
            kind = calls[journey[0]][1]
            part = self._members[kind][made[kind] % self.counts[kind]]
            made[kind] += 1
            work: list[Fraction | None] = [None] * len(journey)
            if len(journey) > 2:
                work[:2] = self._shares(part, still_needed.pop(journey[1]))
            for at, share in zip(journey, work, strict=True):
                moves[at] = PlannedMove(part, moves[at].source, moves[at].target, share)
        return None if still_needed else moves

    def _shares(self, index: int, still_needed: float) -> tuple[Fraction, Fraction]:
        cell = self.ledger.cell
        part, step = cell.parts[index], cell.split_step
        assert isinstance(part, TimePart)
        second = self.per_set(still_needed, 1) * cell.stations[1].speed
        second = min(part.time, round(second / step) * step if step else second)
        return part.time - second, second


def _total(first: int | None, second: int | None) -> int | None:
    return None if first is None or second is None else first + second
