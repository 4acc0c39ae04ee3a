"""Whether the longest tasks that are left can be packed into the machines' remaining time."""

from collections.abc import Callable
from typing import Any, NamedTuple

from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.runtime.compiling import Row, Table, kernel

MOST_TASKS = 12
MOST_STEPS = 400


class Packing(NamedTuple):
    room: Row  # by machine; the caller fills it
    task: Row
    machine: Row


def new_packing(width: int, zeros: Callable[..., Any]) -> Packing:
    return Packing(zeros(width), zeros(MOST_TASKS), zeros(MOST_TASKS + 1))


@kernel
def can_pack(packing: Packing, task_time: Table, tasks_left: Row) -> bool:
    """False is a proof. True may only mean that the attempt ran out of steps."""
    room, chosen = packing.room, packing.machine
    size = 0
    for task in range(len(tasks_left)):
        for _ in range(min(tasks_left[task], MOST_TASKS - size)):
            packing.task[size] = task
            size += 1
    packed = chosen[0] = 0
    for _ in range(MOST_STEPS):
        if packed == size:
            break
        time = task_time[packing.task[packed]]
        machine = chosen[packed] + 1
        while machine < len(room) and (time[machine] == NONE or time[machine] > room[machine]):
            machine += 1
        if machine < len(room):
            room[machine] -= time[machine]
            chosen[packed] = machine
            packed += 1
            is_twin = packed < size and packing.task[packed] == packing.task[packed - 1]
            chosen[packed] = machine - 1 if is_twin else 0
        elif packed == 0:
            return False
        else:
            packed -= 1
            room[chosen[packed]] += task_time[packing.task[packed]][chosen[packed]]
    return True
