"""A cycle of moves as a linked ring, with a log from which any change can be undone.

A move does not say whose it is: a part is followed by the machine that holds it. So any change
that keeps each machine loaded and unloaded by turns gives a ring of whole journeys again.
"""

import random
from typing import NamedTuple

from celllang.model.cell import INPUT
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.classic.search.encoding import FOLD, NEXT, PREVIOUS, SOURCE, TARGET
from celllang.solvers.runtime.compiling import Row, Table, kernel

# The entries of `Ring.tally`.
ROWS, LOGGED, MARKED = 0, 1, 2  # how many there are
FIRST, SPARE = 3, 4  # the move at which a lap begins, and the first of the list of spare rows
OLD_FIRST, OLD_SPARE = 5, 6  # before the change
TALLIES = 7

EMPTY, FULL, UNKNOWN = range(3)


class Ring(NamedTuple):
    moves: Table  # a spare row has no source
    tally: Row
    log: Table  # row, column and old value
    marked: Row  # moves whose journeys have changed
    journey: Row  # the moves of one part
    way: Row  # the stations of one part
    machines: int


@kernel
def below(limit: int) -> int:
    return int(random.random() * limit)


@kernel
def put(ring: Ring, move: int, column: int, value: int) -> None:
    if ring.moves[move][column] != value:
        entry = ring.log[ring.tally[LOGGED]]
        entry[0], entry[1], entry[2] = move, column, ring.moves[move][column]
        ring.tally[LOGGED] += 1
        ring.moves[move][column] = value


@kernel
def begin_change(ring: Ring) -> None:
    ring.tally[LOGGED] = ring.tally[MARKED] = 0
    ring.tally[OLD_FIRST], ring.tally[OLD_SPARE] = ring.tally[FIRST], ring.tally[SPARE]


@kernel
def undo(ring: Ring) -> None:
    ring.tally[FIRST], ring.tally[SPARE] = ring.tally[OLD_FIRST], ring.tally[OLD_SPARE]
    for index in range(ring.tally[LOGGED] - 1, -1, -1):
        entry = ring.log[index]
        ring.moves[entry[0]][entry[1]] = entry[2]


@kernel
def mark(ring: Ring, move: int) -> None:
    ring.marked[ring.tally[MARKED]] = move
    ring.tally[MARKED] += 1


@kernel
def is_fold(ring: Ring, move: int) -> bool:
    return ring.moves[move][FOLD] != NONE


@kernel
def is_machine(ring: Ring, station: int) -> bool:
    return INPUT < station <= ring.machines


@kernel
def touches(ring: Ring, move: int, station: int) -> bool:
    return (ring.moves[move][SOURCE] == station) | (ring.moves[move][TARGET] == station)


@kernel
def any_move(ring: Ring) -> int:
    while True:
        move = below(ring.tally[ROWS])
        if ring.moves[move][SOURCE] != NONE and not is_fold(ring, move):
            return move


@kernel
def neighbour(ring: Ring, move: int, machine: int, direction: int) -> int:
    """The nearest other move on `machine`; `move` if there is none; NONE if a fold hides it."""
    other = ring.moves[move][direction]
    while not is_fold(ring, other):
        if other == move or touches(ring, other, machine):
            return other
        other = ring.moves[other][direction]
    return NONE


@kernel
def state_before(ring: Ring, move: int, machine: int) -> int:
    last = neighbour(ring, move, machine, PREVIOUS)
    if last == NONE:
        return UNKNOWN
    return FULL if ring.moves[last][TARGET] == machine else EMPTY


@kernel
def unlink(ring: Ring, move: int) -> None:
    before, after = ring.moves[move][PREVIOUS], ring.moves[move][NEXT]
    put(ring, before, NEXT, after)
    put(ring, after, PREVIOUS, before)
    if ring.tally[FIRST] == move:
        ring.tally[FIRST] = after


@kernel
def link(ring: Ring, move: int, before: int) -> None:
    after = ring.moves[before][NEXT]
    put(ring, move, PREVIOUS, before)
    put(ring, move, NEXT, after)
    put(ring, before, NEXT, move)
    put(ring, after, PREVIOUS, move)


@kernel
def discard(ring: Ring, move: int) -> None:
    unlink(ring, move)
    put(ring, move, SOURCE, NONE)
    put(ring, move, NEXT, ring.tally[SPARE])
    ring.tally[SPARE] = move


@kernel
def take_spare(ring: Ring) -> int:
    """NONE where there is none left."""
    move = ring.tally[SPARE]
    if move != NONE:
        ring.tally[SPARE] = ring.moves[move][NEXT]
    return move


@kernel
def slide(ring: Ring, move: int, direction: int, steps: int) -> int:
    """Take `move` past up to `steps` moves that share no machine with it. Gives how many."""
    source, target = ring.moves[move][SOURCE], ring.moves[move][TARGET]
    passed, last = 0, move
    while passed < steps:
        other = ring.moves[last][direction]
        if other == move or is_fold(ring, other):
            break
        if is_machine(ring, source) and touches(ring, other, source):
            break
        if is_machine(ring, target) and touches(ring, other, target):
            break
        passed, last = passed + 1, other
    if passed:
        unlink(ring, move)
        link(ring, move, last if direction == NEXT else ring.moves[last][PREVIOUS])
    return passed


@kernel
def entry_of(ring: Ring, move: int, most_visits: int) -> int:
    """The move that brought in the part that `move` carries, or NONE."""
    for _ in range(most_visits + 1):
        if move == NONE or ring.moves[move][SOURCE] == INPUT:
            return move
        move = neighbour(ring, move, ring.moves[move][SOURCE], PREVIOUS)
    return NONE


@kernel
def follow(ring: Ring, entry: int, most_visits: int) -> int:
    """Fill `ring.journey` with a part's moves. Gives its number of visits, or else 0."""
    move = entry
    for visits in range(most_visits + 1):
        ring.journey[visits] = move
        if not is_machine(ring, ring.moves[move][TARGET]):
            return visits
        move = neighbour(ring, move, ring.moves[move][TARGET], NEXT)
        if move == NONE:
            break
    return 0
