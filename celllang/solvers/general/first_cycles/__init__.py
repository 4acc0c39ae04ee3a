"""First cycles and batches for any cell, built by rule, without any heavy library."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf

from celllang.model.features import GENERAL, Feature
from celllang.model.plan import Plan
from celllang.model.support import supports
from celllang.solvers.general.first_cycles.dealing import Deal, deal, entry_orders
from celllang.solvers.general.first_cycles.dispatching import Dispatcher
from celllang.solvers.general.first_cycles.displacing import displacing_plan
from celllang.solvers.general.first_cycles.inserting import emptying_plan, periodic_plans
from celllang.solvers.general.stops import Stops
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.ways import fewest_moves
from celllang.timing.pools import ImpossiblePlanError

WIDER = 24

# Sizes, in moves.
ALWAYS_TRIED = 200  # even when the time is up
MOST_FOR_PERIODS = 80
MOST_FOR_EVERY_RULE = 5000
MOST_OVER_ALL_SETS = 5000


@supports(GENERAL, "the first cycles")
def offer_first_cycles(ledger: Ledger) -> None:
    """For the fewest sets that are still open, and for more as long as that stays quick."""
    cell = ledger.cell
    if cell.is_batch and ledger.best_of and fewest_moves(cell) > MOST_FOR_EVERY_RULE:
        return
    stops = Stops(cell, ledger.ticks)
    moves_per_set, spent = fewest_moves(cell) // cell.min_sets, 0
    for index, part in enumerate(cell.parts):
        if _is_done(ledger) or (part.count and not stops.entry(index).onward):
            return
    for sets in ledger.open_set_counts:
        for plan in _plans(ledger, stops, sets, moves_per_set * sets):
            with suppress(ImpossiblePlanError):
                if plan:
                    ledger.offer(plan)
            if _is_done(ledger) or sets not in ledger.open_set_counts:
                break
        spent += moves_per_set * sets
        if _is_done(ledger) or spent > MOST_OVER_ALL_SETS:
            return


def _is_done(ledger: Ledger) -> bool:
    if not ledger.is_over:
        return False
    is_small = len(ledger.cell.parts) <= ALWAYS_TRIED and fewest_moves(ledger.cell) <= ALWAYS_TRIED
    return bool(ledger.best_of) or not ledger.open_set_counts or not is_small


def _plans(ledger: Ledger, stops: Stops, sets: int, moves: int) -> Iterator[Plan | None]:
    cell, features = ledger.cell, ledger.cell.features

    def is_over() -> bool:
        return _is_done(ledger)

    def best() -> float:
        return stops.span(ledger.best_of[sets].cycle_time) if sets in ledger.best_of else inf

    deals: list[tuple[list[int], Deal]] = []
    for parts in entry_orders(cell, sets):
        deals.append((parts, dealt := deal(stops, parts)))
        if Feature.GRIPPERS in features:
            yield displacing_plan(cell, dealt, swaps=True)
        if moves <= MOST_FOR_EVERY_RULE or Feature.GRIPPERS not in features or best() == inf:
            yield displacing_plan(cell, dealt, swaps=False)
    for parts, dealt in deals:
        if moves > MOST_FOR_EVERY_RULE and best() < inf:
            return
        if features & {Feature.WINDOWS, Feature.TRACK}:
            yield emptying_plan(stops, dealt, is_over)
            if moves <= MOST_FOR_PERIODS and not cell.is_batch:
                yield from periodic_plans(stops, dealt, best, is_over)
        dispatcher = Dispatcher(stops, parts, dealt.room, crowd=sum(dealt.room))
        yield dispatcher.plan(is_over, insists=best() == inf)
    for crowd in (2, 1):
        if best() == inf:
            yield Dispatcher(stops, parts, dealt.room, crowd).plan(is_over)
    if best() == inf:
        wider = Stops(cell, ledger.ticks, breadth=WIDER)
        yield Dispatcher(wider, parts, dealt.room, sum(dealt.room), roundabout=True).plan(is_over)
