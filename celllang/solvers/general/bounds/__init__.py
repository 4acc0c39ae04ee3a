"""Lower bounds for any cell, in exact arithmetic and pure Python."""

from celllang.model.features import GENERAL
from celllang.model.support import supports
from celllang.solvers.general.bounds.demand import Demand
from celllang.solvers.general.bounds.work import Work
from celllang.solvers.runtime.ledger import Ledger

MOST_PACKED_SET_COUNTS = 16


@supports(GENERAL, "the work bounds")
def raise_bounds(ledger: Ledger) -> None:
    cell, ticks = ledger.cell, ledger.ticks
    demand = Demand(cell, ticks)
    if not all(journeys.arcs for journeys in demand.journeys.values()):
        return  # There is no cycle, and `obstacles` says why.
    work = Work(cell, ticks, demand)
    if cell.is_batch:
        ledger.raise_bound(ticks.time(demand.margins(ticks)[2]))
    else:
        ledger.raise_rate_bound(ticks.time(work.rate()))
    set_counts = ledger.open_set_counts[:MOST_PACKED_SET_COUNTS]
    for sets in set_counts:
        ledger.raise_bound(ticks.time(work.least_time(sets, 1 / len(set_counts))) / sets, sets)
