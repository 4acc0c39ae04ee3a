"""Every way to send the parts through the cell, less mirror images and overloads."""

from collections.abc import Iterator, Sequence
from operator import add
from typing import NamedTuple

from celllang.model.cell import Cell, TimePart
from celllang.solvers.general.bounds.work import Scale
from celllang.solvers.runtime.ticks import Ticks
from celllang.solvers.ways import Leg, Way, listed_ways

MOST_WAYS = 5000  # of all kinds of part, with the steps that it takes to find them


Swap = dict[int, int]


class Kind(NamedTuple):
    """Parts that differ only in name, and that no set-up tells apart."""

    copies: list[int]  # the type of each in one set
    ways: list[Way]
    costs: list[list[int]]  # of each way, on each scale
    mirrors: list[list[int]]  # for each exchange of two like stations or robots: each way's image


def kinds_of(cell: Cell, ticks: Ticks, scales: list[Scale]) -> list[Kind] | None:
    """The costliest first. None where there are too many ways to list."""
    if (found := listed_ways(cell, MOST_WAYS)) is None:
        return None
    copies, listed = zip(*found, strict=True)
    mirrors = list(_mirrors(cell, listed))
    kinds = [
        Kind(
            types,
            ways,
            [_costs(cell, ticks, way, scales) for way in ways],
            [m[at] for m in mirrors],
        )
        for at, (types, ways) in enumerate(zip(copies, listed, strict=True))
    ]
    return sorted(kinds, key=lambda kind: -min((costs[0] for costs in kind.costs), default=0))


def choices(kinds: list[Kind], sets: int, limits: list[int]) -> Iterator[tuple[int, ...] | None]:
    """The way of each part, kind by kind, where they cost less than each limit; or None for a step.

    Like parts take their ways in rising order. Of choices that mirror each other, the one that
    reads lowest is kept. The limits may be lowered meanwhile.
    """
    parts = [kind for kind in kinds for _ in range(sets * len(kind.copies))]
    least = [[min(column) for column in zip(*kind.costs, strict=True)] for kind in parts]
    chosen: list[int] = []

    def extend(costs: list[int], tied: list[int], start: int) -> Iterator[tuple[int, ...] | None]:
        """`tied` has the mirrors that leave the kinds before `start` as they are."""
        at = len(chosen)
        if at == len(parts):
            yield tuple(chosen)
            return
        kind = parts[at]
        others = [cost - own for cost, own in zip(costs, least[at], strict=True)]
        for way in range(chosen[-1] if at > start else 0, len(kind.ways)):
            totals = list(map(add, others, kind.costs[way]))
            if all(total < limit for total, limit in zip(totals, limits, strict=True)):
                chosen.append(way)
                own = chosen[start:]
                images = {m: sorted(kind.mirrors[m][each] for each in own) for m in tied}
                if all(image >= own for image in images.values()):
                    if len(own) < sets * len(kind.copies):
                        yield from extend(totals, tied, start)
                    else:
                        yield from extend(totals, [m for m in tied if images[m] == own], at + 1)
                chosen.pop()
        yield None

    if all(kind.ways for kind in kinds):
        costs = [sum(column) for column in zip(*least, strict=True)]
        yield from extend(costs, list(range(len(kinds[0].mirrors))), 0)


def _costs(cell: Cell, ticks: Ticks, way: Way, scales: list[Scale]) -> list[int]:
    part = cell.parts[way[0].move.part]
    stays = [(leg.move.target, ticks.of_work(leg.work, leg.move.target)) for leg in way if leg.work]
    shared = [leg.move.target for leg in way if leg.work is None]
    whole = [(at, ticks.of_work(part.time, at)) for at in shared if isinstance(part, TimePart)]
    return [
        sum(scale.moves[leg.move.source, leg.move.target] for leg in way)
        + sum(scale.stays[machine] * time for machine, time in stays)
        + min((scale.stays[machine] * time for machine, time in whole), default=0)
        for scale in scales
    ]


def _mirrors(cell: Cell, listed: Sequence[list[Way]]) -> Iterator[list[list[int]]]:
    """Each exchange of a station, or of a robot, with the next like it, as it maps the ways."""
    numbers = [{way: number for number, way in enumerate(ways)} for ways in listed]

    def first_that_maps(exchanges: Iterator[tuple[Swap, Swap]]) -> Iterator[list[list[int]]]:
        for exchange in exchanges:
            images = [
                [known.get(way_image(way, *exchange), -1) for way in known] for known in numbers
            ]
            if not any(-1 in each for each in images):
                yield images
                return

    stations = [*cell.machines, *cell.buffers]
    for at, a in enumerate(stations, 1):
        alike = (b for b in stations[at:] if are_like_stations(cell, a, b))
        yield from first_that_maps(({a: b, b: a}, {}) for b in alike)
    for a, robot in enumerate(cell.robots):
        alike = (b for b in range(a + 1, len(cell.robots)) if are_like_robots(cell, a, b))
        yield from first_that_maps(({}, {a: b, b: a}) for b in alike if robot.grippers > 1)


def are_like_robots(cell: Cell, one: int, other: int) -> bool:
    if any(one in track or other in track for track in cell.tracks):
        return False
    return (
        cell.robots[one].model_copy(update={"name": cell.robots[other].name}) == cell.robots[other]
    )


def are_like_stations(cell: Cell, a: int, b: int) -> bool:
    """In all but the ways that parts may take. Positions matter only on a track."""
    one, other = cell.stations[a], cell.stations[b]
    unlike = {"name", "copy_name"} | (set() if cell.tracks else {"position"})
    if any(value != getattr(other, field) for field, value in one if field not in unlike):
        return False
    stations = [{a: b, b: a}.get(at, at) for at in range(len(cell.stations))]
    return all(
        table[a][at] == table[b][image] and table[at][a] == table[image][b]
        for table in (cell.empty, cell.carry, cell.wait)
        for at, image in enumerate(stations)
    )


def way_image(way: Way, stations: Swap, robots: Swap) -> Way:
    return tuple(
        Leg(
            move._replace(
                source=stations.get(move.source, move.source),
                target=stations.get(move.target, move.target),
            ),
            tuple(robots.get(robot, robot) for robot in crew),
            *stay,
        )
        for move, crew, *stay in way
    )
