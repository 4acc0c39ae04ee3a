"""CP-SAT models of fixed routes (flow shops and hoist lines), and of a line with two grippers.

Like `cpsat.py` it is a process of its own, and answers a JSON line with a JSON line. A move is
[journey, from, to, start, end, robot, lap], and cycle times are whole. `peer.py` drives it.
"""

import json
import sys
from itertools import combinations, pairwise, permutations

from ortools.sat.python import cp_model


class Cyclic:
    """A model with a cycle time, which the hint's bounds from above."""

    def __init__(self, most):
        self.model, self.most = cp_model.CpModel(), most
        self.cycle = self.whole(most, hint=most)
        self.model.minimize(self.cycle)

    def whole(self, most, least=0, hint=None):
        variable = self.model.new_int_var(least, most, "")
        if hint is not None:
            self.model.add_hint(variable, hint)
        return variable

    def flag(self, hint=None):
        variable = self.model.new_bool_var("")
        if hint is not None:
            self.model.add_hint(variable, bool(hint))
        return variable

    def laps(self, most, hint):
        """A flag for each number of laps, and that many cycles as a time."""
        flags, time = [self.flag(hint == n) for n in range(most + 1)], self.whole(most * self.most)
        self.model.add_exactly_one(flags)
        for count, flag in enumerate(flags):
            self.model.add(time == count * self.cycle).only_enforce_if(flag)
        return sum(count * flag for count, flag in enumerate(flags)), time

    def no_overlap(self, uses):
        """Each use, as (start, length, is there), has a copy in the next cycle."""
        intervals = []
        for start, length, is_there in uses:
            size = self.whole(self.most)
            self.model.add(size == length)
            for later in (0, self.cycle):
                begins, ends = self.whole(3 * self.most), self.whole(4 * self.most)
                self.model.add(begins == start + later)
                intervals.append(
                    self.model.new_optional_interval_var(begins, size, ends, is_there, "")
                )
        self.model.add_no_overlap(intervals)


def routes(cell, hint, most):
    """A binary for each pair of moves. Several hoists or places take one visit to a station."""
    c, carry, empty = Cyclic(most), cell["carry"], cell["empty"]
    model, cycle, hoists = c.model, c.cycle, cell["robots"]
    start = [c.whole(most, hint=move[3]) for move in hint]
    robot = [c.whole(hoists - 1, hint=move[5]) for move in hint]
    end = [time + carry[move[1]][move[2]] for time, move in zip(start, hint, strict=True)]
    model.add(start[0] == 0)
    for a, move in enumerate(hint):
        model.add(start[a] < cycle)
        model.add(cycle >= carry[move[1]][move[2]] + (empty[move[2]][move[1]] or 0))
    same = {}
    for a, b in combinations(range(len(hint)), 2):
        first, apart = c.flag(hint[a][3] < hint[b][3]), []
        if hoists > 1:
            same[a, b] = c.flag(hint[a][5] == hint[b][5])
            model.add(robot[a] == robot[b]).only_enforce_if(same[a, b])
            model.add(robot[a] != robot[b]).only_enforce_if(~same[a, b])
            for low, high in ((a, b), (b, a)):
                if max(hint[low][1:3]) <= min(hint[high][1:3]):  # They need not cross.
                    apart = [c.flag(hint[low][5] < hint[high][5])]
                    model.add(robot[low] < robot[high]).only_enforce_if(apart[0])
                    model.add(robot[low] >= robot[high]).only_enforce_if(~apart[0])
        for one, other, holds in ((a, b, first), (b, a, ~first)):
            when = [holds, *(~flag for flag in apart)]
            there, back = empty[hint[one][2]][hint[other][1]], empty[hint[other][2]][hint[one][1]]
            model.add(start[other] >= end[one] + there).only_enforce_if(when)
            model.add(start[one] + cycle >= end[other] + back).only_enforce_if(when)

    laps, uses, in_cell = [0] * len(hint), {}, 0
    for a, b in pairwise(range(len(hint))):
        if hint[a][0] == hint[b][0]:
            station, (least, longest) = hint[a][2], cell["stays"][a]
            holds = cell["holds"][station]
            count, later = c.laps(holds + (hoists > 1), hint[b][6] - hint[a][6])
            laps[b], stay = laps[a] + count, start[b] + later - end[a]
            in_cell = in_cell + count  # += would change `count` too
            model.add_linear_constraint(stay, least, holds * most if longest is None else longest)
            # One robot cannot place a part at the instant at which it picks the last.
            model.add(stay + (cell["handling"][station] or same.get((a, b), 1)) <= holds * cycle)
            refill = end[a] - start[a] + end[b] - start[b]
            uses.setdefault(station, []).append(
                (
                    start[a],
                    stay + refill,
                    True,
                    least + carry[hint[a][1]][station] + carry[station][hint[b][2]],
                )
            )
    if cell["carriers"]:
        runs_over = c.flag()
        model.add(end[-1] <= cycle).only_enforce_if(~runs_over)
        # Most are in use at the first pick: that part's, and one for each lap that a journey takes.
        model.add(1 + in_cell + runs_over <= cell["carriers"])
    for visits in (visits for visits in uses.values() if visits[1:]):
        c.no_overlap([visit[:3] for visit in visits])
        model.add(sum(visit[3] for visit in visits) <= cycle)
    return c, [[*move[:3], start[a], end[a], robot[a], laps[a]] for a, move in enumerate(hint)]


