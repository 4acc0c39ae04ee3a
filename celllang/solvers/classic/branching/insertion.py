"""Branching on where in the cycle a part's next move goes, following one part after another.

A window is checked as soon as both of its moves are placed, even round the cycle's end, so this
is the way to prove long routes. Until every move is placed the robot takes the shortest way
between two of them, which keeps the bound valid where a detour beats the direct trip.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from celllang.model.cell import INPUT
from celllang.solvers.classic.branching.network import Model, Network
from celllang.solvers.classic.branching.tree import EXHAUSTED, FOUND, PAUSED, Piece, Target, lay_out
from celllang.solvers.classic.branching.workload import workload_of
from celllang.solvers.classic.cycle_time import NONE, Lap, least_cycle, new_lap
from celllang.solvers.runtime.compiling import Row, Table, kernel

# The columns of `Tree.level`.
MOVE, PLACE, TRIED, END_MOVE, ENTERED, DETOUR_LEFT, FLOOR, FLOOR_LAPS = range(8)
NEARBY = 8  # moves


class Detours(NamedTuple):
    """What carries take beyond the shortest ways, which a move adds to any lap that it joins."""

    due: Row
    total: int


class Tree(NamedTuple):
    size: Row  # one entry: the number of moves in `order`
    order: Row
    piece: Piece
    piece_size: int  # The order of this many moves decides the piece.
    level: Table  # by the number of moves placed: the choice being tried, and the bounds so far
    entry_outlet: Row  # of each part, in the order in which they are placed
    loaded_at: Row
    ready: Row  # by station; all 0 between calls
    lap: Lap


def tables(model: Model, climbs: bool) -> tuple[Network, Detours]:
    net = model.network
    trips = zip(net.carry, net.source, net.target, strict=True)
    return net, Detours(*model.dues([carry - net.reach[a][b] for carry, a, b in trips]))


def plant(
    model: Model,
    given: tuple[Network, Detours],
    sets: int,
    piece: Piece,
    zeros: Callable[..., Any],
    memory_size: int,
) -> Tree:
    (net, detours), depths, work = given, sets * model.most_moves + 1, workload_of(model)
    kinds = sorted(range(len(model.kinds)), key=lambda kind: work.task[net.first_move[kind]])
    outlets = [kind for kind in kinds for _ in range(sets * len(model.kinds[kind].copies))]
    tree = Tree(
        size=zeros(1),
        order=zeros(depths),
        piece=piece,
        piece_size=min(depths // 2, 12),
        level=zeros(depths, FLOOR_LAPS + 1),
        entry_outlet=zeros(len(outlets)),
        loaded_at=zeros(net.machines + 2),
        ready=zeros(net.machines + 2),
        lap=new_lap(depths, zeros),
    )
    tree.entry_outlet[:] = outlets
    first, end = net.first_move[outlets[0]], net.first_move[outlets[0] + 1]
    tree.level[0][:] = [first, 0, 0, end, 0, sets * detours.total, sets * work.robot_work, 1]
    return tree


@kernel
def branch(net: Network, detours: Detours, tree: Tree, target: Target, budget: int) -> int:
    """Try up to `budget` places. After FOUND, `tree.order` is a cycle that may beat `target`."""
    size = tree.size[0]
    status = PAUSED
    while status == PAUSED and budget > 0:
        level = tree.level[size]
        if not _choose_next(net, tree, size):
            if size == 0:
                return EXHAUSTED
            size -= 1
            for position in range(tree.level[size][PLACE], size):
                tree.order[position] = tree.order[position + 1]
            continue
        budget -= 1
        move = level[MOVE]
        for position in range(size, level[PLACE], -1):
            tree.order[position] = tree.order[position - 1]
        tree.order[level[PLACE]] = move
        size += 1

        below = tree.level[size]
        below[MOVE] = below[END_MOVE] = below[TRIED] = 0
        below[ENTERED] = level[ENTERED] + int(net.source[move] == INPUT)
        below[DETOUR_LEFT] = level[DETOUR_LEFT] - detours.due[move]
        outlet = net.next_outlet[move]
        if outlet == NONE and below[ENTERED] < len(tree.entry_outlet):
            outlet = tree.entry_outlet[below[ENTERED]]
        if size == tree.piece_size and not _is_in_piece(tree, size):
            continue
        if _breaks_a_window(net, tree, size, level[PLACE]):
            continue
        if not _fits(net, tree, size, outlet == NONE, target):
            continue
        if outlet == NONE:
            status = FOUND
        else:
            below[MOVE], below[END_MOVE] = net.first_move[outlet], net.first_move[outlet + 1]
    tree.size[0] = size
    return status


@kernel
def _choose_next(net: Network, tree: Tree, size: int) -> bool:
    level = tree.level[size]
    while level[MOVE] < level[END_MOVE]:
        place = _next_place(net, tree, size)
        if place == NONE:
            level[MOVE] += 1
            level[TRIED] = 0
        else:
            level[TRIED] += 1
            if _is_empty(net, tree.order, size, net.target[level[MOVE]], place):
                level[PLACE] = place
                return True
    return False


@kernel
def _next_place(net: Network, tree: Tree, size: int) -> int:
    """The position before which to try the move next, or NONE. The first move stays first."""
    order, move, tried = tree.order, tree.level[size][MOVE], tree.level[size][TRIED]
    if size == 0:
        return NONE if tried else 0
    source = net.source[move]
    if source == INPUT:
        # Like parts enter in the order in which they are placed.
        place = size - tried
        is_past_twin = tried > 0 and net.outlet[order[place]] == net.outlet[move]
        return NONE if place == 0 or is_past_twin else place
    load = tree.level[size - 1][PLACE]
    if tried:
        passed = order[(load + tried) % size]
        if net.target[passed] == source or _outstays(net, tree, size, load, tried):
            return NONE
    return (load + tried) % size + 1


@kernel
def _is_in_piece(tree: Tree, size: int) -> bool:
    code = 0
    for position in range(size):
        code = (code * 31 + tree.order[position]) % 1009
    return code % (1 << tree.piece.bits) == tree.piece.number


@kernel
def _breaks_a_window(net: Network, tree: Tree, size: int, place: int) -> bool:
    """Most places fail on a stay that began just before them, which is quick to see."""
    load = place
    for _ in range(min(NEARBY, size - 1)):
        load = load - 1 if load else size - 1
        if _outstays(net, tree, size, load, size - 1):
            return True
    return False


@kernel
def _outstays(net: Network, tree: Tree, size: int, load: int, moves: int) -> bool:
    """Whether the next `moves`, or those up to its unload, keep a stay beyond its window."""
    order, ready = tree.order, tree.ready
    machine, longest = net.target[order[load]], net.longest[order[load]]
    if longest == NONE:
        return False
    now, at, position = 0, machine, load
    for _ in range(moves):
        position = position + 1 if position + 1 < size else 0
        move = order[position]
        source = net.source[move]
        now = max(now + net.reach[at][source], ready[source])
        if source == machine or now > longest:
            break
        now, at = now + net.carry[move], net.target[move]
        ready[at] = now + net.least[move]
    while position != load:
        ready[net.target[order[position]]] = 0
        position = position - 1 if position else size - 1
    return now > longest


@kernel
def _is_empty(net: Network, order: Row, size: int, station: int, place: int) -> bool:
    if station <= net.machines:
        for back in range(1, size + 1):
            move = order[place - back if back <= place else place - back + size]
            if net.target[move] == station:
                return False
            if net.source[move] == station:
                return True
    return True


@kernel
def _fits(net: Network, tree: Tree, size: int, is_whole: bool, target: Target) -> bool:
    lap, above, level = tree.lap, tree.level[size - 1], tree.level[size]
    if not lay_out(
        net, tree.order, size, net.empty if is_whole else net.reach, tree.loaded_at, lap
    ):
        return False
    robot_lap = level[DETOUR_LEFT]
    for position in range(size):
        robot_lap += lap.gap[position]
        if not is_whole:
            lap.no_wait[position] = 0
    floor = (above[FLOOR], above[FLOOR_LAPS])
    if robot_lap * floor[1] > floor[0]:
        floor = (robot_lap, 1)
    level[FLOOR], level[FLOOR_LAPS] = least_cycle(lap, size, floor, (target.length, target.laps))
    return level[FLOOR_LAPS] > 0
