"""Times as whole numbers, which are far quicker than fractions, and times in words."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter

from celllang.model.cell import Cell, CostTable
from celllang.model.numbers import TOLERANCE, show
from celllang.model.schedule import Schedule

Ticks = int | Fraction
"""A time on a clock fine enough to make nearly all of them whole."""

_FINEST_CLOCK = 10**40


@lru_cache(maxsize=4096)
def _shown(ticks: Ticks, per_unit: int) -> str:
    """A schedule with many faults has few different amounts."""
    return show(Fraction(ticks, per_unit))


class Clock:
    """The replay's time 0 is the file's `zero`. In `carry` and `empty`, what is forbidden is 0."""

    def __init__(
        self, cell: Cell, schedule: Schedule, starts: Sequence[Fraction], tolerance: Fraction
    ) -> None:
        self._unit, self._wall = cell.unit, schedule.clock
        self.zero: Ticks = 0
        self.per_unit = TOLERANCE.denominator
        denominators = {
            cost.denominator for row in (*cell.carry, *cell.empty) for cost in row if cost
        }
        denominators.update(map(attrgetter("denominator"), starts))
        denominators.update(station.speed.numerator for station in cell.stations)
        for denominator in sorted(denominators):
            finer = self.per_unit * Fraction(self.per_unit, denominator).denominator
            if finer < _FINEST_CLOCK:
                self.per_unit = finer
        self.carry, self.empty = self._table(cell.carry), self._table(cell.empty)
        # Two stamps that were cut to a tick are less than one tick further apart than they seem.
        self.tolerance = max(self.ticks(tolerance), self.ticks(schedule.tick or 0) - 1)

    def _table(self, costs: CostTable) -> list[list[Ticks]]:
        return [[self.ticks(cost) if cost else 0 for cost in row] for row in costs]

    @property
    def origin(self) -> Fraction:
        return self.time(self.zero)

    def ticks(self, time: Fraction | int) -> Ticks:
        numerator, denominator = time.as_integer_ratio()
        whole, rest = divmod(numerator * self.per_unit, denominator)
        return time * self.per_unit if rest else whole

    def all_ticks(self, times: Sequence[Fraction]) -> list[Ticks]:
        scale, ratios = self.per_unit, map(Fraction.as_integer_ratio, times)
        return [Fraction(n * scale, d) if scale % d else scale // d * n for n, d in ratios]

    def since(self, time: Fraction | int) -> Ticks:
        """A time of the file's, in the replay."""
        return self.ticks(time) - self.zero

    def time(self, ticks: Ticks) -> Fraction:
        return Fraction(ticks, self.per_unit)

    def number(self, ticks: Ticks) -> str:
        return _shown(ticks, self.per_unit)

    def amount(self, ticks: Ticks) -> str:
        return f"{self.number(ticks)} {self._unit}" if self._unit else self.number(ticks)

    def moment(self, ticks: Ticks) -> str:
        """As the user's file would give it."""
        if self._wall:
            return self._wall.show(self.time(self.zero + ticks))
        return self.number(self.zero + ticks)
