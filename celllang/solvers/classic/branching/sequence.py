"""Branching on the robot's next move, from the start of the cycle on.

Idle time shows as soon as it arises, so this is the way to prove cells of many different parts.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from celllang.model.cell import INPUT
from celllang.solvers.classic.branching.laps import fits, lay_out, lay_out_prefix
from celllang.solvers.classic.branching.memory import Memory, is_dominated, new_memory
from celllang.solvers.classic.branching.network import Model, Network
from celllang.solvers.classic.branching.prefix import (
    EMPTY,
    ENTRIES_LEFT,
    EXITS_LEFT,
    MACHINES_LEFT,
    MOVES,
    ROBOT,
    ROBOT_AT,
    ROBOT_LEFT,
    SHARES,
    UNNAMED,
    UNTOUCHED,
    WORK_IN_SHARES,
    Prefixes,
    count_tasks,
    extend,
    holds_share,
    is_unnamed_load,
    new_prefixes,
)
from celllang.solvers.classic.branching.steps import END, FIRST, Steps, steps_for
from celllang.solvers.classic.branching.workload import (
    Packing,
    Workload,
    can_pack,
    new_packing,
    workload_of,
)
from celllang.solvers.classic.cycle_time import NONE, Lap, new_lap
from celllang.solvers.runtime.compiling import Row, kernel

# Why `branch` returns. After the first two it can be called again, and goes on where it was.
PAUSED, FOUND, EXHAUSTED = 0, 1, 2


class Piece(NamedTuple):
    """The cycles that begin with machines 1 to `bits` full or empty, as `number` has its bits."""

    number: int
    bits: int


class Target(NamedTuple):
    """Only cycles that are strictly shorter than `length / laps` are of interest."""

    length: int
    laps: int
    most_work: int  # the most that fits into such a cycle, for the robot or for one machine
    most_machine_work: int  # the same for the weighted sum over all machines


class Tree(NamedTuple):
    size: Row  # one entry: the number of moves in `order`
    order: Row
    depth: Row  # one entry: the number of steps taken
    # By depth: the station from which steps are being tried, the step, and the end of their span.
    station: Row
    step: Row
    end: Row
    decided: int  # the piece's bits
    prefixes: Prefixes
    loaded_at: Row
    lap: Lap
    packing: Packing
    memory: Memory


def tables_for(model: Model, climbs: bool) -> tuple[Network, Workload, Steps]:
    work = workload_of(model)
    return model.network, work, steps_for(model, work, climbs)


def plant(
    model: Model,
    given: tuple[Network, Workload, Steps],
    sets: int,
    piece: Piece,
    zeros: Callable[..., Any],
    memory_size: int,
) -> Tree:
    net, work, steps = given
    width = net.machines + 1
    depths = sets * model.most_moves + width
    never = -2 * sets * model.horizon
    prefixes = new_prefixes(work, model.cell.parts_per_set, sets, depths, never, zeros)
    tree = Tree(
        size=zeros(1),
        order=prefixes.order,
        depth=zeros(1),
        station=zeros(depths),
        step=zeros(depths),
        end=zeros(depths),
        decided=piece.bits,
        prefixes=prefixes,
        loaded_at=zeros(width + 1),
        lap=new_lap(depths + width, zeros),
        packing=new_packing(width, zeros),
        memory=new_memory(width, memory_size, zeros),
    )
    for machine in range(1, min(piece.bits + 1, width)):
        if not piece.number >> machine - 1 & 1:
            prefixes.holds[0][machine] = prefixes.held_at_start[0][machine] = EMPTY
            prefixes.paths[0][machine][ROBOT] = 0
    tree.station[0] = net.machines
    tree.step[0], tree.end[0] = steps.opening[FIRST] - 1, steps.opening[END]
    return tree


@kernel
def branch(
    net: Network, work: Workload, steps: Steps, tree: Tree, target: Target, budget: int
) -> int:
    """Try up to `budget` steps. After FOUND, `tree.order` is a cycle that may beat `target`."""
    prefixes, depth, status = tree.prefixes, tree.depth[0], PAUSED
    while status == PAUSED and budget > 0:
        if not _choose_next(net, work, steps, tree, depth):
            if depth == 0:
                return EXHAUSTED
            depth -= 1
            count_tasks(net, work, steps, prefixes, depth, tree.step[depth], 1)
            continue
        budget -= 1
        if _comes_too_late(net, steps, prefixes, depth, tree.step[depth], target):
            continue
        is_possible = extend(net, work, steps, prefixes, depth, tree.step[depth])
        depth += 1
        # Unless it proves worth going on from here, the next round steps back.
        tree.station[depth], tree.step[depth], tree.end[depth] = net.machines, 0, 0
        if not (is_possible and _has_room(net, work, tree, depth, target)):
            continue
        tree.size[0] = size = prefixes.tally[depth][MOVES]
        if _is_closed(net, prefixes, depth):
            is_lap = lay_out(net, tree.order, size, tree.loaded_at, tree.lap)
            status = (
                FOUND if is_lap and fits(tree.lap, size, target.length, target.laps) else PAUSED
            )
        elif depth + 1 < len(tree.order) and _is_promising(net, work, steps, tree, depth, target):
            tree.station[depth] = INPUT - 1
    tree.depth[0] = depth
    return status


@kernel
def _choose_next(net: Network, work: Workload, steps: Steps, tree: Tree, depth: int) -> bool:
    prefixes = tree.prefixes
    while True:
        tree.step[depth] += 1
        if tree.step[depth] < tree.end[depth]:
            if _is_open(net, work, steps, tree, depth, tree.step[depth]):
                return True
        elif tree.station[depth] == net.machines:
            return False
        else:
            tree.station[depth] = station = tree.station[depth] + 1
            holds = prefixes.holds[depth][station]
            if station == INPUT or holds == UNTOUCHED:
                span = steps.from_station[station]
            else:
                span = steps.from_unnamed[station] if holds < 0 else steps.from_outlet[holds]
            tree.step[depth], tree.end[depth] = span[FIRST] - 1, 0 if holds == EMPTY else span[END]


@kernel
def _is_open(net: Network, work: Workload, steps: Steps, tree: Tree, depth: int, step: int) -> bool:
    prefixes = tree.prefixes
    move, entry, tally = steps.move[step], steps.entry[step], prefixes.tally[depth]
    if entry != NONE and prefixes.tasks_left[work.task[entry]] == 0:
        return False
    if move == NONE:
        stays_on = prefixes.held_at_start[depth][net.target[entry]] == net.next_outlet[entry]
        return stays_on and tally[ENTRIES_LEFT] == 0
    source, target = net.source[move], net.target[move]
    if depth > 0 and net.empty[tally[ROBOT_AT]][source] == NONE:
        return False
    if source != INPUT and prefixes.holds[depth][source] == EMPTY:  # at an opening
        return False
    if entry != NONE and _wastes_its_stay(net, work, steps, prefixes, depth, entry):
        return False
    if target > net.machines:
        return tally[EXITS_LEFT] > 0
    holds = prefixes.holds[depth][target]
    if holds != EMPTY and (holds != UNTOUCHED or target <= tree.decided):
        return False
    if is_unnamed_load(net, steps, move, depth):
        return tally[ENTRIES_LEFT] > 0
    return work.task[move] == NONE or prefixes.tasks_left[work.task[move]] > 0


@kernel
def _wastes_its_stay(
    net: Network, work: Workload, steps: Steps, prefixes: Prefixes, depth: int, entry: int
) -> bool:
    """Whether a longer part that is left would be ready too when the robot arrives.

    The two can then trade places in any completion: the longer delays nothing here, and the
    shorter fits wherever the longer did.
    """
    longer, machine = steps.longer[entry], net.target[entry]
    while longer != NONE and prefixes.tasks_left[work.task[longer]] == 0:
        longer = steps.longer[longer]
    if longer == NONE:
        return False
    trip = net.empty[prefixes.tally[depth][ROBOT_AT]][machine]
    for origin in range(net.machines + 1):
        paths = prefixes.paths[depth][origin]
        counts = origin == ROBOT or prefixes.held_at_start[depth][origin] >= 0
        if counts and paths[machine] + net.least[longer] > paths[ROBOT] + trip:
            return False
    return True


@kernel
def _comes_too_late(
    net: Network, steps: Steps, prefixes: Prefixes, depth: int, step: int, target: Target
) -> bool:
    """Most steps fail on the robot's work, which is quick to see before they are taken."""
    move, entry, tally = steps.move[step], steps.entry[step], prefixes.tally[depth]
    if move == NONE or entry == NONE:
        return False
    source, paths = net.source[move], prefixes.paths[depth][ROBOT]
    start = max(paths[ROBOT] + net.empty[tally[ROBOT_AT]][source], paths[source] + net.least[entry])
    return start + tally[ROBOT_LEFT] > target.most_work


