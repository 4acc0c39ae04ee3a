"""Cycles for long parts: share them evenly, then order them so that reloads never collide.

A cycle starts with an opening. After it each machine is reloaded as it finishes.
"""

from bisect import bisect_left
from math import inf
from random import Random

from celllang.model.plan import MoveOrder
from celllang.solvers.classic.two_machines.openings import Opening
from celllang.solvers.classic.two_machines.pair import SIDES, UNLOAD, Call, Pair

SWAP_SAMPLE = 24  # parts of each machine that one step of sharing looks at

Waiting = list[tuple[float, int]]
"""The stays and kinds of the parts that a machine has yet to make, by rising stay."""


def weave(pair: Pair, sets: int, opening: Opening, draw: Random) -> MoveOrder | None:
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
    waiting = _by_stay(pair, pools)
    stay, kind = waiting[opening.first].pop(0)
    calls, delays = _order(pair, opening, stay, waiting, [], draw)
    if max(loads[side] + delays[side] for side in SIDES) >= limit:
        return None
    return pair.plan([*opening.calls, (opening.first, kind), *opening.between, *calls])


def weave_with_a_split(pair: Pair, sets: int, opening: Opening, draw: Random) -> MoveOrder | None:
    """The same, where the longest part evens out the machines.

    It is the last on one machine, and the opening transfers it to be the first on the other.
    """
    *kinds, longest = [kind for kind, count in enumerate(pair.counts) for _ in range(count * sets)]
    loads, target, source = list(opening.idle), opening.first, 1 - opening.first
    pools, whole = _share(pair, kinds, loads, draw), pair.stays[longest][source]
    share = min(max(0, (loads[source] + whole - loads[target]) // 2), whole)
    loads[source] += whole - share
    loads[target] += share
    last = [(whole - share, longest)]
    calls, delays = _order(pair, opening, share, _by_stay(pair, pools), last, draw)
    if max(loads[side] + delays[side] for side in SIDES) >= pair.to_beat(sets):
        return None
    return pair.plan([*opening.calls, *calls], [share])


def _by_stay(pair: Pair, pools: list[list[int]]) -> list[Waiting]:
    return [sorted((pair.stays[kind][side], kind) for kind in pools[side]) for side in SIDES]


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
    pair: Pair, opening: Opening, stay: float, waiting: list[Waiting], last: Waiting, draw: Random
) -> tuple[list[Call], list[float]]:
    """The calls after the opening, and for how long each machine waits for the robot in them.

    The opening's first machine has a part for `stay`, and the other ends with any in `last`.
    """
    middle = min((pool[len(pool) // 2][0] for pool in waiting if pool), default=0) / 2
    is_steered = draw.random() < 0.5
    second = 1 - opening.first
    if not waiting[second]:
        waiting[second], last = last, []
    calls: list[Call] = []
    side, now, other_ready = second, opening.gap, stay
    delays = [0.0, 0.0]
    while True:
        other, pool = 1 - side, waiting[side]
        wanted = other_ready - now + middle if is_steered else draw.choice(pool)[0]
        too_late = other_ready - now - pair.reload[side] - pair.cross[side]
        late_enough = other_ready - now + pair.reload[other] + pair.cross[other]
        stay, kind = pool.pop(_clear_of(pool, wanted, too_late, late_enough))
        calls.append((side, kind))
        if not waiting[second]:
            waiting[second], last = last, []
        if waiting[side] and (now + stay < other_ready or not waiting[other]):
            now += stay + pair.reload[side]
        elif waiting[other]:
            start = max(other_ready, now + pair.cross[side])
            delays[other] += start - other_ready
            side, now, other_ready = other, start + pair.reload[other], now + stay
        else:
            return calls, delays
        calls.append((side, UNLOAD))


def _clear_of(pool: Waiting, wanted: float, low: float, high: float) -> int:
    """The place in `pool` of a stay near `wanted`, and not between `low` and `high` if possible."""
    near = min(bisect_left(pool, (wanted,)), len(pool) - 1)
    above = bisect_left(pool, (high,))
    below = bisect_left(pool, (low + 1,)) - 1
    if near <= below or near >= above:
        return near
    return above if above < len(pool) else below if below >= 0 else near
