"""A lane a robot, a gripper and a place."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import floor
from typing import NamedTuple, Self

from celllang.model.cell import Cell, Robot
from celllang.model.limits import MAX_PLACES
from celllang.model.numbers import TOLERANCE
from celllang.model.verdict import Stay, Timeline, Verdict
from celllang.report.chart.bars import KIND_NAMES, Bar, Kind, Lane
from celllang.report.chart.parts import PartNumbers
from celllang.report.drawing import PART_HUES
from celllang.report.words import robot_title

_FEW_PLACES = 12  # A cell of up to this many places has a lane for each, used or not.
_NOISE = 1e-12  # of a chart's length: what floats add to a time that lies on its edge


class _Piece(NamedTuple):
    """As much of a span as lies in one cycle, `laps_on` cycles after its own times."""

    start: float
    end: float
    laps_on: int
    of: int
    row: int  # the gripper or place that it would best be drawn in


class Chart:
    """`timeline` may be the opening of a longer one. The chart then ends at its last move."""

    def __init__(self, verdict: Verdict, timeline: Timeline) -> None:
        self.cell: Cell = verdict.cell
        self.timeline = timeline
        self.is_cycle = verdict.run is None
        self.is_whole = len(timeline.moves) >= verdict.move_count
        self.moves = timeline.moves if self.is_whole else timeline.moves[:-1]
        self.period = float(timeline.length)
        self.length = self.period if self.is_whole else float(timeline.moves[-1].start)
        self.numbers = PartNumbers(timeline, self.is_cycle)
        # A few types keep their colours from chart to chart. Of many, neighbours must differ.
        types = list(self.numbers.entering)
        if len(types) <= len(PART_HUES):
            types.sort(key=self.cell.part_index.__getitem__)
        self._types = {part: index for index, part in enumerate(types)}
        self.lanes = [*self._robot_lanes(), *self._station_lanes()]

    @classmethod
    def of(cls, verdict: Verdict, most_moves: int | None = None) -> Self | None:
        """None where the schedule has no times."""
        is_whole = most_moves is None or verdict.move_count <= most_moves
        timeline = verdict.timeline if is_whole else verdict.opening((most_moves or 0) + 1)
        return None if timeline is None else cls(verdict, timeline)

    @property
    def kinds(self) -> list[Kind]:
        """Those that a legend needs."""
        drawn = {bar.kind for lane in self.lanes for bar in lane.bars}
        return [kind for kind in KIND_NAMES if kind in drawn]

    @property
    def has_limits(self) -> bool:
        return any(bar.is_at_limit for lane in self.lanes for bar in lane.bars)

    @property
    def has_wraps(self) -> bool:
        places = (lane for lane in self.lanes if lane.role != "robot")
        return self.is_cycle and any(bar.since < 0 for lane in places for bar in lane.bars)

    @property
    def is_one_type(self) -> bool:
        return len(self._types) == 1

    def colour(self, part: str, number: int | None) -> int:
        """Types differ in colour. Where there is only one, its parts do."""
        return (number or 1) - 1 if self.is_one_type else self._types.get(part, 0)

    def _robot_lanes(self) -> Iterator[Lane]:
        for robot in self.cell.robots:
            by_action = robot.may_pause and bool(self.timeline.actions)
            bars = self._actions(robot) if by_action else self._carries(robot)
            yield Lane(robot_title(robot.name), "robot", robot.name, bars)
            if by_action:
                for row, held in enumerate(self._held(robot), 1):
                    name = f"gripper {row}" if robot.grippers > 1 else "gripper"
                    yield Lane(name, "gripper", robot.name, held)

    def _moves_of(self, robot: Robot) -> list[int]:
        is_alone = len(self.cell.robots) == 1
        moves = enumerate(self.timeline.moves)
        return [index for index, move in moves if is_alone or move.robot == robot.name]

    def _carries(self, robot: Robot) -> Iterator[Bar]:
        moves, own = self.timeline.moves, self._moves_of(robot)
        for turn, index in enumerate(own):
            move, origin = moves[index], moves[own[turn - 1]].target
            arrival = move.start - move.wait
            yield from self._leg(
                "travelling", arrival - move.travel, arrival, index, origin, move.source
            )
            yield from self._leg("waiting", arrival, move.start, index, move.source, move.source)
            yield from self._leg("carrying", move.start, move.end, index, move.source, move.target)

    def _actions(self, robot: Robot) -> Iterator[Bar]:
        own = [action for action in self.timeline.actions if action.robot == robot.name]
        for turn, action in enumerate(own):
            if action.move > len(self.timeline.moves):
                continue
            arrival, here = action.start - action.wait, action.station
            trip: Kind = "swapping" if action.is_swap else "travelling"
            legs: list[tuple[Kind, Fraction, Fraction, str]] = [
                (trip, arrival - action.travel, arrival, own[turn - 1].station),
                ("waiting", arrival, action.start, here),
                ("handling", action.start, action.end, here),
            ]
            move = self.timeline.moves[action.move - 1]
            is_late = action.is_place and self.is_cycle and action.end + TOLERANCE < move.end
            laps_on = round((move.end - action.end) / self.timeline.length) if is_late else 0
            for kind, since, until, origin in legs:
                for bar in self._leg(kind, since, until, action.move - 1, origin, here, laps_on):
                    yield bar._replace(is_place=action.is_place)

    def _leg(
        self,
        kind: Kind,
        since: Fraction,
        until: Fraction,
        index: int,
        source: str,
        target: str,
        laps_on: int = 0,
    ) -> Iterator[Bar]:
        move = self.timeline.moves[index]
        for piece in self._pieces(since, until, index):
            number = self.numbers.of_move(move, laps_on + piece.laps_on)
            whole = self._shifted(piece, since, until)
            yield Bar(kind, *piece[:2], *whole, index, move.part, number, source, target)

    def _held(self, robot: Robot) -> Iterator[list[Bar]]:
        moves = self.timeline.moves
        pieces = [
            piece
            for index in self._moves_of(robot)
            for piece in self._pieces(moves[index].start, moves[index].end, index)
        ]
        pieces = [piece._replace(row=moves[piece.of].gripper) for piece in pieces]
        for row in self._rows(pieces, robot.grippers, robot.grippers):
            bars = []
            for piece in row:
                move = moves[piece.of]
                whole = self._shifted(piece, move.start, move.end)
                number = self.numbers.of_move(move, piece.laps_on)
                bars.append(Bar("holding", *piece[:2], *whole, piece.of, move.part, number))
            yield bars

    def _station_lanes(self) -> Iterator[Lane]:
        cell, timeline = self.cell, self.timeline
        pieces: dict[str, list[_Piece]] = defaultdict(list)
        for index, stay in enumerate(timeline.stays):
            pieces[stay.machine] += self._pieces(stay.start, stay.end, index, stay.place)
            if stay.start == stay.end and 0 < (moment := float(stay.start)) < self.length:
                pieces[stay.machine].append(_Piece(moment, moment, 0, index, stay.place))
        setups: dict[str, list[Bar]] = defaultdict(list)
        for index, setup in enumerate(timeline.setups):
            setups[setup.machine] += [
                Bar("setup", *piece[:2], *self._shifted(piece, setup.start, setup.end), index)
                for piece in self._pieces(setup.start, setup.end, index)
            ]
        stations = _along_the_way(cell)
        has_room = sum(cell.stations[index].holds for index in stations) <= _FEW_PLACES
        for index in stations:
            name, holds = cell.stations[index].name, cell.stations[index].holds
            rows = self._rows(pieces[name], holds if has_room else 1, holds)
            for place, row in enumerate(rows, 1):
                bars = [*self._stays(row, cell.is_buffer(index)), *setups.pop(name, ())]
                yield Lane(f"{name} ({place})" if holds > 1 else name, "place", name, bars)

    def _stays(self, row: Sequence[_Piece], is_buffer: bool) -> Iterator[Bar]:
        for at, piece in enumerate(row):
            stay = self.timeline.stays[piece.of]
            number = self.numbers.of_stay(stay, piece.laps_on)
            for kind, first, last in _phases(stay, is_buffer):
                since, until = self._shifted(piece, first, last)
                start, end = max(since, piece.start), min(until, piece.end)
                if kind == "window":  # It runs on past the stay, as far as there is room.
                    end = min(until, row[at + 1].start if row[at + 1 : at + 2] else self.length)
                is_at_limit = kind == "window" and is_at_its_limit(stay) and end == until
                is_passing = stay.start == stay.end and kind in ("processing", "resting")
                if (
                    end - start > self.period * _NOISE
                    or is_passing
                    or (is_at_limit and start <= end)
                ):
                    bar = Bar(kind, start, end, since, until, piece.of, stay.part, number)
                    yield bar._replace(is_at_limit=True) if is_at_limit else bar

    def _pieces(self, since: Fraction, until: Fraction, of: int, row: int = 0) -> Iterator[_Piece]:
        if until <= since or self.period <= 0:
            return
        first, last = float(since), float(until)
        laps = range(1)
        if self.is_cycle:
            laps = range(floor(first / self.period), floor(last / self.period) + 1)
        # A faulty stay may span any number of cycles, and no station has more places than this.
        for lap in laps[: MAX_PLACES + 1]:
            shift = lap * self.period
            start, end = max(first - shift, 0.0), min(last - shift, self.length)
            if end - start > self.period * _NOISE:
                yield _Piece(start, end, lap, of, row)

    def _shifted(self, piece: _Piece, since: Fraction, until: Fraction) -> tuple[float, float]:
        if piece.laps_on:
            shift = piece.laps_on * self.timeline.length
            since, until = since - shift, until - shift
        return float(since), float(until)

    def _rows(self, pieces: Iterable[_Piece], least: int, most: int) -> list[list[_Piece]]:
        """Side by side. Only a schedule that overfills a station has pieces that overlap."""
        rows: list[list[_Piece]] = [[] for _ in range(least)]
        free_at = [0.0] * least
        for piece in sorted(pieces):
            now, row = piece.start + self.period * _NOISE, piece.row
            if row >= len(rows) or free_at[row] > now:
                row = free_at.index(min(free_at))
            if free_at[row] > now and len(rows) < most:
                row = len(rows)
                rows.append([])
                free_at.append(0.0)
            rows[row].append(piece)
            free_at[row] = max(free_at[row], piece.end)
        return rows


def is_at_its_limit(stay: Stay) -> bool:
    return stay.latest is not None and abs(stay.latest - stay.end) <= TOLERANCE


def _phases(stay: Stay, is_buffer: bool) -> Iterator[tuple[Kind, Fraction, Fraction]]:
    if is_buffer:
        yield "resting", stay.start, stay.end
        return
    yield "processing", stay.start, stay.ready
    if stay.latest is None:
        yield "blocked", stay.ready, stay.end
    else:
        yield "soaking", stay.ready, min(stay.end, stay.latest)
        yield "blocked", stay.latest, stay.end
        yield "window", stay.ready, stay.latest


def _along_the_way(cell: Cell) -> list[int]:
    """Machines as they are declared, each buffer after the last machine that feeds it."""

    def rank(index: int) -> tuple[int, int]:
        return max(cell.stations[index].after or (index,)), index

    return sorted([*cell.machines, *cell.buffers], key=rank)
