"""Two machines and whole parts, in small whole numbers. The machines are 0 and 1 here."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import gcd, inf

from celllang.model.cell import INPUT, TimePart
from celllang.model.plan import MoveOrder, PlannedMove
from celllang.solvers.runtime.ledger import Ledger

SIDES = (0, 1)
UNLOAD = -1
LONGEST_TIME = 2**32  # a cycle of such times still adds up exactly in floats

Call = tuple[int, int]
"""The robot calls at a machine to load a kind of part, or to `UNLOAD`."""


class Pair:
    """Times are floats that hold whole numbers of grains, or infinity for what is forbidden.

    The grain divides every time if the longest then has at most `most_grains`. Otherwise times
    are rounded down, which never lengthens a cycle, so bounds still hold. Ignoring the wait table
    never lengthens one either.
    """

    def __init__(self, ledger: Ledger, most_grains: int = LONGEST_TIME) -> None:
        self.ledger = ledger
        cell, ticks = ledger.cell, ledger.ticks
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
            ]
            for own, other in ((1, 2), (2, 1))
        ]
        times = [time for row in (*legs, *stays.values()) for time in row if time]
        self._grain = max(gcd(*times), 1)
        self._grain *= -(-max(times, default=1) // (self._grain * most_grains))

        # Each is by machine. `load`: from the input to it. `clear`: from it to the output, and back
        # to the input. `cross`: from it to the other machine, empty. `deliver`: the same by way of
        # the output. `fill`: from it to the input, and with a part to the other machine.
        self.load, self.clear, self.cross, self.deliver, self.fill = zip(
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
        return tuple(inf if time is None else float(time // self._grain) for time in times)

    def size(self, kind: int, side: int) -> float:
        """For how long a part occupies a machine, its reload included."""
        return self.stays[kind][side] + self.reload[side]

    @cached_property
    def serial_length(self) -> float:
        """Of a set that is made one part at a time, each on its quicker machine."""
        sizes = (min(self.size(kind, side) for side in SIDES) for kind in range(len(self.counts)))
        return sum(size * count for size, count in zip(sizes, self.counts, strict=True))

    def per_set(self, length: float | Fraction, sets: int) -> Fraction:
        return self.ledger.ticks.time(Fraction(length) * self._grain) / sets

    def to_beat(self, sets: int) -> float:
        """The length under which a cycle of `sets` sets may be the best so far."""
        best = self.ledger.best
        return inf if best is None else float(-(-best // self.per_set(1, sets)))

    def proved(self, sets: int) -> float:
        """The length that a cycle of `sets` sets is already known to need."""
        return float(self.ledger.bound_of(sets) // self.per_set(1, sets))

    def plan(self, calls: list[Call]) -> MoveOrder:
        """The moves of a cycle of calls that makes whole sets."""
        made = [0] * len(self.counts)
        parts = []
        for _, kind in calls:
            if kind != UNLOAD:
                parts.append(self._members[kind][made[kind] % self.counts[kind]])
                made[kind] += 1
        held = dict(zip((side for side, kind in calls if kind != UNLOAD), parts, strict=True))
        entering, output = iter(parts), self.ledger.cell.output
        plan = []
        for side, kind in calls:
            if kind == UNLOAD:
                plan.append(PlannedMove(held[side], side + 1, output))
            else:
                held[side] = next(entering)
                plan.append(PlannedMove(held[side], INPUT, side + 1))
        return plan


def _total(first: int | None, second: int | None) -> int | None:
    return None if first is None or second is None else first + second
