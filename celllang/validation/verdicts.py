"""Turns a replay into a verdict, for a cycle or a run."""

from collections.abc import Iterable
from functools import partial

from celllang.model.numbers import common_denominator
from celllang.model.verdict import Finding, Verdict
from celllang.validation.replay import Replay
from celllang.validation.rounding import unrounded
from celllang.validation.structure import Structure
from celllang.validation.timeline import machine_times, robot_time, timeline_of


def _in_robot_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: (finding.move is None, finding.move)))


def verdict_of(replay: Replay) -> Verdict:
    order, structure = replay.order, replay.structure
    grid = _grid(replay)
    length = unrounded(order.time(replay.length), grid)
    violations = _in_robot_order([*structure.faults, *replay.faults])
    return Verdict(
        cell=order.cell,
        file=order.file,
        violations=violations,
        origin=order.origin,
        warnings=(*order.warnings, *replay.robot.warnings),
        cycle_time=length if replay.is_length_known else None,
        sets=structure.sets,
        move_count=len(order),
        machines=None if violations else machine_times(replay, length, grid),
        robot=None if violations else robot_time(replay, length, grid),
        make_timeline=partial(timeline_of, replay, length),
    )


def verdict_without_times(structure: Structure, *more: Finding) -> Verdict:
    order, violations = structure.order, _in_robot_order([*structure.faults, *more])
    return Verdict(
        cell=order.cell,
        file=order.file,
        violations=violations,
        warnings=order.warnings,
        sets=structure.sets,
        move_count=len(order),
    )


def _grid(replay: Replay) -> int:
    """What makes the cell's own times whole. A long decimal among them is no rounding."""
    cell = replay.order.cell
    costs = (cost for row in (*cell.carry, *cell.empty) for cost in row if cost)
    tasks = {task for _, task in replay.structure.parts}
    return common_denominator([*costs, *(least for task in tasks for least in task.least)])
