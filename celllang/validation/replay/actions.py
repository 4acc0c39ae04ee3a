"""The picks and places of all robots in one order, and each robot's steps from one to the next."""

from bisect import bisect_left
from functools import cached_property
from itertools import pairwise
from operator import le

from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.guesses import Guesses
from celllang.validation.replay.order import NOWHERE, Order
from celllang.validation.replay.ties import MOST_AT_ONCE, Ties

NONE = -1


class Actions:
    """A place that begins `length` or later is listed where it falls in a later cycle.

    So the order may differ for another length. It is the same up to `next_length`.
    """

    def __init__(self, order: Order, length: Ticks | None, guesses: Guesses) -> None:
        self._order, self.length, self._guesses = order, length, guesses
        self.next_length: Ticks | None = None
        self.wraps: dict[int, int] = {}  # by move: the cycles that its place is listed early
        self.in_hand = dict.fromkeys(order.joined, 1)  # the cycle's ends between pick and place
        self._unordered: set[int] = set()  # robots whose own order only the times give
        self.own = {robot: self._own(robot, moves) for robot, moves in self._moves().items()}
        if len(self.own) > 1 or self._unordered:
            self.sequence = self._merged()
        else:
            self.sequence = next(iter(self.own.values()), [])
        self.before = [NONE] * (2 * order.size)  # by action, its robot's last
        self.steps: list[int] = []  # the actions that a trip leads to, not a carry
        self.laps: dict[
            int, int
        ] = {}  # by step: how many cycle times it spans, as the file times it
        for robot, own in self.own.items():
            self._take_steps(robot, own)

    @cached_property
    def rank(self) -> list[int]:
        rank = [NONE] * (2 * self._order.size)
        for position, action in enumerate(self.sequence):
            rank[action] = position
        return rank

    def laps_between(self, before: int, after: int, height: int) -> int:
        """Two actions that are `height` cycles apart in the order, as the file times them."""
        size, wraps = self._order.size, self.wraps
        return height + wraps.get(before - size, 0) - wraps.get(after - size, 0)

    def _moves(self) -> dict[int, list[int]]:
        order = self._order
        if len(order.cell.robots) == 1:
            return {0: list(range(order.size))} if order.size else {}
        moves: dict[int, list[int]] = {}
        for at, robot in enumerate(order.robot):
            moves.setdefault(robot, []).append(at)
        return moves

    def _own(self, robot: int, moves: list[int]) -> list[int]:
        order, size = self._order, self._order.size
        whole, halves = moves[: (count := bisect_left(moves, order.whole))], moves[count:]
        if order.cell.robots[robot].grippers == 1 and order.is_timed and order.serial:
            self._order_tied_moves(whole)
        own = whole * 2
        own[::2], own[1::2] = whole, [size + at for at in whole]
        own[:0] = [size + at for at in halves if order.source[at] == NOWHERE]
        own += [at for at in halves if order.target[at] == NOWHERE]
        if order.cell.robots[robot].grippers == 1:
            return [own.pop(), *own] if own[-1] - size in order.joined else own
        turns = [move.turns for move in map(order.moves.__getitem__, moves) if move.turns]
        if len(turns) == len(moves):
            turn = dict(zip(moves, turns, strict=True))
            return sorted(own, key=lambda action: turn[action % size][action >= size])
        if order.is_timed:
            self._unordered.add(robot)
        return own

    def _order_tied_moves(self, moves: list[int]) -> None:
        """Moves of no length are likeliest as listed, but their serials may tell otherwise."""
        order, start = self._order, self._order.start
        ties = [turn for turn, (a, b) in enumerate(pairwise(moves)) if start[a] == start[b]]
        for turn in ties:
            if order.moves[moves[turn]].turns is None:
                tied = [
                    at
                    for at in moves[turn : turn + MOST_AT_ONCE]
                    if start[at] == start[moves[turn]]
                ]
                able = tied[:1] + [at for at in tied[1:] if order.end[at] == start[at]]
                stations = {order.station[a] for at in tied for a in (at, order.size + at)}
                key = "next", order.robot[tied[0]], turn
                first = self._guesses.choose(key, able, tied[0], stations)
                moves[turn : turn + len(tied)] = sorted(tied, key=lambda at: at != first)

    def _merged(self) -> list[int]:
        order, when = self._order, list(self._order.begins)
        for robot, own in self.own.items():
            if robot in self._unordered:
                self._time_freely(own, when)
            else:
                self._time_in_turn(own, when)
        sequence = [action for own in self.own.values() for action in own]
        sequence.sort(key=when.__getitem__)
        if self.wraps:
            self._find_next_length(sequence, when)
        Ties(order, self.in_hand, self._unordered, self._guesses).settle(sequence, when)
        for robot in self._unordered:
            robots = order.robot * 2
            self.own[robot] = [action for action in sequence if robots[action] == robot]
        return sequence

    def _wrap(self, place: int, when: list[Ticks], most: int | None = None) -> bool:
        move = place - self._order.size
        if not self.length or move < 0 or move in self._order.joined:
            return False
        laps = (when[place] + self._order.tolerance) // self.length
        # A schedule that overruns its cycle is too slow for it, and does not come round.
        if laps < 1 or self._order.start[move] > self.length + self._order.tolerance:
            return False
        self.wraps[move] = self.in_hand[move] = laps = min(laps, most or laps)
        when[place] -= laps * self.length
        return True

    def _time_freely(self, own: list[int], when: list[Ticks]) -> None:
        order, size = self._order, self._order.size
        last = self.length and self.length - order.tolerance
        for action in own:
            if size <= action < size + order.whole:
                if when[action] < when[action - size] and action - size not in self.in_hand:
                    when[action] = when[action - size]
                if last is not None and when[action] >= last:
                    self._wrap(action, when)

    def _time_in_turn(self, own: list[int], when: list[Ticks]) -> None:
        """No action is taken to begin after the robot's next, whatever a faulty file says."""
        size = self._order.size
        while self.length and own[-1] - size not in self.wraps and self._wrap(own[-1], when, 1):
            own.insert(0, own.pop())
        times = list(map(when.__getitem__, own))
        if not self.in_hand and all(map(le, times, times[1:])):
            return
        latest = when[own[-1]]
        for action in reversed(own):
            if when[action] > latest:
                when[action] = latest
            elif 0 <= action - size < self._order.whole and action - size not in self.in_hand:
                when[action] = min(max(when[action], when[action - size]), latest)
            latest = when[action]

    def _find_next_length(self, sequence: list[int], when: list[Ticks]) -> None:
        """A longer cycle brings each place that came round forward, up to an action or past it."""
        assert self.length is not None
        tolerance, size, steps = self._order.tolerance, self._order.size, []
        times = [when[action] for action in sequence if action - size not in self.wraps]
        for move, laps in self.wraps.items():
            time = self._order.begins[size + move] - laps * self.length
            earlier = bisect_left(times, time + tolerance + 1)
            gap = time - times[earlier - 1] if earlier else 0
            steps.append(gap // laps if gap > tolerance else 2 * tolerance + 1)
        self.next_length = self.length + max(min(steps), 1)

    def _take_steps(self, robot: int, own: list[int]) -> None:
        order, size, before = self._order, self._order.size, self.before
        if order.cell.robots[robot].grippers == 1 and order.size > order.whole:
            own = [action for action in own if action % size < order.whole]
        if not own:
            return
        last = own[-1] if order.is_cycle else NONE
        for action in own:
            before[action], last = last, action
        self.steps += [a for a in own if before[a] != NONE and (a < size or before[a] != a - size)]
        if order.is_cycle:
            # With several grippers, a pick and the next action may be of two parts in one move.
            for move, laps in self.in_hand.items():
                if order.robot[move] == robot and before[place := size + move] == move:
                    self.steps += [place] * (laps != (place == own[0]))
            for action in own if self.wraps else own[:1]:
                if laps := self.laps_between(before[action], action, action == own[0]):
                    self.laps[action] = laps
