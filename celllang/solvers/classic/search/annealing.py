"""The annealing kernel: lifts stretches of a plan into a ring, changes them, and puts them back."""

import math
import random
from typing import NamedTuple

from celllang.solvers.classic.cycle_time import NONE, new_lap
from celllang.solvers.classic.search.changes import change
from celllang.solvers.classic.search.pricing import NEVER, ROBOT, Pricer, play, price, settle
from celllang.solvers.classic.search.ring import (
    FIRST,
    HEADER,
    LOGGED,
    MARKED,
    ROWS,
    SPARE,
    Ring,
    below,
    is_fold,
    undo,
)
from celllang.solvers.classic.search.rules import (
    COLUMNS,
    FORBIDDEN,
    LEAST,
    NEXT,
    PART,
    PREVIOUS,
    SOURCE,
    TARGET,
    WORK,
    Rules,
)
from celllang.solvers.classic.search.work import assign_work
from celllang.solvers.runtime.compiling import Row, Table, kernel, zero_array
from celllang.solvers.ways import MOST_OPERATIONS

CURRENT, BEST, SCRATCH = range(3)
FOLDS = 2
TRIES_PER_MOVE = 25  # before other stretches are lifted


class Chain(NamedTuple):
    plans: list[Table]  # CURRENT, BEST and SCRATCH, a row for each move
    size: Row
    cycle_time: Row
    stretch: int  # the moves in each lifted stretch; 0 lifts the whole plan
    ring: Ring
    pricer: Pricer


def new_chain(rules: Rules, plan: Table, most_moves: int) -> Chain:
    width, stretch = rules.machines + 1, 16 + 4 * rules.machines
    parts = most_moves // (rules.most_visits + 1)
    if rules.has_deadlines or 2 * parts < 2 * FOLDS * stretch:
        stretch = 0
    rows = 2 * FOLDS * (stretch + 1) if stretch else most_moves + 1
    # Half of the log holds any one change, and the other half the work of any one journey.
    log = 2 * (rules.most_visits + 2) * (8 * rows + 4 * MOST_OPERATIONS)
    ring = Ring(
        moves=zero_array(rows, COLUMNS),
        tally=zero_array(MARKED + 1),
        log=zero_array(log, 3),
        marked=zero_array(2 * rows + 16),
        journey=zero_array(rules.most_visits + 1),
        machines=rules.machines,
    )
    pricer = Pricer(
        folds=zero_array(FOLDS, width, width),
        settled=zero_array(width),
        guess=zero_array(width),
        ready=zero_array(width + 1),
        before_fold=zero_array(width),
        loaded_at=zero_array(width + 1),
        lap=new_lap(rows, zero_array),
    )
    chain = Chain(
        zero_array(3, most_moves, COLUMNS), zero_array(3), zero_array(3), stretch, ring, pricer
    )
    chain.plans[CURRENT][: len(plan)] = plan
    chain.size[CURRENT] = len(plan)
    chain.cycle_time[BEST] = FORBIDDEN
    return chain


@kernel
def anneal(rules: Rules, chain: Chain, seed: int, tries: int, temperature: float) -> None:
    random.seed(seed)
    ring, pricer = chain.ring, chain.pricer
    while tries > 0:
        _lift(rules, chain)
        cycle_time = price(rules, ring, pricer, FORBIDDEN - 1)
        settle(pricer)
        for _ in range(min(tries, TRIES_PER_MOVE * ring.tally[ROWS])):
            tries -= 1
            ring.tally[LOGGED] = ring.tally[MARKED] = 0
            if change(rules, ring) and assign_work(rules, ring):
                limit = cycle_time - int(temperature * math.log(1 - random.random()))
                changed = price(rules, ring, pricer, limit)
                if changed <= limit:
                    cycle_time = changed
                    settle(pricer)
                    if cycle_time < chain.cycle_time[BEST] and not chain.stretch:
                        _put_back(chain, BEST, cycle_time)
                    continue
            undo(ring)
        if cycle_time < chain.cycle_time[BEST]:
            _put_back(chain, BEST, cycle_time)
        _put_back(chain, SCRATCH, cycle_time)
        chain.size[CURRENT], chain.cycle_time[CURRENT] = 0, cycle_time
        _append(chain, CURRENT, SCRATCH, 0, chain.size[SCRATCH])


