"""The cycle time of a ring.

All that one lap hands to the next is when the robot is free and when each machine's part is
ready. A stretch of moves acts on those m + 1 times as a max-plus matrix. So a long cycle is
searched a few stretches at a time, with the rest *folded* into matrices, and a change is priced
exactly at a cost that does not grow with the cycle.
"""

from typing import NamedTuple

from celllang.solvers.classic.cycle_time import NONE, Lap, least_cycle
from celllang.solvers.classic.search.ring import FIRST, HEADER, Ring, is_fold
from celllang.solvers.classic.search.rules import (
    FORBIDDEN,
    GRAIN,
    LEAST,
    LONGEST,
    NEXT,
    PART,
    PREVIOUS,
    SOURCE,
    TARGET,
    Rules,
)
from celllang.solvers.runtime.compiling import Row, Table, kernel

ROBOT = 0
NEVER = -(2**60)


class Pricer(NamedTuple):
    folds: list[Table]  # [fold][time after][time before]; a fold's number is in its PART
    settled: Row  # the times between laps for the ring as last accepted, which make a good guess
    guess: Row
    ready: Row
    before_fold: Row
    loaded_at: Row
    lap: Lap


@kernel
def play(rules: Rules, move: Row, arrival: int, ready: Row) -> int:
    """When the move ends, if the robot is at its source by `arrival`."""
    source, target = move[SOURCE], move[TARGET]
    end = max(arrival, ready[source]) + rules.carry[source][target]
    ready[source] = NEVER
    ready[target] = end + move[LEAST]
    return end


@kernel
def price(rules: Rules, ring: Ring, pricer: Pricer, limit: int) -> int:
    """The cycle time, or anything above `limit` if it is above that.

    Each lap shows the longest path into each time, and where it began. Paths that close a loop
    bound the cycle time from below, and it is reached once the guess keeps up with a lap.
    """
    guess, ready, width = pricer.guess, pricer.ready, rules.machines + 1
    for end in range(width):
        guess[end] = pricer.settled[end]
    cycle_time = behind = 0
    for lap in range(2 * width + 4):
        _play_lap(rules, ring, pricer)
        cycle_time = max(cycle_time, _longest_loop(guess, ready, width))
        if cycle_time > limit:
            return cycle_time
        behind = 0
        for end in range(width):
            time = ready[end] // GRAIN * GRAIN - cycle_time if ready[end] > NEVER // 2 else NEVER
            behind = max(behind, time - guess[end])
            guess[end] = time if lap == 0 else max(time, guess[end])
        if behind == 0:
            break
    cycle_time += min(behind, FORBIDDEN)
    if rules.has_deadlines and cycle_time <= limit:
        return _price_with_deadlines(rules, ring, pricer, limit)
    return cycle_time


@kernel
def settle(pricer: Pricer) -> None:
    """Keep the times of the ring that was priced last."""
    for end in range(len(pricer.guess)):
        pricer.settled[end] = max(NEVER, pricer.guess[end] - pricer.guess[ROBOT])


@kernel
def _play_lap(rules: Rules, ring: Ring, pricer: Pricer) -> None:
    ready, moves = pricer.ready, ring.moves
    for machine in range(1, rules.machines + 1):
        ready[machine] = pricer.guess[machine] + machine
    ready[ROBOT] = NEVER  # The robot's entry is the input's too, where no part is ever late.
    now = pricer.guess[ROBOT]
    first = move = moves[HEADER][FIRST]
    at = moves[moves[first][PREVIOUS]][TARGET]
    while True:
        row = moves[move]
        now += rules.empty[at][row[SOURCE]]
        if is_fold(ring, move):
            now = _play_fold(pricer, pricer.folds[row[PART]], now)
        else:
            now = play(rules, row, now, ready)
        at, move = row[TARGET], row[NEXT]
        if move == first:
            break
    ready[ROBOT] = now


@kernel
def _play_fold(pricer: Pricer, matrix: Table, arrival: int) -> int:
    before, ready, width = pricer.before_fold, pricer.ready, len(matrix)
    for end in range(width):
        before[end] = ready[end]
    before[ROBOT] = arrival
    for end in range(width):
        latest = NEVER
        for origin in range(width):
            latest = max(latest, before[origin] + matrix[end][origin])
        ready[end] = latest
    now, ready[ROBOT] = ready[ROBOT], NEVER
    return now


@kernel
def _longest_loop(guess: Row, ready: Row, width: int) -> int:
    longest = 0
    for first in range(width):
        end, length = first, 0
        for laps in range(1, width + 1):
            origin = ready[end] & (GRAIN - 1)
            if ready[end] < NEVER // 2:
                break
            length += ready[end] - origin - guess[origin]
            if origin == first:
                longest = max(
                    longest, length if laps == 1 else -(-length // (GRAIN * laps)) * GRAIN
                )
            if origin <= first or origin == end:
                break
            end = origin
    return longest


@kernel
def _price_with_deadlines(rules: Rules, ring: Ring, pricer: Pricer, limit: int) -> int:
    """Rings with deadlines are never folded."""
    lap, moves, loaded_at = pricer.lap, ring.moves, pricer.loaded_at
    for station in range(len(loaded_at)):
        loaded_at[station] = NONE
    first = moves[HEADER][FIRST]
    size = robot_lap = 0
    # The second round finds the loads of the parts that stay over the cycle's end.
    for _ in range(2):
        move, size, robot_lap = first, 0, 0
        while size == 0 or move != first:
            row, before = moves[move], moves[moves[move][PREVIOUS]]
            trip = rules.empty[before[TARGET]][row[SOURCE]]
            lap.gap[size] = rules.carry[before[SOURCE]][before[TARGET]] + trip
            lap.no_wait[size] = rules.tied[row[SOURCE]][row[TARGET]]
            lap.load[size] = load = loaded_at[row[SOURCE]]
            lap.walk[size] = move
            if load != NONE:
                loading = moves[lap.walk[load]]
                carry = rules.carry[loading[SOURCE]][loading[TARGET]]
                lap.least[size] = carry + loading[LEAST]
                lap.longest[size] = NONE if loading[LONGEST] == NONE else carry + loading[LONGEST]
            loaded_at[row[TARGET]] = size
            robot_lap += lap.gap[size]
            move, size = row[NEXT], size + 1
    length, laps = least_cycle(lap, size, (robot_lap, 1), (limit + 1, 1))
    return length // laps if laps else FORBIDDEN
