"""A first cycle, found quickly and without any heavy library."""

from itertools import islice

from celllang.model.cell import INPUT, Cell, Part, TimePart
from celllang.model.features import CLASSIC
from celllang.model.plan import MoveOrder, PlannedMove
from celllang.model.support import supports
from celllang.solvers.classic import thesis
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.ways import Visit, moves_of, visit_lists

# A part with more dead ends than this has no easy way through.
MOST_TRIES = 5000


@supports(CLASSIC, "the classic first cycles")
def offer_first_cycles(ledger: Ledger) -> None:
    """The thesis's heuristics where they apply, or else one part in the cell at a time."""
    if thesis.covers(ledger.cell):
        thesis.run_lpt(ledger.within(ledger.seconds_left / 2))
        if not ledger.is_over:
            thesis.run_stage1(ledger.within(ledger.seconds_left / 5))
    if ledger.best is None and (plan := one_at_a_time(ledger.cell)):
        ledger.offer(plan * ledger.cell.min_sets)


def best_plan(ledger: Ledger, sets: int) -> MoveOrder | None:
    """The best known cycle of `sets` sets, which may be a shorter one repeated."""
    known = [
        (timing.cycle_time / count, -count, timing.plan.moves)
        for count, timing in list(ledger.best_of.items())
        if sets % count == 0
    ]
    plan = min(known)[2] if known else one_at_a_time(ledger.cell)
    if plan is None:
        return None
    parts = sum(move.source == INPUT for move in plan)
    return [*plan] * (sets * ledger.cell.parts_per_set // parts)


def one_at_a_time(cell: Cell) -> list[PlannedMove] | None:
    """One set, in which the robot stays with each part from input to output."""
    if cell.empty[cell.output][INPUT] is None:
        return None
    plan: list[PlannedMove] = []
    for index, part in enumerate(cell.parts):
        if part.count:
            tried = filter(None, islice(visit_lists(cell, part), MOST_TRIES))
            way = next(filter(None, (_with_work(cell, part, way) for way in tried)), None)
            if way is None:
                return None
            plan += moves_of(cell, index, way) * part.count
    return plan


def _with_work(cell: Cell, part: Part, way: list[Visit]) -> list[Visit] | None:
    """None if the robot may not wait for it. A split part does all its work on one machine."""
    targets = [*(visit.machine for visit in way[1:]), cell.output]
    may_wait = [cell.wait[visit.machine][to] for visit, to in zip(way, targets, strict=True)]
    if isinstance(part, TimePart) and len(way) > 1:
        busy = may_wait.index(True) if any(may_wait) else 0
        way = [visit._replace(work=part.time * (at == busy)) for at, visit in enumerate(way)]
    fits = all(allowed or not visit.work for visit, allowed in zip(way, may_wait, strict=True))
    return way if fits else None
