"""A prefix: the first steps of a cycle, and all that the rest of the cycle needs to know of them.

No start times are known yet, since the cycle's end reaches back into its start. What is known is
the longest path of constraints from each *origin* to each *end*:

- Origin ROBOT is the start of the first move. So is origin k if machine k is empty
  then, and otherwise it is the machine's first unload.
- End ROBOT is the end of the last move. End k is when the part on machine k is ready.

A machine whose first action is an unload held a part at the start. Which part is left open, but
for its outlet, until the machine's last load.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from celllang.model.cell import INPUT
from celllang.solvers.classic.branching.network import Network
from celllang.solvers.classic.branching.steps import END, FIRST, Steps
from celllang.solvers.classic.branching.workload import Workload
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.runtime.compiling import Row, Table, kernel

ROBOT = 0
EMPTY, UNTOUCHED, UNNAMED = -1, -2, -3  # what a machine holds, if no outlet

# The columns of `Prefixes.tally`.
MOVES, ROBOT_AT, ENTRIES_LEFT, EXITS_LEFT = range(4)
ROBOT_LEFT, MACHINES_LEFT = range(4, 6)  # the work that is yet to be paid by dues
WORK_IN_SHARES, SHARES = range(6, 8)  # of the parts that have entered
TASK_CODE = 8  # the tasks that are done, as one number
TALLIES = 9


class Prefixes(NamedTuple):
    """A prefix and all that it extends. Tables have a row for each number of steps."""

    order: Row  # the moves
    tasks_left: Row
    booked: Row  # by machine: the time of the tasks left that no other can do
    task_digit: Row  # each task's weight in TASK_CODE; all 0 where that would overflow
    never: int  # the length of a path that does not exist
    tally: Table
    holds: Table  # by machine
    held_at_start: Table
    loaded_at: Table  # the position in `order` of the load of what it holds, or NONE
    paths: list[Table]  # by origin and end


def new_prefixes(
    work: Workload, parts: int, sets: int, depths: int, never: int, zeros: Callable[..., Any]
) -> Prefixes:
    width, tasks = len(work.task_time[0]), len(work.task_count)
    prefixes = Prefixes(
        order=zeros(depths),
        tasks_left=zeros(tasks),
        booked=zeros(width),
        task_digit=zeros(tasks),
        never=never,
        tally=zeros(depths, TALLIES),
        holds=zeros(depths, width),
        held_at_start=zeros(depths, width),
        loaded_at=zeros(depths, width),
        paths=zeros(depths, width, width),
    )
    digits = [1]
    for task, count in enumerate(map(int, work.task_count)):
        _count_task(work, prefixes, task, sets * count)
        digits.append(min(digits[-1] * (sets * count + 1), 2**62))
    if digits.pop() < 2**62:
        prefixes.task_digit[:] = digits
    for origin in range(width):
        prefixes.holds[0][origin] = prefixes.held_at_start[0][origin] = UNTOUCHED
        prefixes.loaded_at[0][origin] = NONE
        prefixes.paths[0][origin][:] = [never] * width
    prefixes.paths[0][ROBOT][ROBOT] = 0
    tally = prefixes.tally[0]
    tally[ENTRIES_LEFT] = tally[EXITS_LEFT] = sets * parts
    tally[ROBOT_LEFT], tally[MACHINES_LEFT] = sets * work.robot_work, sets * work.machine_work
    return prefixes


@kernel
def is_unnamed_load(net: Network, steps: Steps, move: int, depth: int) -> bool:
    return steps.enters_unnamed == 1 and depth > 0 and net.source[move] == INPUT


@kernel
def holds_share(work: Workload, prefixes: Prefixes, depth: int, machine: int) -> bool:
    load = prefixes.loaded_at[depth][machine]
    return load != NONE and work.is_share[prefixes.order[load]] == 1


@kernel
def count_tasks(
    net: Network,
    work: Workload,
    steps: Steps,
    prefixes: Prefixes,
    depth: int,
    step: int,
    change: int,
) -> None:
    move, entry = steps.move[step], steps.entry[step]
    if entry != NONE:
        _count_task(work, prefixes, work.task[entry], change)
    if move != NONE and work.task[move] != NONE and not is_unnamed_load(net, steps, move, depth):
        _count_task(work, prefixes, work.task[move], change)


@kernel
def _count_task(work: Workload, prefixes: Prefixes, task: int, change: int) -> None:
    prefixes.tasks_left[task] += change
    machine = work.only_machine[task]
    if machine != NONE:
        prefixes.booked[machine] += change * work.task_time[task][machine]


@kernel
def extend(
    net: Network, work: Workload, steps: Steps, prefixes: Prefixes, depth: int, step: int
) -> bool:
    """Fill the row after `depth`. False if no part is left for an unnamed one to be."""
    after = depth + 1
    for column in range(TALLIES):
        prefixes.tally[after][column] = prefixes.tally[depth][column]
    for machine in range(net.machines + 1):
        prefixes.holds[after][machine] = prefixes.holds[depth][machine]
        prefixes.held_at_start[after][machine] = prefixes.held_at_start[depth][machine]
        prefixes.loaded_at[after][machine] = prefixes.loaded_at[depth][machine]
        for end in range(net.machines + 1):
            prefixes.paths[after][machine][end] = prefixes.paths[depth][machine][end]
    count_tasks(net, work, steps, prefixes, depth, step, -1)
    move = steps.move[step]
    if steps.entry[step] != NONE:
        _name(net, work, prefixes, after, steps.entry[step])
    if move != NONE:
        is_named = not is_unnamed_load(net, steps, move, depth)
        _lengthen_paths(net, work, prefixes, after, move, net.least[move] if is_named else 0)
        _carry(net, work, prefixes, after, move, is_named)
    return _round_up_paths(net, work, steps, prefixes, after)


@kernel
def _name(net: Network, work: Workload, prefixes: Prefixes, depth: int, entry: int) -> None:
    """Until now, the machine's end was that of its load."""
    machine = net.target[entry]
    prefixes.order[prefixes.loaded_at[depth][machine]] = entry
    prefixes.holds[depth][machine] = net.next_outlet[entry]
    prefixes.tally[depth][ROBOT_LEFT] += net.carry[entry]
    _pay_dues(work, prefixes, depth, entry)
    for origin in range(net.machines + 1):
        prefixes.paths[depth][origin][machine] += net.least[entry]


