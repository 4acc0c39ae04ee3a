"""Pairs each load of a station with the unload that takes that part on."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from celllang.model.cell import INPUT
from celllang.validation.replay.actions import NONE, Actions
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.guesses import Guesses
from celllang.validation.replay.order import Order
from celllang.validation.replay.tasks import least_stay


class Misfit(NamedTuple):
    """Two loads with no unload for the first, or two unloads with no load for the second."""

    station: int
    first: int  # actions
    second: int


class _Queue(NamedTuple):
    """Parts that leave in the order in which they came, after the `ahead` that were there."""

    loads: list[int]  # moves
    unloads: list[int]
    ahead: int
    may_be_more: bool


class Stays:
    """`calls` are each station's actions in order. Those of `strays` are left out."""

    def __init__(self, order: Order, actions: Actions, strays: set[int], guesses: Guesses) -> None:
        self._order, self._actions, self._guesses = order, actions, guesses
        self.unload_of = [NONE] * order.size  # by load
        self.height: dict[int, int] = {}  # by load: the cycle's ends from its place to that pick
        self.there_at_start: Counter[int] = Counter()  # by station, unless it is taken by turns
        self.by_turns: set[int] = set()  # stations where the order of the calls decides
        self.misfits: list[Misfit] = []
        self.unbalanced: list[tuple[int, list[int]]] = []  # a station, and calls for one type
        self.backward: set[int] = set()  # loads whose part is picked first, as the laps have it
        self.next_length: Ticks | None = None  # from which some part needs fewer laps
        self.calls: list[list[int]] = [[] for _ in order.cell.stations]
        station, size = order.station, order.size
        sound = [a for a in actions.sequence if a % size not in strays] if strays else None
        for action in actions.sequence if sound is None else sound:
            self.calls[station[action]].append(action)
        for at in (*order.cell.machines, *order.cell.buffers):
            if order.cell.stations[at].holds == 1 and not self._are_all_closed(self.calls[at]):
                self._pair_by_turns(at)
            else:
                self._pair_queues(at)

    @cached_property
    def closed(self) -> set[int | None]:
        """The serials of a cycle that go all the way from the input to the output within it."""
        order, size = self._order, self._order.size
        if not (order.is_cycle and order.serial):
            return set()
        balance: Counter[tuple[int | None, int]] = Counter()
        balance.update(zip(order.serial[size:], order.target, strict=True))
        balance.subtract(Counter(zip(order.serial, order.source, strict=False)))
        ends = (INPUT, order.cell.output)
        entering = {serial for serial, station in balance if station == INPUT}
        return entering - {None, *(s for (s, at), net in balance.items() if net and at not in ends)}

    def _are_all_closed(self, calls: list[int]) -> bool:
        serial = self._order.serial
        return bool(self.closed) and self.closed.issuperset(map(serial.__getitem__, calls))

    def _pair_by_turns(self, station: int) -> None:
        """With one place, loads and unloads must take turns."""
        size, calls, unload_of = self._order.size, self.calls[station], self.unload_of
        self.by_turns.add(station)
        for first, second in pairwise(calls + calls[:1] if self._order.is_cycle else calls):
            if (first >= size) == (second >= size):
                self.misfits.append(Misfit(station, first, second))
            elif first >= size:
                unload_of[first - size] = second
        if self._order.is_cycle and calls and calls[-1] >= size > calls[0]:
            self.height[calls[-1] - size] = 1

    def _pair_queues(self, station: int) -> None:
        size, queues = self._order.size, list(self._queues(station))
        peak = max(accumulate((1 if a >= size else -1 for a in self.calls[station]), initial=0))
        spare = self._order.cell.stations[station].holds - peak - sum(q.ahead for q in queues)
        for queue in queues:
            loads, unloads, ahead, may_be_more = queue
            if may_be_more and spare > 0 and loads:
                spare -= (ahead := self._count_ahead(station, queue, spare)) - queue.ahead
            self.there_at_start[station] += ahead
            for turn, load in enumerate(loads, ahead):
                height, turn = divmod(turn, len(unloads)) if self._order.is_cycle else (0, turn)
                if turn < len(unloads):
                    self.unload_of[load] = unloads[turn]
                if height:
                    self.height[load] = height

    def _queues(self, station: int) -> Iterator[_Queue]:
        order, size, serial = self._order, self._order.size, self._order.serial
        named: dict[int, list[int]] = {}
        by_type: dict[int, list[int]] = {}
        for action in self.calls[station]:
            if serial and (key := serial[action]) is not None:
                named.setdefault(key, []).append(action)
            else:
                by_type.setdefault(order.part[action % size], []).append(action)
        left_over: dict[int, list[int]] = {}
        for key, calls in named.items():
            if key in self.closed:
                yield from self._of_closed_serial(station, calls)
                continue
            for action in self._pair_in_time(calls):
                left_over.setdefault(order.part[action % size], []).append(action)
        for part in dict.fromkeys([*by_type, *left_over]):
            rest, unnamed = left_over.get(part, []), by_type.get(part, [])
            if not order.is_cycle and not unnamed:
                yield _Queue([], [], sum(action < size for action in rest), False)
                continue
            calls = sorted(unnamed + rest, key=self._actions.rank.__getitem__) if rest else unnamed
            loads, unloads = self._split(calls)
            ahead = max(accumulate((1 if action < size else -1 for action in calls), initial=0))
            if order.is_cycle and len(loads) != len(unloads):
                self.unbalanced.append((station, calls))
            elif unnamed:
                yield _Queue(loads, unloads, ahead, True)
            else:  # A part left in the cell goes on as any of its type that was there at the start.
                matched = [self._take_any(station, load, unloads) for load in loads]
                yield _Queue(loads, matched, len(loads), True)

    def _split(self, calls: list[int]) -> tuple[list[int], list[int]]:
        size = self._order.size
        return [a - size for a in calls if a >= size], [a for a in calls if a < size]

    def _take_any(self, station: int, load: int, unloads: list[int]) -> int:
        unload = self._guesses.choose(("unload", load), unloads, load, [station])
        unloads.remove(unload)
        return unload

    def _pair_in_time(self, calls: list[int]) -> list[int]:
        """Pair each load of one serial with its next unload, and give the calls that are left."""
        size, left = self._order.size, list[int]()
        for action in calls:
            if action < size and left and left[-1] >= size:
                self.unload_of[left.pop() - size] = action
            else:
                left.append(action)
        return left

    def _of_closed_serial(self, station: int, calls: list[int]) -> Iterator[_Queue]:
        order, rank, in_hand = self._order, self._actions.rank, self._actions.in_hand
        loads, unloads = self._split(calls)
        if len(loads) != len(unloads):
            self.unbalanced.append((station, calls))
            return
        has_laps = all(order.moves[at].lap is not None for at in loads + unloads)
        if has_laps and len(loads) > 1:
            for moves in (loads, unloads):
                moves.sort(key=lambda at: (order.laps_between(calls[0] % order.size, at), at))
        for load in loads:
            placed = rank[order.size + load]
            if has_laps:
                unload = unloads.pop(0)
                height = (order.laps_between(load, unload) or 0) - in_hand.get(load, 0)
                if (height, rank[unload]) < (0, placed):
                    self.backward.add(load)
            else:
                unloads.sort(key=lambda at: (rank[at] < placed, rank[at]))
                unload = self._take_any(station, load, unloads)
                height = int(rank[unload] < placed)
            yield _Queue([load], [unload], height, not has_laps)

    def _count_ahead(self, station: int, queue: _Queue, spare: int) -> int:
        """The fewest that leave each part time for its work, since more only fill the cell."""
        order, fewest = self._order, queue.ahead
        most = fewest + spare if order.is_cycle else min(fewest + spare, len(queue.unloads))
        work, is_known = least_stay(order.cell, order.part[queue.loads[0]], station)
        least, ahead, others = order.clock.ticks(work), fewest, range(most, fewest - 1, -1)
        if order.is_timed:
            length = self._actions.length or 0
            for turn in range(len(queue.loads)):
                while ahead < most and self._length_needed(queue, turn, ahead, least) > length:
                    ahead += 1
            if ahead > fewest and order.is_cycle:
                self._note_next_length(queue, ahead - 1, least)
            others = range(fewest, (ahead if is_known else most) + 1)
        options = [ahead, *(count for count in others if count != ahead)]
        return self._guesses.choose(
            ("ahead", queue.loads[0]), options, queue.loads[0], [station], not is_known
        )

    def _length_needed(self, queue: _Queue, turn: int, ahead: int, least: Ticks) -> Ticks | float:
        """The least cycle time that makes one stay of a queue long enough."""
        order, load = self._order, queue.loads[turn]
        height, turn = divmod(turn + ahead, len(queue.unloads))
        if height and not order.is_cycle:
            return 0
        short = order.end[load] + least - order.start[queue.unloads[turn]]
        if (laps := height + self._actions.wraps.get(load, 0)) > 0:
            return Fraction(short - order.tolerance, laps)
        return 0 if short <= order.tolerance else float("inf")

    def _note_next_length(self, queue: _Queue, ahead: int, least: Ticks) -> None:
        needed = max(self._length_needed(queue, at, ahead, least) for at in range(len(queue.loads)))
        if not isinstance(needed, float):
            self.next_length = min(needed, self.next_length or needed)
