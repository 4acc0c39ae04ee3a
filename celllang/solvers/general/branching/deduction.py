"""What follows from the choices so far: fewer laps, fewer robots, and fewer cycle times."""

from celllang.solvers.general.branching.paths import (
    State,
    draw,
    forget_paths,
    is_ruled_out,
    is_stale,
    narrow,
)
from celllang.solvers.general.branching.puzzle import ALWAYS, NONE, Puzzle
from celllang.solvers.runtime.compiling import Row, kernel

OPEN, HOLDS, WAIVED = range(3)  # the status of a rule
SETTLED, CHANGED, FAILED = range(3)  # the outcome of a step, the worse being greater


@kernel
def deduce(puzzle: Puzzle, now: State, scratch: Row, blame: Row) -> bool:
    """Until nothing more follows. False if nothing fits; `blame` counts that against a rule."""
    outcome = CHANGED
    while outcome == CHANGED:
        outcome = SETTLED
        if is_stale(now.range):
            forget_paths(puzzle, now)
        for arc in range(len(now.most_laps)):
            if now.most_laps[arc] < now.drawn_at[arc] and now.status[arc >> 1] == HOLDS:
                if not draw(puzzle, now, arc, scratch):
                    blame[arc >> 1] += 1
                    return False
                if is_stale(now.range):
                    outcome = CHANGED
                    break
        if outcome == CHANGED:
            continue
        for rule in range(len(now.status)):
            outcome = max(outcome, _trim_laps(puzzle, now, rule))
            if outcome != FAILED and puzzle.conditions.one[rule] != NONE:
                outcome = max(outcome, _trim_robots(puzzle, now, rule))
            if outcome == FAILED:
                blame[rule] += 1
                return False
        for count in range(len(puzzle.counts.tokens)):
            outcome = max(outcome, _keep_count(puzzle, now, count))
        for budget in range(len(puzzle.budgets.length)):
            outcome = max(outcome, _keep_budget(puzzle, now, budget))
        for pair in range(len(puzzle.neighbours.main)):
            outcome = max(outcome, _bind_neighbours(puzzle, now, pair))
    return outcome == SETTLED


@kernel
def _trim_laps(puzzle: Puzzle, now: State, rule: int) -> int:
    """The most laps of one arc leave its twin the fewest, which may be too few."""
    most, status, ahead = now.most_laps, now.status[rule], 2 * rule
    spare = before = most[ahead] + most[ahead + 1] - 1
    if status == WAIVED or (status == HOLDS and spare == 0):
        return SETTLED
    for arc in range(ahead, ahead + 2):
        while spare >= 0 and is_ruled_out(puzzle, now, arc ^ 1, 1 - most[arc]):
            most[arc] -= 1
            spare -= 1
    if status == HOLDS:
        return FAILED if spare < 0 else CHANGED if spare < before else SETTLED
    if spare < 0:
        now.status[rule] = WAIVED
    return SETTLED


@kernel
def _trim_robots(puzzle: Puzzle, now: State, rule: int) -> int:
    """A rule holds if, and only if, its two robots clash."""
    conditions, robots = puzzle.conditions, now.robots
    one, other = conditions.one[rule], conditions.other[rule]
    clashing = clashed = passing = passed = 0
    for robot in range(puzzle.crew):
        if robots[one] >> robot & 1:
            hit = robots[other] & conditions.clashes[conditions.table[rule] + robot]
            clashing, clashed = clashing | int(hit != 0) << robot, clashed | hit
            passing |= int(hit != robots[other]) << robot
            passed |= robots[other] ^ hit
    if now.status[rule] == OPEN:
        if clashing and passing:
            return SETTLED
        now.status[rule] = HOLDS if clashing else WAIVED
        return CHANGED if clashing else SETTLED
    ones, others = (clashing, clashed) if now.status[rule] == HOLDS else (passing, passed)
    if ones == robots[one] and others == robots[other]:
        return SETTLED
    robots[one] &= ones
    robots[other] &= others
    return CHANGED if robots[one] and robots[other] else FAILED


@kernel
def _keep_count(puzzle: Puzzle, now: State, count: int) -> int:
    """No use may hold more tokens than the others are sure to leave it."""
    counts, most, outcome = puzzle.counts, now.most_laps, SETTLED
    first, end, spare = counts.first_term[count], counts.first_term[count + 1], counts.tokens[count]
    for term in range(first, end):
        spare -= max(0, 1 - most[counts.freed[term] ^ 1] - most[counts.taken[term] ^ 1])
    if spare < 0:
        return FAILED
    for term in range(first, end):
        freed, taken = counts.freed[term], counts.taken[term]
        allowed = spare + max(0, 1 - most[freed ^ 1] - most[taken ^ 1])
        if most[freed] > allowed + most[taken ^ 1]:
            most[freed], outcome = allowed + most[taken ^ 1], CHANGED
        if most[taken] > allowed + most[freed ^ 1]:
            most[taken], outcome = allowed + most[freed ^ 1], CHANGED
    return outcome


@kernel
def _keep_budget(puzzle: Puzzle, now: State, budget: int) -> int:
    """Each span is at least its longest path, so their sum limits the cycle time like a loop."""
    budgets = puzzle.budgets
    length, laps = budgets.length[budget], budgets.laps[budget]
    for term in range(budgets.first_term[budget], budgets.first_term[budget + 1]):
        path = budgets.before[term] * puzzle.events + budgets.after[term]
        if now.loose[path] == NONE:
            return SETTLED
        length += budgets.weight[term] * now.length[path]
        laps += budgets.weight[term] * now.laps[path]
    if not narrow(now.range, length, laps):
        return FAILED
    return CHANGED if is_stale(now.range) else SETTLED


@kernel
def _bind_neighbours(puzzle: Puzzle, now: State, pair: int) -> int:
    """A third comes between two just if the way by it takes no more laps than the direct one."""
    table, most = puzzle.neighbours, now.most_laps
    main, bound = table.main[pair], table.bound[pair]
    laps = most[main]
    if most[bound] != ALWAYS or laps + most[main ^ 1] != 1 or laps > puzzle.arcs.binds_up_to[main]:
        return SETTLED
    for term in range(table.first_term[pair], table.first_term[pair + 1]):
        if 2 - most[table.towards[term] ^ 1] - most[table.onward[term] ^ 1] <= laps:
            return SETTLED
    most[bound] = laps * table.sign[pair]
    most[bound ^ 1] = 1 - most[bound]
    return CHANGED
