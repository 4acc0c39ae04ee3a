"""A replay in the cell's own names and units: what to draw, and where the time goes."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from celllang.model.cell import OperationsPart
from celllang.model.verdict import MachineTime, ReplayedMove, RobotTime, Stay, Timeline
from celllang.validation.occupancy import UNSEEN
from celllang.validation.order import Ticks
from celllang.validation.replay import Replay, Visit
from celllang.validation.rounding import unrounded


def _span_of(replay: Replay, visit: Visit) -> tuple[Ticks, Ticks, Ticks]:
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
        start, ready, end = _span_of(replay, visit)
        machine = visit[2].job.machine
        busy[machine] += ready - start
        blocked[machine] += end - ready
    times = {}
    for machine in order.cell.machines:
        at_work, held = (unrounded(order.time(ticks[machine]), grid) for ticks in (busy, blocked))
        name = order.cell.stations[machine].name
        times[name] = MachineTime(busy=at_work, blocked=held, empty=length - at_work - held)
    return times


def robot_time(replay: Replay, length: Fraction, grid: int) -> RobotTime:
    order, robot = replay.order, replay.robot
    carrying = min(unrounded(order.time(sum(robot.end) - sum(order.start)), grid), length)
    travelling = min(order.time(sum(robot.travel)), length - carrying)
    return RobotTime(
        carrying=carrying, travelling=travelling, waiting=length - carrying - travelling
    )


def timeline_of(replay: Replay, length: Fraction, count: int) -> Timeline:
    """The first `count` moves, with the stays that they begin and those that began before."""
    order, robot = replay.order, replay.robot
    time = cache(order.time)
    moves = [_replayed_move(replay, at, time) for at in range(min(count, len(order)))]
    spans = []
    for visit in replay.visits:
        load, unload, need = visit
        if load < count or UNSEEN < unload < load:
            spans.append((load, unload, *_span_of(replay, visit)))
        if UNSEEN < load < count and (need.job.work is not None or need.job.operations):
            moves[load] = _with_job(replay, visit, moves[load])
    for load, unload in replay.structure.occupancy.doubtful_stays:
        if load < count or unload <= load:
            start = robot.end[load]
            end = max(start, order.start[unload] + (replay.length if unload <= load else 0))
            spans.append((load, unload, start, end, end))
    stays = [_stay(replay, load, unload, *map(time, span)) for load, unload, *span in sorted(spans)]
    if (last_end := max(robot.end)) > replay.length + robot.tolerance:
        length = time(last_end)
    return Timeline(length, tuple(moves), tuple(stays))


def _replayed_move(replay: Replay, at: int, time: Callable[[Ticks], Fraction]) -> ReplayedMove:
    order, robot, move = replay.order, replay.robot, replay.order.moves[at]
    free_at = robot.end[at - 1] if at else robot.end[-1] - replay.length
    wait = max(order.start[at] - free_at - robot.travel[at], 0) if at or order.is_cycle else 0
    return ReplayedMove(
        move.part,
        move.source,
        move.target,
        time(robot.travel[at]),
        time(wait),
        time(order.start[at]),
        time(robot.end[at]),
        move.work,
        move.operations,
    )


def _stay(
    replay: Replay, load: int, unload: int, start: Fraction, ready: Fraction, end: Fraction
) -> Stay:
    if load == UNSEEN:
        move = replay.order.moves[unload]
        return Stay(move.source, move.part, unload + 1, unload + 1, start, ready, end)
    move = replay.order.moves[load]
    return Stay(
        move.target,
        move.part,
        load + 1,
        (load if unload == UNSEEN else unload) + 1,
        start,
        ready,
        end,
    )


def _with_job(replay: Replay, visit: Visit, move: ReplayedMove) -> ReplayedMove:
    """The move with what was chosen for it."""
    job, part = visit[2].job, replay.order.cell.parts[replay.order.part[visit[0]]]
    if isinstance(part, OperationsPart):
        return move._replace(
            operations=tuple(part.operations[i].name for i in job.operations or ())
        )
    return move._replace(work=job.work)
