"""The verdict on a schedule that is to repeat for ever."""

from fractions import Fraction
from functools import partial

from celllang.model.cell import Cell
from celllang.model.collector import collector_paused
from celllang.model.errors import ScheduleError
from celllang.model.features import GENERAL
from celllang.model.plan import Plan
from celllang.model.schedule import Move, Schedule
from celllang.model.support import supports
from celllang.model.verdict import Finding, Verdict
from celllang.timing.cycle import Clash, Timing
from celllang.timing.pools import ImpossiblePlanError
from celllang.timing.schedules import schedule_of
from celllang.timing.shares import UndecidedError, best_timing
from celllang.validation.judgement import Judgement
from celllang.validation.readings import Outcome, Reader, blamed
from celllang.validation.replay.guesses import Guesses
from celllang.validation.rules.no_timing import no_timing
from celllang.validation.tightness import is_at_its_best
from celllang.validation.tolerance import clearing_tolerance, tolerance_of
from celllang.validation.verdicts import verdict_of

_RETIMING_LIMIT = 10.0  # seconds; a timed schedule has its verdict without retiming
_OTHER_GRIPPERS = Finding(
    rule="other-grippers",
    message="the order is timed with other grippers than the log names, which need more swaps",
)
_NEEDS_ITS_GRIPPERS = "the order may need the swaps of the grippers that the log names"


@supports(GENERAL, "the validator")
def validate(
    cell: Cell,
    schedule: Schedule,
    *,
    cycle_time: Fraction | float | None = None,
    retime: bool = True,
    tolerance: Fraction | float | None = None,
) -> Verdict:
    """Replay a schedule against the cell's tables, and report every independent fault.

    `cycle_time` overrides the schedule's own claim. An untimed schedule gets the best timing of
    its order. So does a timed one, for `best_cycle_time`, unless `retime` is false.
    """
    with collector_paused():
        reader = _reader(cell, schedule, cycle_time, tolerance)
        if not reader.schedule.is_timed:
            return _of_untimed(reader)
        judgement = reader.best()
        verdict = verdict_of(judgement, reader.is_undecided)
        if judgement.faults:
            advice = {
                "clearing_tolerance": clearing_tolerance(reader, judgement),
                "is_valid_as_run": cycle_time is None and _is_run(reader, schedule, judgement),
            }
            verdict = verdict.model_copy(update=advice)
        return _with_best_timing(verdict, judgement) if retime else verdict


@supports(GENERAL, "the validator")
def plan_of(cell: Cell, schedule: Schedule) -> Plan | None:
    """The order of a cycle or a batch, for `timing`. None if it is at fault whatever its times."""
    with collector_paused():
        if cell.is_batch:
            reader = Reader(cell, schedule, tolerance_of(schedule), is_cycle=False)
        else:
            reader = _reader(cell, schedule)
        if reader.is_cycle and cell.uses_serials and not reader.schedule.is_timed:
            judgement, _ = reader.search(partial(_timed_reading, reader))
        else:
            judgement = reader.best()
        return judgement.replay.plan() if judgement.is_order_sound else None


def least_cycle_time(cell: Cell, schedule: Schedule, tolerance: Fraction) -> Fraction | None:
    """Of a schedule's order, whether or not it makes whole sets."""
    judgement = _reader(cell, schedule, tolerance=tolerance).best()
    timing = best_timing(cell, judgement.replay.plan()) if judgement.can_be_timed else None
    return timing.cycle_time if isinstance(timing, Timing) else None


@supports(GENERAL, "the validator")
def closed_cycle(cell: Cell, schedule: Schedule) -> Schedule | None:
    """A timed log as whole moves with a cycle time, if it is a valid cycle."""
    judgement = _reader(cell, schedule).best()
    order, replay, clock = judgement.order, judgement.replay, judgement.order.clock
    if judgement.faults or not order.is_timed:
        return None
    moves = {}
    for serial, (journey, _) in enumerate(replay.parts, 1):
        for at, (lap, _) in zip(journey, replay.laps_of(journey), strict=True):
            move, end = order.moves[at], order.end[at] + judgement.length * (at in order.joined)
            times = (clock.time(clock.zero + time) for time in (order.start[at], end))
            names = (cell.robots[order.robot[at]].name, str(serial), lap) * cell.uses_serials
            job = move.work, move.operations
            moves[at] = Move(move.part, move.source, move.target, *times, *job, move.line, *names)  # type: ignore[call-arg,arg-type]
    listed = tuple(moves[at] for at in sorted(moves))
    return Schedule(moves=listed, cycle_time=clock.time(judgement.length), file=schedule.file)


def _reader(
    cell: Cell,
    schedule: Schedule,
    cycle_time: Fraction | float | None = None,
    tolerance: Fraction | float | None = None,
) -> Reader:
    schedule = schedule.as_cycle(cell)
    claim = schedule.cycle_time if cycle_time is None else Fraction(str(cycle_time))
    return Reader(cell, schedule, tolerance_of(schedule, tolerance), claim=claim)


