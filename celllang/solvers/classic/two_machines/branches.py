"""Limits that between them admit every walk on some arcs, but not the present flow."""

from math import ceil, floor

import numpy as np

from celllang.solvers.classic.two_machines.master import TOLERANCE, Limit, Master
from celllang.solvers.classic.two_machines.network import Arcs, Mask, Step

# What arcs must have in common for their flow to be added up, from the broadest to the narrowest.
GROUPINGS = (
    ("action",),
    ("action", "side"),
    ("kind", "action"),
    ("kind", "action", "side"),
    ("number",),
)


def at_least(arcs: Arcs, chosen: Mask, least: int) -> Limit:
    return Limit(arcs.number[chosen], np.ones(np.count_nonzero(chosen), np.intp), least)


def at_most(arcs: Arcs, chosen: Mask, most: int) -> Limit:
    return Limit(arcs.number[chosen], np.full(np.count_nonzero(chosen), -1), -most)


def round_either_way(master: Master, arcs: Arcs) -> list[Limit]:
    """For the broadest group whose flow is not whole; the nearer way last. None if all are."""
    flow = master.flow[master.flow > TOLERANCE]
    used = master.all_arcs.take(master.numbers[master.flow > TOLERANCE])
    for fields in GROUPINGS if len(flow) else ():
        keys, groups = np.unique([getattr(used, f) for f in fields], axis=1, return_inverse=True)
        totals = np.bincount(groups.ravel(), flow)
        off = np.abs(totals - np.rint(totals))
        if off.max() > 100 * TOLERANCE:
            longest = np.flatnonzero(off > off.max() / 2)[-1]
            at = off.argmax() if fields[0] == "action" else longest
            same = [getattr(arcs, f) == key for f, key in zip(fields, keys[:, at], strict=True)]
            chosen, total = np.all(same, axis=0), totals[at]
            ways = [at_most(arcs, chosen, floor(total)), at_least(arcs, chosen, ceil(total))]
            return ways if total % 1 >= 0.5 else ways[::-1]
    return []


def connect(arcs: Arcs, piece: list[Step]) -> list[Limit]:
    """A walk avoids the states of a loose piece, or keeps to them, or leaves them."""
    inside = list({step.tail for step in piece})
    tails, heads = np.isin(arcs.tail, inside), np.isin(arcs.head, inside)
    return [at_most(arcs, tails, 0), at_most(arcs, ~tails, 0), at_least(arcs, tails & ~heads, 1)]
