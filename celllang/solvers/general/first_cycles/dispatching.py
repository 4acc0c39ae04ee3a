"""Always make the move that can begin first, and take it back where it leads nowhere."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from graphlib import CycleError, TopologicalSorter
from math import inf
from typing import NamedTuple

from celllang.model.cell import INPUT
from celllang.model.plan import Plan, PlannedMove
from celllang.solvers.general.first_cycles.streams import Deed, plan_of
from celllang.solvers.general.stops import Stop, Stops

LONGEST_WARM_UP = 30  # parts
FEW_RETREATS, SPARE_RETREATS, RETREATS_PER_PART = 20, 500, 30
QUEUE = 4  # parts at the input, of which the first enters unless that leads nowhere


class _Guest(NamedTuple):
    serial: int
    stop: Stop
    since: float


class _Moment(NamedTuple):
    """The cell after a move."""

    serial: int
    move: PlannedMove
    entered: int
    queue: tuple[int, ...]
    guests: tuple[_Guest, ...]  # in the order of their arrival
    robots: tuple[tuple[int | None, float], ...]  # where each is, and from when
    vacated: dict[int, tuple[int, float]]  # by station: the last type to leave it, and when


class Dispatcher:
    """`parts` enter in turn, again and again, and at most `crowd` are in the cell.

    With `roundabout` they take long ways, whose further moves get the robot past forbidden trips.
    """

    def __init__(
        self, stops: Stops, parts: list[int], room: list[int], crowd: int, roundabout: bool = False
    ) -> None:
        self.stops, self.parts, self.room, self.roundabout = stops, parts, room, roundabout
        self.crowd = min(crowd, stops.cell.carriers or crowd)
        self._can_jam = _has_loops(stops, set(parts))

    def plan(self, is_over: Callable[[], bool], insists: bool = True) -> Plan | None:
        """A batch is also a cycle, for want of one in which the cell never empties."""
        self._retreats = (
            SPARE_RETREATS + RETREATS_PER_PART * len(self.parts) if insists else FEW_RETREATS
        )
        return (not self.stops.cell.is_batch and self._cycle(is_over)) or self._batch(is_over)

    def _batch(self, is_over: Callable[[], bool]) -> Plan | None:
        for path in self._paths(len(self.parts), is_over):
            if path[-1].entered == len(self.parts) and not path[-1].guests:
                return plan_of(_deeds(path[1:]), {})
        return None

    def _cycle(self, is_over: Callable[[], bool]) -> Plan | None:
        """The moves between two entries, all of `parts` apart, that find the cell the same."""
        count, warm_up = len(self.parts), min(self.crowd, sum(self.room), LONGEST_WARM_UP)
        entries: dict[int, int] = {}  # the length of the path just after each
        for path in self._paths(3 * (count + warm_up) + QUEUE, is_over):
            now = path[-1]
            if now.move.source == INPUT:
                entries[now.entered] = len(path)
                if now.entered > count + warm_up:
                    begin = entries[now.entered - count]
                    if _state(path[begin - 1]) == _state(now):
                        pairs = zip(_in_line(now), _in_line(path[begin - 1]), strict=True)
                        return plan_of(_deeds(path[begin:]), {a.serial: b.serial for a, b in pairs})
                if now.entered == 3 * (count + warm_up):
                    break
        return None

    def _paths(self, total: int, is_over: Callable[[], bool]) -> Iterator[list[_Moment]]:
        """Depth first, and never twice through the same state."""
        robots = ((None, 0.0),) * len(self.stops.cell.robots)
        queue = tuple(self.parts[turn % len(self.parts)] for turn in range(min(QUEUE, total)))
        path = [_Moment(0, PlannedMove(0, 0, 0), 0, queue, (), robots, {})]
        options, seen = [self._next_moments(path[0], total)], set[Hashable]()
        retreats = self._retreats
        while options and retreats and (len(seen) % 256 < 255 or not is_over()):
            if (moment := next(options[-1], None)) is None:
                del options[-1], path[-1]
                retreats -= 1
            elif (key := (moment.entered, _state(moment))) not in seen:
                seen.add(key)
                path.append(moment)
                options.append(self._next_moments(moment, total))
                yield path

    def _next_moments(self, now: _Moment, total: int) -> Iterator[_Moment]:
        stops = self.stops
        movers = list({guest.stop: guest for guest in reversed(now.guests)}.values())
        jumpers: list[_Guest] = []
        if now.queue and len(now.guests) < self.crowd:
            first, *jumpers = (_Guest(now.entered, stops.entry(part), 0.0) for part in now.queue)
            movers.append(first)
        for group in (movers, jumpers):
            for guest, stop, robot, start in self._choices(now, group):
                moment = self._after(now, guest, stop, robot, start, total)
                if not (self._can_jam and stop.onward) or self._can_empty(moment.guests):
                    yield moment

    def _choices(self, now: _Moment, movers: list[_Guest]) -> list[tuple[_Guest, Stop, int, float]]:
        """The soonest first, counting also the time that a detour or a set-up loses."""
        stops, wait = self.stops, self.stops.cell.wait
        filled = Counter(guest.stop.station for guest in now.guests)
        choices = []
        for guest in movers:
            source, ready = guest.stop.station, guest.since + guest.stop.least
            for stop in guest.stop.onward:
                if filled[target := stop.station] >= self.room[target]:
                    continue
                carry = stops.carry[source][target]
                left, vacant = now.vacated.get(target, (stop.part, -inf))
                setup = stops.setup(target, left, stop.part)
                earliest = max(ready, vacant + setup + stops.place[target] - carry)
                loss = setup + carry + stop.least + stop.time_left - guest.stop.time_left
                for robot in stops.robots_for(source, target):
                    at, free = now.robots[robot]
                    arrival = earliest if at is None else free + stops.empty[at][source]
                    start = max(arrival, earliest)
                    is_in_time = start < inf and start <= guest.since + guest.stop.longest
                    if is_in_time and (start == arrival or wait[source][target]):
                        choices.append((start + loss, guest, stop, robot, start))
        choices.sort(key=lambda choice: (choice[0], choice[1].serial))
        if self.roundabout:
            choices.sort(key=lambda choice: choice[1].stop.moves_left - choice[2].moves_left)
        return [choice[1:] for choice in choices]

    def _after(
        self, now: _Moment, guest: _Guest, stop: Stop, robot: int, start: float, total: int
    ) -> _Moment:
        source, queue = guest.stop.station, list(now.queue)
        if source == INPUT:
            queue.remove(stop.part)
            if now.entered + QUEUE < total:
                queue.append(self.parts[(now.entered + QUEUE) % len(self.parts)])
        end = start + self.stops.carry[source][stop.station]
        guests = tuple(each for each in now.guests if each is not guest)
        return _Moment(
            guest.serial,
            guest.stop.move(stop, robot),
            now.entered + (source == INPUT),
            tuple(queue),
            (*guests, _Guest(guest.serial, stop, end)) if stop.onward else guests,
            (*now.robots[:robot], (stop.station, end), *now.robots[robot + 1 :]),
            now.vacated | {source: (stop.part, start + self.stops.pick[source])},
        )

    def _can_empty(self, guests: tuple[_Guest, ...]) -> bool:
        """Whether the parts can leave one by one. The others could before the last arrived."""
        filled = Counter(guest.stop.station for guest in guests)
        waiting = guests[::-1]
        while True:
            stuck = []
            for guest in waiting:
                filled[guest.stop.station] -= 1
                if not self._has_way_out(guest.stop, filled):
                    filled[guest.stop.station] += 1
                    stuck.append(guest)
                elif guest is guests[-1]:
                    return True
            if len(stuck) == len(waiting):
                return False
            waiting = tuple(stuck)

    def _has_way_out(self, stop: Stop, filled: Counter[int]) -> bool:
        frontier, seen = [stop], set()
        while frontier:
            for each in frontier.pop().onward:
                if not each.onward:
                    return True
                if each not in seen and filled[each.station] < self.room[each.station]:
                    seen.add(each)
                    frontier.append(each)
        return False


def _has_loops(stops: Stops, parts: set[int]) -> bool:
    """Whether parts can come to need each other's places."""
    graph: dict[int, set[int]] = {}
    for stop in (stop for part in parts for stop in stops.reachable(part)):
        graph.setdefault(stop.station, set()).update(each.station for each in stop.onward)
    try:
        TopologicalSorter(graph).prepare()
    except CycleError:
        return True
    return False


def _in_line(moment: _Moment) -> list[_Guest]:
    return sorted(moment.guests, key=lambda guest: guest.stop.station)


def _state(moment: _Moment) -> Hashable:
    stops = (guest.stop for guest in _in_line(moment))
    return (moment.queue, *stops, *(at for at, _ in moment.robots))


def _deeds(path: list[_Moment]) -> list[Deed]:
    return [Deed(each.serial, each.move, is_place) for each in path for is_place in (False, True)]