def _is_run(reader: Reader, schedule: Schedule, judgement: Judgement) -> bool:
    """Whether a file that claims no cycle time fails only by not coming round to its start."""
    if judgement.is_order_sound or schedule.cycle_time is not None:
        return False
    try:
        return not Reader(reader.cell, schedule, reader.tolerance, is_cycle=False).best().faults
    except ScheduleError:
        return False


def _timed_reading(
    reader: Reader, guesses: Guesses
) -> Outcome[tuple[Judgement, Timing | Clash | None]]:
    judgement = reader.judged(guesses)
    if not judgement.can_be_timed:
        return Outcome((judgement, None), (len(judgement.faults) + 1, 0), blamed(judgement))
    best = best_timing(reader.cell, judgement.replay.plan())
    if isinstance(best, Clash):
        chain, cost = best.chain + (best.needs or ()), (1, Fraction(0))
    else:
        chain, cost = best.critical, (0, best.cycle_time)
    suspects = list(guesses.made.values())
    if suspects and not judgement.replay.has_free_work:
        # A guess of laps changes only the stays at its one station, which may be off the chain.
        stays = (link for link in chain if link.kind in ("work", "window"))
        picks = (link.after if link.kind == "work" else link.before for link in stays)
        stations = {best.plan.moves[pick].source for pick in picks}
        suspects = [g for g in suspects if len(g.stations) > 1 or stations.intersection(g.stations)]
    return Outcome((judgement, best), cost, suspects)


def _of_untimed(reader: Reader) -> Verdict:
    judgement, best = reader.search(partial(_timed_reading, reader))
    order, claim = judgement.order, reader.claim
    has_named_swaps = bool(judgement.replay.trips.named_swaps)
    if isinstance(best, Clash):
        if has_named_swaps and _rests_on_no_wait(best):
            text = f"{_NEEDS_ITS_GRIPPERS}, so it can only be checked with its times"
            raise ScheduleError.saying(text, order.schedule.file)
        judgement.faults.append(no_timing(order, best, judgement.replay.has_free_work))
    if not isinstance(best, Timing):
        return verdict_of(judgement, reader.is_undecided)
    timing = best
    if claim is not None and claim > best.cycle_time + reader.tolerance:
        # Windows may need other starts in a longer cycle. If none fit, the replay says why.
        slower = best_timing(order.cell, judgement.replay.plan(), at_least=claim)
        if isinstance(slower, Timing) and slower.cycle_time == claim:
            timing = slower
    timed = schedule_of(order.cell, timing).model_copy(update={"file": order.schedule.file})
    claim = timing.cycle_time if claim is None else claim
    replayed = Reader(order.cell, timed, reader.tolerance, claim=claim, lines=order.lines).best()
    verdict = _with_timing(verdict_of(replayed, reader.is_undecided), best)
    return _warned(verdict, _OTHER_GRIPPERS) if has_named_swaps else verdict


def _rests_on_no_wait(clash: Clash) -> bool:
    """Only where a robot may not wait can a swap, which takes time, make a timing possible."""
    return any(link.kind == "no-wait" for link in clash.chain + (clash.needs or ()))


def _warned(verdict: Verdict, warning: Finding) -> Verdict:
    return verdict.model_copy(update={"warnings": (*verdict.warnings, warning)})


def _with_best_timing(verdict: Verdict, judgement: Judgement) -> Verdict:
    if not judgement.is_order_sound:
        return verdict
    if verdict.sets and is_at_its_best(judgement):
        retimed = partial(_retimed, judgement)
        best = judgement.order.clock.time(judgement.length)
        return verdict.model_copy(update={"best_cycle_time": best, "make_retimed": retimed})
    try:
        timing = best_timing(verdict.cell, judgement.replay.plan(), time_limit=_RETIMING_LIMIT)
    except ImpossiblePlanError:
        return verdict
    except UndecidedError as error:
        return _warned(verdict, Finding(rule="not-retimed", message=str(error)))
    if judgement.replay.trips.named_swaps and not judgement.faults:
        given = judgement.order.clock.time(judgement.length + judgement.order.tolerance)
        if isinstance(timing, Clash) or timing.cycle_time > given:
            return _warned(verdict, Finding(rule="not-retimed", message=_NEEDS_ITS_GRIPPERS))
    return verdict if isinstance(timing, Clash) else _with_timing(verdict, timing)


def _with_timing(verdict: Verdict, timing: Timing) -> Verdict:
    if verdict.sets is None:
        return verdict
    retimed = partial(_replayed_schedule, verdict.cell, timing)
    return verdict.model_copy(
        update={"best_cycle_time": timing.cycle_time, "make_retimed": retimed}
    )


def _retimed(judgement: Judgement) -> Schedule:
    timing = best_timing(judgement.order.cell, judgement.replay.plan())
    assert isinstance(timing, Timing), "the schedule itself is a timing"
    return _replayed_schedule(judgement.order.cell, timing)


def _replayed_schedule(cell: Cell, timing: Timing) -> Schedule:
    schedule = schedule_of(cell, timing)
    if faults := validate(cell, schedule, retime=False).violations:
        raise AssertionError(f"retiming made an invalid schedule: {faults[0].message}")
    return schedule
