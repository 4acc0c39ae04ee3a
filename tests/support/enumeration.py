"""The optimum of a small cell, by trying every itinerary of every part and every move order.

The solvers are tested against this, so it shares nothing with them but the model. An order is timed
by listing every loop of its constraints, and shares are chosen by an exact simplex method.
"""

from fractions import Fraction
from itertools import chain, combinations_with_replacement, pairwise, permutations, product
from math import inf
from typing import NamedTuple

from celllang.model.cell import INPUT, OperationsPart, RoutePart


class Stop(NamedTuple):
    """A stay on a machine, after speed. `least` is None where the part's shares are free."""

    machine: int
    least: Fraction | None
    longest: Fraction | None = None


class Leg(NamedTuple):
    """The move that takes one of the cycle's parts to its `step`-th stop, or to the output."""

    job: int
    step: int
    source: int
    target: int


def least_time_per_set(cell):
    """None where the cell has no cycle."""
    best = inf
    for sets in cell.set_counts:
        if (cycle_time := least_cycle_time(cell, sets, below=best * sets)) is not None:
            best = cycle_time / sets
    return None if best == inf else best


def least_cycle_time(cell, sets, below=inf):
    """The shortest cycle of exactly `sets` sets. None where none is shorter than `below`."""
    carry, empty = (
        [[_quick(cost) for cost in row] for row in table] for table in (cell.carry, cell.empty)
    )
    best = below
    for jobs in _job_lists(cell, sets):
        for order in _orders(cell, jobs, carry, empty, limit=lambda: best):  # noqa: B023
            loops = _loops(len(order), _arcs(cell, jobs, order, carry, empty))
            best = _quick(_least_with_shares(cell, jobs, loops, best))
    return Fraction(best) if best < below else None


def _quick(number):
    """Whole numbers add far faster as ints."""
    return int(number) if isinstance(number, Fraction) and number.denominator == 1 else number


def _job_lists(cell, sets):
    """Each way to give the cycle's parts an itinerary: tuples of (part, stops)."""
    for_each_type = [
        combinations_with_replacement(
            [(part, stops) for stops in _itineraries(cell, part) if _can_carry(cell, stops)],
            part.count * sets,
        )
        for part in cell.parts
    ]
    return (tuple(chain(*jobs)) for jobs in product(*for_each_type))


def _itineraries(cell, part):
    def stop(machine, *works):
        speed = cell.stations[machine].speed
        return Stop(machine, *(None if work is None else _quick(work / speed) for work in works))

    if isinstance(part, RoutePart):
        for choices in product(*part.steps):
            yield tuple(stop(each.machine, each.time, each.longest) for each in choices)
    elif isinstance(part, OperationsPart):
        for machines in product(*(operation.machines for operation in part.operations)):
            work = dict.fromkeys(machines, 0)
            for machine, operation in zip(machines, part.operations, strict=True):
                work[machine] += operation.time
            yield from permutations(stop(*done) for done in work.items())
    else:
        yield from ((stop(machine, part.time),) for machine in part.machines)
        if cell.split != "none":
            for visits in range(2, len(part.machines) + 1):
                yield from permutations([stop(machine, None) for machine in part.machines], visits)


def _trips(cell, stops):
    return pairwise([INPUT, *(stop.machine for stop in stops), cell.output])


def _can_carry(cell, stops):
    return all(cell.carry[source][target] is not None for source, target in _trips(cell, stops))


def _orders(cell, jobs, carry, empty, limit):
    """Each cyclic order that the machines can hold, and the robot can go round in under `limit`."""
    legs = [
        Leg(job, step, *trip)
        for job, (_, stops) in enumerate(jobs)
        for step, trip in enumerate(_trips(cell, stops))
    ]
    has_twin = [job > 0 and jobs[job] == jobs[job - 1] for job in range(len(jobs))]

    def extend(order, left, holds, now, carrying):
        """`holds` has, for each machine met so far, the leg that will unload it and when at the
        soonest, or None. `carrying` is the time that the legs `left` will take."""
        if not left:
            trip = empty[order[-1].target][INPUT]
            if trip is not None and now + trip < limit():
                yield order
        for leg in left if order else left[:1]:
            trip = empty[order[-1].target][leg.source] if order else 0
            due, ready = holds.get(leg.source, (leg[:2], 0)) or (None, 0)
            if trip is None or due != leg[:2] or holds.get(leg.target):
                continue
            start = max(now + trip, ready)
            rest = [other for other in left if other is not leg]
            if start + carrying >= limit() or not may_come_before(leg, rest):
                continue
            carried = carry[leg.source][leg.target]
            changed = {} if leg.source == INPUT else {leg.source: None}
            if leg.target != cell.output:
                work = jobs[leg.job][1][leg.step].least or 0
                changed[leg.target] = (leg.job, leg.step + 1), start + carried + work
            yield from extend(
                [*order, leg], rest, holds | changed, start + carried, carrying - carried
            )

    def may_come_before(leg, rest):
        to_come = {other[:2] for other in rest}
        if leg.step == 0 and has_twin[leg.job] and (leg.job - 1, 0) in to_come:
            return False  # twins are interchangeable, so they enter in turn
        # A part whose unload is already past stays over the cycle's end, and so comes last.
        stays_over = leg.target != cell.output and (leg.job, leg.step + 1) not in to_come
        return not (stays_over and any(leg.target in other[2:] for other in rest))

    carrying = sum(carry[leg.source][leg.target] for leg in legs)
    return (order for order in extend([], legs, {}, 0, carrying) if _closes(cell, order))


