"""Looks for the reading of a schedule that breaks the fewest rules.

A file may leave open the cycle time, laps, ties and pairings, and is valid if any choice fits. The
likeliest reading is tried first, and it is the only one where the file leaves nothing open.
"""

from collections.abc import Callable, Collection, Hashable, Iterator
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from operator import sub
from typing import Generic, NamedTuple, TypeVar

from celllang.model.cell import Cell
from celllang.model.features import Feature
from celllang.model.schedule import Schedule
from celllang.model.verdict import Finding
from celllang.validation.judgement import Judgement
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.guesses import Guess, Guesses
from celllang.validation.replay.hands import read_hands
from celllang.validation.replay.order import Order
from celllang.validation.replay.replay import Replay

_MOST_MOVES = 150_000  # replayed in all, over the readings of one schedule
_MOVES_A_READING = 40  # what a replay costs, whatever its length
_FEWEST_READINGS = 4
_MOST_LENGTHS = 200
_MOST_ONCE_VALID = 300  # readings that can only shorten the cycle

_WHATEVER_THE_READING = {
    "demand",
    "out-of-reach",
    "collision",
    "pick-from-output",
    "place-on-input",
}
_AT_ONE_STATION = {
    "double-load",
    "empty-unload",
    "wrong-part",
    "setup",
    "early-unload",
    "late-unload",
}

UNDECIDED = Finding(
    rule="undecided",
    message="the file leaves more open than could be tried, so a better reading may exist; "
    "give `serial`, `lap` and the cycle time",
)

Found = TypeVar("Found")


class Outcome(NamedTuple, Generic[Found]):
    found: Found
    cost: tuple[int, Ticks]  # violations, and then the cycle time
    suspects: Collection[Guess]  # of which one must change if the cost is to fall


class Reader:
    def __init__(
        self,
        cell: Cell,
        schedule: Schedule,
        tolerance: Fraction,
        is_cycle: bool = True,
        claim: Fraction | None = None,
        lines: list[int | None] | None = None,
    ) -> None:
        """`lines` are those of the user's file, for a schedule that was made from it."""
        self._lines = lines
        self.cell, self.schedule, self.tolerance = cell, schedule, tolerance
        self.is_cycle, self.claim = is_cycle, claim
        self.is_undecided = False
        self._order: Order | None = None  # if it rests on no guess
        self._left = max(_MOST_MOVES // (len(schedule.moves) + _MOVES_A_READING), _FEWEST_READINGS)

    def best(self) -> Judgement:
        return self.search(self._outcome)

    def judged(self, guesses: Guesses) -> Judgement:
        """With no cycle time claimed, each that would give another reading is tried in turn."""
        order = self._order or self._read(guesses)
        if not (order.is_timed and self.is_cycle):
            return self._judged(order, None, guesses)
        length = max(order.start)
        if order.claim is not None and order.claim >= length - order.tolerance:
            return self._judged(order, order.claim, guesses)
        if self.cell.uses_serials:  # No gripper holds a part for longer than a cycle.
            grippers = max(robot.grippers for robot in self.cell.robots)
            length = max(length, max(map(sub, order.end, order.start)) // grippers)
        best = last = self._judged(order, length, guesses)
        for tried in range(_MOST_LENGTHS):
            longer = last.replay.next_length
            if longer is None or (not best.faults and best.length < longer):
                break
            if is_last := self._left <= 1 or tried == _MOST_LENGTHS - 1:
                self.is_undecided = True
                longer = max(longer, last.length, max(order.end) + order.tolerance + 1)
            last = self._judged(order, longer, guesses)
            best = min(last, best, key=lambda each: (len(each.faults), each.length))
            if is_last:
                break
        return best

    def _read(self, guesses: Guesses) -> Order:
        hands = read_hands(self.cell, self.schedule, self.is_cycle, guesses)
        order = Order(self.cell, hands, self.is_cycle, self.tolerance, self.claim)
        order.lines = self._lines or order.lines
        self._order = None if guesses.made else order
        return order

    def _judged(self, order: Order, length: Ticks | None, guesses: Guesses) -> Judgement:
        self._left -= 1
        return Judgement(Replay(order, length, guesses))

    def _outcome(self, guesses: Guesses) -> Outcome[Judgement]:
        judgement = self.judged(guesses)
        suspects = blamed(judgement)
        if not judgement.faults and self.is_cycle and self.claim is None:
            suspects = [guess for guess in guesses.made.values() if guess.may_gain]
        return Outcome(judgement, (len(judgement.faults), judgement.length), suspects)

    def search(self, attempt: Callable[[Guesses], Outcome[Found]]) -> Found:
        """Best first: change one suspect guess of the best reading that has any left to change."""
        best = attempt(Guesses({}))
        turn, tried = count(), {frozenset[tuple[Hashable, int]]()}
        untried = [(best.cost, 0, _changes({}, best.suspects))]
        while untried and best.suspects:
            if not best.cost[0]:
                self._left = min(self._left, _MOST_ONCE_VALID)
            if (changed := next(untried[0][2], None)) is None:
                heappop(untried)
            elif self._left <= 0:
                self.is_undecided = True
                break
            elif (key := frozenset(changed.items())) not in tried:
                tried.add(key)
                outcome = attempt(Guesses(changed))
                best = min(best, outcome, key=lambda each: each.cost)
                heappush(
                    untried, (outcome.cost, 1 + next(turn), _changes(changed, outcome.suspects))
                )
        return best.found


def _changes(
    changed: dict[Hashable, int], suspects: Collection[Guess]
) -> Iterator[dict[Hashable, int]]:
    for guess in suspects:
        if guess.key not in changed:
            yield from ({**changed, guess.key: option} for option in range(1, guess.options))


def blamed(judgement: Judgement) -> list[Guess]:
    """The guesses that might mend the first violation that any might, the nearest first."""
    cell, guesses = judgement.order.cell, judgement.replay.guesses.made.values()
    is_work_fixed = not cell.features & {Feature.SPLIT, Feature.OPERATIONS}
    for fault in sorted(judgement.faults if guesses else (), key=lambda fault: fault.move or 0):
        if fault.rule in _WHATEVER_THE_READING:
            continue
        station = cell.station_index.get(fault.station or "")
        suspects = [guess for guess in guesses if station in guess.stations]
        if fault.rule not in _AT_ONE_STATION or not is_work_fixed:
            suspects += [guess for guess in guesses if station not in guess.stations]
        if suspects:
            at = (fault.move or 1) - 1
            return sorted(
                suspects, key=lambda each: (station not in each.stations, abs(each.move - at))
            )
    return []
