"""Prices for stays, and the bound that they prove.

Let a longer stay never fetch less. Every part has a stay of at least its time, so a cycle earns
at least the prices of its parts. If no walk earns more than some rate, the cycle lasts at least
those prices over that rate. That holds for any prices, and a linear program only proposes them.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from celllang.solvers.parallel.ages import NONE, Network
from celllang.solvers.parallel.policy import new_policy
from celllang.solvers.runtime.highs import PRIMAL_SIMPLEX, new_highs, run_highs

GRID = 720_720  # prices in a grain; thirds, sevenths and the like are then exact
LARGEST = 10**13  # price or value, so that no sum in `most_earned` nears 2**63
MOST_LOOPS, MOST_ROUNDS, MOST_IMPROVEMENTS = 200, 300, 50
STEADINESS = 0.7  # the weight of the best prices so far, against those that are proposed
NEAR = 5e-4  # of the linear program's value, at which a large network is left
FEW_STATES = 20_000


def most_earned(net: Network, prices: Any, values: Any) -> int:
    """A rate that no closed walk exceeds, whatever the states' values: they cancel round it.

    All of this is in whole numbers, and every arc takes time.
    """
    earned = np.where(net.stay == NONE, 0, prices[net.stay]) + prices[-1] * net.beyond
    earned += values[net.head] - values[:, None]
    return int((-(-earned // net.time)).max())


def rising_bounds(
    net: Network, cap: int, stays: Counter[int], improve: Callable[..., Any], known: Fraction
) -> Iterator[Fraction]:
    """Bounds on the time of a set, in grains, with 0 between them, while they may pass `known`.

    The linear program covers the parts with loops. It has a row for the stays that reach each
    part's time, up to the cap, and one for the time beyond the cap.
    """
    wanted = [0] * (cap + 2)
    for stay, count in stays.items():
        wanted[min(stay, cap)] += count
        wanted[-1] += count * max(0, stay - cap)
    levels = np.flatnonzero(wanted[:-1])
    rows = np.zeros((len(levels) + 1, cap + 2), np.int64)
    rows[:-1, :-1], rows[-1, -1] = np.arange(cap + 1) >= levels[:, None], 1
    highs, policy = new_highs(simplex_strategy=PRIMAL_SIMPLEX), new_policy(net, cap, MOST_LOOPS)
    least = (rows @ wanted).astype(float)
    highs.addRows(len(rows), least, np.full(len(rows), np.inf), 0, [], [], np.zeros(0))

    def add_column(cover: Any, time: float) -> None:
        used = np.flatnonzero(cover)
        highs.addCol(time, 0, np.inf, len(used), used, cover[used].astype(float))

    # To begin with, any row can be met dearly: by serving one part alone, or by waiting.
    for row, cover in enumerate(np.eye(len(rows))):
        add_column(cover, cap + 2 * int(net.time.max()) if row < len(levels) else 1)
    best, best_duals, seen = Fraction(0), np.zeros(len(rows)), set[bytes]()
    is_steady = False
    for _ in range(MOST_ROUNDS):
        run_highs(highs)
        value, proposed = highs.getObjectiveValue(), np.array(highs.getSolution().row_dual)
        is_near = value < best * (1 + NEAR)
        if value <= max(known, best) or (is_near and len(net.head) > FEW_STATES):
            return
        steadiness = STEADINESS * (is_steady and not is_near)
        duals = steadiness * best_duals + (1 - steadiness) * proposed
        prices = np.rint(duals * GRID).clip(0, LARGEST // len(rows)).astype(np.int64) @ rows
        columns = len(seen)
        for _ in range(MOST_IMPROVEMENTS):
            found, changed = improve(net, policy, prices.astype(float))
            for loop in policy.loops[:found]:
                cover = rows @ loop[:-1]
                if cover @ proposed > loop[-1] * (1 + 1e-7) and loop.tobytes() not in seen:
                    seen.add(loop.tobytes())
                    add_column(cover, loop[-1])
            yield Fraction(0)
            if not changed:
                break
        values = np.rint(policy.value).clip(-LARGEST, LARGEST).astype(np.int64)
        if (rate := most_earned(net, prices, values)) > 0:
            bound = Fraction(sum(map(int.__mul__, wanted, prices.tolist())), rate)
            if bound > best:
                best, best_duals = bound, duals * GRID / rate
                yield best
        if len(seen) == columns and not steadiness:
            return
        is_steady = len(seen) > columns
