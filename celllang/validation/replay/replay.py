"""One reading of a schedule: its actions in order, and each part followed from stay to stay."""

from collections.abc import Hashable, Iterator
from functools import cache, cached_property
from itertools import pairwise

from celllang.model.plan import Plan, PlannedMove
from celllang.model.verdict import Finding
from celllang.validation.replay.actions import NONE, Actions
from celllang.validation.replay.causes import Causes, stray_moves
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.guesses import Guesses
from celllang.validation.replay.order import Order
from celllang.validation.replay.stays import Stays
from celllang.validation.replay.trips import Trips
from celllang.validation.replay.ways import Need, Way

Journey = list[int]
"""The positions of one part's moves."""

Visit = tuple[int, int, Need]
"""A load, its unload and what the stay needs. In a run, either move may be NONE."""


class Replay:
    """`length` is the cycle time that is supposed in ordering the actions and counting laps."""

    def __init__(self, order: Order, length: Ticks | None, guesses: Guesses) -> None:
        self.order, self.guesses = order, guesses
        self.actions = Actions(order, length, guesses)
        self.stays = Stays(order, self.actions, stray_moves(order), guesses)
        self.causes = Causes(order, self.actions, self.stays)
        self.trips = Trips(order, self.actions, self.causes.vague_trips)
        self.parts: list[tuple[Journey, Way]] = []  # those that no fault in following them touches
        self.mixed: list[Journey] = []  # whose moves name more than one type
        self.loops: list[Journey] = []  # that never enter or leave
        self.unjudged: list[tuple[Journey, Way]] = []
        self.ways: list[Way] = []
        self._follow()
        self.has_free_work = any(way.is_free for way in self.ways)

    @property
    def next_length(self) -> Ticks | None:
        """The least greater length for which the reading may be another."""
        lengths = (self.actions.next_length, self.stays.next_length)
        return min((length for length in lengths if length is not None), default=None)

    def _follow(self) -> None:
        order, unload_of, doubtful = self.order, self.stays.unload_of, self.causes.doubtful
        stations = len(order.cell.stations) + 1
        said: list[Hashable] = [
            p * stations + t for p, t in zip(order.part, order.target, strict=True)
        ]
        for at, move in enumerate(order.moves):
            if move.work is not None or move.operations is not None:
                said[at] = (said[at], move.work, move.operations)
        continued, followed = set(unload_of), 0
        ways: dict[Hashable, Way] = {}
        for first in range(order.size):
            if first in continued:
                continue
            journey, at = [first], first
            while (at := unload_of[at]) != NONE:
                journey.append(at)
            followed += len(journey)
            key = (order.source[first], *map(said.__getitem__, journey))
            if (way := ways.get(key)) is None or (doubtful and not doubtful.isdisjoint(journey)):
                if (way := self._way_of(journey)) is None:
                    continue
                ways[key] = way
                self.ways.append(way)
            self.parts.append((journey, way))
        if followed < order.size:
            self._find_loops(continued)

    def _way_of(self, journey: Journey) -> Way | None:
        is_mixed = len({self.order.part[at] for at in journey}) > 1
        if is_mixed and self.causes.misnamed.isdisjoint(journey):
            self.mixed.append(journey)
        if is_mixed or not self.causes.doubtful.isdisjoint(journey):
            self.causes.set_aside(journey)
            return None
        if not (way := Way(self.order, journey)).is_judged:
            self.unjudged.append((journey, way))
            self.causes.doubtful_stays += pairwise(journey)
            return None
        return way

    def _find_loops(self, continued: set[int]) -> None:
        unload_of, seen = self.stays.unload_of, set()
        for first in sorted(range(self.order.size), key=continued.__contains__):
            loop, at = [], first
            while at != NONE and at not in seen:
                seen.add(at)
                loop.append(at)
                at = unload_of[at]
            if loop and at == first:
                self.loops += [loop] * self.causes.doubtful.isdisjoint(loop)
                self.causes.set_aside([*loop, first])

    def visits(self, parts: list[tuple[Journey, Way]]) -> Iterator[Visit]:
        unload_of = self.stays.unload_of
        for journey, way in parts:
            if way.first_need:
                yield NONE, journey[0], way.first_need
            for step, need in enumerate(way.needs):
                yield journey[step], unload_of[journey[step]], need

    @cached_property
    def stay_laps(self) -> dict[int, int]:
        """By load: how many cycle times its stay spans, as the file times it."""
        laps = dict(self.stays.height)
        for load, wraps in self.actions.wraps.items():
            laps[load] = laps.get(load, 0) + wraps
        return laps

    def laps_of(self, journey: Journey) -> Iterator[tuple[int, int]]:
        """The cycle's ends that a part has seen at each of its picks and places."""
        lap = 0
        for at in journey:
            placed = lap + self.actions.in_hand.get(at, 0)
            yield lap, placed
            lap = placed + self.stays.height.get(at, 0)

    def earlier(self, first: int, second: int) -> str:
        """Names the move that called before `second` at its station, if both are whole."""
        if max(first % self.order.size, second % self.order.size) >= self.order.whole:
            return ""
        is_round = self.actions.rank[second] <= self.actions.rank[first]
        return (
            f"move {self.order.number(first % self.order.size)}" + " of the cycle before" * is_round
        )

    def finding(
        self,
        rule: str,
        action: int,
        text: str,
        amount: Ticks | None = None,
        subject: str | None = None,
    ) -> Finding:
        """At the action's own time where other actions may come between a pick and its place."""
        order = self.order
        at, time = action % order.size, None
        if order.is_timed and action >= order.size and order.cell.robots[order.robot[at]].may_pause:
            time = order.begins[action] - self.actions.wraps.get(at, 0) * (self.actions.length or 0)
        return order.finding(rule, at, text, order.name(action), amount, subject, time)

    def plan(self) -> Plan:
        """For `timing`, with the work that the moves give made exact. Only if no rule is broken."""
        order, size = self.order, self.order.size
        planned = cache(lambda part, a, b, robot: PlannedMove(part, a, b, robot=robot))
        moves = list(map(planned, order.part, order.source, order.target, order.robot))
        laps, wrapping = [0] * (2 * size), self.stays.height.keys() | self.actions.in_hand.keys()
        told = {way for way in self.ways if any(need.job[1:] != (None, None) for need in way.needs)}
        for journey, way in self.parts:
            if way in told:
                for at, (_, _, job) in zip(journey, way.needs, strict=False):
                    moves[at] = moves[at]._replace(work=job.work, operations=job.operations)
            if not wrapping.isdisjoint(journey):
                for at, both in zip(journey, self.laps_of(journey), strict=True):
                    laps[at], laps[size + at] = both
        plan = Plan(moves, self.actions.sequence, [journey for journey, _ in self.parts], laps)
        picks = [action for action in plan.actions if action < size]
        return plan if picks == sorted(picks) else Plan.of_actions(plan.ways(), plan.order())
