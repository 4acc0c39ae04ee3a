"""What a small rise in each parameter costs, with the order kept and its shares chosen again.

A parameter may enter any time through any expression, so the cell is resolved again with the
parameter raised. The arithmetic is exact, so the rise can be tiny, and where chains tie the
slope is that of the one that rises fastest, which no single dual solution tells.
"""

from fractions import Fraction
from math import floor, log10

from celllang.language import Settings, Source
from celllang.model.errors import CellError
from celllang.model.plan import MoveOrder, Plan
from celllang.text.names import name_key
from celllang.timing.cycle import Clash, Timing
from celllang.timing.shares import UndecidedError, best_timing, free_parts

# Relative to the parameter. A larger one is tried where a number would get too many digits.
_RISES = (Fraction(1, 10**12), Fraction(1, 10**5), Fraction(1, 10**3))
_TIME_LIMIT = 5.0

_COUNT = "sets a count"
_NO_TIMING = "any rise leaves no timing"
_JUMP = "any rise makes the cycle time jump"
_UNDECIDED = "too many shares to choose again"


class Sensitivity:
    def __init__(self, source: Source, settings: Settings, plan: MoveOrder) -> None:
        self._source, self._settings = source, settings
        self._reading = source.resolve(settings)
        self._plan = Plan.of_moves([move._replace(work=None, operations=None) for move in plan])
        cell = self._reading.cell
        # A solver that chooses shares in floating point cannot see the smallest rise.
        self._rises = _RISES[1:] if free_parts(cell, self._plan) else _RISES
        try:
            timing = best_timing(cell, self._plan, time_limit=_TIME_LIMIT)
        except UndecidedError:
            timing = None
        self.cycle_time = timing.cycle_time if isinstance(timing, Timing) else None

    def slope(self, name: str) -> Fraction | str:
        """The rise in cycle time for a unit of the parameter, or why there is none."""
        if name in self._reading.counting:
            return _COUNT
        if self.cycle_time is None:
            return _UNDECIDED
        value = self._reading.cell.parameters[name]
        size = Fraction(10) ** floor(log10(abs(value) or self.cycle_time / 100 or 1))
        for rise in self._rises:
            try:
                gains = [self._gain(name, value + rise * size * times) for times in (1, 2)]
            except CellError:
                continue
            except UndecidedError:
                return _UNDECIDED
            if gains[0] is None or gains[1] is None:
                return _NO_TIMING
            return _at_zero(gains[0] / (rise * size), gains[1] / (2 * rise * size), rise)
        return _NO_TIMING

    def _gain(self, name: str, value: Fraction) -> Fraction | None:
        others = {n: v for n, v in self._settings.items() if name_key(n) != name_key(name)}
        cell = self._source.resolve({**others, name: value}).cell
        timing = best_timing(cell, self._plan, time_limit=_TIME_LIMIT)
        return None if isinstance(timing, Clash) else timing.cycle_time - (self.cycle_time or 0)


def _at_zero(near: Fraction, far: Fraction, rise: Fraction) -> Fraction | str:
    """The slope for no rise at all, from those over one rise and over two."""
    if near == far:
        return near
    if abs(near) > abs(far) * Fraction(3, 2):
        return _JUMP
    # The cycle time curves, as with a speed. What is left of that is of the order of rise².
    slope = 2 * near - far
    plain = slope.limit_denominator(rise.denominator // 10)
    return plain if abs(plain - slope) < abs(near - far) / 100 else slope
