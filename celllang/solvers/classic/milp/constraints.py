"""The rules of a cycle. Numbers in brackets are the equations of the thesis.

Each rule yields rows: what the row is about, and its inequality.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise, permutations

from pyscipopt import quicksum
from pyscipopt.scip import ExprCons

from celllang.model.cell import OperationsPart
from celllang.solvers.classic.milp.network import Network, Node
from celllang.solvers.classic.milp.variables import Variables

Inequalities = Iterator[tuple[str, ExprCons]]
Rule = Callable[[Network, Variables], Inequalities]


def no_dead_end(net: Network, v: Variables) -> Inequalities:
    """(4.2 to 4.5) One arc in and one out at every node, but for those of a stay not made."""
    stays = {node: v.visited[x.load] for x in net.visits for node in (x.load, x.unload)}
    for node in net.nodes:
        visited = stays.get(node, 1)
        yield f"{node.label}.in", v.used(net.entering[node]) == visited
        yield f"{node.label}.out", v.used(net.leaving[node]) == visited


def no_part_going_round(net: Network, v: Variables) -> Inequalities:
    """Carries between machines form no loop beside the part's way from input to output."""
    for journey in net.journeys:
        visits = [visit for visit in journey.visits if visit.load in v.turn]
        for one, other in permutations(visits, 2):
            if (carry := (one.unload, other.load)) in v.arc:
                gain = v.turn[other.load] - v.turn[one.load]
                yield about(*carry), gain >= 1 - len(visits) * (1 - v.arc[carry])


def no_late_start(net: Network, v: Variables) -> Inequalities:
    """(4.6) The cycle begins as the first part is picked from the input."""
    yield net.first.label, v.time[net.first] == 0


def no_time_unvisited(net: Network, v: Variables) -> Inequalities:
    """A stay that is not made has the time 0, so that no constraint is met by a stray value."""
    for load, unload, _ in net.visits:
        for node in (load, unload):
            yield node.label, v.time[node] <= v.horizon * v.visited[load]


def no_haste(net: Network, v: Variables) -> Inequalities:
    """(4.7, 4.18) An arc takes its cost, and the last one ends with the cycle."""
    arrival = {
        node: (v.cycle_time if node is net.first else v.time[node]) - v.idle.get(node, 0)
        for node in net.nodes
    }
    for pick in net.picks:
        yield pick.label, arrival[pick] >= 0
    for arc, taken in v.arc.items():
        passed = arrival[arc[1]] - v.time[arc[0]]
        yield about(*arc), passed >= v.cost(arc) * taken - v.horizon * (1 - taken)


def no_time_unaccounted(net: Network, v: Variables) -> Inequalities:
    """The robot moves or idles all the cycle, so no arc takes longer than its cost either."""
    moving = quicksum(v.cost(arc) * taken for arc, taken in v.arc.items())
    yield "robot", moving + quicksum(v.idle.values()) == v.cycle_time


def no_forbidden_wait(net: Network, v: Variables) -> Inequalities:
    """(Table 4.4) The robot idles only before a carry that the wait table allows."""
    for pick, idle in v.idle.items():
        allowed = (arc for arc in net.leaving[pick] if net.cell.wait[pick.at][arc[1].at])
        yield pick.label, idle <= v.horizon * v.used(allowed)


def no_instant_subtour(net: Network, v: Variables) -> Inequalities:
    """Where a carry can take no time, ranks keep the order that times cannot."""
    if not v.rank:
        return
    size = len(net.nodes) + 1
    for (one, other), taken in v.arc.items():
        if other is not net.first:
            yield about(one, other), v.rank[other] - v.rank[one] >= 1 - size * (1 - taken)
    for load, unload, _ in net.visits:
        yield load.label, v.rank[unload] - v.rank[load] >= v.visited[load] - size * v.wraps[load]


def no_double_load(net: Network, v: Variables) -> Inequalities:
    """(4.14 to 4.17) "Loaded" flows along the tour, from a machine's load to its next unload."""
    for (machine, arc), holds in v.holds.items():
        yield f"{net.names.stations[machine]}.{about(*arc)}", holds <= v.arc[arc]
    for machine in net.visits_to:
        for node in net.nodes:
            if node.at != machine:
                before = quicksum(v.loaded(machine, arc) for arc in net.entering[node])
                after = quicksum(v.loaded(machine, arc) for arc in net.leaving[node])
                yield f"{net.names.stations[machine]}.{node.label}", before == after