def two_grippers(cell, hint, most):
    """A circuit of actions on a line. Part i has the actions 4i to 4i + 3."""
    c, eps, delta, swap = Cyclic(most), cell["eps"], cell["delta"], cell["swap"]
    model, cycle, out = c.model, c.cycle, len(cell["holds"]) - 1
    hinted = [time for move in hint for time in (move[3], (move[4] - eps) % most)]
    start = [c.whole(most, hint=time) for time in hinted]
    model.add(start[0] == 0)
    at, uses, moves, in_hand = [], {k: [] for k in range(1, out)}, [], 0
    for part, load in enumerate(hint[::2]):
        on = {k: c.flag(k == load[2]) for k in uses}
        model.add_exactly_one(on.values())
        where = sum(k * flag for k, flag in on.items())
        at += [0, where, where, out]
        least = [eps + where * delta, eps + cell["stays"][2 * part][0], eps + (out - where) * delta]
        spans = []
        for a, need in enumerate(least, 4 * part):
            wraps, later = c.laps(1, hinted[a + 1] < hinted[a])
            spans.append((wraps, start[a + 1] + later - start[a]))
            model.add(spans[-1][1] >= need)
        in_hand = in_hand + spans[0][0] + spans[2][0]
        for k, flag in on.items():
            uses[k].append((start[4 * part + 1], spans[1][1] + eps + swap, flag))
        for a, lap in ((0, 0), (2, spans[0][0] + spans[1][0])):
            first = 4 * part + a
            ends = start[first] + spans[a][1] + eps
            moves.append([part, at[first], at[first + 1], start[first], ends, 0, lap])
    for visits in uses.values():
        c.no_overlap(visits)
        works = (stay[0] + 2 * eps + swap for stay in cell["stays"][::2])
        model.add(sum(work * visit[2] for work, visit in zip(works, visits, strict=True)) <= cycle)

    order = sorted(range(len(start)), key=hinted.__getitem__)
    used = set(pairwise([*order, 0]))
    arcs = {pair: c.flag(pair in used) for pair in permutations(range(len(start)), 2)}
    held = [c.whole(2) for _ in start]  # after the action
    model.add(held[0] == in_hand + 1)
    for (a, b), arc in arcs.items():
        begins, needs_no_swap = start[b] if b else cycle, (a % 2 and not b % 2) or b == a + 1
        for gap in ((at[a] - at[b]) * delta, (at[b] - at[a]) * delta, 0 if needs_no_swap else swap):
            model.add(begins >= start[a] + eps + gap).only_enforce_if(arc)
        model.add(held[b] == held[a] + (-1 if b % 2 else 1)).only_enforce_if(arc)
    model.add_circuit([(a, b, arc) for (a, b), arc in arcs.items()])
    return c, moves


def solve(cell, hint, hint_cycle, bound, limit, workers):
    c, moves = (two_grippers if "swap" in cell else routes)(cell, hint, hint_cycle)
    c.model.add(c.cycle >= bound)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = workers
    status = solver.solve(c.model)
    is_found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    assert is_found or status == cp_model.UNKNOWN, solver.status_name(status)
    return {
        "moves": [[solver.value(field) for field in move] for move in moves] if is_found else [],
        "cycle_time": solver.value(c.cycle) if is_found else None,
        "proved": status == cp_model.OPTIMAL,
        "seconds": solver.wall_time,
    }


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(solve(**json.loads(line))), flush=True)
