"""A cell and a plan as the flat rows that the kernel works on.

Each part has a stretch of move numbers, as long as its longest way. Move `m` has the pick `2 m`
and the place `2 m + 1`, so the actions of a journey are numbered in a row.
"""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from math import inf
from statistics import fmean
from typing import Any, NamedTuple

from celllang.model.cell import INPUT
from celllang.model.features import Feature
from celllang.model.plan import Action, Plan
from celllang.solvers.general.stops import Stop, Stops
from celllang.solvers.runtime.compiling import Row, Table

Times = list[float]
NONE = -1
CARRIERS = INPUT  # The input has no places, so its number is free for this pool.


class Floor(NamedTuple):
    """By station, or by two."""

    carry: list[Times]
    empty: list[Times]
    may_wait: Table
    pick: Times
    place: Times
    setup: Times
    clean: Times
    changeover: list[list[Times]]  # and by two families of parts; NONE for the default
    level: Row  # its position's rank
    is_private: Row  # One robot alone reaches it.


class Crew(NamedTuple):
    """By robot."""

    swap: Times
    grippers: Row
    is_dedicated: Row
    may_pause: Row
    track: Row
    place_on_track: Row
    reaches: Table


class Graph(NamedTuple):
    """By stop."""

    station: Row
    least: Times
    longest: Times
    first_exit: Row  # in `onward`
    onward: Row


class Parts(NamedTuple):
    """By journey."""

    type: Row
    family: Row  # Types that no changeover names are one.
    entry: Row  # a stop
    first_move: Row


class Layout(NamedTuple):
    floor: Floor
    crew: Crew
    graph: Graph
    parts: Parts
    journey: Row  # by move
    tokens: Row  # by pool: each station's places, then two kinds of gripper for each robot
    output: int
    is_batch: bool
    has_handovers: bool  # that one robot's order does not keep by itself
    unit: float  # a typical time for a move


class Draft(NamedTuple):
    length: Row  # by journey, in moves
    stop: Row  # by move: where it leads
    robot: Row
    station: Row  # by action
    time: Times  # by action, as its part meets it. Changes edit these, and the order follows.
    lap: Row
    order: Row
    size: Row  # of the order
    period: Times  # with which `time` repeats
    cycle_time: Times
    excess: Times  # by which stays, wait zeros and forbidden trips are broken


def new_draft(layout: Layout) -> Draft:
    moves = len(layout.journey)
    by_move, by_action = ([[0] * size for _ in range(3)] for size in (moves, 2 * moves))
    station, lap, order = by_action
    length, time = [0] * len(layout.parts.type), [0.0] * len(order)
    return Draft(
        length, by_move[0], by_move[1], station, time, lap, order, [0], [1.0], [inf], [0.0]
    )


def as_arrays(record: Any) -> Any:
    """A row of floats holds nothing else, so its entries tell its type."""
    import numpy as np

    if isinstance(record, tuple):
        return type(record)(*map(as_arrays, record))
    return np.array(record) if isinstance(record, list) else record


