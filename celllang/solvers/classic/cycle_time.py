"""The least cycle time of one lap of moves, as a kernel for the search and the proofs.

This is the method of `timing.cycle` on flat rows. A cycle time is a pair: length and laps.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from celllang.solvers.runtime.compiling import Row, kernel

NONE = -1
# A start is a path without a loop and at most one more pass: five pushes a move, of two terms each.
TERMS_PER_MOVE = 10


class Lap(NamedTuple):
    """A row for each fact about a move, by position. Times run from start to start."""

    gap: Row  # the least time since the move before
    no_wait: Row  # 1 where the robot may not idle, so that the gap is exact
    load: Row  # the move that loaded this one's source, or NONE
    least: Row  # the least time since that move
    longest: Row  # the longest, or NONE
    start: Row
    pushed_by: Row
    push_length: Row
    push_laps: Row
    walk: Row


def new_lap(size: int, zeros: Callable[..., Any]) -> Lap:
    return Lap(*(zeros(size) for _ in Lap._fields))


@kernel
def least_cycle(
    lap: Lap, size: int, floor: tuple[int, int], limit: tuple[int, int]
) -> tuple[int, int]:
    """The least cycle time from `floor` up that fits. It has no laps if none is below `limit`."""
    length, laps = floor
    while laps > 0 and length * limit[1] < limit[0] * laps:
        move = _overlong_loop(lap, size, length, laps)
        if move == NONE:
            return length, laps
        length, laps, first = 0, 0, move
        while True:
            length += lap.push_length[move]
            laps += lap.push_laps[move]
            move = lap.pushed_by[move]
            if move == first:
                break
    return 0, 0


@kernel
def _overlong_loop(lap: Lap, size: int, length: int, laps: int) -> int:
    """Bellman-Ford: a move on a loop of constraints that the cycle time does not fit, or NONE."""
    for move in range(size):
        lap.start[move] = 0
        lap.pushed_by[move] = NONE
    cycle = (length, laps)
    while True:
        pushed = False
        for move in range(size):
            before = move - 1 if move else size - 1
            pushed |= _push(lap, before, move, lap.gap[move], int(move == 0), cycle)
            load = lap.load[move]
            if load != NONE:
                pushed |= _push(lap, load, move, lap.least[move], int(move < load), cycle)
        for move in range(size - 1, -1, -1):
            if lap.no_wait[move]:
                before = move - 1 if move else size - 1
                pushed |= _push(lap, move, before, -lap.gap[move], -int(move == 0), cycle)
            load = lap.load[move]
            if load != NONE and lap.longest[move] != NONE:
                pushed |= _push(lap, move, load, -lap.longest[move], -int(move < load), cycle)
        if not pushed:
            return NONE
        move = _move_on_a_loop(lap, size)
        if move != NONE:
            return move


@kernel
def _push(
    lap: Lap, before: int, after: int, length: int, laps: int, cycle: tuple[int, int]
) -> bool:
    start = lap.start[before] + length * cycle[1] - laps * cycle[0]
    if start <= lap.start[after]:
        return False
    lap.start[after] = start
    lap.pushed_by[after] = before
    lap.push_length[after] = length
    lap.push_laps[after] = laps
    return True


@kernel
def _move_on_a_loop(lap: Lap, size: int) -> int:
    for move in range(size):
        lap.walk[move] = NONE
    for first in range(size):
        move = first
        while lap.walk[move] == NONE and lap.pushed_by[move] != NONE:
            lap.walk[move] = first
            move = lap.pushed_by[move]
        if lap.walk[move] == first:
            return move
    return NONE
