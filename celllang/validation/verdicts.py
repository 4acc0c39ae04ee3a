"""Turns a judgement into a verdict, for a cycle or a run."""

from functools import partial

from celllang.model.numbers import common_denominator
from celllang.model.verdict import Finding, Verdict
from celllang.validation.judgement import Judgement
from celllang.validation.readings import UNDECIDED
from celllang.validation.rounding import unrounded
from celllang.validation.rules.robot_overlap import slow_moves
from celllang.validation.timeline import timeline_of
from celllang.validation.usage import machine_times, robot_times


def verdict_of(judgement: Judgement, is_undecided: bool) -> Verdict:
    order, cell, schedule = judgement.order, judgement.order.cell, judgement.order.schedule
    violations = sorted(judgement.faults, key=lambda fault: (fault.move is None, fault.move))
    warnings = [
        Finding(rule=each.warning or "", message=each.message, line=each.line)
        for each in schedule.warnings
    ]
    warnings += [*slow_moves(order, judgement.length), *[UNDECIDED] * is_undecided]
    visited = set(order.station)
    verdict = Verdict(
        cell=cell,
        file=schedule.file,
        violations=tuple(violations),
        warnings=tuple(warnings),
        sets=judgement.sets,
        move_count=order.whole,
        origin=order.clock.origin,
        clock=schedule.clock,
        unused=tuple(cell.stations[at].name for at in cell.machines if at not in visited),
    )
    if not order.is_timed:
        return verdict
    grid = _grid(judgement)
    length = unrounded(order.clock.time(judgement.length), grid)
    times: dict[str, object] = {
        "cycle_time": length if judgement.is_length_known else None,
        "make_timeline": partial(timeline_of, judgement, length),
    }
    if not violations:
        robots = robot_times(judgement, length, grid)
        machines = machine_times(judgement, length, grid)
        times |= {"machines": machines, "robots": robots, "robot": robots[cell.robots[0].name]}
    return verdict.model_copy(update=times)


def _grid(judgement: Judgement) -> int:
    """What makes the cell's own times whole. A long decimal among them is no rounding."""
    cell = judgement.order.cell
    costs = (cost for row in (*cell.carry, *cell.empty) for cost in row if cost)
    tasks = (way.task for way in judgement.replay.ways if way.task)
    return common_denominator([*costs, *(least for task in tasks for least in task.least)])
