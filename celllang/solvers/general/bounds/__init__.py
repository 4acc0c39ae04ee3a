"""Lower bounds for any cell, in exact arithmetic and pure Python."""

from celllang.model.features import GENERAL, Feature
from celllang.model.support import supports
from celllang.solvers.general.bounds.work import work_of
from celllang.solvers.runtime.ledger import Ledger

MOST_PACKED_SET_COUNTS = 16


@supports(GENERAL, "the work bounds")
def raise_bounds(ledger: Ledger) -> None:
    cell, ticks = ledger.cell, ledger.ticks
    if not (work := ledger.studied(work_of)):
        return  # There is no cycle, and `obstacles` says why.
    if cell.is_batch:
        ledger.raise_bound(ticks.time(work.demand.margins(ticks)[2]))
    else:
        ledger.raise_rate_bound(ticks.time(work.rate()))
    set_counts = ledger.open_set_counts[:MOST_PACKED_SET_COUNTS]
    for sets in set_counts:
        ledger.raise_bound(ticks.time(work.least_time(sets, 1 / len(set_counts))) / sets, sets)


@supports(GENERAL, "the batch bound")
def raise_batch_bound(ledger: Ledger, cycles: Ledger) -> None:
    """From the rate of the same cell, if the batch is whole sets of it.

    A batch is a cycle, once a pause long enough for any trip, swap or set-up is added to it.
    """
    cell, mix = ledger.cell, cycles.cell
    sets = cell.parts_per_set // mix.parts_per_set
    trips = [trip for row in cell.empty for trip in row if trip is not None]
    may_return = len(trips) == len(cell.stations) ** 2 and Feature.NO_WAIT not in cell.features
    if may_return and cell.mps == {name: sets * count for name, count in mix.mps.items()}:
        setups = (t for s in cell.stations for t in (s.setup + s.clean, *s.changeovers.values()))
        pause = max(*trips, *setups, *(robot.swap for robot in cell.robots))
        ledger.raise_bound(sets * cycles.rate_bound - pause)
