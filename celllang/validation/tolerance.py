"""The tolerance of a verdict, and the small one that would clear its violations."""

from fractions import Fraction

from celllang.model.errors import InputError
from celllang.model.numbers import TOLERANCE
from celllang.model.schedule import Schedule
from celllang.validation.judgement import Judgement
from celllang.validation.readings import Reader
from celllang.validation.rules.robot_overlap import slow_moves

_ROUND_FIGURES = [digit * Fraction(10) ** power for power in range(-6, 1) for digit in (1, 2, 5)]
_MOST_TRIED = 3
_PRINTED = Fraction(1, 1000)  # the last digit of a share in our own tables


def tolerance_of(schedule: Schedule, given: Fraction | float | None = None) -> Fraction:
    tolerance = schedule.tolerance if given is None else Fraction(str(given))
    if tolerance is not None and tolerance < 0:
        raise InputError.saying("a tolerance cannot be below 0")
    return TOLERANCE if tolerance is None else tolerance


def clearing_tolerance(reader: Reader, judgement: Judgement) -> Fraction | None:
    """A round figure with which the schedule is valid, if every miss is small.

    Small is less than a second, and less than half of the quickest carry that is made.
    """
    order, cell = judgement.order, reader.cell
    if not order.is_timed:
        return None
    quickest = order.clock.time(min(filter(None, map(order.carry, range(order.whole))), default=0))
    small = min(1 / (cell.seconds_per_unit or Fraction(1)), quickest / 2 or 1)
    misses = []
    for fault in judgement.faults:
        # Between two robots, a hair decides which of a pick and a place is first.
        is_by_a_hair = len(cell.robots) > 1 and fault.rule in ("double-load", "empty-unload")
        if fault.amount is None and fault.rule != "work" and not is_by_a_hair:
            return None
        misses.append(_PRINTED if fault.amount is None else fault.amount)
    if max(misses) >= small:
        return None
    delays = (warning.amount or 0 for warning in slow_moves(order, judgement.length))
    least = max([*misses, *(delay for delay in delays if delay < min(small, 2 * max(misses)))])
    enough = [figure for figure in _ROUND_FIGURES if figure >= least and figure > reader.tolerance]
    for figure in enough[:_MOST_TRIED]:
        if figure > 2 * small:
            break
        if not Reader(cell, reader.schedule, figure, reader.is_cycle, reader.claim).best().faults:
            return figure
    return None
