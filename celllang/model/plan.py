"""A move order by index, which is what solvers make and `timing` times."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, OperationsPart
from celllang.model.schedule import Move


class PlannedMove(NamedTuple):
    """`work` and `operations` say what is done on `target`, for a part spread over machines."""

    part: int
    source: int
    target: int
    work: Fraction | None = None
    operations: tuple[int, ...] | None = None

    def named(self, cell: Cell, start: Fraction | None = None, line: int | None = None) -> Move:
        part, done = cell.parts[self.part], None
        if self.operations is not None and isinstance(part, OperationsPart):
            done = tuple(part.operations[index].name for index in self.operations)
        source, target = cell.stations[self.source].name, cell.stations[self.target].name
        return Move(part.name, source, target, start, None, self.work, done, line)


Plan = Sequence[PlannedMove]
"""A cyclic order in which each machine is loaded and unloaded by turns."""


def journeys(plan: Plan) -> list[list[int]]:
    """For each part that enters, the positions in `plan` of its moves, from input to output."""
    unload_after: dict[int, int] = {}
    next_pick = {move.source: index for index, move in reversed(list(enumerate(plan)))}
    next_pick.pop(INPUT, None)
    for index in reversed(range(len(plan))):
        move = plan[index]
        if move.target in next_pick:
            unload_after[index] = next_pick[move.target]
        if move.source != INPUT:
            next_pick[move.source] = index

    found = []
    for index, move in enumerate(plan):
        if move.source == INPUT:
            journey = [index]
            while journey[-1] in unload_after:
                journey.append(unload_after.pop(journey[-1]))
            found.append(journey)
    return found
