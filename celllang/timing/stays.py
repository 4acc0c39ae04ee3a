"""How long each stay of a part must last, and may."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from celllang.model.cell import Cell, OperationsPart, RoutePart
from celllang.model.plan import PlannedMove


class StayLimits(NamedTuple):
    """The least and the longest time between two moves of one part, after speed."""

    load: int
    unload: int
    least: Fraction
    longest: Fraction | None


def stay_limits(
    cell: Cell, moves: Sequence[PlannedMove], journey: Sequence[int]
) -> Iterator[StayLimits]:
    """A part that visits one machine does everything there, unless its move says otherwise."""
    part, visits = cell.parts[moves[journey[0]].part], machine_loads(cell, moves, journey)
    step = 0
    for load, unload in pairwise(journey):
        move, longest = moves[load], None
        if cell.is_buffer(move.target):
            yield StayLimits(load, unload, Fraction(0), None)
            continue
        if isinstance(part, RoutePart):
            choice = next(each for each in part.steps[step] if each.machine == move.target)
            work = choice.time
            if choice.longest is not None:
                longest = cell.duration(choice.longest, move.target)
        elif move.work is None and move.operations is None and len(visits) > 1:
            raise ValueError(f"move {load + 1} does not say what is done on its machine")
        elif isinstance(part, OperationsPart):
            done = range(len(part.operations)) if move.operations is None else move.operations
            work = sum((part.operations[index].time for index in done), Fraction(0))
        else:
            work = part.time if move.work is None else move.work
        step += 1
        yield StayLimits(load, unload, cell.duration(work, move.target), longest)


def machine_loads(cell: Cell, moves: Sequence[PlannedMove], journey: Sequence[int]) -> list[int]:
    """The moves of a journey that end on a machine."""
    return [load for load in journey[:-1] if not cell.is_buffer(moves[load].target)]
