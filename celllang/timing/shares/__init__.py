"""The best timing of a plan that leaves shares or operations to be chosen.

That is a linear or mixed-integer programme, which cvxpy solves (`programme`). A few shares are
settled sooner, and with no tolerance, by cutting planes in fractions (`cuts`), as a proof needs.
"""

from fractions import Fraction
from itertools import islice

from celllang.model.cell import Cell, TimePart
from celllang.model.jobs import ZERO
from celllang.model.plan import MoveOrder, Plan, as_plan
from celllang.timing.constraints import constraints
from celllang.timing.cycle import Clash, Timing, time_constraints
from celllang.timing.shares.cuts import ever_shorter_timings
from celllang.timing.shares.open_jobs import (
    ADVICE,
    TOO_FINE,
    UndecidedError,
    evenly_filled,
    is_free,
    open_parts,
)

__all__ = ["UndecidedError", "best_timing", "ever_shorter_timings", "free_parts"]

_TIME_LIMIT = 30.0
_FEW_SHARES, _FEW_MOVES, _MOST_CUTS = 12, 200, 300
_MOST_MOVES = 30_000  # a larger programme takes gigabytes, and is seldom solved in time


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
    parts = open_parts(cell, plan)
    moves = evenly_filled(cell, plan.moves, parts)
    even = _timed(cell, plan.with_moves(moves), at_least)
    free = [loads for loads in parts if is_free(cell, plan.moves, loads)]
    if not free or _no_choice_helps(even, free, at_least):
        return even
    free_loads = {load for loads in free for load in loads}
    plan = plan.with_moves(
        [plan.moves[at] if at in free_loads else m for at, m in enumerate(moves)]
    )

    are_shares = all(isinstance(cell.parts[moves[load].part], TimePart) for load in free_loads)
    if are_shares and len(free_loads) <= _FEW_SHARES and len(moves) <= _FEW_MOVES:
        below = even.cycle_time if isinstance(even, Timing) else None
        rounds = list(islice(ever_shorter_timings(cell, plan, below, at_least), _MOST_CUTS))
        if len(rounds) < _MOST_CUTS:
            return next(filter(None, reversed(rounds)), even)
    if len(moves) > _MOST_MOVES:
        raise UndecidedError.saying(
            f"shares are chosen for at most {_MOST_MOVES:,} moves; {ADVICE}"
        )

    from celllang.timing.shares.programme import best_choices  # cvxpy takes seconds to import

    chosen = best_choices(cell, plan, free, at_least, time_limit)
    if chosen is None and isinstance(even, Clash):
        return even
    best = chosen and _timed(cell, plan.with_moves(chosen), at_least)
    if not isinstance(best, Timing):
        raise UndecidedError.saying(TOO_FINE)
    return even if isinstance(even, Timing) and even.cycle_time <= best.cycle_time else best


def free_parts(cell: Cell, plan: Plan | MoveOrder) -> list[list[int]]:
    """The loads of each part that can be completed in more than one way."""
    plan = as_plan(plan)
    return [loads for loads in open_parts(cell, plan) if is_free(cell, plan.moves, loads)]


def _timed(cell: Cell, plan: Plan, at_least: Fraction) -> Timing | Clash:
    return time_constraints(plan, constraints(cell, plan), at_least)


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
