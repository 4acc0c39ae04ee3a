"""Shortest paths, and the robot's quickest ways between stations."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from heapq import heapify, heappop, heappush
from typing import TypeVar

from celllang.solvers.runtime.ticks import Ticks

Node = TypeVar("Node", int, tuple[int, int])
Carry = tuple[int, int]

_PLACED, _PICKING = range(2)


def distances_to(
    goals: Mapping[Node, int], arcs: Iterable[tuple[Node, Node, int]]
) -> dict[Node, int]:
    """For each node that reaches a goal, the least length of a path plus that goal's price."""
    into = defaultdict(list)
    for tail, head, length in arcs:
        into[head].append((tail, length))
    queue = [(price, goal) for goal, price in goals.items()]
    heapify(queue)
    found: dict[Node, int] = {}
    while queue:
        distance, node = heappop(queue)
        if node not in found:
            found[node] = distance
            for tail, length in into[node]:
                if tail not in found:
                    heappush(queue, (distance + length, tail))
    return found


class Trips:
    """The robot's allowed empty trips, and the carries that some part can use, in ticks."""

    def __init__(self, ticks: Ticks, usable: Iterable[Carry]) -> None:
        self.carries = {(a, b): ticks.carry[a][b] or 0 for a, b in usable}
        sources = {a for a, _ in self.carries}
        self.empties = [
            (a, b, length)
            for a in {b for _, b in self.carries}
            for b in sources
            if (length := ticks.empty[a][b]) is not None
        ]

    def until_pick(self, prices: Mapping[int, int]) -> dict[int, int]:
        """The least time from a place at each station to a pick at one of `prices`, plus its price.

        On the way the robot makes empty trips and carries by turns, as it must.
        """
        arcs = [((_PLACED, a), (_PICKING, b), length) for a, b, length in self.empties]
        arcs += [((_PICKING, a), (_PLACED, b), length) for (a, b), length in self.carries.items()]
        found = distances_to({(_PICKING, at): price for at, price in prices.items()}, arcs)
        return {at: time for (moment, at), time in found.items() if moment == _PLACED}
