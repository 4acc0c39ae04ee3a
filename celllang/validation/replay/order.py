"""A schedule's moves in order of start and by index, and the wording of findings about them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from operator import add, attrgetter

from celllang.model.cell import Cell
from celllang.model.errors import ScheduleError
from celllang.model.numbers import TOLERANCE
from celllang.model.schedule import GripperFault, Move
from celllang.model.verdict import Finding
from celllang.text.names import listed, unknown
from celllang.validation.replay.clock import Clock, Ticks
from celllang.validation.replay.hands import NO_STATION, Hands

NOWHERE = -1
"""The station of a half move's other action, which lies outside the run."""


class Order:
    """One list a field, since there may be a million moves. A position counts from 0.

    The first `whole` moves are in order of start. After them come a run's half moves: places of
    parts that were in hand when it began, and picks of parts that are in hand when it ends.
    Of `size` moves, move `m` has two actions: its pick `m`, and its place `size + m`.
    """

    def __init__(
        self,
        cell: Cell,
        hands: Hands,
        is_cycle: bool,
        tolerance: Fraction,
        claim: Fraction | None = None,
    ) -> None:
        self.cell, self.is_cycle = cell, is_cycle
        self.schedule = schedule = hands.schedule
        self.is_timed = schedule.is_timed
        self.moves: Sequence[Move] = schedule.moves
        self.whole = len(self.moves)
        starts = self._starts()
        if self.moves and not starts and len(cell.robots) > 1:
            text = "a schedule for several robots needs times, since their order is not given"
            raise ScheduleError.saying(text, schedule.file)
        self.clock = Clock(cell, schedule, starts, tolerance)
        self.tolerance = self.clock.tolerance
        self.start = self.clock.all_ticks(starts)
        self.claim = None if claim is None else self.clock.ticks(claim)
        self._laps_taken_off: list[int] = []
        if self.is_timed:
            self._sort()
        if hands.halves:
            self.moves = [*self.moves, *hands.halves]
            if self.is_timed:
                self.start += [self.clock.since(half.start or 0) for half in hands.halves]
        self.size = len(self.moves)
        self.lines = [move.line for move in self.moves]
        stations = {**cell.station_index, NO_STATION: NOWHERE}
        self.part = self._indices("part", cell.part_index, "part")
        self.source = self._indices("source", stations, "station")
        self.target = self._indices("target", stations, "station")
        self.station = self.source + self.target  # by action
        self.robot = self._robots()
        self._joined_places = hands.joined_places
        # A log of one cycle has the place of such a move before its pick.
        self.joined = {
            at
            for at, move in enumerate(self.moves if hands.joined_places else ())
            if move.turns and move.turns[1] in hands.joined_places
        }
        self.forbidden = self._forbidden_carries()
        self.end: list[Ticks] = []
        self.delay: dict[int, Ticks] = {}  # of an end, after the one that the carry entry gives
        if self.is_timed:
            self._take_ends()

    def _starts(self) -> list[Fraction]:
        starts = [move.start for move in self.moves if move.start is not None]
        if 0 < len(starts) < len(self.moves):
            move = next(move for move in self.moves if move.start is None)
            raise self._refusal("this move has no start, and others do", move)
        return starts

    def _refusal(self, text: str, move: Move) -> ScheduleError:
        return ScheduleError.saying(text, self.schedule.file, move.line)

    def _indices(self, field: str, index: dict[str, int], kind: str) -> list[int]:
        try:
            return list(map(index.__getitem__, map(attrgetter(field), self.moves)))
        except KeyError as error:
            [name] = error.args
            move = next(move for move in self.moves if getattr(move, field) == name)
            raise self._refusal(unknown(kind, name, filter(None, index)), move) from None

    def _sort(self) -> None:
        """By start, and as listed where starts are equal but for rounding."""
        laps = self._bring_into_one_cycle()
        start, rounding = self.start, self.clock.ticks(TOLERANCE)
        if start != sorted(start):
            tied_with, first = list(start), min(start)
            for at in sorted(range(len(start)), key=start.__getitem__):
                first = tied_with[at] = start[at] if start[at] - first > rounding else first
            ranked = sorted(range(len(start)), key=tied_with.__getitem__)
            self.moves = [self.moves[at] for at in ranked]
            start, laps = [start[at] for at in ranked], laps and [laps[at] for at in ranked]
        self._laps_taken_off = laps
        self.clock.zero = zero = start[0]
        self.start = [time - zero for time in start] if zero else start

    def _bring_into_one_cycle(self) -> list[int]:
        """Each robot makes one cycle, but one robot's may begin long after another's."""
        claim, first = self.claim, min(self.start)
        if len(self.cell.robots) == 1 or not claim or max(self.start) - first < claim:
            return []
        own: dict[str | None, list[Ticks]] = {}
        for move, start in zip(self.moves, self.start, strict=True):
            own.setdefault(move.robot, []).append(start)
        if any(max(starts) - min(starts) > claim for name, starts in own.items() if name):
            return []
        laps = [(start - first) // claim for start in self.start]
        self.start = [start - lap * claim for start, lap in zip(self.start, laps, strict=True)]
        return laps

    def _robots(self) -> list[int]:
        cell = self.cell
        if len(cell.robots) == 1:
            return [0] * self.size
        known: dict[tuple[str | None, int, int], int] = {}
        robots = []
        for move, source, target in zip(self.moves, self.source, self.target, strict=True):
            if (robot := known.get(key := (move.robot, source, target))) is None:
                robot = known[key] = self._robot_of(move, {source, target} - {NOWHERE})
            robots.append(robot)
        return robots

    def _robot_of(self, move: Move, stations: set[int]) -> int:
        robots, index = self.cell.robots, self.cell.robot_index
        if move.robot is not None:
            if move.robot not in index:
                raise self._refusal(unknown("robot", move.robot, index), move)
            return index[move.robot]
        able = [robot.name for robot in robots if robot.reaches(*stations)]
        if len(able) > 1:
            raise self._refusal(f'this move needs a "robot": {listed(able, "or")}', move)
        return max(index.values(), key=lambda at: sum(map(robots[at].reaches, stations)))

    def _forbidden_carries(self) -> set[int]:
        carry, whole = self.cell.carry, self.whole
        made = set(zip(self.source[:whole], self.target, strict=False))
        if all(carry[source][target] is not None for source, target in made):
            return set()
        return {at for at in range(whole) if carry[self.source[at]][self.target[at]] is None}

    def _take_ends(self) -> None:
        clock, start, whole = self.clock, self.start, self.whole
        carry, trips = clock.carry, zip(self.source[:whole], self.target, strict=False)
        self.end = end = list(map(add, start, (carry[a][b] for a, b in trips))) + start[whole:]
        given = [at for at, move in enumerate(self.moves) if move.end is not None]
        times = clock.all_ticks([self.moves[at].end for at in given])  # type: ignore[misc]
        rounding, zero = min(clock.ticks(TOLERANCE), self.tolerance), clock.zero
        if self._laps_taken_off and (claim := self.claim):
            laps = self._laps_taken_off
            times = [time - laps[at] * claim for at, time in zip(given, times, strict=True)]
        if not (self.joined or zero) and times == end:
            return
        for at, time in zip(given, times, strict=True):
            delay = time - zero - end[at]
            if at in self.joined:
                self.delay[at], end[at] = delay, time - zero
            elif not -rounding <= delay <= rounding:
                end[at] = max(time - zero, start[at])
                if at not in self.forbidden:
                    self.delay[at] = delay

    @cached_property
    def begins(self) -> list[Ticks]:
        """By action. Only where the cell says more than the order of moves does an action last."""
        if not self.cell.uses_serials:
            return self.start + self.end
        place = [self.clock.ticks(station.place) for station in self.cell.stations]
        return self.start + [end - place[at] for end, at in zip(self.end, self.target, strict=True)]

    @cached_property
    def ends(self) -> list[Ticks]:
        """By action."""
        if not self.cell.uses_serials:
            return self.begins
        pick = [self.clock.ticks(station.pick) for station in self.cell.stations]
        return list(map(add, self.start, map(pick.__getitem__, self.source))) + self.end

    @cached_property
    def serial(self) -> list[int | None]:
        """By action, a number for each type and serial. Empty if there are none.

        With laps a serial stands for a part of every cycle, which tells nothing about a run.
        """
        if not self.cell.uses_serials or all(move.serial is None for move in self.moves):
            return []
        if not self.is_cycle and any(move.lap for move in self.moves):
            return []
        numbers: dict[tuple[str, str], int] = {}
        serials = [
            None if m.serial is None else numbers.setdefault((m.part, m.serial), len(numbers))
            for m in (*self.moves, *self._joined_places.values())
        ]
        joined = dict(zip(self._joined_places, serials[self.size :], strict=True))
        serials[self.size :] = serials[: self.size]
        for at in self.joined:
            serials[self.size + at] = joined[self.turn(self.size + at)]
        return serials

    def turn(self, action: int) -> int:
        """Among a log's actions. 0 where the file gives no order of actions."""
        turns = self.moves[action % self.size].turns
        return turns[action >= self.size] if turns else 0

    def told(self, action: int) -> Move:
        """What the file says of an action: a joined place has its own serial and gripper."""
        if action - self.size in self.joined:
            return self._joined_places[self.turn(action)]
        return self.moves[action % self.size]

    def laps_between(self, load: int, unload: int) -> int | None:
        first, second = self.moves[load].lap, self.moves[unload].lap
        if first is None or second is None:
            return None
        taken_off = self._laps_taken_off
        return second - first + (taken_off[unload] - taken_off[load] if taken_off else 0)

    def carry(self, at: int) -> Ticks:
        return self.clock.carry[self.source[at]][self.target[at]]

    @cached_property
    def duration(self) -> Ticks:
        """Of a run."""
        return max(self.end[: self.whole])

    @cached_property
    def vague_ends(self) -> set[int]:
        """The moves that may have ended later than `end` says, since that is itself a fault."""
        early = {at for at, delay in self.delay.items() if delay < -self.tolerance}
        return self.forbidden | early - self.joined

    def carry_name(self, at: int) -> str:
        return f"the carry from {self.moves[at].source} to {self.moves[at].target}"

    def name(self, action: int) -> str:
        """Of its station."""
        return self.cell.stations[self.station[action]].name

    def who(self, at: int) -> str:
        robots = self.cell.robots
        return robots[self.robot[at]].name if len(robots) > 1 else "the robot"

    def position_of(self, event: GripperFault, ended: bool = False) -> int:
        """The last move to have started by an event, or -1.

        With `ended`, the event is a move's end, so one that starts just then is the next.
        """
        return self._position(event.time, event.turn, ended)

    def _position(self, time: Fraction | None, turn: int | None, ended: bool = False) -> int:
        search = bisect_left if ended else bisect_right
        if self.is_timed:
            after = search(self.start, self.clock.since(time or 0), hi=self.whole)
        else:
            after = search(self.moves, turn or 0, hi=self.whole, key=lambda m: (m.turns or [0])[0])
        return max(after - 1, 0 if ended else -1)

    def number(self, at: int) -> int:
        """What a move is called. A half move goes by the whole one before it."""
        if at >= self.whole:
            half = self.moves[at]
            at = max(self._position(half.start, half.turns and half.turns[0]), 0)
        return at + 1

    def finding(
        self,
        rule: str,
        at: int,
        text: str,
        station: str | None = None,
        amount: Ticks | None = None,
        subject: str | None = None,
        time: Ticks | None = None,
    ) -> Finding:
        """At a move's start and source, unless `time` and `station` say otherwise."""
        move, number, clock = self.moves[at], self.number(at), self.clock
        station = station or move.source or move.target
        if time is None and self.is_timed:
            time = self.start[at]
        return Finding(
            rule=rule,
            message=f"move {number}{'' if time is None else f' at {clock.moment(time)}'}: {text}",
            move=number,
            time=None if time is None else clock.time(max(time, 0)),
            station=station,
            line=self.lines[at],
            amount=None if amount is None else clock.time(amount),
            subject=subject or f"{move.part} on {station}",
        )
