"""A timed plan as users get it. It is made a column at a time, since a batch may be very long."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, count, repeat
from operator import attrgetter
from typing import Any

from celllang.model.cell import Cell
from celllang.model.collector import collector_paused
from celllang.model.plan import PlannedMove
from celllang.model.ratios import exact, on_one_scale
from celllang.model.schedule import Schedule, moves_from_columns
from celllang.timing.cycle import Timing

_Columns = dict[str, Iterable[Any]]


def schedule_of(cell: Cell, timing: Timing) -> Schedule:
    """Its starts lie in one cycle from 0. A batch's has no cycle time."""
    cycle_time = None if cell.is_batch else timing.cycle_time
    with collector_paused():
        if cell.uses_serials:
            columns = _followed(cell, timing, cycle_time or Fraction(0))
        else:
            columns = _named(cell, timing.plan.moves) | {"start": timing.starts}
        return Schedule.model_construct(
            moves=moves_from_columns(columns), cycle_time=cycle_time, is_batch=cell.is_batch
        )


def _named(cell: Cell, moves: Sequence[PlannedMove]) -> _Columns:
    return {
        "part": _names(cell.parts, moves, "part"),
        "source": _names(cell.stations, moves, "source"),
        "target": _names(cell.stations, moves, "target"),
        "work": map(attrgetter("work"), moves),
        "operations": [None if m.operations is None else m.operation_names(cell) for m in moves],
    }


def _names(things: Sequence[Any], moves: Sequence[PlannedMove], field: str) -> Iterable[str]:
    return map([thing.name for thing in things].__getitem__, map(attrgetter(field), moves))


def _followed(cell: Cell, timing: Timing, cycle_time: Fraction) -> _Columns:
    """With robots, ends, serials and laps."""
    plan, starts = timing.plan, timing.starts
    carries = [cost or Fraction(0) for row in cell.carry for cost in row]
    times = chain(carries, starts, [cycle_time])
    ticks, scale = on_one_scale(list(map(Fraction.as_integer_ratio, times)))
    carry, ticks, length = ticks[: len(carries)], ticks[len(carries) : -1], ticks[-1]
    beyond = [max(tick // length, 0) for tick in ticks] if length else [0] * len(ticks)

    serials, laps = [""] * len(ticks), list(map(int, plan.laps[: len(ticks)]))
    for serial, journey in zip(map(str, count(1)), plan.journeys, strict=False):
        for at in journey:
            serials[at] = serial
            laps[at] += beyond[at] - beyond[journey[0]]

    ends: Sequence[Fraction | None] = timing.ends
    if not all(may_pause := [robot.may_pause for robot in cell.robots]):
        size, timed = len(cell.stations), zip(ticks, plan.moves, strict=True)
        carried = [tick + carry[move.source * size + move.target] for tick, move in timed]
        ends = exact(zip(carried, repeat(scale)))
        if any(may_pause):
            ends = [
                timing.ends[at] if may_pause[m.robot] else ends[at]
                for at, m in enumerate(plan.moves)
            ]

    order = sorted(chain.from_iterable(plan.journeys))
    if any(beyond):
        ticks = [tick - lap * length for tick, lap in zip(ticks, beyond, strict=True)]
        starts, ends = (_earlier(times, beyond, cycle_time) for times in (starts, ends))
        order.sort(key=lambda at: -beyond[at])
    # In the plan's order at a tie, and what has come round from the cycle before goes first.
    order.sort(key=ticks.__getitem__)
    moves = list(map(plan.moves.__getitem__, order))
    columns: dict[str, Sequence[Any]] = {
        "start": starts,
        "end": ends,
        "serial": serials,
        "lap": laps,
    }
    return {
        **_named(cell, moves),
        "robot": _names(cell.robots, moves, "robot"),
        **{field: map(column.__getitem__, order) for field, column in columns.items()},
    }


def _earlier(times: Sequence[Any], laps: list[int], cycle_time: Fraction) -> tuple[Fraction, ...]:
    return tuple(t - lap * cycle_time if lap else t for t, lap in zip(times, laps, strict=True))
