"""The states of a pair of machines as a network, in which a cycle is a closed walk.

A state is the moment at which a load ends: it has the machine just loaded, and the time left on
the other. One more state, `EMPTY`, has both machines empty and the robot at the input. An arc is
the kind of part that is loaded, and what the robot does from then to the next state.

With every move as early as it can be, a lap of a plan maps the time left to itself. The map never
falls, since it turns over only where the machines change turns, which they do an even number of
times. So it has a whole fixed point: every plan is a closed walk, and its cycle time is whole.
"""

from collections.abc import Callable
from enum import IntEnum
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from celllang.solvers.classic.two_machines.pair import SIDES, UNLOAD, Call, Pair

EMPTY = 0
Integers = NDArray[np.intp]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Action(IntEnum):
    SAME = 0  # wait, and reload this machine
    OTHER = 1  # reload the other machine
    OWN_FIRST = 2  # wait and unload, then unload the other
    OTHER_FIRST = 3  # unload the other, then this one
    ALONE = 4  # from EMPTY: load, wait and unload
    FILL = 5  # from EMPTY: load, then load the other


class Step(NamedTuple):
    """An arc of a walk."""

    tail: int
    side: int
    kind: int
    action: int

    def calls(self) -> list[Call]:
        own, other = (self.side, UNLOAD), (1 - self.side, UNLOAD)
        unloads = ([own], [other], [own, other], [other, own], [own], [])[self.action]
        return [(self.side, self.kind), *unloads]


class Arcs(NamedTuple):
    """Parallel arrays, sorted by kind."""

    tail: Integers
    head: Integers
    side: Integers
    kind: Integers
    action: Integers
    length: Floats
    number: Integers  # its place among all the arcs

    def take(self, which: Integers | Mask) -> "Arcs":
        return Arcs._make(column[which] for column in self)


class States:
    """Numbers the states: `EMPTY`, then those of each machine by rising time left."""

    def __init__(self, pair: Pair) -> None:
        self.pair = pair
        # Time left that runs out before the robot can be there makes no difference.
        soonest = (min(pair.cross[side], pair.deliver[side]) for side in SIDES)
        self.least = [int(time) if time < inf else 0 for time in soonest]
        most = [0, 0]
        for side, other in (0, 1), (1, 0):
            longest, _ = max(pair.able[other])
            gone = min(pair.fill[other], pair.cross[other] + pair.reload[side])
            most[side] = int(max(self.least[side], longest - gone))
        self.first = [1, 2 + most[0] - self.least[0]]
        self.count = self.first[1] + 1 + most[1] - self.least[1]

    def of_side(self, side: int) -> range:
        return range(self.first[side], self.count if side else self.first[1])

    def follow(
        self, tail: Any, side: int, stay: Any, action: int, larger: Callable[..., Any] = max
    ) -> tuple[Any, Any]:
        """An arc's length and head. Works on arrays too, with NumPy's maximum as `larger`."""
        pair, other = self.pair, 1 - side
        left = tail - self.first[side] + self.least[side]

        def state(loaded: int, time_left: Any) -> Any:
            return self.first[loaded] + larger(time_left - self.least[loaded], 0)

        match action:
            case Action.SAME:
                length = stay + pair.reload[side]
                return length, state(side, left - length)
            case Action.OTHER:
                length = larger(left, pair.cross[side]) + pair.reload[other]
                return length, state(other, stay - length)
            case Action.OWN_FIRST:
                return larger(stay + pair.deliver[side], left) + pair.clear[other], EMPTY
            case Action.OTHER_FIRST:
                back = larger(left, pair.cross[side]) + pair.deliver[other]
                return larger(back, stay) + pair.clear[side], EMPTY
            case Action.ALONE:
                return stay + pair.reload[side], EMPTY
        return pair.load[side] + pair.fill[side], state(other, stay - pair.fill[side])

    def arcs(self) -> Arcs:
        """Every arc that the cell allows, but for the slower way to unload both machines."""
        stays = np.array(self.pair.stays)
        blocks = []
        for side in SIDES:
            kinds = np.flatnonzero(stays[:, side] < inf)[:, None]
            full, empty = np.array([self.of_side(side)]), np.array([[EMPTY]])
            for action in Action:
                tails = full if action < Action.ALONE else empty
                length, head = self.follow(tails, side, stays[kinds, side], action, np.maximum)
                columns = np.broadcast_arrays(tails, head, side, kinds, action, length, 0)
                blocks.append(Arcs(*columns))
            own, other = blocks[-4:-2]
            blocks[-4:-2] = [
                own._replace(length=np.where(own.length <= other.length, own.length, inf)),
                other._replace(length=np.where(other.length < own.length, other.length, inf)),
            ]
        allowed = [block.take(block.length < inf) for block in blocks]
        arcs = Arcs(*(np.concatenate(column) for column in zip(*allowed, strict=True)))
        arcs = arcs.take(np.argsort(arcs.kind, kind="stable"))
        return arcs._replace(head=arcs.head.astype(np.intp), number=np.arange(len(arcs.kind)))
