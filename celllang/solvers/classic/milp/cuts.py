"""Rows that every cycle meets anyway, and that bring the LP's bound near the optimum."""

from pyscipopt import quicksum

from celllang.solvers.classic.milp.constraints import Inequalities, Rule, about
from celllang.solvers.classic.milp.network import Network
from celllang.solvers.classic.milp.variables import Variables


def no_machine_overbooked(net: Network, v: Variables) -> Inequalities:
    """A machine's stays, and the robot's moving while the machine is empty, fit in the cycle."""
    for machine, visits in net.visits_to.items():
        empty = quicksum(v.cost(arc) * (y - v.loaded(machine, arc)) for arc, y in v.arc.items())
        stays = quicksum(v.stay[visit.load] for visit in visits)
        yield net.names.stations[machine], stays + empty <= v.cycle_time


def no_wait_skipped(net: Network, v: Variables) -> Inequalities:
    """A robot that stays with the part it has loaded idles for all of the work."""
    for load, unload, _ in net.visits:
        leaves = v.visited[load] - v.arc[load, unload]
        yield load.label, v.idle[unload] >= v.busy(load) - v.busiest(load) * leaves - v.clock.slack


def no_stay_broken_off(net: Network, v: Variables) -> Inequalities:
    """Each stay is a flow of its own along the tour, from its load to its own unload."""
    for visit in net.visits:
        for node in net.nodes:
            if node.at != visit.load.at:
                before = quicksum(v.staying(visit, arc) for arc in net.entering[node])
                after = quicksum(v.staying(visit, arc) for arc in net.leaving[node])
                yield about(visit.load, node), before == after
        at_start = quicksum(v.staying(visit, arc) for arc in net.leaving[net.first])
        yield visit.load.label, v.wraps[visit.load] == at_start


def no_stays_overlapping(net: Network, v: Variables) -> Inequalities:
    """The stays of one machine share out its "loaded" flow, and the robot's idle time."""
    for (machine, arc), holds in v.holds.items():
        stays = quicksum(v.during[visit.load, arc] for visit in net.visits_to[machine])
        yield f"{net.names.stations[machine]}.{about(*arc)}", stays == holds
    for machine, visits in net.visits_to.items():
        for pick in net.picks:
            if pick.at != machine:
                shared = quicksum(v.idle_during[visit.load, pick] for visit in visits)
                yield f"{net.names.stations[machine]}.{pick.label}", shared <= v.idle[pick]


def no_stay_miscounted(net: Network, v: Variables) -> Inequalities:
    """A stay lasts as long as the robot's arcs and idling in its course: 4.13 with no big M."""
    for visit in net.visits:
        load = visit.load
        idling = [v.idle[visit.unload]]
        for pick in net.picks:
            if pick.at != load.at:
                idling.append(v.idle_during[load, pick])
                passes = quicksum(v.staying(visit, arc) for arc in net.leaving[pick])
                yield about(load, pick), idling[-1] <= v.horizon * passes
        moving = quicksum(v.cost(arc) * v.staying(visit, arc) for arc in net.costs)
        yield load.label, v.stay[load] == moving + quicksum(idling)


CUTS: tuple[Rule, ...] = (no_machine_overbooked, no_wait_skipped)
STAY_CUTS: tuple[Rule, ...] = (no_stay_broken_off, no_stays_overlapping, no_stay_miscounted)
"""For a model that follows each stay."""
