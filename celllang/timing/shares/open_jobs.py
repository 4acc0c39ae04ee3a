"""Which of a plan's jobs are left to be chosen, and a first choice for them."""

from collections.abc import Iterable, Sequence

from celllang.model.cell import INPUT, Cell, OperationsPart, RoutePart, TimePart
from celllang.model.errors import InputError
from celllang.model.jobs import ZERO, Job, Room, fit, operations_left, share_left
from celllang.model.plan import Plan, PlannedMove
from celllang.timing.stays import machine_loads

ADVICE = "give `work` or `operations` for more of the moves"
TOO_FINE = f"the cell's times differ too finely to choose its shares; {ADVICE}"

Moves = Sequence[PlannedMove]


class UndecidedError(InputError):
    """The best choice was not proved: too many shares are free, or they differ too finely."""


def jobs_of(moves: Moves, loads: Iterable[int]) -> list[Job]:
    return [Job(moves[load].target, moves[load].work, moves[load].operations) for load in loads]


def is_open(part: TimePart | OperationsPart, move: PlannedMove) -> bool:
    """Whether a move of a part that visits several machines leaves its job to be chosen."""
    return (move.work if isinstance(part, TimePart) else move.operations) is None


def open_parts(cell: Cell, plan: Plan) -> list[list[int]]:
    """The loads of each part that visits several machines, and leaves a job open."""
    moves, output = plan.moves, cell.output
    may_spread = [not isinstance(part, RoutePart) for part in cell.parts]
    if not any(m.source != INPUT and m.target != output and may_spread[m.part] for m in moves):
        return []
    found = []
    for journey in plan.journeys:
        part, loads = cell.parts[moves[journey[0]].part], machine_loads(cell, moves, journey)
        if not isinstance(part, RoutePart) and loads[1:]:
            found += [loads] if any(is_open(part, moves[load]) for load in loads) else []
    return found


def is_free(cell: Cell, moves: Moves, loads: list[int]) -> bool:
    """Whether an open part can be completed in more than one way."""
    part = cell.parts[moves[loads[0]].part]
    assert not isinstance(part, RoutePart)
    machines = {moves[load].target for load in loads if is_open(part, moves[load])}
    if isinstance(part, TimePart):
        return len(machines) > 1 and share_left(part, jobs_of(moves, loads)) > 0
    left = operations_left(part, jobs_of(moves, loads))
    return any(len(machines.intersection(part.operations[at].machines)) > 1 for at in left)


def evenly_filled(cell: Cell, moves: Moves, parts: Iterable[list[int]]) -> list[PlannedMove]:
    filled = list(moves)
    for loads in parts:
        part = cell.parts[moves[loads[0]].part]
        assert not isinstance(part, RoutePart)
        # The evenest packing of operations is hard to find, and any will do here.
        room = Room(ZERO, stretches=True) if isinstance(part, TimePart) else Room(None)
        jobs = fit(cell, part, jobs_of(moves, loads), [room] * len(loads))
        if jobs is None:
            message = f"the machines that move {loads[0] + 1} leads to cannot do {part.name}"
            raise ValueError(message)
        for load, job in zip(loads, jobs, strict=True):
            filled[load] = moves[load]._replace(work=job.work, operations=job.operations)
    return filled
