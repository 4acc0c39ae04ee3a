"""The order of moves that a run repeats, and where each of its cycles begins."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from celllang.model.cell import INPUT
from celllang.model.errors import InputError
from celllang.model.schedule import Move, Schedule
from celllang.model.verdict import Repeat
from celllang.validation.cycle import least_cycle_time
from celllang.validation.replay.order import Order
from celllang.validation.rounding import unrounded
from celllang.validation.shift.repeats import Stretch, as_text, longest_repeat, occurrences


class Repeating(NamedTuple):
    moves: Sequence[int]  # those that were looked at
    stretch: Stretch  # of them


def cycle_starts(order: Order) -> tuple[Repeating | None, list[int]]:
    """The longest repeat, and the first move of each time that its order comes round.

    Only the moves of the robot that brings most parts in are compared, since the order between
    robots may change from one cycle to the next.
    """
    moves: Sequence[int] = range(order.whole)
    if len(order.cell.robots) > 1 and moves:
        entering = Counter(order.robot[at] for at in moves if order.source[at] == INPUT)
        lead = max(entering, key=entering.__getitem__, default=order.robot[0])
        moves = [at for at in moves if order.robot[at] == lead]
    size, part, source, target = len(order.cell.stations), order.part, order.source, order.target
    said = as_text([(part[at] * size + source[at]) * size + target[at] for at in moves])
    if (stretch := longest_repeat(said)) is None:
        return None, []
    return Repeating(moves, stretch), [moves[at] for at in occurrences(said, stretch)]


def repeat_of(order: Order, repeating: Repeating) -> Repeat:
    moves, (first, period, length) = repeating
    laps, cycle_time = (length - 1) // period, None
    one = range(moves[first], moves[first + period])
    if order.is_timed:
        span = order.start[moves[first + laps * period]] - order.start[one[0]]
        cycle_time = unrounded(order.clock.time(span) / laps)
        if order.cell.uses_serials:  # Laps are read off the times, so take a usual cycle.
            bounds = pairwise(moves[first : first + laps * period + 1 : period])
            ranked = sorted(bounds, key=lambda each: order.start[each[1]] - order.start[each[0]])
            one = range(*ranked[(laps - 1) // 2])
    made = Counter(order.moves[at].part for at in one if order.target[at] == order.cell.output)
    return Repeat(
        first_move=moves[first] + 1,
        moves=len(one),
        cycles=length // period,
        parts=made,
        cycle_time=cycle_time,
        best_cycle_time=_best_cycle_time(order, one),
    )


def _best_cycle_time(order: Order, one: range) -> Fraction | None:
    """Where the order of moves does not say everything, their times give the order of actions."""
    moves, cycle_time = [order.moves[at] for at in one], None
    if order.cell.uses_serials and order.is_timed:
        cycle_time = order.clock.time(order.start[one.stop] - order.start[one.start])
        moves = [replace(move, serial=None, lap=None, gripper=None, turns=None) for move in moves]
    elif order.cell.robots[0].grippers > 1:
        return None
    else:
        moves = [Move(m.part, m.source, m.target, None, None, m.work, m.operations) for m in moves]
    schedule = Schedule(moves=tuple(moves), cycle_time=cycle_time)
    try:
        return least_cycle_time(order.cell, schedule, order.clock.time(order.tolerance))
    except InputError:
        return None