class Encoding:
    """The tables for one plan's parts, and that plan as a draft."""

    def __init__(self, stops: Stops, plan: Plan) -> None:
        cell, ways = stops.cell, plan.ways()
        follow = cache(stops.follow)
        paths = [follow(tuple(way)) for way in ways]
        types = [way[0].part for way in ways]
        self._stops = [stop for part in dict.fromkeys(types) for stop in stops.reachable(part)]
        number = {stop: at for at, stop in enumerate(self._stops)}
        named = sorted({p for at in cell.stations for pair in at.changeovers for p in pair})
        family = {part: at for at, part in enumerate(named, 1)}
        room = [path[0].most_moves_left for path in paths]
        parts = Parts(
            types,
            [family.get(part, 0) for part in types],
            [number[path[0]] for path in paths],
            [0, *accumulate(room)],
        )
        tokens = [
            cell.carriers or len(plan.moves) * max(room) * 4,
            *(s.holds for s in cell.stations[1:]),
        ]
        tokens += [n for r in cell.robots for n in (r.grippers - r.dedicated, int(r.dedicated))]
        carrying = fmean(stops.carry[move.source][move.target] for move in plan.moves)
        working = fmean(stop.least for path in paths for stop in path)
        self.layout = Layout(
            _floor(stops, [NONE, *named]),
            _crew(stops),
            _graph(self._stops, number),
            parts,
            [journey for journey, moves in enumerate(room) for _ in range(moves)],
            tokens,
            cell.output,
            cell.is_batch,
            bool(cell.features & {Feature.ROBOTS, Feature.SETUPS}),
            max(carrying, working / 50) or 1.0,
        )
        self.draft = draft = new_draft(self.layout)
        draft.length[:], draft.size[0] = map(len, ways), len(plan.actions)
        draft.period[0] = float(len(plan.actions))
        for rank, (journey, step, is_place, lap) in enumerate(plan.order()):
            move = parts.first_move[journey] + step
            draft.stop[move] = number[paths[journey][step + 1]]
            draft.robot[move] = ways[journey][step].robot
            draft.order[rank] = action = 2 * move + is_place
            draft.station[action] = paths[journey][step + is_place].station
            draft.time[action] = rank + 0.5 + lap * draft.period[0]

    def decode(self, draft: Draft) -> Plan:
        parts, journey_of = self.layout.parts, self.layout.journey
        ways = []
        for entry, first, length in zip(parts.entry, parts.first_move, draft.length, strict=False):
            path = [self._stops[at] for at in (entry, *draft.stop[first : first + length])]
            robots = map(int, draft.robot[first : first + length])
            ways.append([a.move(b, r) for a, b, r in zip(path, path[1:], robots, strict=False)])
        order = []
        for action in map(int, draft.order[: draft.size[0]]):
            journey = journey_of[action // 2]
            step = action // 2 - parts.first_move[journey]
            order.append(Action(journey, step, action % 2 == 1, int(draft.lap[action])))
        return Plan.of_actions(ways, order)


def _floor(stops: Stops, families: list[int]) -> Floor:
    cell, stations = stops.cell, stops.cell.stations
    positions = sorted(station.position for station in stations)

    def changeovers(table: dict[tuple[int, int], Any]) -> list[Times]:
        spans = {pair: stops.span(time) for pair, time in table.items()}
        return [[spans.get((a, b), float(NONE)) for b in families] for a in families]

    return Floor(
        stops.carry,
        stops.empty,
        [[int(allowed) for allowed in row] for row in cell.wait],
        stops.pick,
        stops.place,
        [stops.span(station.setup) for station in stations],
        [stops.span(station.clean) for station in stations],
        [changeovers(station.changeovers) for station in stations],
        [positions.index(station.position) for station in stations],
        [int(sum(robot.reaches(at) for robot in cell.robots) == 1) for at in range(len(stations))],
    )


def _crew(stops: Stops) -> Crew:
    cell, robots = stops.cell, stops.cell.robots
    rails = {r: (t, at) for t, track in enumerate(cell.tracks) for at, r in enumerate(track)}
    on_track = [rails.get(robot, (NONE, NONE)) for robot in range(len(robots))]
    return Crew(
        [stops.span(robot.swap) for robot in robots],
        [robot.grippers for robot in robots],
        [int(robot.dedicated) for robot in robots],
        [int(robot.may_pause) for robot in robots],
        [track for track, _ in on_track],
        [place for _, place in on_track],
        [[int(robot.reaches(at)) for at in range(len(cell.stations))] for robot in robots],
    )


def _graph(stops: Sequence[Stop], number: dict[Stop, int]) -> Graph:
    return Graph(
        [stop.station for stop in stops],
        [stop.least for stop in stops],
        [stop.longest for stop in stops],
        [0, *accumulate(len(stop.onward) for stop in stops)],
        [number[each] for stop in stops for each in stop.onward],
    )