@kernel
def _lift(rules: Rules, chain: Chain) -> None:
    """Fill the ring from the current plan, starting anywhere."""
    ring, plan, size = chain.ring, chain.plans[CURRENT], chain.size[CURRENT]
    position, rows = below(size), 1
    hidden = size - FOLDS * chain.stretch
    for fold in range(FOLDS if chain.stretch else 1):
        for _ in range(chain.stretch if chain.stretch else size):
            _copy(plan[position], ring.moves[rows])
            position, rows = (position + 1) % size, rows + 1
        if chain.stretch:
            length = hidden if fold == FOLDS - 1 else 1 + below(hidden - FOLDS + 1)
            _fold(rules, chain, fold, position, length, ring.moves[rows])
            position, rows, hidden = (position + length) % size, rows + 1, hidden - length
    for move in range(1, rows):
        ring.moves[move][NEXT] = move + 1 if move + 1 < rows else 1
        ring.moves[move][PREVIOUS] = move - 1 if move > 1 else rows - 1
    ring.tally[ROWS] = min(len(ring.moves), rows + (rules.most_visits > 1) * (2 + rows // 4))
    ring.moves[HEADER][FIRST], ring.moves[HEADER][SPARE] = 1, NONE
    for move in range(rows, ring.tally[ROWS]):
        ring.moves[move][SOURCE], ring.moves[move][NEXT] = NONE, ring.moves[HEADER][SPARE]
        ring.moves[HEADER][SPARE] = move
    for end in range(rules.machines + 1):
        chain.pricer.settled[end] = 0


@kernel
def _fold(rules: Rules, chain: Chain, fold: int, first: int, length: int, row: Row) -> None:
    """Make `row` stand for `length` moves of the current plan. It keeps where they are."""
    plan, size, ready = chain.plans[CURRENT], chain.size[CURRENT], chain.pricer.ready
    matrix = chain.pricer.folds[fold]
    row[SOURCE], row[TARGET] = plan[first][SOURCE], plan[(first + length - 1) % size][TARGET]
    row[PART], row[LEAST], row[WORK] = fold, NONE, first * size + length
    for origin in range(len(matrix)):
        for end in range(len(matrix)):
            ready[end] = 0 if end == origin else NEVER
        now, ready[ROBOT] = ready[ROBOT], NEVER
        position, at = first, row[SOURCE]
        for _ in range(length):
            move = plan[position]
            now = play(rules, move, now + rules.empty[at][move[SOURCE]], ready)
            position, at = position + 1 if position + 1 < size else 0, move[TARGET]
        ready[ROBOT] = now
        for end in range(len(matrix)):
            matrix[end][origin] = ready[end] if ready[end] >= 0 else NEVER


@kernel
def _put_back(chain: Chain, into: int, cycle_time: int) -> None:
    ring = chain.ring
    chain.size[into], chain.cycle_time[into] = 0, cycle_time
    move = first = ring.moves[HEADER][FIRST]
    while chain.size[into] == 0 or move != first:
        row = ring.moves[move]
        if is_fold(ring, move):
            position, length = divmod(row[WORK], chain.size[CURRENT])
            _append(chain, into, CURRENT, position, length)
        else:
            _copy(row, chain.plans[into][chain.size[into]])
            chain.size[into] += 1
        move = row[NEXT]


@kernel
def _append(chain: Chain, into: int, origin: int, position: int, length: int) -> None:
    end = chain.size[into]
    for offset in range(length):
        _copy(chain.plans[origin][position], chain.plans[into][end + offset])
        position = position + 1 if position + 1 < chain.size[origin] else 0
    chain.size[into] = end + length


@kernel
def _copy(move: Row, into: Row) -> None:
    for column in range(COLUMNS):
        into[column] = move[column]
