"""What a small rise in each parameter costs, with the order kept and its shares chosen again.

A parameter may enter any time through any expression, so the cell is resolved again with the
parameter raised. The arithmetic is exact, so the rise can be tiny, and where chains tie the
slope is that of the one that rises fastest, which no single dual solution tells.
"""

from fractions import Fraction
from math import floor, log10

from celllang.model.cell import Cell
from celllang.model.errors import CellError
from celllang.model.plan import Plan
from celllang.timing.cycle import Clash, Timing
from celllang.timing.pools import ImpossiblePlanError
from celllang.timing.shares import UndecidedError, best_timing, free_parts

# Relative to the parameter. A larger one is tried where a number would get too many digits.
_RISES = (Fraction(1, 10**12), Fraction(1, 10**5), Fraction(1, 10**3))
_TIME_LIMIT = 5.0
_MOST_MOVES = 100_000

_NO_TEXT = "the cell was not read from a text"
_COUNT = "sets a count"
_NO_TIMING = "any rise leaves no timing"
_JUMP = "any rise makes the cycle time jump"
_UNDECIDED = "too many shares to choose again"


class Sensitivity:
    def __init__(self, cell: Cell, plan: Plan) -> None:
        self._cell = cell
        self._plan = plan.with_moves([m._replace(work=None, operations=None) for m in plan.moves])
        self.cycle_time: Fraction | None = None
        if len(plan.moves) > _MOST_MOVES:
            return
        # A solver that chooses shares in floating point cannot see the smallest rise.
        self._rises = _RISES[1:] if free_parts(cell, self._plan) else _RISES
        try:
            timing = best_timing(cell, self._plan, time_limit=_TIME_LIMIT)
        except UndecidedError:
            timing = None
        self.cycle_time = timing.cycle_time if isinstance(timing, Timing) else None

    def slope(self, name: str) -> Fraction | str:
        """The rise in cycle time for a unit of the parameter, or why there is none."""
        if self._cell.origin is None:
            return _NO_TEXT
        if name in self._cell.origin.counting:
            return _COUNT
        if len(self._plan.moves) > _MOST_MOVES:
            return f"the order has over {_MOST_MOVES:,} moves"
        if self.cycle_time is None:
            return _UNDECIDED
        value = self._cell.parameters[name]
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
        assert self._cell.origin
        cell: Cell = self._cell.origin.with_parameters({name: value})
        cell = cell.model_copy(update={"is_batch": self._cell.is_batch})
        try:
            timing = best_timing(cell, self._plan, time_limit=_TIME_LIMIT)
        except ImpossiblePlanError:  # The rise makes two moves cross, with no trip between them.
            return None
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
