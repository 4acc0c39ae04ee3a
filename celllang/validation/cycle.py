"""The verdict on a schedule that is to repeat for ever."""

from fractions import Fraction
from functools import partial

from celllang.model.cell import Cell
from celllang.model.collector import collector_paused
from celllang.model.numbers import TOLERANCE
from celllang.model.schedule import Schedule
from celllang.model.verdict import Finding, Verdict
from celllang.timing.cycle import Clash, Timing
from celllang.timing.schedules import schedule_of
from celllang.timing.shares import UndecidedError, best_timing
from celllang.validation.clash import no_timing
from celllang.validation.order import Order
from celllang.validation.replay import Replay
from celllang.validation.structure import Structure
from celllang.validation.verdicts import verdict_of, verdict_without_times

_RETIMING_LIMIT = 10.0  # seconds; a timed schedule has its verdict without retiming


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
    schedule = schedule.as_cycle(cell)
    claim = schedule.cycle_time if cycle_time is None else Fraction(str(cycle_time))
    with collector_paused():
        structure = Structure(Order(cell, schedule))
        if not structure.order.is_timed:
            return _of_untimed(structure, claim)
        verdict = verdict_of(Replay(structure, claim))
        return _with_best_timing(verdict, structure) if retime else verdict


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
    timed = schedule_of(order.cell, timing).model_copy(update={"file": order.file})
    replayed = Structure(Order(order.cell, timed, lines=order.lines))
    verdict = verdict_of(Replay(replayed, timing.cycle_time if claim is None else claim))
    return _with_timing(verdict, best)


def _with_best_timing(verdict: Verdict, structure: Structure) -> Verdict:
    if not structure.can_be_timed or structure.faults:
        return verdict
    try:
        timing = best_timing(verdict.cell, structure.plan(), time_limit=_RETIMING_LIMIT)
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