@kernel
def _pay_dues(work: Workload, prefixes: Prefixes, depth: int, move: int) -> None:
    tally = prefixes.tally[depth]
    tally[ROBOT_LEFT] -= work.robot_due[move]
    tally[MACHINES_LEFT] -= work.machine_due[move]
    tally[WORK_IN_SHARES] += work.work_in_shares[move]
    tally[SHARES] += work.is_share[move]
    if work.task[move] != NONE:
        tally[TASK_CODE] += prefixes.task_digit[work.task[move]]


@kernel
def _carry(
    net: Network, work: Workload, prefixes: Prefixes, depth: int, move: int, is_named: bool
) -> None:
    source, target, tally = net.source[move], net.target[move], prefixes.tally[depth]
    holds, held_at_start = prefixes.holds[depth], prefixes.held_at_start[depth]
    if is_named:
        _pay_dues(work, prefixes, depth, move)
    else:
        tally[ROBOT_LEFT] -= net.carry[move]  # in advance, and no due is more than that
    if source == INPUT:
        tally[ENTRIES_LEFT] -= 1
    else:
        if holds[source] == UNTOUCHED:
            held_at_start[source] = net.outlet[move]
        holds[source], prefixes.loaded_at[depth][source] = EMPTY, NONE
    if target > net.machines:
        tally[EXITS_LEFT] -= 1
    else:
        if holds[target] == UNTOUCHED:
            held_at_start[target] = EMPTY
        holds[target] = net.next_outlet[move] if is_named else UNNAMED
        prefixes.loaded_at[depth][target] = tally[MOVES]
    prefixes.order[tally[MOVES]] = move
    tally[MOVES] += 1
    tally[ROBOT_AT] = target


@kernel
def _lengthen_paths(
    net: Network, work: Workload, prefixes: Prefixes, depth: int, move: int, stay: int
) -> None:
    """The paths from a machine measure the time for which it is occupied, shares aside.

    So they stand still while it holds a share. And where they begin at an unload, they leave out
    the least carry, which is counted with the machine's last visit.
    """
    source, target, tally = net.source[move], net.target[move], prefixes.tally[depth]
    trip = net.empty[tally[ROBOT_AT]][source] if tally[MOVES] else 0
    for origin in range(net.machines + 1):
        paths = prefixes.paths[depth][origin]
        if origin != ROBOT and prefixes.holds[depth][origin] == UNTOUCHED:
            if origin == target:
                for end in range(net.machines + 1):
                    paths[end] = prefixes.paths[depth][ROBOT][end]
            if origin != source:
                continue
            start = -work.least_carry[net.outlet[move]]
        elif tally[SHARES] and origin != ROBOT and holds_share(work, prefixes, depth, origin):
            if origin != source:
                continue
            start = paths[ROBOT]
            for end in range(net.machines + 1):
                paths[end] = prefixes.never
        elif source == INPUT:
            start = paths[ROBOT] + trip
        else:
            start = max(paths[ROBOT] + trip, paths[source])
        paths[source] = prefixes.never
        paths[ROBOT] = start + net.carry[move]
        if target <= net.machines:
            paths[target] = paths[ROBOT] + stay


@kernel
def _round_up_paths(
    net: Network, work: Workload, steps: Steps, prefixes: Prefixes, depth: int
) -> bool:
    """A part is as good as not ready until the robot can be there. More prefixes then compare."""
    at, paths = prefixes.tally[depth][ROBOT_AT], prefixes.paths[depth]
    for machine in range(1, net.machines + 1):
        holds, away = prefixes.holds[depth][machine], max(0, net.reach[at][machine])
        if holds == UNNAMED:
            longest = _longest_left(work, steps, prefixes, machine)
            if longest == NONE:
                return False
            away -= net.least[longest]
        if holds == UNNAMED or holds >= 0:
            for origin in range(net.machines + 1):
                if origin == ROBOT or prefixes.holds[depth][origin] != UNTOUCHED:
                    paths[origin][machine] = max(
                        paths[origin][machine], paths[origin][ROBOT] + away
                    )
    return True


@kernel
def _longest_left(work: Workload, steps: Steps, prefixes: Prefixes, machine: int) -> int:
    span = steps.from_unnamed[machine]
    for step in range(span[END] - 1, span[FIRST] - 1, -1):
        if prefixes.tasks_left[work.task[steps.entry[step]]] > 0:
            return steps.entry[step]
    return NONE
