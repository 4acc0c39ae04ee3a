"""Where the time of each machine and each robot goes, in a valid schedule."""

from collections.abc import Iterator
from fractions import Fraction

from celllang.model.features import Feature
from celllang.model.verdict import MachineTime, RobotTime
from celllang.validation.judgement import Judgement
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.ways import Need
from celllang.validation.rounding import unrounded
from celllang.validation.rules import setup

Span = tuple[int, int, Need, Ticks, Ticks, Ticks]
"""A stay's load, unload and need, and when it starts, is ready and ends."""


def spans(judgement: Judgement, parts: int | None = None) -> Iterator[Span]:
    """Of so many parts, or all. A stay that began before a run is taken to be busy."""
    replay, order, length = judgement.replay, judgement.order, judgement.length
    starts, ends, laps, whole = order.start, order.end, replay.stay_laps, order.whole
    for load, unload, need in replay.visits(judgement.parts[:parts]):
        if load == NONE or (load >= whole and ends[load] <= 0):
            if not 0 <= unload < whole:
                continue
            start: Ticks = 0
        else:
            start = ends[load]
        end = length if unload == NONE else starts[unload]
        if load in laps:
            end += laps[load] * length
        elif end > length and unload >= whole:
            end = length
        if end < start:
            end = start
        ready = start + need.least
        yield load, unload, need, start, end if end < ready else ready, end


def setups(judgement: Judgement) -> Iterator[tuple[int, int, Ticks]]:
    """The pick and the place between which a machine is set up, and how long that takes."""
    if Feature.SETUPS in judgement.order.cell.features:
        gaps = setup.RULE.gaps(judgement.replay)
        yield from ((pick, place, time) for pick, place, _, _, time in gaps if time)


def machine_times(judgement: Judgement, length: Fraction, grid: int) -> dict[str, MachineTime]:
    order, cell = judgement.order, judgement.order.cell
    busy: list[Ticks] = [0] * len(cell.stations)
    blocked, changing = list(busy), list(busy)
    for _, _, need, start, ready, end in spans(judgement):
        machine = need.job.machine
        busy[machine] += ready - start
        blocked[machine] += end - ready
    for pick, _, time in setups(judgement):
        changing[order.source[pick]] += time
    times = {}
    for machine in cell.machines:
        at_work, held, idle = (
            unrounded(order.clock.time(ticks[machine]), grid) for ticks in (busy, blocked, changing)
        )
        empty = length * cell.stations[machine].holds - at_work - held
        times[cell.stations[machine].name] = MachineTime(
            busy=at_work, blocked=held, empty=empty, setup=min(idle, max(empty, Fraction(0)))
        )
    return times


def robot_times(judgement: Judgement, length: Fraction, grid: int) -> dict[str, RobotTime]:
    order, trips, own = judgement.order, judgement.replay.trips, judgement.replay.actions.own
    times = {}
    for index, robot in enumerate(order.cell.robots):
        actions = own.get(index, [])
        busy = _carrying(judgement, actions, robot.may_pause)
        carrying = min(unrounded(order.clock.time(busy), grid), length)
        travelling = min(
            order.clock.time(sum(map(trips.time.__getitem__, actions))), length - carrying
        )
        times[robot.name] = RobotTime(
            carrying=carrying, travelling=travelling, waiting=length - carrying - travelling
        )
    return times


def _carrying(judgement: Judgement, actions: list[int], may_pause: bool) -> Ticks:
    """Picks, places and the carries between them. A pause with a part in hand is waiting."""
    order, size = judgement.order, judgement.order.size
    moves = [action for action in actions if action < order.whole]
    if not may_pause:
        joined = judgement.length * len(order.joined.intersection(moves))
        return (
            sum(map(order.end.__getitem__, moves))
            - sum(map(order.start.__getitem__, moves))
            + joined
        )
    begins, ends, steps = order.begins, order.ends, set(judgement.replay.actions.steps)
    carry, source, target = order.clock.carry, order.source, order.target
    return sum(
        ends[at] - begins[at] + ends[size + at] - begins[size + at]
        if size + at in steps
        else carry[source[at]][target[at]]
        for at in moves
    )
