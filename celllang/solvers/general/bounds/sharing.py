"""Weights for the pools, under which even the cheapest ways cost as much as possible.

Any weights give a true bound, so nothing here has to be trusted.
"""

from collections.abc import Sequence
from operator import mul

MOST_PIVOTS = 200


class Sharing:
    """The most sets that fit into one tick, made in any mix of the ways met so far.

    That is a linear programme with a row for each pool and a column for each way to make a set.
    It is solved by the revised simplex method, in whole numbers over the denominator `scale`.
    """

    def __init__(self, tokens: Sequence[int]) -> None:
        size = len(tokens)
        self.scale = 1
        # The inverse of the basis, each row followed by its value. The last row has the duals.
        self.rows = [[int(i == j) for j in range(size)] + [tokens[i]] for i in range(size)]
        self.rows.append([0] * (size + 1))

    def weights(self, ways: Sequence[Sequence[int]]) -> list[int]:
        """At which none of `ways`, each a load for every pool, costs less than `scale`."""
        for _ in range(MOST_PIVOTS):
            weights = self.rows[-1][:-1]
            cost, way = min((sum(map(mul, weights, way)), way) for way in ways)
            if min(weights) < 0:
                idle = weights.index(min(weights))
                moved = self._enter([int(pool == idle) for pool in range(len(weights))], 0)
            else:
                moved = cost < self.scale and self._enter(way, 1)
            if not moved:
                break
        return [max(0, weight) for weight in self.rows[-1][:-1]]

    def _enter(self, column: Sequence[int], gain: int) -> bool:
        entries = [sum(map(mul, row, column)) for row in self.rows]
        entries[-1] -= gain * self.scale
        leaving = None
        for at, entry in enumerate(entries[:-1]):
            if entry > 0 and (
                leaving is None
                or self.rows[at][-1] * entries[leaving] < self.rows[leaving][-1] * entry
            ):
                leaving = at
        if leaving is None:
            return False
        pivot, kept = entries[leaving], self.rows[leaving]
        self.rows = [
            row
            if row is kept
            else [(pivot * x - entry * y) // self.scale for x, y in zip(row, kept, strict=True)]
            for row, entry in zip(self.rows, entries, strict=True)
        ]
        self.scale = pivot
        return True
