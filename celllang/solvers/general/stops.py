"""A cell as the heuristics see it: a graph of the stops that each part may make.

Times are floats, and whole wherever the cell's ticks allow. They only steer, since the ledger
times every plan again, exactly.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, partial
from itertools import islice
from math import inf

from celllang.model.cell import INPUT, Cell, CostTable, OperationsPart, TimePart
from celllang.model.plan import PlannedMove
from celllang.solvers.runtime.ticks import Ticks
from celllang.solvers.ways import Visit, move_to, next_visits, rests_between, robots_for
from celllang.timing.stays import stay_limits

FINEST_TICKS = 10**9  # a unit of time
MOST_DEAD_ENDS = 5000  # of one part


@dataclass(eq=False, slots=True)
class Stop:
    """A part at a station, with all of its past that limits where it can go next."""

    part: int
    station: int
    least: float = 0.0
    longest: float = inf
    work: Fraction | None = None  # as the move to it says
    operations: tuple[int, ...] | None = None
    onward: list["Stop"] = field(default_factory=list)
    moves_left: int = 0  # on the way with the fewest
    most_moves_left: int = 0
    time_left: float = 0.0  # from its pick, on the quickest way

    def move(self, target: "Stop", robot: int) -> PlannedMove:
        stations = self.station, target.station
        return PlannedMove(self.part, *stations, target.work, target.operations, robot)


class Stops:
    """`breadth` is about how many ways to spread a part over machines are on offer."""

    def __init__(self, cell: Cell, ticks: Ticks, breadth: int = 0) -> None:
        self.cell, self._breadth = cell, breadth
        self.per_unit = ticks.per_unit if ticks.per_unit <= FINEST_TICKS else 1
        self.carry, self.empty = self._table(cell.carry), self._table(cell.empty)
        self.pick = [self.span(station.pick) for station in cell.stations]
        self.place = [self.span(station.place) for station in cell.stations]
        self.robots_for = cache(partial(robots_for, cell))
        self.cross = cache(cell.cross)
        self.setup = cache(lambda *change: self.span(cell.setup_time(*change)))
        self.entry = cache(self._explore)
        self._rests = cache(partial(rests_between, cell))

    def span(self, time: Fraction | None) -> float:
        return inf if time is None else time.numerator * self.per_unit / time.denominator

    def reachable(self, part: int) -> list[Stop]:
        found = [self.entry(part)]
        seen = set(found)
        for stop in found:
            found += (fresh := [each for each in stop.onward if each not in seen])
            seen.update(fresh)
        return found

    def follow(self, way: Sequence[PlannedMove]) -> list[Stop]:
        """The stops of a way, from the input. One that is not on offer yet is added."""
        paths = [[entry := self.entry(way[0].part)]]
        for move in way:
            paths = [
                [*path, stop]
                for path in paths
                for stop in path[-1].onward
                if (stop.station, stop.work, stop.operations) == move[2:5]
            ]
        if paths:
            return paths[0]
        path = [entry]
        for stay in stay_limits(self.cell, way, range(len(way))):
            part, _, station, work, operations, _ = way[stay.load]
            spans = self.span(stay.least), self.span(stay.longest)
            path.append(Stop(part, station, *spans, work, operations))
        path.append(Stop(entry.part, self.cell.output))
        for at in reversed(range(len(way))):
            self._link(path[at], path[at + 1])
        return path

    def _table(self, costs: CostTable) -> list[list[float]]:
        return [[self.span(cost) for cost in row] for row in costs]

    def _explore(self, part: int) -> Stop:
        """The part at the input. Every stop that it leads to also leads to the output."""
        entry, end = Stop(part, INPUT), Stop(part, self.cell.output)
        known: dict[tuple[Visit, Fraction], Stop] = {}
        path = [(entry, self._options(part, None, Fraction(0)), dict[int, Stop]())]
        dead_ends = 0
        while path:
            stop, options, rests = path[-1]
            if dead_ends > MOST_DEAD_ENDS or (option := next(options, None)) is None:
                path.pop()
                dead_ends += not stop.onward
                if path:
                    self._join(path[-1][0], stop, path[-1][2])
            elif option in known:
                self._join(stop, known[option], rests)
            elif option[0].is_last:
                known[option] = self._stop_for(part, stop, option[0])
                self._join(known[option], end, {})
                self._join(stop, known[option], rests)
            elif not stop.onward or len(known) < len(self.cell.stations) * (8 + self._breadth):
                known[option] = self._stop_for(part, stop, option[0])
                path.append((known[option], self._options(part, *option), {}))
        return entry

    def _options(
        self, index: int, after: Visit | None, done: Fraction
    ) -> Iterator[tuple[Visit, Fraction]]:
        """Each next visit, with the work of a split part that is done by its end."""
        part = self.cell.parts[index]
        visits = next_visits(self.cell, part, after)
        if isinstance(part, OperationsPart):
            most = self._breadth // 8 ** len(after.visited if after else ())
            visits = islice(visits, max(most, 2 * len(self.cell.machines)))
        can_finish = False
        for visit in visits:
            if not isinstance(part, TimePart):
                yield visit, done
            elif visit.is_last:
                can_finish = True
                yield visit._replace(work=part.time - done, step=int(bool(after))), part.time
            elif not (after and can_finish):
                count = 0 if after else self._breadth // len(part.machines)
                for share in self._shares(part.time - done, count):
                    yield visit._replace(work=share), done + share

    def _shares(self, work: Fraction, count: int) -> list[Fraction]:
        """About `count` of them, evenly spread, and always the half."""
        step = self.cell.split_step or work / (count // 2 * 2 + 2) or 1
        steps = work // step
        wanted = {steps * turn // count for turn in range(count + 1)} if count else set()
        return [Fraction(step * each) for each in sorted({steps // 2, *wanted})]

    def _stop_for(self, part: int, source: Stop, visit: Visit) -> Stop:
        assert visit.work is not None
        move = move_to(self.cell, part, source.station, visit)
        least = self.span(self.cell.duration(visit.work, visit.machine))
        longest = visit.longest and self.cell.duration(visit.longest, visit.machine)
        return Stop(part, visit.machine, least, self.span(longest), move.work, move.operations)

    def _join(self, source: Stop, target: Stop, rests: dict[int, Stop]) -> None:
        """Directly and through each buffer. `rests` are the stops in buffers after `source`."""
        if target.onward or target.station == self.cell.output:
            for buffer in self._rests(source.station, target.station):
                if buffer is None:
                    self._link(source, target)
                else:
                    self._link(rests.setdefault(buffer, Stop(source.part, buffer)), target)
                    self._link(source, rests[buffer])

    def _link(self, source: Stop, target: Stop) -> None:
        time = self.carry[source.station][target.station] + target.least + target.time_left
        if not source.onward:
            source.moves_left, source.time_left = target.moves_left + 1, time
        source.moves_left = min(source.moves_left, target.moves_left + 1)
        source.most_moves_left = max(source.most_moves_left, target.most_moves_left + 1)
        source.time_left = min(source.time_left, time)
        if target not in source.onward:
            source.onward.append(target)
