"""A timed plan as users get it."""

from fractions import Fraction

from celllang.model.cell import Cell
from celllang.model.schedule import Move, Schedule
from celllang.timing.cycle import Timing


def schedule_of(cell: Cell, timing: Timing) -> Schedule:
    """Its starts lie in one cycle from 0. A batch's has no cycle time."""
    cycle_time = None if cell.is_batch else timing.cycle_time
    if cell.uses_serials:
        return Schedule(moves=_followed_moves(cell, timing, cycle_time), cycle_time=cycle_time)
    timed = zip(timing.plan.moves, timing.starts, strict=True)
    return Schedule(moves=tuple(move.named(cell, at) for move, at in timed), cycle_time=cycle_time)


def _followed_moves(cell: Cell, timing: Timing, cycle_time: Fraction | None) -> tuple[Move, ...]:
    plan, starts = timing.plan, timing.starts
    beyond = [start // cycle_time if cycle_time and start >= cycle_time else 0 for start in starts]
    # In the plan's order at a tie, and what has come round from the cycle before goes first.
    keyed = []
    for serial, journey in enumerate(plan.journeys, 1):
        for at in journey:
            move, start, end = plan.moves[at], starts[at], timing.end(cell, at)
            if cycle_time and beyond[at]:
                start, end = start - beyond[at] * cycle_time, end - beyond[at] * cycle_time
            named = Move(
                cell.parts[move.part].name,
                cell.stations[move.source].name,
                cell.stations[move.target].name,
                start,
                end,
                move.work,
                move.operation_names(cell),
                None,
                cell.robots[move.robot].name,
                str(serial),
                plan.laps[at] + beyond[at] - beyond[journey[0]],
            )
            keyed.append((start, -beyond[at], at, named))
    return tuple(entry[-1] for entry in sorted(keyed))
