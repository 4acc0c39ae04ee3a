"""The best timing of a plan that leaves shares or operations to be chosen."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from celllang.model.cell import INPUT, Cell, OperationsPart, RoutePart, TimePart
from celllang.model.errors import InputError
from celllang.model.plan import MoveOrder, Plan, PlannedMove, as_plan
from celllang.timing.choices import ZERO, Job, Room, fit, operations_left, share_left
from celllang.timing.constraints import constraints
from celllang.timing.cycle import Clash, Timing, time_constraints
from celllang.timing.stays import machine_loads

_TIME_LIMIT = 30.0
_MOST_MOVES = 30_000  # a larger programme takes gigabytes, and is seldom solved in time
ADVICE = "give `work` or `operations` for more of the moves"
TOO_FINE = f"the cell's times differ too finely to choose its shares; {ADVICE}"


class UndecidedError(InputError):
    """The best choice was not proved: too many shares are free, or they differ too finely."""


def best_timing(
    cell: Cell,
    plan: Plan | MoveOrder,
    *,
    at_least: Fraction = ZERO,
    time_limit: float = _TIME_LIMIT,
) -> Timing | Clash:
    """The least cycle time over every choice that the plan leaves as None.

    The plan that comes back has the choices filled in. A clash means that no choice has a
    timing, and shows why for one of them.
    """
    plan = as_plan(plan)
    spread = _spread_parts(cell, plan)
    even = list(plan.moves)
    for loads in spread:
        _fill(even, loads, _even_choice(cell, plan.moves, loads))
    timing = _timed(cell, plan.with_moves(even), at_least)
    free = [loads for loads in spread if _is_free(cell, plan.moves, loads)]
    if not free or _no_choice_helps(timing, free, at_least):
        return timing

    if len(even) > _MOST_MOVES:
        raise UndecidedError.saying(
            f"shares are chosen for at most {_MOST_MOVES:,} moves; {ADVICE}"
        )

    from celllang.timing.programme import best_choices  # cvxpy takes seconds to import

    free_loads = {load for loads in free for load in loads}
    unchosen = [plan.moves[at] if at in free_loads else move for at, move in enumerate(even)]
    chosen = best_choices(cell, plan.with_moves(unchosen), free, at_least, time_limit)
    if chosen is None and isinstance(timing, Clash):
        return timing
    best = chosen and _timed(cell, plan.with_moves(chosen), at_least)
    if not isinstance(best, Timing):
        raise UndecidedError.saying(TOO_FINE)
    return timing if isinstance(timing, Timing) and timing.cycle_time <= best.cycle_time else best


def _timed(cell: Cell, plan: Plan, at_least: Fraction) -> Timing | Clash:
    return time_constraints(plan, constraints(cell, plan), at_least)


def free_parts(cell: Cell, plan: Plan | MoveOrder) -> list[list[int]]:
    """The loads of each part that can be completed in more than one way."""
    plan = as_plan(plan)
    return [loads for loads in _spread_parts(cell, plan) if _is_free(cell, plan.moves, loads)]


def jobs_of(plan: MoveOrder, loads: Iterable[int]) -> list[Job]:
    return [Job(plan[load].target, plan[load].work, plan[load].operations) for load in loads]


def is_open(part: TimePart | OperationsPart, move: PlannedMove) -> bool:
    """Whether a move of a part that visits several machines leaves its job to be chosen."""
    return (move.work if isinstance(part, TimePart) else move.operations) is None


def _spread_parts(cell: Cell, plan: Plan) -> list[list[int]]:
    may_spread = [not isinstance(part, RoutePart) for part in cell.parts]
    output = cell.output
    if not any(m.source != INPUT and m.target != output and may_spread[m.part] for m in plan.moves):
        return []
    visits = (machine_loads(cell, plan.moves, journey) for journey in plan.journeys)
    return [loads for loads in visits if _says_too_little(cell, plan.moves, loads)]


def _says_too_little(cell: Cell, plan: MoveOrder, loads: list[int]) -> bool:
    if len(loads) < 2 or isinstance(part := cell.parts[plan[loads[0]].part], RoutePart):
        return False
    return any(is_open(part, plan[load]) for load in loads)


def _is_free(cell: Cell, plan: MoveOrder, loads: list[int]) -> bool:
    part = cell.parts[plan[loads[0]].part]
    assert not isinstance(part, RoutePart)
    machines = {plan[load].target for load in loads if is_open(part, plan[load])}
    if isinstance(part, TimePart):
        return len(machines) > 1 and share_left(part, jobs_of(plan, loads)) > 0
    left = operations_left(part, jobs_of(plan, loads))
    return any(len(machines.intersection(part.operations[at].machines)) > 1 for at in left)


def _even_choice(cell: Cell, plan: MoveOrder, loads: list[int]) -> Sequence[Job]:
    part = cell.parts[plan[loads[0]].part]
    assert not isinstance(part, RoutePart)
    # The evenest packing of operations is hard to find, and any will do here.
    room = Room(ZERO, stretches=True) if isinstance(part, TimePart) else Room(None)
    jobs = fit(cell, part, jobs_of(plan, loads), [room] * len(loads))
    if jobs is None:
        raise ValueError(f"the machines that move {loads[0] + 1} leads to cannot do {part.name}")
    return jobs


def _fill(plan: list[PlannedMove], loads: list[int], jobs: Sequence[Job]) -> None:
    for load, job in zip(loads, jobs, strict=True):
        plan[load] = plan[load]._replace(work=job.work, operations=job.operations)


def _no_choice_helps(timing: Timing | Clash, free: list[list[int]], at_least: Fraction) -> bool:
    """Whether the chains that decide the matter pass by every stay that is free."""
    if isinstance(timing, Timing):
        if timing.cycle_time == at_least:
            return True
        chain = timing.critical
    else:
        chain = timing.chain + (timing.needs or ())
    loads = {load for each in free for load in each}
    return not any(
        link.kind == "work" and timing.plan.move_of(link.before) in loads for link in chain
    )
