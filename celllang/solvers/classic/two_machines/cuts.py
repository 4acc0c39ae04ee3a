"""Parity cuts. The flow likes to pair parts off in halves, where an odd one must be left over."""

import numpy as np

from celllang.solvers.classic.two_machines.master import TOLERANCE, Limit, Master
from celllang.solvers.classic.two_machines.network import Arcs, Floats

MOST_ARCS = 4000


def parity_cut(master: Master, arcs: Arcs, excess: Floats) -> Limit | None:
    """A limit that every walk on `arcs` meets and the present flow does not.

    Add up some rows whose right sides have an odd sum, halve, and round both sides up (Chvátal and
    Gomory). An arc with an odd sum escapes the cut, so the rows are chosen to make even the arcs in
    use, and then as many others as can be, the cheapest first.
    """
    flow = np.zeros(len(master.all_arcs.kind))
    flow[master.numbers] = master.flow
    flow = flow[arcs.number]
    rank = np.where(flow > TOLERANCE, -flow, excess + master.random.uniform(0, 1e-3, len(flow)))
    order = np.argpartition(rank, min(MOST_ARCS, len(rank) - 1))[:MOST_ARCS]
    ranked = arcs.take(order[np.argsort(rank[order])])
    tight = [
        limit
        for limit in master.limits
        if limit.weights_of(master.numbers) @ master.flow < limit.least + TOLERANCE
    ]
    states, kinds = master.states.count, len(master.demand)
    columns = np.stack([ranked.tail, ranked.head, states + ranked.kind], axis=1).tolist()
    for row, limit in enumerate(tight, states + kinds):
        for at in np.flatnonzero(limit.weights_of(ranked.number) % 2).tolist():
            columns[at].append(row)
    sides = np.concatenate([np.zeros(states), master.demand, [limit.least for limit in tight]])
    # A limit's slack is a column too.
    in_use = np.count_nonzero(flow > TOLERANCE)
    columns[in_use:in_use] = [[row] for row in range(states + kinds, len(sides))]
    chosen = np.array(_even_rows(columns, np.flatnonzero(sides % 2).tolist(), len(sides)))

    from_limits = np.zeros(len(master.all_arcs.kind), np.intp)
    for row, limit in enumerate(tight, states + kinds):
        if chosen[row]:
            from_limits[limit.numbers] += limit.weights
    sums = chosen[arcs.head] - chosen[arcs.tail] + chosen[states + arcs.kind]
    weights = (sums + from_limits[arcs.number] + 1) // 2
    least = (int(chosen @ sides) + 1) // 2
    if weights @ flow > least - 0.05:
        return None
    return Limit(arcs.number[weights != 0], weights[weights != 0], least)


def _even_rows(columns: list[list[int]], odd_rows: list[int], count: int) -> list[int]:
    """Choose (1) an odd number of `odd_rows`, and if possible an even number of each column's rows.

    This is elimination modulo 2. A row's label has a bit for each open choice that it is in.
    """
    labels = [1 << row for row in range(count)]
    target = sum(labels[row] for row in odd_rows)
    for rows in columns:
        label = 0
        for row in rows:
            label ^= labels[row]
        if label and label != target:
            bit = label & -label
            labels = [each ^ label if each & bit else each for each in labels]
            target ^= label if target & bit else 0
    bit = target & -target
    return [int(each & bit != 0) for each in labels]
