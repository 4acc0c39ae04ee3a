"""After a change, gives each visit of the changed journeys its work, or finds that none fits."""

from celllang.model.cell import INPUT
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.classic.search.encoding import (
    LEAST,
    LONGEST,
    OPERATIONS,
    OPERATIONS_PART,
    PART,
    ROUTE_PART,
    SHARE,
    SOURCE,
    TARGET,
    Tables,
)
from celllang.solvers.classic.search.ring import LOGGED, MARKED, Ring, below, entry_of, follow, put
from celllang.solvers.runtime.compiling import kernel


@kernel
def assign_work(tables: Tables, ring: Ring) -> bool:
    for index in range(ring.tally[MARKED]):
        if 2 * ring.tally[LOGGED] > len(ring.log):
            return False
        move = ring.marked[index]
        source = ring.moves[move][SOURCE]
        if source == NONE or (source != INPUT and tables.most_visits == 1):
            continue
        entry = entry_of(ring, move, tables.most_visits)
        if entry == NONE:
            return False
        ring.journey[0] = entry
        visits = 1 if tables.most_visits == 1 else follow(ring, entry, tables.most_visits)
        if visits == 0 or not _assign(tables, ring, ring.moves[entry][PART], visits):
            return False
    return True


@kernel
def _assign(tables: Tables, ring: Ring, part: int, visits: int) -> bool:
    if tables.form[part] == ROUTE_PART:
        return _assign_steps(tables, ring, part, visits)
    for visit in range(visits):
        put(ring, ring.journey[visit], LONGEST, NONE)
        for earlier in range(visit):
            if _machine(ring, earlier) == _machine(ring, visit):
                return False
    if tables.form[part] == OPERATIONS_PART:
        return _assign_operations(tables, ring, part, visits)
    return _assign_shares(tables, ring, part, visits)


@kernel
def _machine(ring: Ring, visit: int) -> int:
    return ring.moves[ring.journey[visit]][TARGET]


@kernel
def _assign_steps(tables: Tables, ring: Ring, part: int, visits: int) -> bool:
    first = tables.first_task[part]
    if first + visits != tables.first_task[part + 1]:
        return False
    for visit in range(visits):
        least = tables.least[first + visit][_machine(ring, visit)]
        if least == NONE:
            return False
        put(ring, ring.journey[visit], LEAST, least)
        put(
            ring, ring.journey[visit], LONGEST, tables.longest[first + visit][_machine(ring, visit)]
        )
    return True


@kernel
def _assign_shares(tables: Tables, ring: Ring, part: int, visits: int) -> bool:
    """Shares stay as near as they can to what they were, and one visit takes the rest."""
    if visits > 1 and tables.step == 0:
        return False
    total = rest = tables.work[part]
    last = below(visits) if visits > 1 else 0
    for turn in range(1, visits + 1):
        visit = (last + turn) % visits
        move = ring.journey[visit]
        whole = tables.least[tables.first_task[part]][_machine(ring, visit)]
        if whole == NONE:
            return False
        share = rest
        if visit != last:
            share = min(max(0, ring.moves[move][SHARE]), rest) // tables.step * tables.step
        rest -= share
        put(ring, move, SHARE, share)
        least = whole if share == total else round(whole * (share / total))
        put(ring, move, LEAST, least)
    return True


@kernel
def _assign_operations(tables: Tables, ring: Ring, part: int, visits: int) -> bool:
    """An operation stays where it was if it can, and goes to any machine that can do it if not."""
    first = tables.first_task[part]
    operations = tables.first_task[part + 1] - first
    for visit in range(visits):
        move = ring.journey[visit]
        put(ring, move, OPERATIONS, ring.moves[move][OPERATIONS] & ((1 << operations) - 1))
        put(ring, move, LEAST, 0)
    for operation in range(operations):
        bit, times = 1 << operation, tables.least[first + operation]
        chosen, offset = NONE, below(visits)
        for turn in range(visits):
            move = ring.journey[(offset + turn) % visits]
            was_here = ring.moves[move][OPERATIONS] & bit
            if times[ring.moves[move][TARGET]] != NONE and (chosen == NONE or was_here):
                chosen = move
        if chosen == NONE:
            return False
        for visit in range(visits):
            move = ring.journey[visit]
            work = ring.moves[move][OPERATIONS]
            put(ring, move, OPERATIONS, work | bit if move == chosen else work & ~bit)
        put(ring, chosen, LEAST, ring.moves[chosen][LEAST] + times[ring.moves[chosen][TARGET]])
    for visit in range(visits):  # noqa: SIM110 (numba has no generators)
        if ring.moves[ring.journey[visit]][OPERATIONS] == 0:
            return False
    return True
