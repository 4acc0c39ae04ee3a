"""A replay in the cell's own names and units: what to draw, and where the time goes."""

from fractions import Fraction
from functools import cache

from celllang.model.cell import OperationsPart
from celllang.model.verdict import MachineTime, ReplayedMove, RobotTime, Stay, Timeline
from celllang.validation.occupancy import UNSEEN
from celllang.validation.order import Ticks
from celllang.validation.replay import Replay, Visit
from celllang.validation.tolerance import tidy


def span_of(replay: Replay, visit: Visit) -> tuple[Ticks, Ticks, Ticks]:
    """When a stay starts, is ready and ends. One that began before a run is taken to be busy."""
    load, unload, need = visit
    if load == UNSEEN:
        end = replay.order.start[unload]
        return 0, min(need.least, end), end
    start = replay.robot.end[load]
    if unload == UNSEEN:
        end = replay.length
    else:
        end = replay.order.start[unload] + (replay.length if unload < load else 0)
    end = max(start, end)
    return start, min(start + need.least, end), end


def machine_times(replay: Replay, length: Fraction, grid: int) -> dict[str, MachineTime]:
    order = replay.order
    busy: list[Ticks] = [0] * len(order.cell.stations)
    blocked = list(busy)
    for visit in replay.visits:
        start, ready, end = span_of(replay, visit)
        machine = visit[2].job.machine
        busy[machine] += ready - start
        blocked[machine] += end - ready
    times = {}
    for machine in order.cell.machines:
        at_work, held = (tidy(order.time(ticks[machine]), grid) for ticks in (busy, blocked))
        name = order.cell.stations[machine].name
        times[name] = MachineTime(busy=at_work, blocked=held, empty=length - at_work - held)
    return times


def robot_time(replay: Replay, length: Fraction, grid: int) -> RobotTime:
    order, robot = replay.order, replay.robot
    carrying = min(tidy(order.time(sum(robot.end) - sum(order.start)), grid), length)
    travelling = min(order.time(sum(robot.travel)), length - carrying)
    return RobotTime(
        carrying=carrying, travelling=travelling, waiting=length - carrying - travelling
    )


def timeline_of(replay: Replay, length: Fraction) -> Timeline:
    order, robot = replay.order, replay.robot
    time = cache(order.time)
    free_at = [robot.end[-1] - replay.length if order.is_cycle else 0, *robot.end[:-1]]
    moves = [
        ReplayedMove(
            move.part,
            move.source,
            move.target,
            time(travel),
            time(max(start - free - travel, 0)),
            time(start),
            time(end),
            move.work,
            move.operations,
        )
        for move, free, travel, start, end in zip(
            order.moves, free_at, robot.travel, order.start, robot.end, strict=True
        )
    ]
    stays = []
    for visit in replay.visits:
        load, unload, need = visit
        first, last = unload if load == UNSEEN else load, load if unload == UNSEEN else unload
        machine = order.cell.stations[need.job.machine].name
        start, ready, end = span_of(replay, visit)
        stays.append(
            Stay(
                machine, moves[first].part, first + 1, last + 1, time(start), time(ready), time(end)
            )
        )
        if load != UNSEEN and (need.job.work is not None or need.job.operations):
            moves[load] = _with_job(replay, visit, moves[load])
    for load, unload in replay.structure.occupancy.doubtful_stays:
        start = robot.end[load]
        end = max(start, order.start[unload] + (replay.length if unload < load else 0))
        move = moves[load]
        stays.append(
            Stay(move.target, move.part, load + 1, unload + 1, *map(time, (start, end, end)))
        )
    stays.sort(key=lambda stay: stay.load)
    last_end = time(max(robot.end))
    is_cut_short = max(robot.end) > replay.length + robot.tolerance
    return Timeline(last_end if is_cut_short else length, tuple(moves), tuple(stays))


def _with_job(replay: Replay, visit: Visit, move: ReplayedMove) -> ReplayedMove:
    """The move with what was chosen for it."""
    job, part = visit[2].job, replay.order.cell.parts[replay.order.part[visit[0]]]
    if isinstance(part, OperationsPart):
        return move._replace(
            operations=tuple(part.operations[i].name for i in job.operations or ())
        )
    return move._replace(work=job.work)
