"""After a change, gives each visit of the changed journeys its work, or finds that none fits."""

from celllang.model.cell import INPUT
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.classic.search.ring import LOGGED, MARKED, Ring, below, entry_of, follow, put
from celllang.solvers.classic.search.rules import (
    GRAIN,
    LEAST,
    LONGEST,
    OPERATIONS,
    PART,
    ROUTE,
    SOURCE,
    TARGET,
    WORK,
    Rules,
)
from celllang.solvers.runtime.compiling import kernel


@kernel
def assign_work(rules: Rules, ring: Ring) -> bool:
    for index in range(ring.tally[MARKED]):
        if 2 * ring.tally[LOGGED] > len(ring.log):
            return False
        move = ring.marked[index]
        source = ring.moves[move][SOURCE]
        if source == NONE or (source != INPUT and rules.most_visits == 1):
            continue
        entry = entry_of(ring, move, rules.most_visits)
        if entry == NONE:
            return False
        ring.journey[0] = entry
        visits = 1 if rules.most_visits == 1 else follow(ring, entry, rules.most_visits)
        if visits == 0 or not _assign(rules, ring, ring.moves[entry][PART], visits):
            return False
    return True


@kernel
def _assign(rules: Rules, ring: Ring, part: int, visits: int) -> bool:
    if rules.form[part] == ROUTE:
        return _assign_steps(rules, ring, part, visits)
    for visit in range(visits):
        put(ring, ring.journey[visit], LONGEST, NONE)
        for earlier in range(visit):
            if _machine(ring, earlier) == _machine(ring, visit):
                return False
    if rules.form[part] == OPERATIONS:
        return _assign_operations(rules, ring, part, visits)
    return _assign_shares(rules, ring, part, visits)


@kernel
def _machine(ring: Ring, visit: int) -> int:
    return ring.moves[ring.journey[visit]][TARGET]


@kernel
def _assign_steps(rules: Rules, ring: Ring, part: int, visits: int) -> bool:
    first = rules.first_task[part]
    if first + visits != rules.first_task[part + 1]:
        return False
    for visit in range(visits):
        least = rules.least[first + visit][_machine(ring, visit)]
        if least == NONE:
            return False
        put(ring, ring.journey[visit], LEAST, least)
        put(ring, ring.journey[visit], LONGEST, rules.longest[first + visit][_machine(ring, visit)])
    return True


@kernel
def _assign_shares(rules: Rules, ring: Ring, part: int, visits: int) -> bool:
    """Shares stay as near as they can to what they were, and one visit takes the rest."""
    if visits > 1 and rules.step == 0:
        return False
    total = rest = rules.work[part]
    last = below(visits) if visits > 1 else 0
    for turn in range(1, visits + 1):
        visit = (last + turn) % visits
        move = ring.journey[visit]
        whole = rules.least[rules.first_task[part]][_machine(ring, visit)]
        if whole == NONE:
            return False
        share = rest
        if visit != last:
            share = min(max(0, ring.moves[move][WORK]), rest) // rules.step * rules.step
        rest -= share
        put(ring, move, WORK, share)
        least = whole if share == total else GRAIN * round(whole // GRAIN * (share / total))
        put(ring, move, LEAST, least)
    return True


@kernel
def _assign_operations(rules: Rules, ring: Ring, part: int, visits: int) -> bool:
    """An operation stays where it was if it can, and goes to any machine that can do it if not."""
    first = rules.first_task[part]
    operations = rules.first_task[part + 1] - first
    for visit in range(visits):
        move = ring.journey[visit]
        put(ring, move, WORK, ring.moves[move][WORK] & ((1 << operations) - 1))
        put(ring, move, LEAST, 0)
    for operation in range(operations):
        bit, times, chosen, offset = (
            1 << operation,
            rules.least[first + operation],
            NONE,
            below(visits),
        )
        for turn in range(visits):
            move = ring.journey[(offset + turn) % visits]
            was_here = ring.moves[move][WORK] & bit
            if times[ring.moves[move][TARGET]] != NONE and (chosen == NONE or was_here):
                chosen = move
        if chosen == NONE:
            return False
        for visit in range(visits):
            move = ring.journey[visit]
            work = ring.moves[move][WORK]
            put(ring, move, WORK, work | bit if move == chosen else work & ~bit)
        put(ring, chosen, LEAST, ring.moves[chosen][LEAST] + times[ring.moves[chosen][TARGET]])
    for visit in range(visits):  # noqa: SIM110 (numba has no generators)
        if ring.moves[ring.journey[visit]][WORK] == 0:
            return False
    return True
