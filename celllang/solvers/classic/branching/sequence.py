"""Branching on the robot's next move, from the start of the cycle on.

Idle time shows as soon as it arises, so this is the way to prove cells whose parts have a choice
of machines. A machine whose first move is an unload held a part at the start; which part is left
open until the machine's last load.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from celllang.model.cell import INPUT
from celllang.solvers.classic.branching.memory import Memory, is_dominated, new_memory
from celllang.solvers.classic.branching.network import Model, Network
from celllang.solvers.classic.branching.packing import Packing, can_pack, new_packing
from celllang.solvers.classic.branching.tree import (
    EXHAUSTED,
    FOUND,
    PAUSED,
    Target,
    lay_out,
    link_stay,
)
from celllang.solvers.classic.cycle_time import NONE, Lap, least_cycle, new_lap
from celllang.solvers.runtime.compiling import Row, Table, kernel

EMPTY, UNTOUCHED = -1, -2
ROBOT = 0

# The columns of `Tree.tally`.
ROBOT_LEFT, MACHINE_LEFT, SHARED_WORK, HAS_SHARES, ENTRIES_LEFT, EXITS_LEFT, TASK_CODE = range(7)


class Tree(NamedTuple):
    """Tables have a row for each depth, which holds the state after that many moves."""

    size: Row  # one entry: the number of moves in `order`
    order: Row
    next_try: Row
    first_outlet: int  # any cycle can be turned to begin with a part of this kind
    never: int  # a path that does not exist
    holds: Table  # each machine's outlet, EMPTY or UNTOUCHED
    held_at_start: Table
    # paths[depth][origin][end] is a longest path. Origins are the cycle's start and the moment
    # when each machine was first free. Ends are the robot, and each machine's part being ready.
    paths: list[Table]
    banked: Table  # a machine's time before its latest share, from where its path starts anew
    holds_share: Table
    tally: Table
    tasks_left: Row
    task_digit: Row  # makes one number of `tasks_left`; all 0 where that would overflow
    loaded_at: Row
    lap: Lap
    packing: Packing
    memory: Memory


def plant(model: Model, sets: int, zeros: Callable[..., Any], memory_size: int) -> Tree:
    net, depths, width = model.network, sets * model.most_moves + 1, model.network.machines + 1
    tasks = len(model.task_count)
    tree = Tree(
        size=zeros(1),
        order=zeros(depths),
        next_try=zeros(depths),
        first_outlet=min(
            range(len(model.kinds)),
            key=lambda kind: (len(model.kinds[kind].copies), net.task[net.first_move[kind]]),
        ),
        never=-2 * sets * model.horizon,
        holds=zeros(depths, width),
        held_at_start=zeros(depths, width),
        paths=zeros(depths, width, width),
        banked=zeros(depths, width),
        holds_share=zeros(depths, width),
        tally=zeros(depths, TASK_CODE + 1),
        tasks_left=zeros(tasks),
        task_digit=zeros(tasks),
        loaded_at=zeros(width + 1),
        lap=new_lap(depths + width, zeros),
        packing=new_packing(width, zeros),
        memory=new_memory(width, memory_size, zeros),
    )
    digits = [1]
    for task, count in enumerate(model.task_count):
        tree.tasks_left[task] = sets * count
        digits.append(digits[-1] * (sets * count + 1))
    if digits.pop() < 2**62:
        tree.task_digit[:] = digits
    for origin in range(width):
        tree.holds[0][origin] = tree.held_at_start[0][origin] = UNTOUCHED
        tree.paths[0][origin][:] = [tree.never] * width
    tree.paths[0][ROBOT][ROBOT] = 0
    parts = sets * sum(len(kind.copies) for kind in model.kinds)
    tree.tally[0][:] = [sets * model.robot_work, sets * model.machine_work, 0, 0, parts, parts, 0]
    tree.next_try[0] = net.first_move[tree.first_outlet]
    return tree


@kernel
def branch(net: Network, tree: Tree, target: Target, budget: int) -> int:
    """Try up to `budget` moves. After FOUND, `tree.order` is a cycle that may beat `target`."""
    depth = tree.size[0]
    status = PAUSED
    while status == PAUSED and budget > 0:
        move = _next_move(net, tree, depth)
        if move == NONE:
            if depth == 0:
                return EXHAUSTED
            depth -= 1
            _count_task(net, tree, tree.order[depth], 1)
            continue
        budget -= 1
        _make(net, tree, depth, move)
        depth += 1
        # Unless it proves worth going on from here, the next round steps back.
        tree.next_try[depth] = len(net.source)
        if not _has_room(net, tree, depth, target):
            continue
        if _is_closed(net, tree, depth):
            if lay_out(net, tree.order, depth, net.empty, tree.loaded_at, tree.lap) and _fits(
                tree, depth, target
            ):
                status = FOUND
        elif depth + 1 < len(tree.order) and _is_promising(net, tree, depth, target):
            tree.next_try[depth] = 0
    tree.size[0] = depth
    return status


@kernel
def _next_move(net: Network, tree: Tree, depth: int) -> int:
    at = net.target[tree.order[depth - 1]] if depth else INPUT
    end = len(net.source) if depth else net.first_move[tree.first_outlet + 1]
    holds = tree.holds[depth]
    move = tree.next_try[depth]
    while move < end:
        source, outlet, target = net.source[move], net.outlet[move], net.target[move]
        is_there = source == INPUT or holds[source] == outlet or holds[source] == UNTOUCHED
        if not is_there or net.empty[at][source] == NONE:
            move = net.first_move[outlet + 1]
            continue
        if target > net.machines:
            is_open = tree.tally[depth][EXITS_LEFT] > 0
        else:
            task = net.task[move]
            is_open = holds[target] < 0 and (task == NONE or tree.tasks_left[task] > 0)
        if is_open:
            tree.next_try[depth] = move + 1
            return move
        move += 1
    return NONE


@kernel
def _count_task(net: Network, tree: Tree, move: int, change: int) -> None:
    if net.task[move] != NONE:
        tree.tasks_left[net.task[move]] += change


@kernel
def _make(net: Network, tree: Tree, depth: int, move: int) -> None:
    """Fill the state after `depth + 1` moves."""
    source, target, after = net.source[move], net.target[move], depth + 1
    tree.order[depth] = move
    _count_task(net, tree, move, -1)

    was, tally = tree.tally[depth], tree.tally[after]
    tally[ROBOT_LEFT] = was[ROBOT_LEFT] - net.robot_due[move]
    tally[MACHINE_LEFT] = was[MACHINE_LEFT] - net.machine_due[move]
    tally[SHARED_WORK] = was[SHARED_WORK] + net.shared_work[move]
    tally[HAS_SHARES] = was[HAS_SHARES] | net.shared[move]
    tally[ENTRIES_LEFT] = was[ENTRIES_LEFT] - int(source == INPUT)
    tally[EXITS_LEFT] = was[EXITS_LEFT] - int(target > net.machines)
    tally[TASK_CODE] = was[TASK_CODE]
    if net.task[move] != NONE:
        tally[TASK_CODE] += tree.task_digit[net.task[move]]

    holds, held_at_start = tree.holds[after], tree.held_at_start[after]
    for machine in range(net.machines + 1):
        holds[machine] = tree.holds[depth][machine]
        held_at_start[machine] = tree.held_at_start[depth][machine]
        tree.banked[after][machine] = tree.banked[depth][machine]
        tree.holds_share[after][machine] = tree.holds_share[depth][machine]
    _extend_paths(net, tree, depth, move)
    if source != INPUT:
        if holds[source] == UNTOUCHED:
            held_at_start[source] = net.outlet[move]
        holds[source] = EMPTY
        tree.holds_share[after][source] = 0
    if target <= net.machines:
        if holds[target] == UNTOUCHED:
            held_at_start[target] = EMPTY
        holds[target] = net.next_outlet[move]
        if net.shared[move]:
            tree.holds_share[after][target] = 1
            tree.banked[after][target] += tree.paths[after][target][ROBOT]


@kernel
def _extend_paths(net: Network, tree: Tree, depth: int, move: int) -> None:
    source, target = net.source[move], net.target[move]
    trip = net.empty[net.target[tree.order[depth - 1]]][source] if depth else 0
    holds = tree.holds[depth]
    for origin in range(net.machines + 1):
        old, new = tree.paths[depth][origin], tree.paths[depth + 1][origin]
        is_fresh = origin != ROBOT and (
            holds[origin] == UNTOUCHED or tree.holds_share[depth][origin] == 1
        )
        if not is_fresh:
            start = max(old[ROBOT] + trip, old[source])
        elif origin == source and holds[origin] == UNTOUCHED:
            start = -net.least_carry[net.outlet[move]]
        elif origin == source or origin == target:  # noqa: SIM109 (numba compiles this leaner)
            start = 0
        else:
            continue
        end = start + net.carry[move]
        new[ROBOT] = end
        for machine in range(1, net.machines + 1):
            # A part is as good as not ready until the robot can be there.
            ready = end + max(0, net.reach[target][machine])
            if machine == target:
                new[machine] = end + net.least[move]
            elif machine == source or holds[machine] < 0:
                new[machine] = tree.never
            else:
                new[machine] = ready if is_fresh else max(ready, old[machine])


@kernel
def _has_room(net: Network, tree: Tree, depth: int, target: Target) -> bool:
    """Whether the work that is left fits the robot, and the machines, alone and together."""
    paths, tally = tree.paths[depth], tree.tally[depth]
    if paths[ROBOT][ROBOT] + max(0, tally[ROBOT_LEFT]) > target.most_work:
        return False
    total = tally[MACHINE_LEFT] + tally[SHARED_WORK]
    for machine in range(1, net.machines + 1):
        outlet = tree.holds[depth][machine]
        used = tree.banked[depth][machine]
        if outlet == EMPTY:
            used += paths[machine][ROBOT]
        elif outlet != UNTOUCHED:
            used += net.least_carry[outlet]
            if not tree.holds_share[depth][machine]:
                used += paths[machine][machine]
        if used > target.most_work:
            return False
        tree.packing.room[machine] = target.most_work - used
        total += net.weight[machine] * used
    return total <= target.most_machine_work


@kernel
def _is_closed(net: Network, tree: Tree, depth: int) -> bool:
    if tree.tally[depth][ENTRIES_LEFT] > 0:
        return False
    for machine in range(1, net.machines + 1):
        if tree.holds[depth][machine] != tree.held_at_start[depth][machine]:
            return False
    return True


@kernel
def _is_promising(net: Network, tree: Tree, depth: int, target: Target) -> bool:
    tally = tree.tally[depth]
    # Paths say all about a start of a cycle only if nothing later can reach back into it.
    if not (net.has_deadlines or tally[HAS_SHARES]) and tree.task_digit[0]:
        key = (tally[TASK_CODE], net.target[tree.order[depth - 1]])
        holds, held_at_start = tree.holds[depth], tree.held_at_start[depth]
        if is_dominated(tree.memory, key, holds, held_at_start, tree.paths[depth]):
            return False
    if not can_pack(tree.packing, net.task_time, tree.tasks_left):
        return False
    return not net.has_deadlines or _fits(tree, _lay_out_start(net, tree, depth), target)


@kernel
def _lay_out_start(net: Network, tree: Tree, depth: int) -> int:
    """The moves so far, then a stand-in for each unload with a window, at the present moment."""
    lap = tree.lap
    lay_out(net, tree.order, depth, net.empty, tree.loaded_at, lap)
    for position in range(depth):
        if lap.load[position] > position:
            lap.load[position] = NONE
    lap.gap[depth] = net.carry[tree.order[depth - 1]]
    lap.tied[depth] = 0
    lap.load[depth] = NONE
    size = depth + 1
    for machine in range(1, net.machines + 1):
        load = tree.loaded_at[machine]
        if tree.holds[depth][machine] >= 0 and net.longest[tree.order[load]] != NONE:
            link_stay(net, tree.order, load, size, lap)
            lap.gap[size] = lap.tied[size] = lap.least[size] = 0
            size += 1
    lap.gap[0] = max(0, tree.tally[depth][ROBOT_LEFT])
    lap.tied[0] = 0
    return size


@kernel
def _fits(tree: Tree, size: int, target: Target) -> bool:
    robot_lap = 0
    for position in range(size):
        robot_lap += tree.lap.gap[position]
    return least_cycle(tree.lap, size, (robot_lap, 1), (target.length, target.laps))[1] > 0
