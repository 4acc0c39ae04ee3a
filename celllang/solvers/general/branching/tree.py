"""Depth-first branching: on whether a rule holds, on its laps, and last on the robots."""

from copy import deepcopy
from fractions import Fraction
from typing import NamedTuple

from celllang.solvers.general.branching.deduction import HOLDS, OPEN, WAIVED, deduce
from celllang.solvers.general.branching.paths import TRIAL, TRIAL_LAPS, State, stay_below
from celllang.solvers.general.branching.puzzle import NONE, Puzzle
from celllang.solvers.runtime.compiling import Row, Table, kernel, zero_array, zeros

# Why `branch` returns. Unless it is exhausted it can be called again, and goes on where it was.
PAUSED, FOUND, EXHAUSTED, TOO_DEEP = range(4)
# The entries of `Tree.cursor`.
DEPTH, IS_DONE, NODES = range(3)


class Tree(NamedTuple):
    now: State
    put_off: Table  # the other branch of each choice above, as a flattened `State`
    cursor: Row
    blame: Row  # by rule: how often it has ended a branch
    scratch: Row


def plant(puzzle: Puzzle, floor: Fraction, ceiling: Fraction, blame: Row) -> Tree:
    """For the cycle times from `floor` up to, but not including, `ceiling`. In lists."""
    paths, arcs, top = puzzle.events**2, len(puzzle.arcs.most_laps), ceiling.as_integer_ratio()
    now = State(
        range=[*floor.as_integer_ratio(), *top, 1, *top],
        length=zeros(paths),
        laps=zeros(paths),
        loose=zeros(paths),
        most_laps=list(puzzle.arcs.most_laps),
        drawn_at=zeros(arcs),
        status=[HOLDS if move == NONE else OPEN for move in puzzle.conditions.one],
        robots=list(puzzle.robots),
    )
    return Tree(now, [], zeros(NODES + 1), list(blame), zeros(puzzle.events))


def deepened(tree: Tree, levels: int) -> Tree:
    """With room to put off more branches, in lists or in an array as `tree.now` is."""
    width, depth = sum(map(len, tree.now)), tree.cursor[DEPTH]
    put_off = (zeros if type(tree.now.range) is list else zero_array)(depth + levels, width)
    if depth:
        put_off[:depth] = tree.put_off[:depth]
    return tree._replace(put_off=put_off)


def cutting(tree: Tree) -> Tree:
    """Take the branch nearest the root off a tree, as a tree of its own."""
    depth = tree.cursor[DEPTH]
    other = deepcopy(tree._replace(put_off=tree.put_off[:1]))
    other.cursor[DEPTH], other.cursor[IS_DONE], other.cursor[NODES] = 1, 1, 0
    for level in range(depth - 1):
        tree.put_off[level][:] = tree.put_off[level + 1]
    tree.cursor[DEPTH] -= 1
    return other


@kernel
def branch(puzzle: Puzzle, tree: Tree, below: int, below_laps: int, nodes: int) -> int:
    """Visit up to `nodes`. After FOUND, `tree.now` has every choice made."""
    now, cursor = tree.now, tree.cursor
    for _ in range(nodes):
        if cursor[IS_DONE]:
            if cursor[DEPTH] == 0:
                return EXHAUSTED
            cursor[DEPTH] -= 1
            _restore(now, tree.put_off[cursor[DEPTH]])
        cursor[NODES] += 1
        cursor[IS_DONE] = 1
        if stay_below(now.range, below, below_laps) and deduce(
            puzzle, now, tree.scratch, tree.blame
        ):
            if cursor[DEPTH] == len(tree.put_off):
                cursor[IS_DONE] = 0
                return TOO_DEEP
            if not _split(puzzle, tree):
                return FOUND
            cursor[IS_DONE] = 0
    return PAUSED


@kernel
def _split(puzzle: Puzzle, tree: Tree) -> bool:
    """Go down one of two branches that leave nothing out, and put off the other.

    The first sets `row[first]` to `values[0]`, and the other `row[second]` to `values[1]`.
    """
    now, rule = tree.now, _hardest_rule(tree)
    if rule != NONE and now.status[rule] == HOLDS:
        row, first = now.most_laps, 2 * rule
        half = (row[first] + row[first + 1]) // 2
        fewer, more = row[first] - half, half - row[first]  # the most laps of the arc; of its twin
        second, values = first + 1, (fewer, more)
        if _room(puzzle, now, first, fewer) < _room(puzzle, now, second, more):
            first, second, values = second, first, (more, fewer)
    elif rule != NONE and puzzle.has_tracks:
        row, first, second, values = now.status, rule, rule, (WAIVED, HOLDS)
    else:
        row = now.robots
        first = second = _move_without_robot(puzzle, now, rule)
        if first == NONE:
            return False
        values = (row[first] & -row[first], row[first] & (row[first] - 1))
    kept, row[second] = row[second], values[1]
    _save(now, tree.put_off[tree.cursor[DEPTH]])
    row[second] = kept
    row[first] = values[0]
    tree.cursor[DEPTH] += 1
    return True


@kernel
def _hardest_rule(tree: Tree) -> int:
    """Of those still to be decided, the one with the most blame for each of its options."""
    now, hardest, blame, options = tree.now, NONE, 0, 1
    for rule in range(len(now.status)):
        count = now.most_laps[2 * rule] + now.most_laps[2 * rule + 1]
        is_open = now.status[rule] == OPEN or (now.status[rule] == HOLDS and count > 1)
        if is_open and (tree.blame[rule] + 1) * options > blame * count:
            hardest, blame, options = rule, tree.blame[rule] + 1, count
    return hardest


@kernel
def _move_without_robot(puzzle: Puzzle, now: State, rule: int) -> int:
    """One that the rule depends on, or with no rule, any."""
    for move in range(len(now.robots)):
        if now.robots[move] & (now.robots[move] - 1) and (
            rule == NONE or move in (puzzle.conditions.one[rule], puzzle.conditions.other[rule])
        ):
            return move
    return NONE


@kernel
def _room(puzzle: Puzzle, now: State, arc: int, laps: int) -> int:
    """By how much an arc with these laps fits at the trial cycle time, on that time's scale."""
    arcs, span = puzzle.arcs, now.range
    back = arcs.after[arc] * puzzle.events + arcs.before[arc]
    if now.loose[back] == NONE:
        return span[TRIAL]
    length = now.length[back] + arcs.length[arc]
    return (now.laps[back] + laps) * span[TRIAL] - length * span[TRIAL_LAPS]


@kernel
def _save(now: State, flat: Row) -> None:
    start = 0
    for row in now:
        for index in range(len(row)):
            flat[start + index] = row[index]
        start += len(row)


@kernel
def _restore(now: State, flat: Row) -> None:
    start = 0
    for row in now:
        for index in range(len(row)):
            row[index] = flat[start + index]
        start += len(row)