@kernel
def _has_room(net: Network, work: Workload, tree: Tree, depth: int, target: Target) -> bool:
    """Whether the work that is left fits the robot, and the machines, alone and together."""
    prefixes = tree.prefixes
    paths, tally = prefixes.paths[depth], prefixes.tally[depth]
    if paths[ROBOT][ROBOT] + max(0, tally[ROBOT_LEFT]) > target.most_work:
        return False
    total = tally[MACHINES_LEFT] + tally[WORK_IN_SHARES]
    for machine in range(1, net.machines + 1):
        holds = prefixes.holds[depth][machine]
        if holds == UNTOUCHED:
            used = 0
        elif holds == EMPTY:
            used = paths[machine][ROBOT]
        elif holds == UNNAMED:  # That visit's task is still among those left.
            load = prefixes.order[prefixes.loaded_at[depth][machine]]
            used = paths[machine][machine] - net.carry[load]
        elif tally[SHARES] and holds_share(work, prefixes, depth, machine):
            used = paths[machine][ROBOT] + work.least_carry[holds]
        else:
            used = paths[machine][machine] + work.least_carry[holds]
        tree.packing.room[machine] = target.most_work - used - prefixes.booked[machine]
        if tree.packing.room[machine] < 0:
            return False
        total += work.weight[machine] * used
    return total <= target.most_machine_work


@kernel
def _is_closed(net: Network, prefixes: Prefixes, depth: int) -> bool:
    if prefixes.tally[depth][ENTRIES_LEFT] > 0:
        return False
    for machine in range(1, net.machines + 1):
        if prefixes.holds[depth][machine] != prefixes.held_at_start[depth][machine]:
            return False
    return True


@kernel
def _is_promising(
    net: Network, work: Workload, steps: Steps, tree: Tree, depth: int, target: Target
) -> bool:
    prefixes = tree.prefixes
    # Paths say all about a prefix only if nothing later can reach back into it.
    is_summed_up = not (steps.has_deadlines or prefixes.tally[depth][SHARES])
    if is_summed_up and prefixes.task_digit[0] and is_dominated(tree.memory, prefixes, depth):
        return False
    if not can_pack(tree.packing, work, prefixes.tasks_left):
        return False
    if not steps.has_deadlines:
        return True
    size = lay_out_prefix(net, prefixes, depth, tree.loaded_at, tree.lap)
    return fits(tree.lap, size, target.length, target.laps)
