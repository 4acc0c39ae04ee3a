"""The order in which parts enter, and a way for each that spreads the work evenly."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from celllang.model.cell import Cell
from celllang.model.features import Feature
from celllang.solvers.general.stops import Stop, Stops
from celllang.solvers.ways import most_visits

MOST_TYPES_TO_CHAIN = 300


class Leg(NamedTuple):
    source: Stop
    target: Stop
    robot: int


class Deal(NamedTuple):
    ways: list[list[Leg]]  # in the order in which the parts enter
    busiest: float  # the work of the busiest place or robot, which no cycle of these ways beats
    room: list[int]  # by station: the places that are worth using


def entry_orders(cell: Cell, sets: int) -> Iterator[list[int]]:
    """Where there are set-ups, like types together. Then the types evenly mixed, and so the
    long ways and the short: where trips are forbidden, the one kind opens doors for the other."""
    counts = {index: part.count for index, part in enumerate(cell.parts) if part.count}
    if Feature.SETUPS in cell.features and len(counts) > 1:
        yield [part for part in cheap_succession(cell) for _ in range(counts[part] * sets)]
    by_length: dict[int, list[int]] = {}
    for part in evenly_mixed([part] * count for part, count in counts.items()):
        by_length.setdefault(most_visits(cell, cell.parts[part]), []).append(part)
    yield evenly_mixed(by_length.values()) * sets


def evenly_mixed(groups: Iterable[list[int]]) -> list[int]:
    turns = [((at + 0.5) / len(group), each) for group in groups for at, each in enumerate(group)]
    return [each for _, each in sorted(turns)]


def cheap_succession(cell: Cell) -> list[int]:
    """The types, each followed by the one that needs the least set-up after it."""
    left = [index for index, part in enumerate(cell.parts) if part.count]
    tabled = [machine for machine in cell.machines if cell.stations[machine].changeovers]
    if not tabled or len(left) > MOST_TYPES_TO_CHAIN:
        return left
    chain = [left.pop(0)]
    while left:
        costs = [sum(cell.setup_time(at, chain[-1], part) for at in tabled) for part in left]
        chain.append(left.pop(costs.index(min(costs))))
    return chain


def deal(stops: Stops, parts: list[int]) -> Deal:
    """Each part goes to the machine that is free first, so like machines take turns."""
    stations = stops.cell.stations
    work, last_type = [0.0] * len(stations), dict[int, int]()
    turns = [0] * len(stations)

    def work_with(stop: Stop) -> float:
        at = stop.station
        setup = stops.setup(at, last_type.get(at, stop.part), stop.part)
        return work[at] + (setup + stops.place[at] + stop.least + stops.pick[at])

    def lateness(stop: Stop) -> tuple[int, float, int]:
        return stop.moves_left, work_with(stop) / stations[stop.station].holds, turns[stop.station]

    paths = []
    for part in parts:
        path = [stops.entry(part)]
        while options := path[-1].onward:
            path.append(stop := min(options, key=lateness) if len(options) > 1 else options[0])
            if stop.onward:
                work[stop.station], last_type[stop.station] = work_with(stop), part
                turns[stop.station] += 1
        paths.append(path)
    ways, carrying = _with_robots(stops, paths)
    busiest = max(carrying, *(each / at.holds for each, at in zip(work, stations, strict=True)))
    needed = [ceil(each / (busiest or 1)) + 1 for each in work]
    return Deal(ways, busiest, [min(at.holds, n) for at, n in zip(stations, needed, strict=True)])


def _with_robots(stops: Stops, paths: list[list[Stop]]) -> tuple[list[list[Leg]], float]:
    """Each robot gets a stretch of the cell with an equal share of the carrying, as far as it
    reaches. Also the most that one then carries."""
    cell = stops.cell
    trips = Counter((a.station, b.station) for path in paths for a, b in pairwise(path))
    total = sum(stops.carry[a][b] * count for (a, b), count in trips.items())
    lined_up = [robot for track in cell.tracks for robot in track]
    lined_up += [robot for robot in range(len(cell.robots)) if robot not in lined_up]
    robots, carrying = {}, [0.0] * len(cell.robots)
    for trip in sorted(trips, key=lambda trip: sum(cell.stations[at].position for at in trip)):
        carry = stops.carry[trip[0]][trip[1]] * trips[trip]
        stretch = (sum(carrying) + carry / 2) / (total or 1) * len(lined_up) - 0.5
        able = stops.robots_for(*trip)
        robots[trip] = min(able, key=lambda robot: abs(lined_up.index(robot) - stretch))
        carrying[robots[trip]] += carry
    ways = [[Leg(a, b, robots[a.station, b.station]) for a, b in pairwise(path)] for path in paths]
    return ways, max(carrying)
