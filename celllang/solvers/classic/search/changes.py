"""The random changes that the search tries. Each gives False where it cannot be made."""

import random

from celllang.model.cell import INPUT
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.classic.search.encoding import (
    ARRIVAL,
    LEAST,
    NEXT,
    OPERATIONS,
    OPERATIONS_PART,
    PART,
    PREVIOUS,
    ROUTE_PART,
    SHARE,
    SOURCE,
    TARGET,
    Tables,
)
from celllang.solvers.classic.search.ring import (
    EMPTY,
    FULL,
    ROWS,
    UNKNOWN,
    Ring,
    any_move,
    below,
    discard,
    entry_of,
    follow,
    is_fold,
    is_machine,
    link,
    mark,
    neighbour,
    put,
    slide,
    state_before,
    take_spare,
    touches,
    unlink,
)
from celllang.solvers.runtime.compiling import kernel


@kernel
def change(tables: Tables, ring: Ring) -> bool:
    move = any_move(ring)
    draw = below(100 if tables.most_visits == 1 else 170)
    if draw < 30:
        return _shift(ring, move)
    if draw < 70:
        return _swap_parts(tables, ring, move, any_move(ring))
    if draw < 92:
        return _move_a_pair(tables, ring, move)
    if draw < 100:
        return _swap_machines(ring, move)
    if draw < 120:
        return _split_anywhere(tables, ring, move)
    if draw < 130:
        return _join_nearby(ring, move) != NONE
    if draw < 155:
        return _move_work(tables, ring, move)
    return _send_again(tables, ring, move)


@kernel
def _any_direction() -> int:
    return NEXT if below(2) else PREVIOUS


@kernel
def _opposite(direction: int) -> int:
    return PREVIOUS if direction == NEXT else NEXT


@kernel
def _few(most: int) -> int:
    """From 1 to `most`, each doubling as likely as the last."""
    return int((most + 1.0) ** random.random())


@kernel
def _shift(ring: Ring, move: int) -> bool:
    """Take up to three moves in a row past their neighbours."""
    direction, steps = _any_direction(), _few(2 * ring.machines)
    backwards = _opposite(direction)
    follower = ring.moves[move][backwards]
    steps = slide(ring, move, direction, steps)
    for _ in range(below(3) if steps else 0):
        if is_fold(ring, follower):
            break
        move, follower = follower, ring.moves[follower][backwards]
        slide(ring, move, direction, steps)
    return steps > 0


@kernel
def _swap_parts(tables: Tables, ring: Ring, one: int, other: int) -> bool:
    one, other = entry_of(ring, one, tables.most_visits), entry_of(ring, other, tables.most_visits)
    if one == NONE or other == NONE or ring.moves[one][PART] == ring.moves[other][PART]:
        return False
    part = ring.moves[one][PART]
    put(ring, one, PART, ring.moves[other][PART])
    put(ring, other, PART, part)
    mark(ring, one)
    mark(ring, other)
    return True


@kernel
def _move_a_pair(tables: Tables, ring: Ring, move: int) -> bool:
    """Take a load and an unload off one machine, and put them on any, here or elsewhere."""
    joined = _join_nearby(ring, move)
    if joined == NONE:
        return False
    if _is_straight_through(ring, joined) and below(2):
        _put_anywhere(ring, joined)
    elif below(2):
        slide(ring, joined, _any_direction(), _few(2 * ring.machines))
    second = _split(ring, joined, 1 + below(ring.machines))
    if second == NONE:
        return False
    if below(2):
        _swap_parts(tables, ring, joined, second)
    if below(3) == 0:
        slide(ring, second if below(2) else joined, _any_direction(), _few(2 * ring.machines))
    return True


@kernel
def _is_straight_through(ring: Ring, move: int) -> bool:
    return ring.moves[move][SOURCE] == INPUT and not is_machine(ring, ring.moves[move][TARGET])


@kernel
def _put_anywhere(ring: Ring, move: int) -> None:
    before = any_move(ring)
    if before != move:
        unlink(ring, move)
        link(ring, move, before)


