"""A plan as constraints `start[after] >= start[before] + length - laps * cycle_time`."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple

from celllang.model.cell import Cell, OperationsPart, RoutePart
from celllang.model.plan import Plan, PlannedMove, journeys


class Constraint(NamedTuple):
    """`robot` and `work` push a move later; `no-wait` and `window` are their reverses."""

    kind: Literal["robot", "work", "no-wait", "window"]
    before: int  # positions in the plan
    after: int
    length: Fraction
    laps: int


class Visit(NamedTuple):
    """The least and the longest stay between two moves of one part, after speed."""

    load: int
    unload: int
    least: Fraction
    longest: Fraction | None


def constraints(cell: Cell, plan: Plan) -> list[Constraint]:
    """Every constraint of a plan whose moves are all allowed and whose shares are all given."""
    found = list(_robot_constraints(cell, plan))
    # Parts that go the same way have stays of the same length, and fractions are slow to add.
    known: dict[tuple[PlannedMove, ...], list[tuple[Fraction, Fraction | None]]] = {}
    for journey in journeys(plan):
        moves = tuple(map(plan.__getitem__, journey))
        if (spans := known.get(moves)) is None:
            spans = known[moves] = [_span(cell, plan, v) for v in visits(cell, plan, journey)]
        for (load, unload), (least, longest) in zip(pairwise(journey), spans, strict=True):
            laps = int(unload < load)
            found.append(Constraint("work", load, unload, least, laps))
            if longest is not None:
                found.append(Constraint("window", unload, load, -longest, -laps))
    return found


def _robot_constraints(cell: Cell, plan: Plan) -> Iterator[Constraint]:
    lengths: dict[tuple[int, int, int], Fraction] = {}
    for after, move in enumerate(plan):
        before, laps = (after - 1, 0) if after else (len(plan) - 1, 1)
        last = plan[before]
        trip = (last.source, last.target, move.source)
        if trip not in lengths:
            lengths[trip] = _carry(cell, last) + _allowed(cell.empty[last.target][move.source])
        yield Constraint("robot", before, after, lengths[trip], laps)
        if not cell.wait[move.source][move.target]:
            yield Constraint("no-wait", after, before, -lengths[trip], -laps)


def _span(cell: Cell, plan: Plan, visit: Visit) -> tuple[Fraction, Fraction | None]:
    """The least and the longest time from the start of a load to its unload."""
    carry = _carry(cell, plan[visit.load])
    return carry + visit.least, None if visit.longest is None else carry + visit.longest


def visits(cell: Cell, plan: Plan, journey: list[int]) -> Iterator[Visit]:
    """A part that visits one machine does everything there, unless its move says otherwise."""
    part = cell.parts[plan[journey[0]].part]
    for step, load in enumerate(journey[:-1]):
        move = plan[load]
        longest = None
        if isinstance(part, RoutePart):
            choice = next(each for each in part.steps[step] if each.machine == move.target)
            work = choice.time
            if choice.longest is not None:
                longest = cell.duration(choice.longest, move.target)
        elif move.work is None and move.operations is None and len(journey) > 2:
            raise ValueError(f"move {load + 1} does not say what is done on its machine")
        elif isinstance(part, OperationsPart):
            done = range(len(part.operations)) if move.operations is None else move.operations
            work = sum((part.operations[index].time for index in done), Fraction(0))
        else:
            work = part.time if move.work is None else move.work
        yield Visit(load, journey[step + 1], cell.duration(work, move.target), longest)


def _carry(cell: Cell, move: PlannedMove) -> Fraction:
    return _allowed(cell.carry[move.source][move.target])


def _allowed(cost: Fraction | None) -> Fraction:
    if cost is None:
        raise ValueError("a plan with a forbidden move has no timing")
    return cost
