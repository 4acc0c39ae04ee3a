"""The CP-SAT model that a capable user would write for an in-line cell, given a hint.

It runs as a process of its own, since OR-Tools bundles another HiGHS. It reads one JSON object a
line (times, machines, eps, delta, limit, workers, hint), and answers each with one line.
A move is [part, from, to, start]. Cycle times are whole here, as CP-SAT's variables are.
"""

import json
import sys
from itertools import permutations

from ortools.sat.python import cp_model


def solve(times, machines, eps, delta, limit, workers, hint, hint_cycle):
    model, parts, output = cp_model.CpModel(), range(len(times)), machines + 1
    round_trip = 4 * eps + 2 * output * delta
    cycle = model.new_int_var(len(times) * round_trip, hint_cycle, "cycle")

    def times_up_to(most):
        return [model.new_int_var(0, most, "") for _ in parts]

    where = [model.new_int_var(1, machines, "") for _ in parts]
    on = [{k: model.new_bool_var("") for k in range(1, output)} for _ in parts]
    wraps = [model.new_bool_var("") for _ in parts]
    load, unload, tied = (times_up_to(hint_cycle) for _ in range(3))
    freed = times_up_to(2 * hint_cycle)  # when the next load of the part's machine may start
    for i in parts:
        model.add_exactly_one(on[i].values())
        model.add(where[i] == sum(k * chosen for k, chosen in on[i].items()))
        back = 2 * eps + (2 * output - where[i]) * delta
        model.add(freed[i] == unload[i] + back).only_enforce_if(~wraps[i])
        model.add(freed[i] == unload[i] + back + cycle).only_enforce_if(wraps[i])
        model.add(tied[i] >= times[i] + round_trip)

    # Each stay has a copy in the next cycle, so that stays which wrap round cannot overlap.
    later = times_up_to(2 * hint_cycle), times_up_to(3 * hint_cycle)
    for i in parts:
        model.add(tied[i] == freed[i] - load[i])
        model.add(later[0][i] == load[i] + cycle)
        model.add(later[1][i] == freed[i] + cycle)
    for k in range(1, output):
        stays = []
        for i in parts:
            for start, end in ((load[i], freed[i]), (later[0][i], later[1][i])):
                stays.append(model.new_optional_interval_var(start, tied[i], end, on[i][k], ""))
        model.add_no_overlap(stays)
        model.add(sum((times[i] + round_trip) * on[i][k] for i in parts) <= cycle)

    # The robot's circuit. Node 2i loads part i, and node 2i + 1 unloads it.
    start = [time for pair in zip(load, unload, strict=True) for time in pair]
    arcs = {pair: model.new_bool_var("") for pair in permutations(range(len(start)), 2)}
    first = 2 * hint[0][0]
    for (a, b), arc in arcs.items():
        at = output if a % 2 else where[a // 2]
        end = start[a] + 2 * eps + (output - where[a // 2] if a % 2 else at) * delta
        source = where[b // 2] if b % 2 else 0
        for gap in (at - source, source - at):
            model.add((cycle if b == first else start[b]) >= end + gap * delta).only_enforce_if(arc)
    model.add_circuit([(a, b, arc) for (a, b), arc in arcs.items()])
    model.add(start[first] == 0)
    model.minimize(cycle)

    order = [2 * part + (source > 0) for part, source, _, _ in hint]
    used = set(zip(order, order[1:] + order[:1], strict=True))
    for pair, arc in arcs.items():
        model.add_hint(arc, pair in used)
    for node, (part, source, target, time) in zip(order, hint, strict=True):
        model.add_hint(start[node], time)
        if source == 0:
            model.add_hint(where[part], target)
            does_wrap = order.index(node + 1) < order.index(node)
            free = hint[order.index(node + 1)][3] + 2 * eps + (2 * output - target) * delta
            free += does_wrap * hint_cycle
            model.add_hint(wraps[part], does_wrap)
            model.add_hint(freed[part], free)
            model.add_hint(tied[part], free - time)
            model.add_hint(later[0][part], time + hint_cycle)
            model.add_hint(later[1][part], free + hint_cycle)
            for k, chosen in on[part].items():
                model.add_hint(chosen, k == target)
    model.add_hint(cycle, hint_cycle)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = workers
    status = solver.solve(model)
    moves = []
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        for i in parts:
            k = solver.value(where[i])
            moves += [[i, 0, k, solver.value(load[i])], [i, k, output, solver.value(unload[i])]]
    return {
        "moves": sorted(moves, key=lambda move: move[3]),
        "cycle_time": solver.value(cycle) if moves else None,
        "bound": solver.best_objective_bound,
        "proved": status == cp_model.OPTIMAL,
        "seconds": solver.wall_time,
    }


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(solve(**json.loads(line))), flush=True)