def no_false_wrap(net: Network, v: Variables) -> Inequalities:
    """(4.12) One stay wraps on a machine that is loaded as the cycle begins, and none elsewhere."""
    for machine, visits in net.visits_to.items():
        loaded = quicksum(v.loaded(machine, arc) for arc in net.leaving[net.first])
        yield net.names.stations[machine], quicksum(v.wraps[x.load] for x in visits) == loaded
    for load, unload, _ in net.visits:
        yield load.label, v.wraps[load] + v.arc[load, unload] <= v.visited[load]


def no_misread_stay(net: Network, v: Variables) -> Inequalities:
    """(4.10 to 4.13) A stay is the time from load to unload, plus the cycle time if it wraps."""
    for load, unload, _ in net.visits:
        added, wraps = v.stay[load] - (v.time[unload] - v.time[load]), v.wraps[load]
        yield f"{load.label}.1", added >= 0
        yield f"{load.label}.2", added <= v.horizon * wraps
        yield f"{load.label}.3", added <= v.cycle_time
        yield f"{load.label}.4", added >= v.cycle_time - v.horizon * (1 - wraps)


def no_early_unload(net: Network, v: Variables) -> Inequalities:
    """(4.13) A stay lasts as long as its work."""
    for load, stay in v.stay.items():
        yield load.label, stay >= v.busy(load) - v.clock.slack * v.visited[load]


def no_late_unload(net: Network, v: Variables) -> Inequalities:
    """A stay ends within its window, and one that is not made takes no time."""
    for load, _, choice in net.visits:
        longest = v.horizon
        if choice.longest is not None:
            window = v.clock.read(net.cell.duration(choice.longest, load.at)) + v.clock.slack
            longest = min(longest, window)
        yield load.label, v.stay[load] <= longest * v.visited[load]


def no_work_undone(net: Network, v: Variables) -> Inequalities:
    """(4.8) Shares add up to the part, and each operation is done once."""
    for journey in net.journeys:
        part, label = journey.part, journey.entry.label
        loads = [visit.load for visit in journey.visits]
        if isinstance(part, OperationsPart):
            for number, operation in enumerate(part.operations, 1):
                done = quicksum(v.does.get((load, operation.name), 0) for load in loads)
                yield f"{label}.{number}", done == 1
        for kind, amounts in (("share", v.share), ("rest", v.rest)):
            if loads[0] in amounts:
                yield f"{label}.{kind}", quicksum(amounts[load] for load in loads) == 1
        if loads[0] in v.steps:
            steps = v.steps[loads[0]].getUbOriginal()
            yield f"{label}.steps", quicksum(v.steps[load] for load in loads) == steps


def no_work_unvisited(net: Network, v: Variables) -> Inequalities:
    """(4.9) Work is done only on a machine that the part visits."""
    for load, pieces in v.pieces.items():
        for amount, _ in pieces:
            if amount is not v.visited[load]:
                yield amount.name, amount <= amount.getUbOriginal() * v.visited[load]


def no_visit_without_operation(net: Network, v: Variables) -> Inequalities:
    for journey in net.journeys:
        if isinstance(journey.part, OperationsPart):
            for load, _, _ in journey.visits:
                yield load.label, quicksum(does for does, _ in v.pieces[load]) >= v.visited[load]


def no_overtaking_at_input(net: Network, v: Variables) -> Inequalities:
    """Parts of one type are numbered as they enter. This names them, and removes no schedule."""
    order = v.rank or v.time
    for one, other in pairwise(net.journeys):
        if one.part is other.part:
            yield other.entry.label, order[other.entry] >= order[one.entry]


RULES: tuple[Rule, ...] = (
    no_dead_end,
    no_part_going_round,
    no_late_start,
    no_time_unvisited,
    no_haste,
    no_time_unaccounted,
    no_forbidden_wait,
    no_instant_subtour,
    no_double_load,
    no_false_wrap,
    no_misread_stay,
    no_early_unload,
    no_late_unload,
    no_work_undone,
    no_work_unvisited,
    no_visit_without_operation,
    no_overtaking_at_input,
)


def about(*nodes: Node) -> str:
    return ".".join(node.label for node in nodes)
