"""A cell with every time taken out, to ask only whether it has a cycle.

Without deadlines every order has a timing, so the answer is the same. But parts that differ only
in their times now count as one kind, which leaves a proof far fewer orders to try.
"""

from fractions import Fraction

from celllang.model.cell import Cell, Choice, CostTable, Operation, OperationsPart, Part, TimePart
from celllang.model.plan import MoveOrder, journeys

ZERO = Fraction(0)


def without_times(cell: Cell) -> Cell:
    parts = tuple(map(_instant, cell.parts))
    return cell.model_copy(
        update={"carry": _free(cell.carry), "empty": _free(cell.empty), "parts": parts}
    )


def with_work(cell: Cell, plan: MoveOrder) -> MoveOrder:
    """A plan of the timeless cell as one of `cell`: a split part does everything at once."""
    moves = list(plan)
    for first, *later in journeys(plan):
        part = cell.parts[plan[first].part]
        if isinstance(part, TimePart) and len(later) > 1:
            moves[first] = plan[first]._replace(work=part.time)
    return moves


def _free(costs: CostTable) -> CostTable:
    return tuple(tuple(None if cost is None else ZERO for cost in row) for row in costs)


def _instant(part: Part) -> Part:
    if isinstance(part, TimePart):
        return part.model_copy(update={"time": ZERO})
    if isinstance(part, OperationsPart):
        done = [Operation(name="", time=ZERO, machines=each.machines) for each in part.operations]
        return part.model_copy(update={"operations": tuple(done)})
    steps = [tuple(Choice(machine=each.machine, time=ZERO) for each in step) for step in part.steps]
    return part.model_copy(update={"steps": tuple(steps)})
