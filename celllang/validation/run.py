"""The verdict on a finite run, such as a shift's log, which need not close into a cycle."""

from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction

from celllang.model.cell import Cell
from celllang.model.collector import collector_paused
from celllang.model.errors import ScheduleError
from celllang.model.schedule import GripperFault, Schedule
from celllang.model.verdict import Finding, Loss, Repeat, Run, Verdict
from celllang.timing.cycle import Timing
from celllang.timing.shares import UndecidedError, best_timing
from celllang.validation.edges import edge_faults
from celllang.validation.occupancy import UNSEEN
from celllang.validation.order import Order, Ticks
from celllang.validation.repeats import longest_repeat
from celllang.validation.replay import Replay
from celllang.validation.rounding import unrounded
from celllang.validation.structure import Structure
from celllang.validation.verdicts import verdict_of, verdict_without_times

_UNTIMED = Finding(rule="untimed", message="the run has no times, so only its order was checked")


def validate_run(cell: Cell, schedule: Schedule) -> Verdict:
    """Check every rule but `demand` and `cycle-time`, and say what the run did.

    A machine that is unloaded before it is loaded held that part at the start.
    """
    with collector_paused():
        order = Order(cell, schedule, is_cycle=False)
        if not (order.moves or order.gripper_faults):
            raise ScheduleError.saying("the run has no whole move", schedule.file)
        structure = Structure(order)
        made = Counter(
            m.part for m, to in zip(order.moves, order.target, strict=True) if to == cell.output
        )
        edges = [event for event in schedule.gripper_faults if event.at_edge]
        at_start, at_end = _held(order, edges)
        run = Run(
            parts_made=made, held_at_start=at_start, held_at_end=at_end, repeat=_repeat(order)
        )
        if not order.is_timed:
            verdict = verdict_without_times(structure)
            warnings = (*verdict.warnings, _UNTIMED) if order.moves else verdict.warnings
            return verdict.model_copy(update={"run": run, "warnings": warnings})
        replay = Replay(structure)
        replay.faults += [fault for event in edges for fault in edge_faults(replay, event)]
        verdict = verdict_of(replay)
        run = run.model_copy(update={"duration": verdict.cycle_time, "losses": _losses(replay)})
        return verdict.model_copy(update={"run": run, "cycle_time": None})


def _held(order: Order, edges: list[GripperFault]) -> tuple[dict[str, str], dict[str, str]]:
    first: dict[str, str | None] = {}
    last: dict[str, str | None] = {}
    for move in order.moves:
        first.setdefault(move.source, move.part)
        first.setdefault(move.target, None)
        last[move.source], last[move.target] = None, move.part
    for event in edges:
        if event.is_pick:
            first.setdefault(event.station, event.part)
            last[event.station] = None
        else:
            first[event.station] = event.part
            last.setdefault(event.station, event.part)
    machines = [order.cell.stations[machine].name for machine in order.cell.machines]
    at_start, at_end = ({m: p for m in machines if (p := held.get(m))} for held in (first, last))
    return at_start, at_end


def _losses(replay: Replay) -> tuple[Loss, ...]:
    """The robot's time beyond the tables. Only a wait for work to end is the order's own doing."""
    order, robot = replay.order, replay.robot
    ready = {
        unload: order.start[unload] if load == UNSEEN else robot.end[load] + need.least
        for load, unload, need in replay.visits
    }
    spells: defaultdict[tuple[str, str], list[Ticks]] = defaultdict(list)
    for at in range(1, len(order)):
        there = robot.end[at - 1] + robot.travel[at]
        if order.start[at] > there:
            go = min(max(ready.get(at, there), there), order.start[at])
            spells["waiting for work", order.moves[at].source].append(go - there)
            spells["idle", order.moves[at].source].append(order.start[at] - go)
    for at, delay in robot.delays.items():
        spells["slow moves", order.moves[at].source].append(delay)
    losses = [
        Loss(cause=cause, station=station, time=unrounded(order.time(sum(real))), moves=len(real))
        for (cause, station), times in spells.items()
        if (real := [time for time in times if time > robot.tolerance])
    ]
    return tuple(sorted(losses, key=lambda loss: -loss.time))


def _repeat(order: Order) -> Repeat | None:
    found = longest_repeat(list(zip(order.part, order.source, order.target, strict=True)))
    if found is None:
        return None
    first, period, length = found
    one = range(first, first + period)
    made = Counter(order.moves[at].part for at in one if order.target[at] == order.cell.output)
    cycle_time = None
    if order.is_timed:
        laps = (length - 1) // period
        cycle_time = unrounded(
            order.time(order.start[first + laps * period] - order.start[first]) / laps
        )
    return Repeat(
        first_move=first + 1,
        moves=period,
        cycles=length // period,
        parts=made,
        cycle_time=cycle_time,
        best_cycle_time=_best_cycle_time(order, one),
    )


def _best_cycle_time(order: Order, positions: range) -> Fraction | None:
    moves = tuple(replace(order.moves[at], start=None, end=None) for at in positions)
    cycle = Structure(Order(order.cell, Schedule(moves=moves)))
    try:
        timing = best_timing(order.cell, cycle.plan()) if cycle.can_be_timed else None
    except UndecidedError:
        return None
    return timing.cycle_time if isinstance(timing, Timing) else None
