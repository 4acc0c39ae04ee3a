"""The verdict on a schedule that is to repeat for ever."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial

from celllang.model.cell import Cell
from celllang.model.numbers import common_denominator
from celllang.model.schedule import Schedule
from celllang.model.verdict import Finding, Verdict
from celllang.timing.cycle import Clash, Timing, schedule_of
from celllang.timing.shares import UndecidedError, best_timing
from celllang.validation.clash import no_timing
from celllang.validation.order import Order
from celllang.validation.replay import Replay
from celllang.validation.structure import Structure
from celllang.validation.timeline import machine_times, robot_time, timeline_of
from celllang.validation.tolerance import TOLERANCE, tidy


def validate(
    cell: Cell,
    schedule: Schedule,
    *,
    cycle_time: Fraction | float | None = None,
    retime: bool = True,
) -> Verdict:
    """Replay a schedule against the cell's tables, and report every independent fault.

    `cycle_time` overrides the schedule's own claim. An untimed schedule gets the best timing of
    its order. So does a timed one, for `best_cycle_time`, unless `retime` is false.
    """
    claim = schedule.cycle_time if cycle_time is None else Fraction(str(cycle_time))
    with collector_paused():
        structure = Structure(Order(cell, schedule))
        if not structure.order.is_timed:
            return _of_untimed(structure, claim)
        verdict = verdict_of(Replay(structure, claim))
        return _with_best_timing(verdict, structure) if retime else verdict


@contextmanager
def collector_paused() -> Iterator[None]:
    """A replay makes no garbage cycles, and looking for them would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def in_robot_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: (finding.move is None, finding.move)))


def verdict_of(replay: Replay) -> Verdict:
    order, structure = replay.order, replay.structure
    grid = _grid(replay)
    length = tidy(order.time(replay.length), grid)
    violations = in_robot_order([*structure.faults, *replay.faults])
    return Verdict(
        cell=order.cell,
        file=order.file,
        violations=violations,
        warnings=tuple(replay.robot.warnings),
        cycle_time=length,
        sets=structure.sets,
        machines=None if violations else machine_times(replay, length, grid),
        robot=None if violations else robot_time(replay, length, grid),
        make_timeline=partial(timeline_of, replay, length),
    )


def verdict_without_times(structure: Structure, *more: Finding) -> Verdict:
    order, violations = structure.order, in_robot_order([*structure.faults, *more])
    return Verdict(cell=order.cell, file=order.file, violations=violations, sets=structure.sets)


def _grid(replay: Replay) -> int:
    """What makes the cell's own times whole. A long decimal among them is no rounding."""
    cell = replay.order.cell
    costs = (cost for row in (*cell.carry, *cell.empty) for cost in row if cost)
    tasks = {task for _, task in replay.structure.parts}
    return common_denominator([*costs, *(least for task in tasks for least in task.least)])


def _of_untimed(structure: Structure, claim: Fraction | None) -> Verdict:
    if not structure.can_be_timed:
        return verdict_without_times(structure)
    order, plan = structure.order, structure.plan()
    best = best_timing(order.cell, plan)
    if isinstance(best, Clash):
        has_free_shares = any(task.is_free for _, task in structure.parts)
        return verdict_without_times(structure, no_timing(order, best, has_free_shares))
    timing = best
    if claim is not None and claim > best.cycle_time + TOLERANCE:
        # Windows may need other starts in a longer cycle. If none fit, the replay says why.
        slower = best_timing(order.cell, plan, at_least=claim)
        if isinstance(slower, Timing) and slower.cycle_time == claim:
            timing = slower
    timed = schedule_of(order.cell, timing).moves
    moves = tuple(replace(new, line=old.line) for new, old in zip(timed, order.moves, strict=True))
    replayed = Structure(Order(order.cell, Schedule.model_construct(moves=moves, file=order.file)))
    verdict = verdict_of(Replay(replayed, timing.cycle_time if claim is None else claim))
    return _with_timing(verdict, best)


def _with_best_timing(verdict: Verdict, structure: Structure) -> Verdict:
    if not structure.can_be_timed or structure.faults:
        return verdict
    try:
        timing = best_timing(verdict.cell, structure.plan())
    except UndecidedError as error:
        warning = Finding(rule="not-retimed", message=str(error))
        return verdict.model_copy(update={"warnings": (*verdict.warnings, warning)})
    return verdict if isinstance(timing, Clash) else _with_timing(verdict, timing)


def _with_timing(verdict: Verdict, timing: Timing) -> Verdict:
    if verdict.sets is None:
        return verdict
    retimed = partial(_replayed_schedule, verdict.cell, timing)
    return verdict.model_copy(
        update={"best_cycle_time": timing.cycle_time, "make_retimed": retimed}
    )


def _replayed_schedule(cell: Cell, timing: Timing) -> Schedule:
    schedule = schedule_of(cell, timing)
    if faults := validate(cell, schedule, retime=False).violations:
        raise AssertionError(f"retiming made an invalid schedule: {faults[0].message}")
    return schedule
