"""Cycles for long parts: share them evenly, then order them so that reloads never collide.

A cycle starts with an opening, a few calls that settle how far one machine leads the other. After
it each machine is reloaded as it finishes. With an odd number of parts the machines cannot simply
take turns, and the opening is where they change step.
"""

from bisect import bisect_left
from itertools import product
from math import ceil, inf
from random import Random
from typing import NamedTuple

from celllang.solvers.classic.two_machines.pair import SIDES, UNLOAD, Call, Pair

SWAP_SAMPLE = 24  # parts of each machine that one step of sharing looks at


class Opening(NamedTuple):
    """After `calls`, machine `first` is loaded, and after `between` the other is."""

    calls: list[Call]
    first: int
    between: list[Call]
    gap: float  # between the ends of those two loads
    idle: tuple[float, float]  # what the opening adds to each machine's load


def odd_cycle_bound(pair: Pair, sets: int) -> float:
    """Half the machines' work and least idle time, if a cycle has an odd number of parts.

    A machine that stands empty throughout a visit to the other idles for that part's size. Barring
    that, a cycle is reloads and refills (both unloaded, then both loaded). It has two refills or
    more; or one that reverses the machines' order; or else, being odd, a visit to one machine
    within a stay on the other, with a reload at both its ends or a refill at one.
    """
    if sets * sum(pair.counts) % 2 == 0:
        return 0
    smallest = min(min(pair.able[side])[0] + pair.reload[side] for side in SIDES)
    idle = [smallest, *(sum(_double_reload(pair, side).idle) for side in SIDES)]
    for out, first in product(SIDES, SIDES):
        refill = sum(_refill(pair, out, first).idle)
        idle.append(refill if out != first else refill + min(refill, _nesting_idle(pair)))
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


def weave(pair: Pair, sets: int, opening: Opening, draw: Random) -> list[Call] | None:
    """A cycle that may well beat the best so far, or None."""
    counts = [count * sets for count in pair.counts]
    loads = list(opening.idle)
    for side, kind in opening.calls:
        if kind != UNLOAD:
            counts[kind] -= 1
            loads[side] += pair.size(kind, side)
    kinds = [kind for kind, count in enumerate(counts) for _ in range(count)]
    pools = _share(pair, kinds, loads, draw)
    limit = pair.to_beat(sets)
    if min(counts) < 0 or not all(pools) or max(loads) >= limit:
        return None
    calls, delays = _order(pair, opening, pools, draw)
    return calls if max(loads[side] + delays[side] for side in SIDES) < limit else None


def _share(pair: Pair, kinds: list[int], loads: list[float], draw: Random) -> list[list[int]]:
    """Deal the parts to the machines, then swap while that lightens the busier. Updates `loads`."""
    sizes = [[pair.size(kind, side) for kind in range(len(pair.counts))] for side in SIDES]
    draw.shuffle(kinds)
    kinds.sort(key=lambda kind: inf not in pair.stays[kind])
    pools: list[list[int]] = [[], []]
    for kind in kinds:
        side = int(loads[1] + sizes[1][kind] < loads[0] + sizes[0][kind])
        pools[side].append(kind)
        loads[side] += sizes[side][kind]
    while abs(loads[0] - loads[1]) > 1 and all(pools) and not pair.ledger.is_over:
        left, right = (
            [
                (sizes[0][pool[at]], sizes[1][pool[at]], at)
                for at in draw.sample(range(len(pool)), min(len(pool), SWAP_SAMPLE))
            ]
            for pool in pools
        )
        after = [(loads[0] - size_0, loads[1] + size_1, at) for size_0, size_1, at in left]
        busiest, i, j = min(
            (max(load_0 + size_0, load_1 - size_1), i, j)
            for load_0, load_1, i in after
            for size_0, size_1, j in right
        )
        if busiest >= max(loads):
            break
        pools[0][i], pools[1][j] = pools[1][j], pools[0][i]
        loads[0] += sizes[0][pools[0][i]] - sizes[0][pools[1][j]]
        loads[1] += sizes[1][pools[1][j]] - sizes[1][pools[0][i]]
    return pools


def _order(
    pair: Pair, opening: Opening, pools: list[list[int]], draw: Random
) -> tuple[list[Call], list[float]]:
    """The calls, and for how long each machine waits for the robot after the opening."""
    waiting = [sorted((pair.stays[kind][side], kind) for kind in pools[side]) for side in SIDES]
    middle = min(pool[len(pool) // 2][0] for pool in waiting) / 2
    is_steered = draw.random() < 0.5
    stay, kind = waiting[opening.first].pop(0)
    calls = [*opening.calls, (opening.first, kind), *opening.between]
    side, now, other_ready = 1 - opening.first, opening.gap, stay
    delays = [0.0, 0.0]
    while True:
        other, pool = 1 - side, waiting[side]
        wanted = other_ready - now + middle if is_steered else draw.choice(pool)[0]
        too_late = other_ready - now - pair.reload[side] - pair.cross[side]
        late_enough = other_ready - now + pair.reload[other] + pair.cross[other]
        stay, kind = pool.pop(_clear_of(pool, wanted, too_late, late_enough))
        calls.append((side, kind))
        if waiting[side] and (now + stay < other_ready or not waiting[other]):
            now += stay + pair.reload[side]
        elif waiting[other]:
            start = max(other_ready, now + pair.cross[side])
            delays[other] += start - other_ready
            side, now, other_ready = other, start + pair.reload[other], now + stay
        else:
            return calls, delays
        calls.append((side, UNLOAD))


def _clear_of(pool: list[tuple[float, int]], wanted: float, low: float, high: float) -> int:
    """The place in `pool` of a stay near `wanted`, and not between `low` and `high` if possible."""
    near = min(bisect_left(pool, (wanted,)), len(pool) - 1)
    above = bisect_left(pool, (high,))
    below = bisect_left(pool, (low + 1,)) - 1
    if near <= below or near >= above:
        return near
    return above if above < len(pool) else below if below >= 0 else near