@kernel
def _join_nearby(ring: Ring, move: int) -> int:
    """Make one move a -> b out of a -> k and the k -> b before or after it. Gives it, or NONE."""
    source, target = ring.moves[move][SOURCE], ring.moves[move][TARGET]
    machine = (
        source
        if is_machine(ring, source) and (below(2) or not is_machine(ring, target))
        else target
    )
    direction = _any_direction()
    other = neighbour(ring, move, machine, direction)
    if other == NONE:
        return NONE
    load, unload = (move, other) if ring.moves[move][TARGET] == machine else (other, move)
    if ring.moves[load][SOURCE] == ring.moves[unload][TARGET]:
        return NONE
    if ring.moves[move][direction] != other:
        slide(ring, other, _opposite(direction), ring.tally[ROWS])
    if ring.moves[move][direction] != other:
        slide(ring, move, direction, ring.tally[ROWS])
    if ring.moves[move][direction] != other:
        return NONE
    for column in ARRIVAL:
        put(ring, load, column, ring.moves[unload][column])
    discard(ring, unload)
    mark(ring, load)
    # The part before may now stay on until another unload. Without splits that changes nothing.
    earlier = neighbour(ring, load, machine, PREVIOUS)
    if earlier == NONE:
        return NONE
    mark(ring, earlier)
    return load


@kernel
def _split(ring: Ring, move: int, machine: int) -> int:
    """Make a -> `machine` of the move a -> b, and add `machine` -> b. Gives that, or NONE."""
    state = state_before(ring, move, machine)
    if state == UNKNOWN or touches(ring, move, machine):
        return NONE
    unload = take_spare(ring)
    if unload != NONE:
        for column in ARRIVAL:
            put(ring, unload, column, ring.moves[move][column])
        put(ring, unload, SOURCE, machine)
        put(ring, move, TARGET, machine)
        link(ring, unload, move if state == EMPTY else ring.moves[move][PREVIOUS])
        mark(ring, move)
        mark(ring, unload)
    return unload


@kernel
def _split_anywhere(tables: Tables, ring: Ring, move: int) -> bool:
    unload = _split(ring, move, 1 + below(ring.machines))
    if unload == NONE:
        return False
    if below(2):
        slide(ring, unload if below(2) else move, _any_direction(), _few(2 * ring.machines))
    _move_work(tables, ring, move)
    return True


@kernel
def _move_work(tables: Tables, ring: Ring, move: int) -> bool:
    """Ask for more or less work on the move's target. `assign_work` settles the rest."""
    entry = entry_of(ring, move, tables.most_visits)
    if entry == NONE or not is_machine(ring, ring.moves[move][TARGET]):
        return False
    part = ring.moves[entry][PART]
    if tables.form[part] == OPERATIONS_PART:
        bit = 1 << below(tables.first_task[part + 1] - tables.first_task[part])
        put(ring, move, OPERATIONS, ring.moves[move][OPERATIONS] ^ bit)
    elif tables.form[part] == ROUTE_PART or tables.step == 0:
        return False
    else:
        more = tables.step * _few(tables.work[part] // tables.step) * (2 * below(2) - 1)
        put(ring, move, SHARE, ring.moves[move][SHARE] + more)
    mark(ring, move)
    return True


@kernel
def _swap_machines(ring: Ring, first: int) -> bool:
    """Swap two machines over a stretch at both ends of which they are alike, full or empty."""
    one, other = 1 + below(ring.machines), 1 + below(ring.machines)
    state = state_before(ring, first, one)
    if one == other or state == UNKNOWN or state != state_before(ring, first, other):
        return False
    if state == FULL:
        mark(ring, neighbour(ring, first, one, PREVIOUS))
        mark(ring, neighbour(ring, first, other, PREVIOUS))
    move, left, are_alike = first, _few(ring.tally[ROWS]), True
    while not is_fold(ring, move):
        for column in (SOURCE, TARGET):
            station = ring.moves[move][column]
            if station == one or station == other:  # noqa: SIM109 (numba compiles this leaner)
                put(ring, move, column, one + other - station)
                mark(ring, move)
                are_alike = not are_alike
        move, left = ring.moves[move][NEXT], left - 1
        if are_alike and (left <= 0 or move == first):
            return True
    return False


@kernel
def _send_again(tables: Tables, ring: Ring, move: int) -> bool:
    """Take a part out, and send it over the same machines from another moment on."""
    entry = entry_of(ring, move, tables.most_visits)
    visits = 0 if entry == NONE else follow(ring, entry, tables.most_visits)
    if visits < 2:
        return False
    for visit in range(1, visits + 1):
        ring.way[visit] = ring.moves[ring.journey[visit]][SOURCE]
        discard(ring, ring.journey[visit])
    put(ring, entry, TARGET, ring.machines + 1)
    _put_anywhere(ring, entry)
    move = entry
    for visit in range(1, visits + 1):
        machine = ring.way[visit]
        while state_before(ring, move, machine) != EMPTY:
            if not slide(ring, move, NEXT, 1):
                return False
        move = _split(ring, move, machine)
        slide(ring, move, NEXT, below(2 * ring.machines))
    put(ring, move, LEAST, 0)
    return True