def _closes(cell, order):
    """Round the cycle's end too, each load is followed on its machine by that part's unload."""
    for machine in cell.machines:
        calls = [leg for leg in order if machine in (leg.source, leg.target)]
        for load, unload in pairwise(calls + calls[:1]):
            if load.target == machine and unload[:2] != (load.job, load.step + 1):
                return False
    return True


def _arcs(cell, jobs, order, carry, empty):
    """(i, j, length, laps, shares): start j >= start i + length + shares - laps * cycle time."""
    position = {leg[:2]: index for index, leg in enumerate(order)}
    for i, leg in enumerate(order):
        carried = carry[leg.source][leg.target]
        j = (i + 1) % len(order)
        length, laps = carried + empty[leg.target][order[j].source], int(j == 0)
        yield i, j, length, laps, ()
        if not cell.wait[order[j].source][order[j].target]:
            yield j, i, -length, -laps, ()
        if leg.target != cell.output:
            stop = jobs[leg.job][1][leg.step]
            j = position[leg.job, leg.step + 1]
            laps = int(j < i)
            yield i, j, carried + (stop.least or 0), laps, (leg[:2],) if stop.least is None else ()
            if stop.longest is not None:
                yield j, i, -carried - stop.longest, -laps, ()


def _loops(size, arcs):
    """Starts exist if and only if length + shares <= laps * cycle time round every simple loop."""
    leaving = [[] for _ in range(size)]
    for origin, *arc in arcs:
        leaving[origin].append(arc)
    longest = {}

    def walk(path, length, laps, shares):
        for to, more_length, more_laps, more_shares in leaving[path[-1]]:
            if to == path[0]:
                kind = (laps + more_laps, frozenset(shares + more_shares))
                longest[kind] = max(longest.get(kind, -inf), length + more_length)
            elif to > path[0] and to not in path:
                walk([*path, to], length + more_length, laps + more_laps, shares + more_shares)

    for first in range(size):
        walk([first], 0, 0, ())
    return longest


def _least_with_shares(cell, jobs, loops, best):
    """The lesser of `best` and the least cycle time that fits `loops`."""
    if any(laps > 0 and length >= laps * best for (laps, _), length in loops.items()):
        return best
    free = {
        job: [(job, step) for step in range(len(stops))]
        for job, (_, stops) in enumerate(jobs)
        if stops[0].least is None
    }
    rows = []
    for (laps, shares), length in loops.items():
        speeds = {(j, step): cell.stations[jobs[j][1][step].machine].speed for j, step in shares}
        rows.append(({"cycle": -laps} | {s: 1 / speed for s, speed in speeds.items()}, -length))
    for job, shares in free.items():
        time = jobs[job][0].time
        rows += [(dict.fromkeys(shares, 1), time), (dict.fromkeys(shares, -1), -time)]
    names = ["cycle", *chain(*free.values())]

    if cell.split != "step":
        return _branch(names, rows, [], None, best)
    # All of a part's shares but one lie on the step, and any of them may be that one.
    may_be_odd = [s if jobs[job][0].time % cell.split_step else s[:1] for job, s in free.items()]
    for odd_ones in product(*may_be_odd):
        on_step = [share for share in names[1:] if share not in odd_ones]
        best = _branch(names, rows, on_step, cell.split_step, best)
    return best


def _branch(names, rows, on_step, step, best):
    point = _simplex(names, rows)
    if point is None or point["cycle"] >= best:
        return best
    for share in on_step:
        if point[share] % step:
            under = point[share] // step * step
            for row in ({share: 1}, under), ({share: -1}, -under - step):
                best = _branch(names, [*rows, row], on_step, step, best)
            return best
    return point["cycle"]


def _simplex(names, rows):
    """The point >= 0 with the least first variable, where each row's sum is at most its limit.

    This is the dual simplex method with Bland's rule. None where no point fits.
    """
    outside = list(range(len(names)))
    # Each line gives one basic variable as a constant, then a coefficient for each outside one.
    lines = {
        len(names) + index: [limit, *(-row.get(name, 0) for name in names)]
        for index, (row, limit) in enumerate(rows)
    }
    cost = [0, 1] + [0] * (len(names) - 1)
    while negative := [variable for variable, line in lines.items() if line[0] < 0]:
        leaving = min(negative)
        line = lines.pop(leaving)
        columns = [column for column in range(1, len(line)) if line[column] > 0]
        if not columns:
            return None
        pivot = min(columns, key=lambda c: (Fraction(cost[c], line[c]), outside[c - 1]))
        solved = [_quick(Fraction(-entry, line[pivot])) for entry in line]
        solved[pivot] = _quick(Fraction(1, line[pivot]))
        for other in (cost, *lines.values()):
            if factor := other[pivot]:
                other[pivot] = 0
                other[:] = [a + factor * b if b else a for a, b in zip(other, solved, strict=True)]
        lines[outside[pivot - 1]], outside[pivot - 1] = solved, leaving
    return {name: lines[index][0] if index in lines else 0 for index, name in enumerate(names)}
