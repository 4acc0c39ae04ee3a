"""Shares and operations for one part that fit the stays that it has on its machines."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor, gcd
from typing import NamedTuple

from celllang.model.cell import Cell, OperationsPart, TimePart
from celllang.model.errors import InputError
from celllang.model.numbers import common_denominator, scaled

ZERO = Fraction(0)
_MOST_STATES = 500_000


class Job(NamedTuple):
    """What a part has done on one machine, as far as that is given."""

    machine: int
    work: Fraction | None = None
    operations: tuple[int, ...] | None = None


class Room(NamedTuple):
    """The length of a stay. None is as long as need be."""

    length: Fraction | None
    stretches: bool = False


class _Space(NamedTuple):
    """A room in the part's own time: it holds `work + rate * stretch`."""

    work: Fraction
    rate: Fraction


def fit(
    cell: Cell,
    part: TimePart | OperationsPart,
    jobs: Sequence[Job],
    rooms: Sequence[Room],
    elsewhere: bool = False,
) -> tuple[Job, ...] | None:
    """The jobs completed so that the rooms that stretch, all by the same time, stretch least.

    With `elsewhere`, what does not fit may be left to machines that are not among the jobs'.
    """
    if isinstance(part, TimePart):
        return _fit_shares(cell, part, jobs, rooms, elsewhere)
    return _fit_operations(cell, part, jobs, rooms, elsewhere)


def share_left(part: TimePart, jobs: Sequence[Job]) -> Fraction:
    return part.time - sum(job.work for job in jobs if job.work is not None)


def operations_left(part: OperationsPart, jobs: Sequence[Job]) -> list[int]:
    given = {index for job in jobs for index in job.operations or ()}
    return [index for index in range(len(part.operations)) if index not in given]


def _space(cell: Cell, job: Job, room: Room, most: Fraction) -> _Space:
    if room.length is None:
        return _Space(most, ZERO)
    speed = cell.stations[job.machine].speed
    return _Space(max(room.length, ZERO) * speed, speed if room.stretches else ZERO)


def _stretch(work: Sequence[Fraction], spaces: Sequence[_Space]) -> Fraction:
    over = ((w - s.work) / s.rate for w, s in zip(work, spaces, strict=True) if s.rate)
    return max([ZERO, *over])


def _fit_shares(
    cell: Cell, part: TimePart, jobs: Sequence[Job], rooms: Sequence[Room], elsewhere: bool
) -> tuple[Job, ...] | None:
    total = max(share_left(part, jobs), ZERO)
    free = [at for at, job in enumerate(jobs) if job.work is None]
    spaces = [_space(cell, jobs[at], rooms[at], total) for at in free]
    if elsewhere and set(part.machines) - {job.machine for job in jobs}:
        spaces.append(_Space(total, ZERO))
    short = max(total - sum(space.work for space in spaces), ZERO)
    rate = sum(space.rate for space in spaces)
    if short and not rate:
        return None
    limits = [space.work + (space.rate * short / rate if short else 0) for space in spaces]

    shares: list[Fraction] | None = _pour(total, limits)
    if cell.split == "step" and cell.split_step:
        step = cell.split_step
        holders = range(len(spaces) if total % step else 1)
        ways = [_pour_steps(total, step, holder, limits, spaces) for holder in holders]
        shares = min(filter(None, ways), key=lambda way: _stretch(way, spaces), default=None)
    if shares is None:
        return None
    chosen = dict(zip(free, shares, strict=False))
    return tuple(Job(job.machine, chosen.get(at, job.work)) for at, job in enumerate(jobs))


def _pour(total: Fraction, limits: Sequence[Fraction]) -> list[Fraction]:
    shares = []
    for limit in limits:
        shares.append(min(total, limit))
        total -= shares[-1]
    return shares


def _pour_steps(
    total: Fraction, step: Fraction, holder: int, limits: list[Fraction], spaces: list[_Space]
) -> list[Fraction] | None:
    """Whole steps up to `limits`, then each where it stretches least. `holder` has the odd end."""
    odd = total % step
    if limits[holder] < odd and not spaces[holder].rate:
        return None
    limits = [max(limit - odd, ZERO) if at == holder else limit for at, limit in enumerate(limits)]
    shares = _pour(total - odd, [limit - limit % step for limit in limits])
    shares[holder] += odd
    stretching = [at for at, space in enumerate(spaces) if space.rate]
    for _ in range(int((total - sum(shares)) / step)):
        if not stretching:
            return None
        best = min(stretching, key=lambda i: (shares[i] + step - spaces[i].work) / spaces[i].rate)
        shares[best] += step
    return shares


