"""A schedule's moves in robot order and by index, and the wording of findings about them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from celllang.model.cell import INPUT, Cell
from celllang.model.errors import ScheduleError
from celllang.model.numbers import TOLERANCE, show
from celllang.model.schedule import Move, Schedule
from celllang.model.verdict import Finding
from celllang.text.names import unknown

Ticks = int | Fraction
"""A time on a clock fine enough to make nearly all of them whole, which is far quicker."""

_FINEST_CLOCK = 10**40


@lru_cache(maxsize=4096)
def _shown(ticks: Ticks, per_unit: int) -> str:
    """A schedule with many faults has few different amounts."""
    return show(Fraction(ticks, per_unit))


class Order:
    """One list a field, since there may be a million moves. A position counts from 0."""

    def __init__(
        self,
        cell: Cell,
        schedule: Schedule,
        is_cycle: bool = True,
        lines: list[int | None] | None = None,
    ) -> None:
        """`lines` are those of the user's file, for a schedule that was made from it."""
        self.cell = cell
        self.file = schedule.file
        self.warnings = tuple(
            Finding(rule=each.warning or "", message=each.message, line=each.line)
            for each in schedule.warnings
        )
        self.is_cycle = is_cycle
        self.is_timed = schedule.is_timed
        self.gripper_faults = [f for f in schedule.gripper_faults if is_cycle or not f.at_edge]
        self.moves: Sequence[Move] = schedule.moves
        self.origin = Fraction(0)
        self.per_unit = TOLERANCE.denominator
        self.start: list[Ticks] = []
        starts = [move.start for move in self.moves if move.start is not None]
        if 0 < len(starts) < len(self.moves):
            move = next(move for move in self.moves if move.start is None)
            raise ScheduleError.saying(
                "this move has no start, and others do", self.file, move.line
            )
        self.part = self._indices([m.part for m in self.moves], cell.part_index, "part")
        self.source = self._indices([m.source for m in self.moves], cell.station_index, "station")
        self.target = self._indices([m.target for m in self.moves], cell.station_index, "station")
        if starts:
            self._set_clock(starts)
            self._sort()
        self.lines = lines or [move.line for move in self.moves]

    def __len__(self) -> int:
        return len(self.moves)

    def _indices(self, names: list[str], index: dict[str, int], kind: str) -> list[int]:
        try:
            return [index[name] for name in names]
        except KeyError as error:
            [name] = error.args
            line = self.moves[names.index(name)].line
            raise ScheduleError.saying(unknown(kind, name, index), self.file, line) from None

    def _set_clock(self, starts: list[Fraction]) -> None:
        ratios = [start.as_integer_ratio() for start in starts]
        costs = (cost for row in (*self.cell.carry, *self.cell.empty) for cost in row if cost)
        denominators = {cost.denominator for cost in costs} | {d for _, d in ratios}
        denominators |= {station.speed.numerator for station in self.cell.stations}
        for denominator in sorted(denominators):
            finer = self.per_unit * Fraction(self.per_unit, denominator).denominator
            if finer < _FINEST_CLOCK:
                self.per_unit = finer
        scale = self.per_unit
        self.start = [Fraction(n * scale, d) if scale % d else scale // d * n for n, d in ratios]

    def _sort(self) -> None:
        """By start, and as listed where starts are equal within the tolerance."""
        start, tolerance = self.start, self.ticks(TOLERANCE)
        if any(later < earlier for earlier, later in pairwise(start)):
            tied_with, first = list(start), min(start)
            for at in sorted(range(len(start)), key=start.__getitem__):
                first = tied_with[at] = start[at] if start[at] - first > tolerance else first
            ranked = sorted(range(len(start)), key=tied_with.__getitem__)
            self.moves = [self.moves[at] for at in ranked]
            self.part = [self.part[at] for at in ranked]
            self.source = [self.source[at] for at in ranked]
            self.target = [self.target[at] for at in ranked]
            start = [start[at] for at in ranked]
        self.origin = self.time(zero := start[0])
        self.start = [time - zero for time in start] if zero else start

    def ticks(self, time: Fraction) -> Ticks:
        numerator, denominator = time.as_integer_ratio()
        whole, rest = divmod(numerator * self.per_unit, denominator)
        return time * self.per_unit if rest else whole

    def time(self, ticks: Ticks) -> Fraction:
        return Fraction(ticks, self.per_unit)

    def position_at(self, time: Fraction, ended: bool = False) -> int:
        """The last move to have started by a time on the user's clock, or -1.

        With `ended`, the time is a move's end, so one that starts just then is the next.
        """
        ticks = self.ticks(time - self.origin)
        if ended:
            return max(bisect_left(self.start, ticks) - 1, 0)
        return bisect_right(self.start, ticks) - 1

    def misuses_buffer(self, at: int) -> bool:
        return self.source[at] == self.cell.output or self.target[at] == INPUT

    def number(self, ticks: Ticks) -> str:
        return _shown(ticks, self.per_unit)

    def amount(self, ticks: Ticks) -> str:
        return f"{self.number(ticks)} {self.cell.unit}" if self.cell.unit else self.number(ticks)

    def moment(self, ticks: Ticks) -> str:
        """A moment on the user's own clock."""
        return self.number(self.ticks(self.origin) + ticks)

    def finding(self, rule: str, at: int, text: str, station: str | None = None) -> Finding:
        move = self.moves[at]
        when = f" at {self.moment(self.start[at])}" if self.is_timed else ""
        return Finding(
            rule=rule,
            message=f"move {at + 1}{when}: {text}",
            move=at + 1,
            time=self.time(self.start[at]) if self.is_timed else None,
            station=station or move.source,
            line=self.lines[at],
        )
