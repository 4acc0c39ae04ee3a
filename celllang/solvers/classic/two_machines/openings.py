"""Openings: a few calls that settle how far one machine leads the other, and what they cost.

With an odd number of parts the machines cannot simply take turns, and must change step somewhere.
"""

from itertools import product
from math import ceil, inf
from typing import NamedTuple

from celllang.solvers.classic.two_machines.pair import SIDES, TRANSFER, UNLOAD, Call, Pair


class Opening(NamedTuple):
    """After `calls`, machine `first` is loaded, and after `between` the other is."""

    calls: list[Call]
    first: int
    between: list[Call]
    gap: float  # between the ends of those two loads
    idle: tuple[float, float]  # what the opening adds to each machine's load


def odd_cycle_bound(pair: Pair, sets: int) -> float:
    """Half the machines' work and least idle time, if a cycle has an odd number of parts.

    A machine's cycle is the sizes of its parts, and idle time: empty for longer than a reload, or
    blocked by a part that is done. One of these five happens, and each has a least idle time.

    1. A machine stands empty throughout a visit to the other. It idles for that part's size.

    Otherwise the robot gets from one moment with both machines full to the next by a reload of
    one, or by a refill: both are unloaded, and then both loaded. A refill makes two parts, so
    the number of reloads is odd. Call the machine that was loaded first the leader. Reloading the
    leader passes the lead on, and round a cycle it is passed on an even number of times. So not
    every step is a reload of the leader, or a refill that starts both its halves with the leader.

    2. A refill loads the machines in the other order than it unloads them.
    3. There are two refills or more, none like that.

    Otherwise some step unloads the follower first, whose visit then lies within the leader's stay.

    4. There is no refill. Then the follower is reloaded at both ends of that visit.
    5. There is one. It cannot lie at both ends of the leader's stay, which would be case 2. Its
       idle time is of empty machines, and so adds to that of the blocked leader.
    """
    if sets * sum(pair.counts) % 2 == 0:
        return 0
    smallest = min(min(pair.able[side])[0] + pair.reload[side] for side in SIDES)
    reversing = min(sum(_refill(pair, side, 1 - side).idle) for side in SIDES)
    refill = min(sum(_refill(pair, side, side).idle) for side in SIDES)
    double_reload = min(sum(_double_reload(pair, side).idle) for side in SIDES)
    idle = smallest, reversing, 2 * refill, double_reload, refill + _nesting_idle(pair)
    return ceil((sets * pair.serial_length + min(idle)) / 2)


def _nesting_idle(pair: Pair) -> float:
    """The least time for which a machine is blocked by a visit to the other within its stay."""
    blocked = []
    for inner, outer in (0, 1), (1, 0):
        arrive = pair.cross[outer] + pair.reload[inner]
        leave = pair.reload[inner] + pair.cross[inner]
        ends = min(arrive + leave, arrive + pair.deliver[inner], pair.fill[outer] + leave)
        blocked.append(ends + min(pair.able[inner])[0] - max(pair.able[outer])[0])
    return max(0, min(blocked))


def splitting_bound(pair: Pair, sets: int) -> float:
    """Half the machines' work and least time empty, if a cycle needs its transfers.

    With n parts and t transfers there are n + t visits, and after each a machine stands empty. Two
    of those times belong to each transfer, and the other n - t last at least a reload. The sum is
    linear in t, so it is least for 1 or n.
    """
    parts = sets * sum(pair.counts)
    work = sets * sum(stays[0] * n for stays, n in zip(pair.stays, pair.counts, strict=True))
    transfer = min(sum(_transfer(pair, side).idle) for side in SIDES)
    if transfer == inf:
        return pair.serial_length * sets
    return ceil((work + min((parts - t) * min(pair.reload) + t * transfer for t in (1, parts))) / 2)


def splitting_openings(pair: Pair) -> list[Opening]:
    found = sorted((_transfer(pair, side) for side in SIDES), key=lambda each: sum(each.idle))
    return [opening for opening in found if sum(opening.idle) + sum(pair.cross) < inf]


def _transfer(pair: Pair, source: int) -> Opening:
    """The other machine is unloaded, and the transfer loads it. `idle` is all their time empty."""
    target, carry = 1 - source, pair.transfer[source]
    idle = {source: carry + pair.fill[target], target: pair.deliver[target] + carry}
    calls = [(target, UNLOAD), (source, TRANSFER)]
    return Opening(calls, target, [], pair.fill[target], (idle[0], idle[1]))


def openings(pair: Pair, sets: int) -> list[Opening]:
    """Those that the cell allows, the likeliest first."""
    if inf in pair.cross:
        return []
    plain = [_reloads(pair, [], side, (0, 0)) for side in SIDES]
    changes = [_double_reload(pair, side) for side in SIDES]
    changes += [_refill(pair, out, first) for out, first in product(SIDES, SIDES)]
    changes.sort(key=lambda opening: sum(opening.idle))
    found = changes + plain if sets * sum(pair.counts) % 2 else plain + changes
    return [opening for opening in found if opening.gap + sum(opening.idle) < inf]


def _reloads(pair: Pair, calls: list[Call], first: int, idle: tuple[float, float]) -> Opening:
    gap = pair.cross[first] + pair.reload[1 - first]
    return Opening([*calls, (first, UNLOAD)], first, [(1 - first, UNLOAD)], gap, idle)


def _double_reload(pair: Pair, twice: int) -> Opening:
    """The shortest part is made on one machine while the other makes the longest."""
    once = 1 - twice
    (short, inner), (long, outer) = min(pair.able[twice]), max(pair.able[once])
    blocked = max(0, sum(pair.cross) + short + 2 * pair.reload[twice] - long)
    calls = [(once, UNLOAD), (once, outer), (twice, UNLOAD), (twice, inner)]
    return _reloads(pair, calls, twice, (0, blocked) if once else (blocked, 0))


def _refill(pair: Pair, out: int, first: int) -> Opening:
    """Both machines are unloaded, `out` first, and then both are loaded."""
    unloaded = {out: 0, 1 - out: pair.deliver[out]}
    loaded = {first: pair.deliver[out] + pair.clear[1 - out] + pair.load[first]}
    loaded[1 - first] = loaded[first] + pair.fill[first]
    idle = [loaded[s] - unloaded[s] - pair.reload[s] if loaded[s] < inf else inf for s in SIDES]
    calls = [(out, UNLOAD), (1 - out, UNLOAD)]
    return Opening(calls, first, [], pair.fill[first], (idle[0], idle[1]))
