"""The order of actions that take no time and fall on one instant, where the file gives none."""

from collections import Counter
from collections.abc import Mapping, Set

from celllang.model.cell import INPUT
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.guesses import Guesses
from celllang.validation.replay.order import NOWHERE, Order
from celllang.validation.replay.tasks import least_stay

MOST_AT_ONCE = 24  # Of more actions at one instant, only the first listed may go next.


class Ties:
    """The likeliest order frees a place, a gripper or a carrier before it takes one."""

    def __init__(
        self, order: Order, in_hand: Mapping[int, int], unordered: Set[int], guesses: Guesses
    ) -> None:
        self._order, self._in_hand = order, in_hand
        self._unordered, self._guesses = unordered, guesses
        self._held: Counter[tuple[int, bool]] = Counter()
        for move, laps in in_hand.items():
            self._held[self._grippers(move)] += laps
        for half in range(order.whole, order.size):
            self._held[order.robot[half], False] += order.source[half] == NOWHERE

    def settle(self, sequence: list[int], when: list[Ticks]) -> None:
        order, tolerance = self._order, self._order.tolerance
        quickest = min(min(station.pick, station.place) for station in order.cell.stations)
        if order.clock.ticks(quickest) > tolerance:
            return
        times = [when[action] for action in sequence]
        tied = [at for at in range(1, len(times)) if times[at] - times[at - 1] <= tolerance]
        last = 0
        for second in tied:
            if second < last:
                continue
            first = max(second - 1, last)
            if self._unordered:
                for action in sequence[last:first]:
                    self._make(action)
            last = first + 1
            while last < len(times) and times[last] - times[last - 1] <= tolerance:
                last += 1
            sequence[first:last] = self._arranged(sequence[first:last])

    def _grippers(self, move: int) -> tuple[int, bool]:
        robot = self._order.robot[move]
        return robot, self._order.cell.robots[robot].dedicated and self._order.source[move] == INPUT

    def _make(self, action: int) -> None:
        is_place, move = divmod(action, self._order.size)
        self._held[self._grippers(move)] += -1 if is_place else 1

    def _arranged(self, tied: list[int]) -> list[int]:
        order, size = self._order, self._order.size
        stations = {order.station[action] for action in tied}
        if not self._unordered and len(stations) == len(tied) and order.cell.carriers is None:
            return tied
        arranged: list[int] = []
        coming, left = tied[::-1], list[int]()
        while coming or left:
            while coming and len(left) < MOST_AT_ONCE:
                left.append(coming.pop())
            ready = [action for at, action in enumerate(left) if self._is_ready(action, left, at)]
            ready = ready or left[:1]
            if len(ready) > 1:
                ready.sort(key=lambda action: self._reluctance(action, left))
                if not self._bears_on_others(ready[0], left):
                    del ready[1:]
            key = "tie", min(tied[:MOST_AT_ONCE]), len(arranged)
            action = self._guesses.choose(key, ready, ready[0] % size, stations)
            self._make(action)
            left.remove(action)
            arranged.append(action)
        return arranged

    def _is_ready(self, action: int, left: list[int], at: int) -> bool:
        order, size = self._order, self._order.size
        if (robot := order.robot[action % size]) not in self._unordered:
            return all(order.robot[other % size] != robot for other in left[:at])
        return action - size not in left or action - size in self._in_hand

    def _bears_on_others(self, action: int, left: list[int]) -> bool:
        order, size = self._order, self._order.size
        station, robot = order.station[action], order.robot[action % size]
        if order.cell.carriers is not None and station in (INPUT, order.cell.output):
            return True
        return any(
            order.station[other] == station
            or (robot in self._unordered and order.robot[other % size] == robot)
            for other in left
            if other != action
        )

    def _reluctance(self, action: int, left: list[int]) -> int:
        order, size = self._order, self._order.size
        if order.ends[action] - order.begins[action] > order.tolerance:
            return 5
        station = order.station[action]
        here = [other for other in left if order.station[other] == station]
        if action >= size:
            return 3 * any(pick < size and not self._passes(action, pick) for pick in here)
        if any(place >= size and self._passes(place, action) for place in here):
            return 4
        robot, is_raw = grippers = self._grippers(action)
        arm = order.cell.robots[robot]
        is_full = self._held[grippers] >= (1 if is_raw else arm.grippers - arm.dedicated)
        if is_full and robot in self._unordered:
            return 4
        return 2 if station == INPUT else 1

    def _passes(self, place: int, pick: int) -> bool:
        """Whether the pick is likely to take the very part that the place puts down."""
        order, load = self._order, place - self._order.size
        if order.part[load] != order.part[pick]:
            return False
        if order.serial and order.serial[pick] is not None:
            if order.serial[place] != order.serial[pick]:
                return False
            if (laps := order.laps_between(load, pick)) is not None and order.is_cycle:
                return laps == self._in_hand.get(load, 0)
        least, _ = least_stay(order.cell, order.part[load], order.station[place])
        return order.clock.ticks(least) <= order.tolerance
