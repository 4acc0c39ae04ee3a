"""A timed plan as a solution of the MILP."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from pyscipopt import Model, Variable

from celllang.model.cell import INPUT, OperationsPart, RoutePart
from celllang.model.plan import Plan, PlannedMove, journeys
from celllang.solvers.classic.milp.clock import ProvingClock
from celllang.solvers.classic.milp.network import Arc, Network, Node
from celllang.solvers.classic.milp.variables import Variables
from celllang.timing.cycle import Timing

Values = Iterator[tuple[Variable, float]]


def warm_start(model: Model, v: Variables, clock: ProvingClock, timing: Timing) -> bool:
    """Give SCIP the cycle to start from. False if the model has no room for it."""
    solution = model.createSol()
    for variable, value in _values(v, clock, _from_first_part(v.network, timing)):
        model.setSolVal(solution, variable, value)
    # SCIP would store an infeasible start without a word.
    if not model.checkSol(solution, printreason=False, original=True):
        model.freeSol(solution)
        return False
    return bool(model.addSol(solution))


def _from_first_part(net: Network, timing: Timing) -> Timing:
    """The same cycle, begun where the MILP begins."""
    plan, cycle_time, starts = timing.plan.moves, timing.cycle_time, timing.starts
    part = net.cell.part_index[net.first.part]
    at = next(i for i, move in enumerate(plan) if move.source == INPUT and move.part == part)
    later = [*starts[at:], *(start + cycle_time for start in starts[:at])]
    turned = Plan.of_moves([*plan[at:], *plan[:at]])
    return Timing(turned, cycle_time, tuple(t - later[0] for t in later), ())


def _values(v: Variables, clock: ProvingClock, timing: Timing) -> Values:
    net = v.network
    carries, turns = _carries(net, timing)
    tour = [node for carry in carries for node in carry]
    arcs = list(pairwise([*tour, net.first]))
    time: dict[Node, Fraction] = {}
    for carry, start in zip(carries, timing.starts, strict=True):
        time[carry[0]], time[carry[1]] = start, start + net.costs[carry]
    idle = {
        pick: (timing.cycle_time if pick is net.first else time[pick])
        - (time[place] + net.costs[place, pick])
        for place, pick in arcs[1::2]
    }
    rank = {node: place for place, node in enumerate(tour)}

    yield v.cycle_time, clock.exactly(timing.cycle_time)
    yield from ((v.arc[arc], 1) for arc in arcs)
    yield from ((v.time[node], clock.exactly(time[node])) for node in tour)
    yield from ((v.idle[pick], clock.exactly(idle[pick])) for pick in idle)
    yield from ((v.turn[load], turn) for load, turn in turns.items() if load in v.turn)
    yield from ((v.rank[node], rank[node]) for node in tour if v.rank)
    for load, unload, _ in net.visits:
        if load not in rank:
            continue
        wraps = rank[unload] < rank[load]
        yield v.visited[load], 1
        yield v.wraps[load], wraps
        yield v.stay[load], clock.exactly(time[unload] - time[load] + wraps * timing.cycle_time)
        yield from _work(v, load, timing.plan.moves[rank[load] // 2])
        for arc in (arcs + arcs)[rank[load] : rank[unload] + wraps * len(arcs)]:
            if (load.at, arc) in v.holds:
                yield v.holds[load.at, arc], 1
            if (load, arc) in v.during:
                yield v.during[load, arc], 1
            if (load, arc[1]) in v.idle_during:
                yield v.idle_during[load, arc[1]], clock.exactly(idle[arc[1]])


def _carries(net: Network, timing: Timing) -> tuple[list[Arc], dict[Node, int]]:
    """The arc of each move of the plan, and how many stays of its part precede each load."""
    by_name = {(journey.entry.part, journey.entry.number): journey for journey in net.journeys}
    entered: Counter[str] = Counter()
    carries: dict[int, Arc] = {}
    turns = {}
    for positions in journeys(timing.plan.moves):
        part = net.cell.parts[timing.plan.moves[positions[0]].part]
        entered[part.name] += 1
        journey = by_name[part.name, entered[part.name]]
        visits = {(visit.load.at, visit.load.step): visit for visit in journey.visits}
        pick = journey.entry
        for turn, position in enumerate(positions[:-1]):
            step = turn + 1 if isinstance(part, RoutePart) else None
            visit = visits[timing.plan.moves[position].target, step]
            carries[position], turns[visit.load], pick = (pick, visit.load), turn, visit.unload
        carries[positions[-1]] = (pick, journey.exit)
    return [carries[position] for position in sorted(carries)], turns


def _work(v: Variables, load: Node, move: PlannedMove) -> Values:
    part, step = v.network.cell.parts[move.part], v.network.cell.split_step
    if isinstance(part, OperationsPart):
        done = range(len(part.operations)) if move.operations is None else move.operations
        yield from ((v.does[load, part.operations[index].name], 1) for index in done)
    elif not isinstance(part, RoutePart):
        work = part.time if move.work is None else move.work
        if load in v.share:
            # All of a part that takes no time is said to be done on its first machine.
            yield v.share[load], float(work / part.time) if part.time else move.source == INPUT
        if load in v.steps and step:
            yield v.steps[load], work // step
        if load in v.rest and step:
            yield v.rest[load], bool(work % step)
