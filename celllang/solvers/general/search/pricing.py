"""The cycle time of an order, and by how much it breaks its deadlines."""

from celllang.solvers.general.search.arcs import Pricer, list_arcs
from celllang.solvers.general.search.ordering import Usher
from celllang.solvers.general.search.tables import NONE, Draft, Layout
from celllang.solvers.runtime.compiling import kernel

NOISE = 1e-8  # in the layout's unit
MOST_SWEEPS = 200


@kernel
def price(
    layout: Layout,
    draft: Draft,
    usher: Usher,
    pricer: Pricer,
    weight: float,
    limit: float,
    aim: float,
) -> bool:
    """Fill in the cycle time and the excess, unless with that `weight` they pass `limit`. A cycle
    time below `aim` counts as that.

    A loop of arcs that is too long raises the cycle time to its ratio. Where no longer cycle would
    help, or it would pass the aim, a deadline or a stay on the loop gives way.
    """
    list_arcs(layout, draft, usher, pricer)
    arcs, noise, cycle_time = pricer.arcs, NOISE * layout.unit, 0.0
    for robot in range(len(pricer.busy)):
        cycle_time = max(cycle_time, pricer.busy[robot])
    is_fresh = True
    for _ in range(MOST_SWEEPS):
        if max(cycle_time, aim) + weight * draft.excess[0] > limit:
            return False
        if is_fresh:
            for rank in range(draft.size[0]):
                action = draft.order[rank]
                pricer.time[action] = draft.lap[action] * cycle_time
                pricer.pushed_by[action] = NONE
        if not _sweep(pricer, cycle_time, noise):
            draft.cycle_time[0] = cycle_time
            return True
        event = _event_on_a_loop(draft, pricer)
        is_fresh = event != NONE
        if is_fresh:
            length, laps, softest = _loop_through(pricer, event)
            if laps > 0 and not (aim and length > laps * aim and arcs.give[softest]):
                cycle_time = length / laps
            elif laps > 0 and cycle_time < aim:
                cycle_time = aim
            elif arcs.give[softest]:
                excess = min(length - laps * cycle_time, arcs.give[softest])
                arcs.length[softest] -= excess
                arcs.give[softest] -= excess
                draft.excess[0] += excess
            else:
                return False
    return False


@kernel
def _loop_through(pricer: Pricer, first: int) -> tuple[float, int, int]:
    """Its length, its laps, and the arc on it that can give most."""
    arcs, event = pricer.arcs, first
    length, laps, softest = 0.0, 0, pricer.pushed_by[first]
    while True:
        arc = pricer.pushed_by[event]
        length, laps, event = length + arcs.length[arc], laps + arcs.laps[arc], arcs.tail[arc]
        if arcs.give[arc] > arcs.give[softest]:
            softest = arc
        if event == first:
            return length, laps, softest


@kernel
def _sweep(pricer: Pricer, cycle_time: float, noise: float) -> bool:
    """One round of Bellman-Ford. Whether any event was pushed."""
    arcs, time, pushed = pricer.arcs, pricer.time, False
    rows = len(arcs.tail)
    for first, end in ((0, arcs.forward[0]), (rows - arcs.deadlines[0], rows)):
        for arc in range(first, end):
            due = time[arcs.tail[arc]] + arcs.length[arc] - arcs.laps[arc] * cycle_time
            if due > time[arcs.head[arc]] + noise:
                time[arcs.head[arc]], pricer.pushed_by[arcs.head[arc]], pushed = due, arc, True
    return pushed


@kernel
def _event_on_a_loop(draft: Draft, pricer: Pricer) -> int:
    walk = pricer.walk
    for rank in range(draft.size[0]):
        walk[draft.order[rank]] = NONE
    for rank in range(draft.size[0] - 1, -1, -1):
        event = draft.order[rank]
        while walk[event] == NONE and pricer.pushed_by[event] != NONE:
            walk[event] = rank
            event = pricer.arcs.tail[pricer.pushed_by[event]]
        if walk[event] == rank:
            return event
    return NONE
