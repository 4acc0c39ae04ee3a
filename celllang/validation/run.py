"""The verdict on a finite run, such as a shift's log, which need not close into a cycle."""

from collections import Counter
from fractions import Fraction
from itertools import compress

from celllang.model.cell import Cell
from celllang.model.collector import collector_paused
from celllang.model.errors import ScheduleError
from celllang.model.features import GENERAL
from celllang.model.schedule import Schedule
from celllang.model.support import supports
from celllang.model.verdict import Finding, Run, Verdict
from celllang.validation.readings import Reader
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.replay import Replay
from celllang.validation.tolerance import clearing_tolerance, tolerance_of
from celllang.validation.verdicts import verdict_of

_UNTIMED = Finding(rule="untimed", message="the run has no times, so only its order was checked")


@supports(GENERAL, "the validator")
def validate_run(
    cell: Cell,
    schedule: Schedule,
    *,
    tolerance: Fraction | float | None = None,
    analyse: bool = True,
) -> Verdict:
    """Check every rule but `demand` and `cycle-time`, and say what the run did.

    A station that is unloaded before it is loaded held that part at the start. With `analyse`, the
    verdict also gives the run's cycles and where its time went.
    """
    if not (schedule.moves or any(not event.at_edge for event in schedule.gripper_faults)):
        raise ScheduleError.saying("the run has no whole move", schedule.file)
    with collector_paused():
        reader = Reader(cell, schedule, tolerance_of(schedule, tolerance), is_cycle=False)
        judgement = reader.best()
        order, verdict = judgement.order, verdict_of(judgement, reader.is_undecided)
        leaving = compress(order.part[: order.whole], map(cell.output.__eq__, order.target))
        made = {cell.parts[part].name: count for part, count in Counter(leaving).items()}
        at_start, at_end = _held(judgement.replay)
        run = Run(
            parts_made=made, held_at_start=at_start, held_at_end=at_end, duration=verdict.cycle_time
        )
        if analyse:
            from celllang.validation.shift import analysed  # Solvers have no need of it.

            run = analysed(run, judgement)
        untimed = (_UNTIMED,) if order.whole and not order.is_timed else ()
        clearing = clearing_tolerance(reader, judgement) if judgement.faults else None
        return verdict.model_copy(
            update={
                "run": run,
                "cycle_time": None,
                "warnings": verdict.warnings + untimed,
                "clearing_tolerance": clearing,
            }
        )


def _held(replay: Replay) -> tuple[dict[str, str], dict[str, str]]:
    """What each station holds at the start and at the end."""
    order, size, unload_of = replay.order, replay.order.size, replay.stays.unload_of
    held: tuple[dict[str, str], dict[str, str]] = {}, {}
    calls, paired = replay.stays.calls, set[int]()
    if replay.causes.doubtful:  # A stray move is not among the calls, and may be the first or last.
        calls = [[] for _ in calls]
        for action in replay.actions.sequence:
            calls[order.station[action]].append(action)
    for station in (*order.cell.machines, *order.cell.buffers):
        own = calls[station]
        if station in replay.stays.by_turns:
            first = [
                a for a in own[:1] if a < size or (a - size >= order.whole and _opens(replay, a))
            ]
            last = [a for a in own[-1:] if a >= size]
        else:
            paired = paired or set(unload_of)
            first = [a for a in own if a not in paired and a < size]
            last = [a for a in own if a >= size and unload_of[a - size] == NONE]
        for names, actions in zip(held, (first, last), strict=True):
            if actions:
                counts = Counter(order.moves[action % size].part for action in actions)
                words = (part if n == 1 else f"{n} {part}" for part, n in counts.items())
                names[order.cell.stations[station].name] = " and ".join(words)
    return held


def _opens(replay: Replay, place: int) -> bool:
    """Whether a place comes before the run's first whole move."""
    return replay.actions.rank[place] < replay.actions.rank[0]
