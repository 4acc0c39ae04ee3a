"""Two machines: the shortest cycle, with a proof, from a flow between states."""

from collections.abc import Callable
from fractions import Fraction
from math import inf
from random import Random

from celllang.model.cell import INPUT, Cell, TimePart
from celllang.model.features import Feature
from celllang.model.plan import MoveOrder
from celllang.model.support import is_supported, supports
from celllang.solvers.classic.two_machines.openings import (
    Opening,
    odd_cycle_bound,
    openings,
    splitting_bound,
    splitting_openings,
)
from celllang.solvers.classic.two_machines.pair import SIDES, UNLOAD, Pair
from celllang.solvers.classic.two_machines.weave import weave, weave_with_a_split
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task

__all__ = ["covers", "covers_splitting", "run_flow", "splitting_flow"]

MOST_WOVEN_SET_COUNTS = 8
FEW_PARTS = 50  # with more, a failure to weave is not for want of sets
MANY_PARTS, LONG = 1000, 3  # with more, a try is worth its time only at so many reloads a part
WEAVING_ROUNDS = 8
NEAR = 1.01  # weaving goes on only while the best cycle is within this factor of the bound


def covers(cell: Cell) -> bool:
    return len(cell.machines) == len(SIDES) and is_supported(run_flow, cell)


def covers_splitting(cell: Cell) -> bool:
    """Two like machines, and no carry that is quicker by way of the other machine.

    A transfer then gains nothing unless a part has just left its target, and one enters its source.
    """
    if len(cell.machines) != len(SIDES) or not is_supported(splitting_flow, cell):
        return False
    carry = [[inf if cost is None else cost for cost in row] for row in cell.carry]
    return (
        Feature.SPLIT in cell.features
        and cell.stations[1].speed == cell.stations[2].speed
        and all(isinstance(p, TimePart) and len(p.machines) > 1 for p in cell.parts if p.count)
        and all(
            carry[INPUT][b] <= carry[INPUT][a] + carry[a][b]
            and carry[a][cell.output] <= carry[a][b] + carry[b][cell.output]
            for a, b in ((1, 2), (2, 1))
        )
    )


@supports({Feature.NO_WAIT}, "the flow of two machines")
def run_flow(ledger: Ledger) -> None:
    """Offer cycles and raise bounds. It may end before the ledger is over, with nothing to add."""
    if ledger.is_over or not covers(ledger.cell):
        return
    pair = Pair(ledger)
    if pair.serial_length == inf:
        return  # Some part cannot cross the cell.
    ledger.announce("pairing loads")
    _offer_serial(pair)
    if not all(pair.able):
        ledger.raise_rate_bound(pair.per_set(pair.serial_length, 1))
        return
    for sets in ledger.open_set_counts[:MOST_WOVEN_SET_COUNTS]:
        ledger.raise_bound(pair.per_set(odd_cycle_bound(pair, sets), sets), sets)
        if not _offer_woven(pair, sets, weave, openings(pair, sets)):
            break
    _solve_flow(pair, ledger.raise_bound)


@supports({Feature.SPLIT}, "the flow of two machines")
def splitting_flow(ledger: Ledger, whole: Ledger) -> Task:
    """Settle the cycles that split a part. `whole` has the books of those that split none.

    It keeps its core until the flow is solved.
    """
    if ledger.is_over or not covers_splitting(ledger.cell):
        return
    pair, bounds = Pair(ledger), dict.fromkeys(ledger.cell.set_counts, Fraction(0))
    if pair.serial_length == inf or not all(pair.able):
        return

    def publish(per_set: Fraction, sets: int) -> None:
        bounds[sets] = max(per_set, bounds[sets])
        ledger.raise_bound(min(per_set, whole.bound_of(sets)), sets)

    for sets in ledger.open_set_counts[:MOST_WOVEN_SET_COUNTS]:
        publish(pair.per_set(splitting_bound(pair, sets), sets), sets)
        if not _offer_woven(pair, sets, weave_with_a_split, splitting_openings(pair)):
            break
    if any(bounds[sets] < (ledger.best or inf) for sets in ledger.open_set_counts):
        _solve_flow(pair, publish)
    while True:
        is_last = whole.is_over
        for sets in ledger.open_set_counts:
            publish(bounds[sets], sets)
        if is_last:
            return
        yield False


def _solve_flow(pair: Pair, publish: Callable[[Fraction, int], None]) -> None:
    if not pair.ledger.is_over:
        # NumPy and HiGHS take longer to load than most cells with long parts take to solve.
        from celllang.solvers.classic.two_machines.tree import branch_and_price

        pair.ledger.announce("solving the flow")
        branch_and_price(pair, publish)


def _offer_serial(pair: Pair) -> None:
    sets = pair.ledger.cell.min_sets
    if pair.serial_length * sets < pair.to_beat(sets):
        calls = []
        for kind, count in enumerate(pair.counts):
            side = int(pair.size(kind, 1) < pair.size(kind, 0))
            calls += [(side, kind), (side, UNLOAD)] * (count * sets)
        if plan := pair.plan(calls):
            pair.ledger.offer(plan)


def _offer_woven(
    pair: Pair, sets: int, weaver: Callable[..., MoveOrder | None], starts: list[Opening]
) -> bool:
    """Whether it is worth going on to more sets."""
    ledger = pair.ledger
    draw, parts = Random(ledger.seed), ledger.cell.parts_per_set
    if sets * parts > MANY_PARTS and pair.serial_length < LONG * parts * min(pair.reload):
        return False
    for _ in range(WEAVING_ROUNDS):
        for opening in starts:
            if ledger.is_over or pair.to_beat(sets) <= pair.proved(sets):
                return True
            if plan := weaver(pair, sets, opening, draw):
                ledger.offer(plan)
        if pair.to_beat(sets) > NEAR * pair.proved(sets):
            return sets * ledger.cell.parts_per_set <= FEW_PARTS
    return True
