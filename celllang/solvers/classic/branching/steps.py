"""The choices that extend the start of a cycle.

Which part a load brings in matters only once it is unloaded. So where there are many kinds, a part
enters *unnamed*, and the step that unloads it says which it was. Starts that differ only in what
their machines hold are then one start. A part that stays over the cycle's end is named by a step
with no move. Windows and shares have to be known from the load on, and rule this out.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from celllang.model.cell import INPUT, RoutePart, TimePart
from celllang.model.features import Feature
from celllang.solvers.classic.branching.network import Model
from celllang.solvers.classic.branching.workload import Workload
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.runtime.compiling import Row, Table
from celllang.solvers.ways import has_deadlines

FEWEST_KINDS_UNNAMED = 4
MOST_MOVES_UNNAMED = 1000  # There is a step for each entry and each move that can follow it.

FIRST, END = range(2)  # the columns of a span of steps


class Steps(NamedTuple):
    has_deadlines: int
    enters_unnamed: int
    # By step.
    move: Row  # NONE for a step that only names; any entry to that machine for an unnamed load
    entry: Row  # the move by which the part came in, if this step names it; else NONE
    # Spans of steps.
    opening: Row  # those with which a cycle begins
    from_outlet: Table
    from_station: Table  # of all outlets at a machine; at the input, the loads
    from_unnamed: Table  # by machine, with the shortest stays first
    # By entry move: that of the next longer part which could trade places with it, or NONE.
    longer: Row


def steps_for(model: Model, work: Workload, climbs: bool) -> Steps:
    net, cell, stations = model.network, model.cell, range(model.network.machines + 1)
    # Under a low ceiling, parts that are named at once show sooner which packings are left.
    packs = climbs and all(isinstance(kind.part, TimePart) for kind in model.kinds)
    enters_unnamed = (
        not packs
        and len(model.kinds) >= FEWEST_KINDS_UNNAMED
        and len(model.visits) <= MOST_MOVES_UNNAMED
        and not has_deadlines(cell)
        and Feature.SPLIT not in cell.features
    )
    steps: list[tuple[int, int]] = []

    def span(more: Iterable[tuple[int, int]]) -> Row:
        first = len(steps)
        steps.extend(more)
        return [first, len(steps)]

    from_outlet: Table = [[] for _ in model.outlets]
    from_station = []
    for station in stations:
        first = len(steps)
        for index, outlet in enumerate(model.outlets):
            if outlet.station == station:
                from_outlet[index] = span((move, NONE) for move in model.moves_of(index))
        from_station.append([first, len(steps)])
    entries: Table = [[] for _ in stations]
    if enters_unnamed:
        for entry in sorted(range(net.first_move[len(model.kinds)]), key=net.least.__getitem__):
            entries[net.target[entry]].append(entry)
        from_station[INPUT] = span((into[0], NONE) for into in entries if into)
    from_unnamed = [
        span((move, e) for e in into for move in (*model.moves_of(net.next_outlet[e]), NONE))
        for into in entries
    ]
    opening = span((move, NONE) for move in _opening_moves(model, work, enters_unnamed))
    return Steps(
        has_deadlines=int(has_deadlines(cell)),
        enters_unnamed=int(enters_unnamed),
        move=[move for move, _ in steps],
        entry=[entry for _, entry in steps],
        opening=opening,
        from_outlet=from_outlet,
        from_station=from_station,
        from_unnamed=from_unnamed,
        longer=_longer_entries(model, entries),
    )


def _opening_moves(model: Model, work: Workload, enters_unnamed: bool) -> Row:
    """The moves of one task, with which any cycle can be turned to begin.

    A rare and long one leaves the fewest cycles. Late in a route, the parts ahead of it are
    finished and those behind it may be unnamed, which leaves the fewest cells to begin with.
    They all have one source, so that the trip which closes the cycle is the same for every prefix.
    """
    net = model.network
    kind = min(
        range(len(model.kinds)),
        key=lambda kind: (len(model.kinds[kind].copies), work.task[net.first_move[kind]]),
    )
    part = model.kinds[kind].part
    route = part.steps if isinstance(part, RoutePart) and enters_unnamed else ()
    if len(route) < 3 or len(route[-3]) > 1:
        return list(model.moves_of(kind))
    return [
        move
        for move, visit in enumerate(model.visits)
        if visit and (model.outlets[net.outlet[move]].kind, visit.step) == (kind, len(route) - 2)
    ]


def _longer_entries(model: Model, entries: Table) -> Row:
    """Whole parts that may use the same machines differ in nothing but their time."""
    longer = [NONE] * len(model.visits)
    for into in entries:
        last: dict[tuple[int, ...], int] = defaultdict(lambda: NONE)
        for entry in reversed(into):
            if isinstance(part := model.kinds[model.network.outlet[entry]].part, TimePart):
                longer[entry], last[part.machines] = last[part.machines], entry
    return longer
