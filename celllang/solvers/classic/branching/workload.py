"""The work that a cycle asks of the robot and the machines, and whether the rest can be packed.

A visit *occupies* its machine from the start of the carry in to the end of the carry out. A *task*
is a visit that each part of a kind must make: its first, or a step of its route.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from celllang.model.cell import INPUT, Cell, TimePart
from celllang.solvers.classic.branching.network import Model
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.runtime.compiling import Row, Table, kernel

FASTEST_WEIGHT = 12
MOST_PACKED = 12  # tasks
MOST_PACKING_STEPS = 400


class Workload(NamedTuple):
    """Dues are those of `Model.dues`."""

    robot_work: int  # of one set: the total of `robot_due`
    machine_work: int  # the total of `machine_due`
    weight: Row  # by machine
    least_carry: Row  # by outlet
    # By move.
    robot_due: Row  # of the carries
    machine_due: Row  # of the weighted time for which machines are occupied
    is_share: Row  # 1 where the work of the stay that it begins is still to be chosen
    work_in_shares: Row  # on the entry of a part that is split: the least weighted time of it all
    task: Row  # NONE where the visit is no task
    # By task, the long ones first.
    task_count: Row  # in one set
    task_time: Table  # the least for which it occupies each machine; NONE where it cannot be done
    only_machine: Row  # NONE where it has a choice


def machine_weights(cell: Cell) -> Row:
    """By station, for a sum over all machines. Any give a bound, and the speeds give the best."""
    speeds = [cell.stations[machine].speed for machine in cell.machines]
    return [0, *(max(1, round(FASTEST_WEIGHT * speed / max(speeds))) for speed in speeds), 0]


def workload_of(model: Model) -> Workload:
    net, cell, moves = model.network, model.cell, range(len(model.visits))
    weight = machine_weights(cell)
    least_carry = [
        min(net.carry[move] for move in model.moves_of(outlet))
        for outlet in range(len(model.outlets))
    ]
    occupies = [
        net.carry[move] + net.least[move] + least_carry[net.next_outlet[move]] if visit else 0
        for move, visit in enumerate(model.visits)
    ]
    is_share, work_in_shares = [0] * len(moves), [0] * len(moves)
    for move, visit in enumerate(model.visits):
        kind = model.outlets[net.outlet[move]].kind
        if visit and visit.work is None and model.whole_work(kind):
            is_share[move], part = 1, model.kinds[kind].part
            if net.source[move] == INPUT and isinstance(part, TimePart):
                times = (weight[k] * model.ticks.of_work(part.time, k) for k in part.machines)
                work_in_shares[move] = min(times)
    robot_due, robot_work = model.dues(net.carry)
    machine_due, machine_work = model.dues(
        [weight[net.target[move]] * occupies[move] + work_in_shares[move] for move in moves]
    )
    return Workload(
        robot_work,
        machine_work,
        weight,
        least_carry,
        robot_due,
        machine_due,
        is_share,
        work_in_shares,
        *_tasks(model, occupies),
    )


def _tasks(model: Model, occupies: Row) -> tuple[Row, Row, Table, Row]:
    net = model.network
    kind_and_step = [
        (model.outlets[outlet].kind, visit.step) if visit and (visit.step or at == INPUT) else None
        for visit, outlet, at in zip(model.visits, net.outlet, net.source, strict=True)
    ]
    times: dict[tuple[int, int], Row] = {}
    for task, machine, time in zip(kind_and_step, net.target, occupies, strict=True):
        if task:
            row = times.setdefault(task, [NONE] * (net.machines + 1))
            row[machine] = time if row[machine] == NONE else min(time, row[machine])
    ranked = sorted(times, key=lambda task: -min(time for time in times[task] if time != NONE))
    number = {task: index for index, task in enumerate(ranked)}
    able = [[k for k, time in enumerate(times[task]) if time != NONE] for task in ranked]
    return (
        [number[task] if task else NONE for task in kind_and_step],
        [len(model.kinds[kind].copies) for kind, _ in ranked],
        [times[task] for task in ranked],
        [machines[0] if len(machines) == 1 else NONE for machines in able],
    )


class Packing(NamedTuple):
    room: Row  # by machine; the caller fills it
    task: Row  # those to pack, in order
    machine: Row  # where each of them is, or was last tried


def new_packing(width: int, zeros: Callable[..., Any]) -> Packing:
    return Packing(zeros(width), zeros(MOST_PACKED), zeros(MOST_PACKED + 1))


@kernel
def can_pack(packing: Packing, work: Workload, tasks_left: Row) -> bool:
    """Packs the longest tasks that have a choice. False is a proof, but True is not."""
    room, chosen = packing.room, packing.machine
    size = 0
    for task in range(len(tasks_left)):
        if work.only_machine[task] == NONE:
            for _ in range(min(tasks_left[task], MOST_PACKED - size)):
                packing.task[size] = task
                size += 1
    packed = chosen[0] = 0
    for _ in range(MOST_PACKING_STEPS):
        if packed == size:
            break
        time = work.task_time[packing.task[packed]]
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
            room[chosen[packed]] += work.task_time[packing.task[packed]][chosen[packed]]
    return True
