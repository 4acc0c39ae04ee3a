"""Applies the rules to one replay, and closes its cycle."""

from collections.abc import Iterable
from fractions import Fraction

from celllang.model.cell import TimePart
from celllang.model.verdict import Finding
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.free_work import FreeWork
from celllang.validation.replay.replay import Journey, Replay
from celllang.validation.replay.ways import Way
from celllang.validation.rules import (
    carriers,
    collision,
    cycle_time,
    demand,
    double_load,
    early_unload,
    empty_unload,
    forbidden_move,
    forbidden_wait,
    late_unload,
    out_of_reach,
    robot_holding,
    robot_overlap,
    route_and_work,
    setup,
    wrong_part,
)
from celllang.validation.rules.gaps import Gap, TimeRule


def _loads_and_unloads(replay: Replay) -> list[Finding]:
    """Station by station."""
    found = [*double_load.faults(replay), *empty_unload.faults(replay)]
    return sorted(found, key=lambda fault: replay.order.cell.station_index[fault.station or ""])


RULES_OF_ORDER = (
    robot_holding.faults,
    forbidden_move.faults,
    out_of_reach.faults,
    _loads_and_unloads,
    wrong_part.faults,
    route_and_work.faults,
    carriers.faults,
    collision.faults,
)
RULES_OF_TIME = (
    robot_overlap.CARRY,
    robot_overlap.TRIP,
    robot_holding.ONE_GRIPPER,
    forbidden_wait.RULE,
    early_unload.RULE,
    late_unload.RULE,
    setup.RULE,
    carriers.RULE,
    collision.RULE,
)


class Judgement:
    """`length` is the claim, or else the shortest cycle time that closes, or a run's duration.

    `parts` are the replay's, with the shares and operations that were left out chosen.
    """

    def __init__(self, replay: Replay) -> None:
        self.replay, self.order, self.parts = replay, replay.order, replay.parts
        order = self.order
        self.faults = [fault for rule in RULES_OF_ORDER for fault in rule(replay)]
        # A fault of order may leave a carry, a trip or a stay without a length.
        self.can_be_timed = bool(order.whole) and not self.faults and not replay.stays.backward
        self.sets, unmet = demand.count_sets(replay, has_faults=bool(self.faults))
        self.faults += unmet
        self.is_order_sound = self.can_be_timed and not unmet
        self.length: Ticks = 0
        self.is_exact = True  # Nothing needs the tolerance.
        self.held_by = [NONE] * (2 * order.size)  # by action: one after which it has no slack
        self._least: Ticks = 0  # that closes the cycle
        self._across: list[tuple[TimeRule, Gap]] = []  # gaps that depend on the cycle time
        if order.is_timed:
            self._judge_times()

    @property
    def is_length_known(self) -> bool:
        return self.order.claim is not None or not self.order.is_cycle or self.can_be_timed

    def _judge_times(self) -> None:
        order = self.order
        for rule in RULES_OF_TIME:
            self._check(rule, rule.gaps(self.replay))
        if self.replay.has_free_work:
            free = FreeWork(self.replay)
            self.parts = [
                self._fitted(free, *part) if part[1].is_free else part for part in self.parts
            ]
        if not order.is_cycle:
            self.length = order.duration
            return
        self.length = self._least if order.claim is None else order.claim
        self._close_the_cycle()

    def _check(self, rule: TimeRule, gaps: Iterable[Gap]) -> None:
        held_by = self.held_by
        for gap in gaps:
            if gap[3]:
                self._across.append((rule, gap))
                if gap[3] > 0:
                    self._least = max(self._least, _closes_at(gap))
            elif not gap[2]:
                held_by[gap[1]] = gap[0]
            elif gap[2] < 0 and (fault := self._fault(rule, gap, -gap[2])):
                self.faults.append(fault)

    def _fault(self, rule: TimeRule, gap: Gap, miss: Ticks) -> Finding | None:
        self.is_exact = False
        return rule.fault(self.replay, gap, miss) if miss > self.order.tolerance else None

    def gaps_across(self) -> list[Gap]:
        return [gap for _, gap in self._across]

    def _fitted(self, free: FreeWork, journey: Journey, way: Way) -> tuple[Journey, Way]:
        chosen = journey, free.chosen(journey, way, max(self._least, self.order.claim or 0))
        known, across, least = len(self.faults), len(self._across), self._least
        self._check(early_unload.RULE, early_unload.gaps_of(self.replay, [chosen]))
        if len(self.faults) > known:
            # The least bad choice may miss on several machines, and that is still one fault.
            last, part = self.faults[-1], self.order.cell.parts[self.order.part[journey[0]]]
            what = "shares" if isinstance(part, TimePart) else "operations"
            message = f"{last.message}, even with the best choice of {what}"
            self.faults[known:] = [last.model_copy(update={"message": message})]
            self._across[across:], self._least = [], least
        return chosen

    def _close_the_cycle(self) -> None:
        replay, length, late, others = self.replay, self.length, [], []
        for rule, gap in self._across:
            if (miss := -gap[2] - gap[3] * length) <= 0:
                continue
            if rule.not_ready and gap[3] > 0 and miss > self.order.tolerance:
                late.append((gap, rule.not_ready))
            elif fault := self._fault(rule, gap, miss):
                others.append(fault)
        if late:
            gap, words = max(late, key=lambda each: _closes_at(each[0]))
            fault = cycle_time.too_short(replay, gap[1], words(replay, gap), length, self._least)
            self.faults.append(fault)
        self.faults += others


def _closes_at(gap: Gap) -> Ticks:
    _, _, slack, laps, _ = gap
    return Fraction(-slack, laps) if slack % laps else -slack // laps
