"""The annealing kernel: lifts stretches of a plan into a ring, changes them, and puts them back."""

import math
import random
from typing import NamedTuple

from celllang.solvers.classic.cycle_time import NONE, new_lap
from celllang.solvers.classic.search.changes import change
from celllang.solvers.classic.search.encoding import (
    COLUMNS,
    FOLD,
    FORBIDDEN,
    NEXT,
    PREVIOUS,
    SOURCE,
    TARGET,
    Tables,
)
from celllang.solvers.classic.search.pricing import NEVER, ROBOT, Clock, Pricer, play, price, settle
from celllang.solvers.classic.search.ring import (
    FIRST,
    ROWS,
    SPARE,
    TALLIES,
    Ring,
    begin_change,
    below,
    is_fold,
    undo,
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
    fold_start: Row  # in the current plan
    fold_length: Row
    ring: Ring
    pricer: Pricer


def new_chain(tables: Tables, plan: Table, most_moves: int) -> Chain:
    width, stretch = tables.machines + 1, 16 + 4 * tables.machines
    parts = most_moves // (tables.most_visits + 1)
    if tables.has_deadlines or 2 * parts < 2 * FOLDS * stretch:
        stretch = 0
    rows = 2 * FOLDS * (stretch + 1) if stretch else most_moves
    # Half of the log holds any one change, and the other half the work of any one journey.
    log = 2 * (tables.most_visits + 2) * (8 * rows + 4 * MOST_OPERATIONS)
    ring = Ring(
        moves=zero_array(rows, COLUMNS),
        tally=zero_array(TALLIES),
        log=zero_array(log, 3),
        marked=zero_array(2 * rows + 16),
        journey=zero_array(tables.most_visits + 1),
        way=zero_array(tables.most_visits + 1),
        machines=tables.machines,
    )
    pricer = Pricer(
        folds=zero_array(FOLDS, width, width),
        settled=zero_array(width),
        guess=zero_array(width),
        clock=Clock(*zero_array(2, width + 1)),  # The output's time is set, and never read.
        before_fold=Clock(*zero_array(2, width)),
        move_at=zero_array(rows),
        loaded_at=zero_array(width + 1),
        lap=new_lap(rows, zero_array),
    )
    plans, (size, cycle_time) = zero_array(3, most_moves, COLUMNS), zero_array(2, 3)
    chain = Chain(
        plans, size, cycle_time, stretch, zero_array(FOLDS), zero_array(FOLDS), ring, pricer
    )
    chain.plans[CURRENT][: len(plan)] = plan
    chain.size[CURRENT] = len(plan)
    chain.cycle_time[BEST] = FORBIDDEN
    return chain


@kernel
def anneal(tables: Tables, chain: Chain, seed: int, tries: int, temperature: float) -> None:
    random.seed(seed)
    ring, pricer = chain.ring, chain.pricer
    while tries > 0:
        _lift(tables, chain)
        cycle_time = price(tables, ring, pricer, FORBIDDEN - 1)
        settle(pricer)
        for _ in range(min(tries, TRIES_PER_MOVE * ring.tally[ROWS])):
            tries -= 1
            begin_change(ring)
            if change(tables, ring) and assign_work(tables, ring):
                limit = cycle_time - int(temperature * math.log(1 - random.random()))
                changed = price(tables, ring, pricer, limit)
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
def _lift(tables: Tables, chain: Chain) -> None:
    """Fill the ring from the current plan, starting anywhere."""
    ring, plan, size = chain.ring, chain.plans[CURRENT], chain.size[CURRENT]
    position, rows = below(size), 0
    hidden = size - FOLDS * chain.stretch
    for fold in range(FOLDS if chain.stretch else 1):
        for _ in range(chain.stretch if chain.stretch else size):
            _copy(plan[position], ring.moves[rows])
            position, rows = (position + 1) % size, rows + 1
        if chain.stretch:
            length = hidden if fold == FOLDS - 1 else 1 + below(hidden - FOLDS + 1)
            chain.fold_start[fold], chain.fold_length[fold] = position, length
            _fold(tables, chain, fold, ring.moves[rows])
            position, rows, hidden = (position + length) % size, rows + 1, hidden - length
    for move in range(rows):
        ring.moves[move][NEXT] = move + 1 if move + 1 < rows else 0
        ring.moves[move][PREVIOUS] = move - 1 if move else rows - 1
    ring.tally[ROWS] = min(len(ring.moves), rows + (tables.most_visits > 1) * (2 + rows // 4))
    ring.tally[FIRST], ring.tally[SPARE] = 0, NONE
    for move in range(rows, ring.tally[ROWS]):
        spare = ring.moves[move]
        spare[SOURCE], spare[FOLD], spare[NEXT] = NONE, NONE, ring.tally[SPARE]
        ring.tally[SPARE] = move
    for end in range(tables.machines + 1):
        chain.pricer.settled[end] = 0


@kernel
def _fold(tables: Tables, chain: Chain, fold: int, row: Row) -> None:
    """Make `row` stand for the fold's moves, and play them once from each time for its matrix."""
    plan, size, clock = chain.plans[CURRENT], chain.size[CURRENT], chain.pricer.clock
    matrix, first, length = (
        chain.pricer.folds[fold],
        chain.fold_start[fold],
        chain.fold_length[fold],
    )
    row[SOURCE], row[TARGET] = plan[first][SOURCE], plan[(first + length - 1) % size][TARGET]
    row[FOLD] = fold
    for origin in range(len(matrix)):
        for end in range(len(matrix)):
            clock.time[end] = 0 if end == origin else NEVER
        now, position, at = clock.time[ROBOT], first, row[SOURCE]
        for _ in range(length):
            move = plan[position]
            now = play(tables, clock, move, now + tables.empty[at][move[SOURCE]], origin)[0]
            position, at = position + 1 if position + 1 < size else 0, move[TARGET]
        clock.time[ROBOT] = now
        for end in range(len(matrix)):
            matrix[end][origin] = clock.time[end] if clock.time[end] >= 0 else NEVER


@kernel
def _put_back(chain: Chain, into: int, cycle_time: int) -> None:
    ring = chain.ring
    chain.size[into], chain.cycle_time[into] = 0, cycle_time
    move = first = ring.tally[FIRST]
    while chain.size[into] == 0 or move != first:
        row = ring.moves[move]
        if is_fold(ring, move):
            _append(chain, into, CURRENT, chain.fold_start[row[FOLD]], chain.fold_length[row[FOLD]])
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
