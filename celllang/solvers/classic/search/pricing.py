"""The cycle time of a ring.

All that one lap hands to the next is m + 1 *times*: when the robot is free, and when each machine's
part is ready. A stretch of moves acts on them as a max-plus matrix. So a long cycle is searched a
few stretches at a time, with the rest *folded* into matrices, and a change is priced exactly at a
cost that does not grow with the cycle.
"""

from typing import NamedTuple

from celllang.model.cell import INPUT
from celllang.solvers.classic.cycle_time import NONE, Lap, least_cycle
from celllang.solvers.classic.search.encoding import (
    FOLD,
    FORBIDDEN,
    LEAST,
    LONGEST,
    NEXT,
    PREVIOUS,
    SOURCE,
    TARGET,
    Tables,
)
from celllang.solvers.classic.search.ring import FIRST, Ring
from celllang.solvers.runtime.compiling import Row, Table, kernel

ROBOT = 0  # among the times; machine k is k
NEVER = -(2**60)  # for an empty machine, and for a path that does not exist


class Clock(NamedTuple):
    """The times part way through a lap."""

    time: Row
    origin: Row  # the time before the lap at which the longest path into each began


class Pricer(NamedTuple):
    folds: list[Table]  # [fold][time after][time before]
    settled: Row  # the times between laps for the ring as last accepted, which make a good guess
    guess: Row
    clock: Clock
    before_fold: Clock
    # For a ring with deadlines.
    lap: Lap
    move_at: Row  # by position in the lap
    loaded_at: Row  # by station


@kernel
def play(tables: Tables, clock: Clock, move: Row, now: int, origin: int) -> tuple[int, int]:
    """The robot's time and its origin after the move, given them as it reaches the source."""
    source, target = move[SOURCE], move[TARGET]
    if source != INPUT:
        origin = clock.origin[source] if clock.time[source] > now else origin
        now, clock.time[source] = max(now, clock.time[source]), NEVER
    now += tables.carry[source][target]
    clock.time[target], clock.origin[target] = now + move[LEAST], origin
    return now, origin


@kernel
def price(tables: Tables, ring: Ring, pricer: Pricer, limit: int) -> int:
    """The cycle time, or anything above `limit` if it is above that.

    Each lap shows the longest path into each time, and where it began. Paths that close a loop
    bound the cycle time from below, and it is reached once the guess keeps up with a lap.
    """
    guess, time, width = pricer.guess, pricer.clock.time, tables.machines + 1
    for end in range(width):
        guess[end] = pricer.settled[end]
    cycle_time = behind = 0
    for lap in range(2 * width + 4):
        _play_lap(tables, ring, pricer)
        cycle_time = max(cycle_time, _longest_loop(guess, pricer.clock))
        if cycle_time > limit:
            return cycle_time
        behind = 0
        for end in range(width):
            again = time[end] - cycle_time if time[end] > NEVER // 2 else NEVER
            behind = max(behind, again - guess[end])
            guess[end] = again if lap == 0 else max(again, guess[end])
        if behind == 0:
            break
    cycle_time += min(behind, FORBIDDEN)
    if tables.has_deadlines and cycle_time <= limit:
        return _price_with_deadlines(tables, ring, pricer, limit)
    return cycle_time


@kernel
def settle(pricer: Pricer) -> None:
    """Keep the times of the ring that was priced last."""
    for end in range(len(pricer.guess)):
        pricer.settled[end] = max(NEVER, pricer.guess[end] - pricer.guess[ROBOT])


@kernel
def _play_lap(tables: Tables, ring: Ring, pricer: Pricer) -> None:
    clock, moves = pricer.clock, ring.moves
    for machine in range(1, tables.machines + 1):
        clock.time[machine], clock.origin[machine] = pricer.guess[machine], machine
    now, origin = pricer.guess[ROBOT], ROBOT
    first = move = ring.tally[FIRST]
    at = moves[moves[first][PREVIOUS]][TARGET]
    while True:
        row = moves[move]
        now += tables.empty[at][row[SOURCE]]
        if row[FOLD] == NONE:
            now, origin = play(tables, clock, row, now, origin)
        else:
            clock.time[ROBOT], clock.origin[ROBOT] = now, origin
            _play_fold(pricer.folds[row[FOLD]], clock, pricer.before_fold)
            now, origin = clock.time[ROBOT], clock.origin[ROBOT]
        at, move = row[TARGET], row[NEXT]
        if move == first:
            break
    clock.time[ROBOT], clock.origin[ROBOT] = now, origin


@kernel
def _play_fold(matrix: Table, clock: Clock, before: Clock) -> None:
    for end in range(len(matrix)):
        before.time[end], before.origin[end] = clock.time[end], clock.origin[end]
    for end in range(len(matrix)):
        latest, via = NEVER, ROBOT
        for start in range(len(matrix)):
            time = before.time[start] + matrix[end][start]
            via, latest = start if time > latest else via, max(latest, time)
        clock.time[end], clock.origin[end] = latest, before.origin[via]


@kernel
def _longest_loop(guess: Row, clock: Clock) -> int:
    """For a lap. A loop is followed back from its lowest time only."""
    longest = 0
    for first in range(len(guess)):
        end, length = first, 0
        for laps in range(1, len(guess) + 1):
            if clock.time[end] < NEVER // 2:
                break
            origin = clock.origin[end]
            length += clock.time[end] - guess[origin]
            if origin == first:
                longest = max(longest, length if laps == 1 else -(-length // laps))
            if origin <= first or origin == end:
                break
            end = origin
    return longest


@kernel
def _price_with_deadlines(tables: Tables, ring: Ring, pricer: Pricer, limit: int) -> int:
    """Rings with deadlines are never folded."""
    lap, moves, loaded_at = pricer.lap, ring.moves, pricer.loaded_at
    for station in range(len(loaded_at)):
        loaded_at[station] = NONE
    first = ring.tally[FIRST]
    size = robot_lap = 0
    # The second round finds the loads of the parts that stay over the cycle's end.
    for _ in range(2):
        move, size, robot_lap = first, 0, 0
        while size == 0 or move != first:
            row, before = moves[move], moves[moves[move][PREVIOUS]]
            trip = tables.empty[before[TARGET]][row[SOURCE]]
            lap.gap[size] = tables.carry[before[SOURCE]][before[TARGET]] + trip
            lap.no_wait[size] = tables.no_wait[row[SOURCE]][row[TARGET]]
            lap.load[size] = load = loaded_at[row[SOURCE]]
            pricer.move_at[size] = move
            if load != NONE:
                loading = moves[pricer.move_at[load]]
                carry = tables.carry[loading[SOURCE]][loading[TARGET]]
                lap.least[size] = carry + loading[LEAST]
                lap.longest[size] = NONE if loading[LONGEST] == NONE else carry + loading[LONGEST]
            loaded_at[row[TARGET]] = size
            robot_lap += lap.gap[size]
            move, size = row[NEXT], size + 1
    length, laps = least_cycle(lap, size, (robot_lap, 1), (limit + 1, 1))
    return length // laps if laps else FORBIDDEN
