"""Two machines and whole parts: the shortest cycle, with a proof, from a flow between states."""

from math import inf
from random import Random

from celllang.model.cell import Cell, TimePart
from celllang.solvers.classic.two_machines.pair import SIDES, UNLOAD, Pair
from celllang.solvers.classic.two_machines.weave import odd_cycle_bound, openings, weave
from celllang.solvers.runtime.ledger import Ledger

__all__ = ["covers", "run_flow"]

MOST_WOVEN_SET_COUNTS = 8
FEW_PARTS = 50  # with more, a failure to weave is not for want of sets
WEAVING_ROUNDS = 8
NEAR = 1.01  # weaving goes on only while the best cycle is within this factor of the bound


def covers(cell: Cell) -> bool:
    return len(cell.machines) == len(SIDES) and all(
        isinstance(part, TimePart) and (cell.split == "none" or len(part.machines) == 1)
        for part in cell.parts
        if part.count
    )


def run_flow(ledger: Ledger) -> None:
    """Offer cycles and raise bounds. It may end before the ledger is over, with nothing to add."""
    if ledger.is_over:
        return
    pair = Pair(ledger)
    if pair.serial_length == inf:
        return  # Some part cannot cross the cell.
    ledger.announce("pairing loads")
    _offer_serial(pair)
    if not all(pair.able):
        ledger.raise_bound(pair.per_set(pair.serial_length, 1))
        return
    for sets in ledger.open_set_counts[:MOST_WOVEN_SET_COUNTS]:
        ledger.raise_bound(pair.per_set(odd_cycle_bound(pair, sets), sets), sets)
        if not _offer_woven(pair, sets) and sets * ledger.cell.parts_per_set > FEW_PARTS:
            break
    if not ledger.is_over:
        # NumPy and HiGHS take longer to load than most cells with long parts take to solve.
        from celllang.solvers.classic.two_machines.tree import branch_and_price

        ledger.announce("solving the flow")
        branch_and_price(pair)


def _offer_serial(pair: Pair) -> None:
    sets = pair.ledger.cell.min_sets
    if pair.serial_length * sets < pair.to_beat(sets):
        calls = []
        for kind, count in enumerate(pair.counts):
            side = int(pair.size(kind, 1) < pair.size(kind, 0))
            calls += [(side, kind), (side, UNLOAD)] * (count * sets)
        pair.ledger.offer(pair.plan(calls))


def _offer_woven(pair: Pair, sets: int) -> bool:
    """Whether the best cycle is now near the bound of `sets` sets."""
    ledger = pair.ledger
    draw = Random(ledger.seed)
    for _ in range(WEAVING_ROUNDS):
        for opening in openings(pair, sets):
            if ledger.is_over or pair.to_beat(sets) <= pair.proved(sets):
                return True
            if calls := weave(pair, sets, opening, draw):
                ledger.offer(pair.plan(calls))
        if pair.to_beat(sets) > NEAR * pair.proved(sets):
            return False
    return True
