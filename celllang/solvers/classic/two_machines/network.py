"""The states of a pair of machines as a network, in which a cycle is a closed walk.

A state is the moment at which a load ends: it has the machine just loaded, and the time left on
the other. One more state, `EMPTY`, has both machines empty and the robot at the input. An arc is
the kind of part that is loaded, and what the robot does from then to the next state.

With every move as early as it can be, a lap of a plan maps the time left to itself. The map never
falls, since it turns over only where the machines change turns, which they do an even number of
times. So it has a whole fixed point: every plan is a closed walk, and its cycle time is whole.

On like machines a split part is taken to be worked on wherever it lies, so a transfer is best made
at once. It may turn the map over an odd number of times, and the fixed point may then lie halfway
between two states. With whole shares the cycle time is still whole, and so half a grain longer:
that is the walk from the higher state, which ends one lower, and closes by a `LATE` transfer.
"""

from collections.abc import Callable
from enum import IntEnum
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from celllang.solvers.classic.two_machines.pair import SIDES, TRANSFER, UNLOAD, Call, Pair

EMPTY = 0
Integers = NDArray[np.intp]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Action(IntEnum):
    SAME = 0  # wait, and reload this machine
    OTHER = 1  # reload the other machine
    OWN_FIRST = 2  # wait and unload, then unload the other
    OTHER_FIRST = 3  # unload the other, then this one
    PASS = 4  # unload the other, and transfer this part to it
    PASS_LATE = 5  # the same, and count one grain more as left
    FETCH = 6  # wait and unload, and transfer the other's part here
    FETCH_LATE = 7
    ALONE = 8  # from EMPTY: load, wait and unload
    FILL = 9  # from EMPTY: load, then load the other


TRANSFERS = (Action.PASS, Action.PASS_LATE, Action.FETCH, Action.FETCH_LATE)


class Step(NamedTuple):
    """An arc of a walk."""

    tail: int
    side: int
    kind: int
    action: int

    def calls(self) -> list[Call]:
        own, other = (self.side, UNLOAD), (1 - self.side, UNLOAD)
        passing, fetching = [other, (self.side, TRANSFER)], [own, (1 - self.side, TRANSFER)]
        transfers = (passing, passing, fetching, fetching)
        rest = ([own], [other], [own, other], [other, own], *transfers, [own], [])[self.action]
        return [(self.side, self.kind), *rest]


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
            case Action.PASS | Action.PASS_LATE | Action.FETCH | Action.FETCH_LATE:
                picked, needed = self.at_transfer(tail, side, stay, action, larger)
                source = side if action < Action.FETCH else other
                late = action in (Action.PASS_LATE, Action.FETCH_LATE)
                head = state(source, needed + late - pair.fill[1 - source])
                return picked + pair.transfer[source] + pair.fill[1 - source], head
            case Action.ALONE:
                return stay + pair.reload[side], EMPTY
        return pair.load[side] + pair.fill[side], state(other, stay - pair.fill[side])

    def at_transfer(
        self, tail: Any, side: int, stay: Any, action: int, larger: Callable[..., Any] = max
    ) -> tuple[Any, Any]:
        """When an arc's transfer begins, and the time that its part still needs."""
        pair, left = self.pair, tail - self.first[side] + self.least[side]
        if action < Action.FETCH:
            picked = larger(left, pair.cross[side]) + pair.deliver[1 - side]
            return picked, larger(stay - picked, 0)
        picked = stay + pair.deliver[side]
        return picked, larger(left - picked, 0)

    def shares(self, steps: list[Step]) -> list[float]:
        """The time that each part still needs, when it is transferred."""
        stays = self.pair.stays
        return [
            self.at_transfer(tail, side, stays[kind][side], action)[1]
            for tail, side, kind, action in steps
            if action in TRANSFERS
        ]

    def arcs(self) -> Arcs:
        """Every arc that the cell allows, but for those that another makes needless."""
        stays = np.array(self.pair.stays)
        actions = [action for action in Action if self.pair.may_split or action not in TRANSFERS]
        allowed = []
        for side in SIDES:
            kinds = np.flatnonzero(stays[:, side] < inf)[:, None]
            full, empty = np.array([self.of_side(side)]), np.array([[EMPTY]])
            blocks = {}
            for action in actions:
                tails = full if action < Action.ALONE else empty
                length, head = self.follow(tails, side, stays[kinds, side], action, np.maximum)
                columns = np.broadcast_arrays(tails, head, side, kinds, action, length, 0)
                blocks[action] = Arcs(*columns)
            is_own_quicker = blocks[Action.OWN_FIRST].length <= blocks[Action.OTHER_FIRST].length
            is_of_use = {Action.OWN_FIRST: is_own_quicker, Action.OTHER_FIRST: ~is_own_quicker}
            for late in {Action.PASS_LATE, Action.FETCH_LATE}.intersection(actions):
                head = blocks[late].head
                is_beyond = (head == self.first[1]) | (head == self.count)
                is_of_use[late] = (head != blocks[Action(late - 1)].head) & ~is_beyond
            for action, block in blocks.items():
                allowed.append(block.take((block.length < inf) & is_of_use.get(action, True)))
        arcs = Arcs(*(np.concatenate(column) for column in zip(*allowed, strict=True)))
        arcs = arcs.take(np.argsort(arcs.kind, kind="stable"))
        return arcs._replace(head=arcs.head.astype(np.intp), number=np.arange(len(arcs.kind)))
