"""Sorts causes from consequences: which faults follow from another, and what a fault hides.

No rule depends on this to find a schedule invalid. It only keeps one slip from being told twice.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from celllang.model.cell import INPUT
from celllang.model.schedule import GripperFault
from celllang.validation.replay.actions import NONE, Actions
from celllang.validation.replay.order import Order
from celllang.validation.replay.stays import Misfit, Stays


class _LoneEvent(NamedTuple):
    """A pick or a place of a log whose other half is missing."""

    after: int  # the position of the move before it, or -1
    is_pick: bool
    station: str
    part: str | None
    robot: str | None


@dataclass(slots=True)
class _Stray:
    """A move or event that is itself a fault, so it may or may not have done what it says."""

    rank: float  # among the actions
    part: int | None
    ends: list[int | None]  # where it picks and places; None where that cannot be meant
    spent: list[bool]  # each end accounts for at most one missing unload or load


def stray_moves(order: Order) -> set[int]:
    """Those that pick from the output, or place on the input or where they picked."""
    source, target, output = order.source, order.target, order.cell.output
    return {
        at for at in order.forbidden if source[at] in (target[at], output) or target[at] == INPUT
    }


def is_misnamed(event: GripperFault) -> bool:
    return not event.is_pick and event.held is not None


class Causes:
    """A doubtful move may not have carried what it says, so its part is followed no further."""

    def __init__(self, order: Order, actions: Actions, stays: Stays) -> None:
        self._order, self._actions, self._stays = order, actions, stays
        slips = list(filter(is_misnamed, order.schedule.gripper_faults))
        self.misnamed = {order.position_of(event, ended=True) for event in slips}
        self.doubtful = set(self.misnamed)
        self.doubtful_parts = {order.cell.part_index[event.part] for event in slips if event.part}
        self.doubtful_stations: set[int] = set()  # How many parts they hold is not known.
        self.doubtful_stays: list[tuple[int, int]] = []  # to be drawn, not judged
        self._lone = list(self._lone_events())
        self._strays = sorted(self._find_strays(), key=lambda stray: stray.rank)
        self._ranks = [stray.rank for stray in self._strays]
        if self._strays:
            self._doubt_disturbed_stays()
        # A stray that stood in at the machine that it names may then have missed another.
        misfits = [each for each in stays.misfits if not self._is_explained(each, as_named=True)]
        self.misfits = [each for each in misfits if not self._is_explained(each, as_named=False)]
        self._doubt_misfits()
        self.unbalanced = [] if self._strays else stays.unbalanced
        for station, calls in stays.unbalanced:
            self.doubtful_stations.add(station)
            self.doubtful.update(action % order.size for action in calls)
        self.vague_trips = self._vague_trips()

    def _lone_events(self) -> Iterator[_LoneEvent]:
        """A pick fault names the second of two picks. If that is a move's, the first is lone."""
        order, lone = self._order, None
        for fault in reversed(order.schedule.gripper_faults):
            if is_misnamed(fault):
                continue
            at = order.position_of(fault)
            event = _LoneEvent(at, fault.is_pick, fault.station, fault.part, fault.robot)
            if fault.is_pick and fault.held_from:
                move = order.moves[at] if at >= 0 else None
                is_a_move = move and (move.start or 0, move.source) == (fault.time, fault.station)
                if is_a_move or event == lone:
                    after = at - bool(is_a_move)
                    event = _LoneEvent(after, True, fault.held_from, fault.held, fault.robot)
            yield (lone := event)

    def _find_strays(self) -> Iterator[_Stray]:
        order, cell, strays = self._order, self._order.cell, stray_moves(self._order)
        for at in sorted(order.forbidden):
            source, target = order.source[at], order.target[at]
            if at in strays or (source, target) == (INPUT, cell.output):
                self.doubtful.add(at)
            if at in strays:
                ends = [
                    None if source == cell.output else source,
                    None if target == INPUT else target,
                ]
                yield _Stray(self._actions.rank[at], order.part[at], ends, [False, False])
        for event in self._lone:
            station, part = cell.station_index[event.station], cell.part_index.get(event.part or "")
            ends = [station, None] if event.is_pick else [None, station]
            self.doubtful_parts.update(range(len(cell.parts)) if part is None else [part])
            following = event.after + 1
            rank = self._actions.rank[following] if following < order.whole else 2 * order.size
            yield _Stray(rank - 0.5, part, ends, [False, False])

    def _strays_between(self, first: int, second: int) -> list[_Stray]:
        """Between two ranks, round the cycle's end if need be."""
        low, high = (bisect_right(self._ranks, rank) for rank in (first, second))
        strays = self._strays
        return strays[low:high] if first < second else strays[low:] + strays[:high]

    def _doubt_disturbed_stays(self) -> None:
        order, size, rank = self._order, self._order.size, self._actions.rank
        named = {station for stray in self._strays for station in stray.ends if station}
        for station in sorted(named - {order.cell.output}):
            calls = self._stays.calls[station]
            if station not in self._stays.by_turns:
                self.doubtful_stations.add(station)
                self.doubtful.update(action % size for action in calls)
                continue
            for first, second in pairwise(
                calls + calls[:1] if order.is_cycle else [NONE, *calls, NONE]
            ):
                if 0 <= first < size or second >= size:
                    continue
                low, high = (
                    -1 if first == NONE else rank[first],
                    2 * size if second == NONE else rank[second],
                )
                if any(station in stray.ends for stray in self._strays_between(low, high)):
                    self.doubtful.update(a % size for a in (first, second) if a != NONE)
                    if first != NONE:
                        self._break(first - size)

    def _is_explained(self, misfit: Misfit, as_named: bool) -> bool:
        """Whether a stray between two loads was the unload, or between two unloads the load."""
        order, rank, (station, first, second) = self._order, self._actions.rank, misfit
        end = 0 if first >= order.size else 1
        orphan = (second if end else first) % order.size
        for stray in self._strays_between(rank[first], rank[second]):
            named, other = stray.ends[end], stray.ends[1 - end]
            if as_named:
                fits = named == station
            else:
                stood_in = stray.spent[1 - end] or other not in self._stays.by_turns
                is_its_part = stray.part in (None, order.part[orphan])
                fits = named in (None, other) and is_its_part and stood_in
            if fits and not stray.spent[end]:
                stray.spent[end] = True
                self.doubtful.add(orphan)
                return True
        return False

    def _doubt_misfits(self) -> None:
        part, size = self._order.part, self._order.size
        unloads = enumerate(self._stays.unload_of if self.misfits else ())
        load_of = {unload: load for load, unload in unloads}
        for _, first, second in self.misfits:
            self.doubtful.add(second % size)
            if first >= size:
                self.doubtful.add(first - size)
                self.doubtful_stays.append((first - size, second - size))
                self._break(second - size)
            # The first unload is beyond doubt only if it alone names the part that was loaded.
            elif first in load_of and not part[load_of[first]] == part[first] != part[second]:
                self._break(load_of[first])

    def _break(self, load: int) -> None:
        if (unload := self._stays.unload_of[load]) != NONE:
            self._stays.unload_of[load] = NONE
            self.doubtful_stays.append((load, unload))
            self.doubtful.update((load, unload))

    def set_aside(self, journey: list[int]) -> None:
        self.doubtful_parts.update(self._order.part[at] for at in journey)
        self.doubtful_stays.extend(pairwise(journey))

    def _vague_trips(self) -> set[int]:
        """The actions before which a fault hides where the robot came from."""
        order, actions, size = self._order, self._actions, self._order.size
        if not self._strays:
            return set()
        nowhere = set()
        for at in order.forbidden:
            source, target = order.source[at], order.target[at]
            nowhere.update([at] * (source in (order.cell.output, target)))
            nowhere.update([size + at] * (target in (INPUT, source)))
        vague = {step for step in actions.steps if nowhere & {step, actions.before[step]}}
        for robot, own in actions.own.items():
            name, picks = order.cell.robots[robot].name, sorted(a for a in own if a < order.whole)
            for event in self._lone if picks else ():
                if event.robot in (None, name):
                    pick = picks[bisect_left(picks, event.after + 1) % len(picks)]
                    vague.add(pick)
                    while order.cell.robots[robot].grippers > 1 and actions.before[pick] >= size:
                        vague.add(pick := actions.before[pick])
        return vague