def _fit_operations(
    cell: Cell, part: OperationsPart, jobs: Sequence[Job], rooms: Sequence[Room], elsewhere: bool
) -> tuple[Job, ...] | None:
    left = sorted(operations_left(part, jobs), key=lambda index: -part.operations[index].time)
    operations = [part.operations[index] for index in left]
    free = [at for at, job in enumerate(jobs) if job.operations is None]
    visited = {job.machine for job in jobs}
    total = sum((operation.time for operation in operations), ZERO)
    whole = common_denominator(operation.time for operation in operations)
    scale = Fraction(whole, gcd(*(scaled(each.time, whole) for each in operations)) or 1)
    packing = _Packing(
        sizes=[int(operation.time * scale) for operation in operations],
        bins=[
            [b for b, at in enumerate(free) if jobs[at].machine in o.machines] for o in operations
        ],
        optional=[elsewhere and not visited.issuperset(o.machines) for o in operations],
        exact=[None if (work := jobs[at].work) is None else round(work * scale) for at in free],
    )
    spaces = (_space(cell, jobs[at], rooms[at], total) for at in free)
    best = packing.least_stretched([_Space(work * scale, rate * scale) for work, rate in spaces])
    if best is None:
        return None
    filled = list(jobs)
    for b, at in enumerate(free):
        done = sorted(index for index, into in zip(left, best, strict=True) if into == b)
        filled[at] = jobs[at]._replace(operations=tuple(done))
    return tuple(filled)


_Packed = tuple[int | None, ...]
"""Each item's bin, or None where it is left out."""


class _Packing(NamedTuple):
    """Items that each go into one of their `bins`, with no bin left empty."""

    sizes: list[int]
    bins: list[list[int]]
    optional: list[bool]
    exact: list[int | None]  # by bin: what it must hold, if that is given

    def least_stretched(self, spaces: list[_Space]) -> _Packed | None:
        """Ask for less stretch than the last packing had, until none is found."""
        if (best := self.within([floor(space.work) for space in spaces])) is not None:
            return best
        limits = [sum(self.sizes) if space.rate else floor(space.work) for space in spaces]
        while (packed := self.within(limits)) is not None:
            best, held = packed, [ZERO] * len(spaces)
            for size, into in zip(self.sizes, packed, strict=True):
                if into is not None:
                    held[into] += size
            stretch = _stretch(held, spaces)
            limits = [
                ceil(s.work + s.rate * stretch) - 1 if s.rate else floor(s.work) for s in spaces
            ]
        return best

    def within(self, limits: Sequence[int]) -> _Packed | None:
        """Depth first, the emptiest bin first, and no state twice."""
        if any(e is not None and e > limit for e, limit in zip(self.exact, limits, strict=True)):
            return None
        to_come, must_come = [0], [0]
        for size, optional in zip(self.sizes[::-1], self.optional[::-1], strict=True):
            to_come.append(to_come[-1] + size)
            must_come.append(must_come[-1] + (0 if optional else size))
        start = tuple(n if e is None else e for n, e in zip(limits, self.exact, strict=True))
        stack: list[tuple[_Packed, tuple[int, ...], frozenset[int]]]
        stack = [((), start, frozenset(range(len(limits))))]
        seen = set()
        while stack:
            packed, space, unused = stack.pop()
            item, left = len(packed), len(self.sizes) - len(packed)
            # Space beyond all that is to come makes no difference.
            state = (item, tuple(min(each, to_come[left] + 1) for each in space), unused)
            if state in seen or len(unused) > left or sum(space) < must_come[left]:
                continue
            seen.add(state)
            if len(seen) > _MOST_STATES:
                message = "too many operations are left to choose; give `operations` for the moves"
                raise InputError.saying(message)
            if not left:
                if not any(s for s, e in zip(space, self.exact, strict=True) if e is not None):
                    return packed
                continue
            if self.optional[item]:
                stack.append(((*packed, None), space, unused))
            for into in sorted(self.bins[item], key=space.__getitem__):
                if (rest := space[into] - self.sizes[item]) >= 0:
                    after = (*space[:into], rest, *space[into + 1 :])
                    stack.append(((*packed, into), after, unused - {into}))
        return None
