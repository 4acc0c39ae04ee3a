"""Follows each part through the cell by the machine that holds it."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from celllang.model.cell import INPUT
from celllang.model.verdict import Finding
from celllang.validation.gripper import lone_events, misnamed_moves
from celllang.validation.order import Order

UNSEEN = -1

Journey = list[int]
"""The positions of one part's moves. In a run, UNSEEN stands for those before or after it."""


@dataclass(slots=True)
class _Stray:
    """A move or event that is itself a fault, so it may or may not have done what it says."""

    after: float  # its place among the positions
    part: int | None
    ends: list[int | None]  # where it picks and places; None where that cannot be meant
    spent: list[bool]  # each end accounts for at most one missing unload or load


class Occupancy:
    """`journeys` are those that no buffer or occupancy fault touches."""

    def __init__(self, order: Order) -> None:
        self._order = order
        self.faults: list[Finding] = []
        self.journeys: list[Journey] = []
        self.doubtful_parts: set[int] = set()
        self.doubtful_stays: list[tuple[int, int]] = []  # to be drawn, not judged
        self._unload_of: dict[int, int] = {}
        self._misnamed = misnamed_moves(order)
        self._doubtful = set(self._misnamed)
        self.doubtful_parts.update(order.cell.part_index[n] for n in self._misnamed.values() if n)
        self._strays = self._find_strays()
        self._stray_places = [stray.after for stray in self._strays]
        self._pair_calls()
        self._follow()

    def _find_strays(self) -> list[_Stray]:
        order, cell = self._order, self._order.cell
        strays = []
        for at, (source, target) in enumerate(zip(order.source, order.target, strict=True)):
            if source == target or source == cell.output or target == INPUT:
                ends = [
                    None if source == cell.output else source,
                    None if target == INPUT else target,
                ]
                strays.append(_Stray(at, order.part[at], ends, [False, False]))
                self._doubtful.add(at)
            elif source == INPUT and target == cell.output:
                self._doubtful.add(at)
        for event in lone_events(order):
            station, part = cell.station_index[event.station], cell.part_index.get(event.part or "")
            ends = [station, None] if event.is_pick else [None, station]
            strays.append(_Stray(event.after + 0.5, part, ends, [False, False]))
            self.doubtful_parts.update(range(len(cell.parts)) if part is None else [part])
        return sorted(strays, key=lambda stray: stray.after)

    def _pair_calls(self) -> None:
        """At each machine, loads and unloads must take turns."""
        order = self._order
        calls: list[list[int]] = [[] for _ in order.cell.stations]
        astray = set(self._stray_places)
        for at, (source, target) in enumerate(zip(order.source, order.target, strict=True)):
            if at not in astray:
                calls[source].append(at)
                calls[target].append(at)
        gaps = []
        for machine in order.cell.machines:
            own = calls[machine]
            for first, second in pairwise(own + own[:1] if order.is_cycle else own):
                is_load = order.target[first] == machine
                if is_load == (order.target[second] == machine):
                    gaps.append((machine, first, second))
                elif is_load:
                    self._unload_of[first] = second
            if self._strays:
                self._doubt_disturbed_stays(machine, own)
        # A stray that stood in at the machine that it names may then have missed another.
        gaps = [gap for gap in gaps if not self._is_explained(*gap, as_named=True)]
        gaps = [gap for gap in gaps if not self._is_explained(*gap, as_named=False)]
        self._report_gaps(gaps)

    def _strays_between(self, first: int, second: int) -> list[_Stray]:
        low, high = (bisect_right(self._stray_places, at) for at in (first, second))
        return (
            self._strays[low:high] if first < second else self._strays[low:] + self._strays[:high]
        )

    def _doubt_disturbed_stays(self, machine: int, calls: list[int]) -> None:
        order = self._order
        ends = calls + calls[:1] if order.is_cycle else [UNSEEN, *calls, len(order)]
        for first, second in pairwise(ends):
            loads = first == UNSEEN or order.target[first] == machine
            unloads = second == len(order) or order.source[second] == machine
            strays = self._strays_between(first, second) if loads and unloads else []
            if any(machine in stray.ends for stray in strays):
                self._doubtful.update((first, second))
                self._break(first)

    def _is_explained(self, machine: int, first: int, second: int, as_named: bool) -> bool:
        """Whether a stray between two loads was the unload, or between two unloads the load."""
        order = self._order
        end = 0 if order.target[first] == machine else 1
        orphan = second if end else first
        for stray in self._strays_between(first, second):
            named, other = stray.ends[end], stray.ends[1 - end]
            if as_named:
                fits = named == machine
            else:
                stood_in = stray.spent[1 - end] or other not in order.cell.machines
                fits = (
                    named in (None, other) and stray.part in (None, order.part[orphan]) and stood_in
                )
            if fits and not stray.spent[end]:
                stray.spent[end] = True
                self._doubtful.add(orphan)
                return True
        return False

    def _report_gaps(self, gaps: list[tuple[int, int, int]]) -> None:
        order = self._order
        load_of = {unload: load for load, unload in self._unload_of.items()} if gaps else {}
        for machine, first, second in gaps:
            move, earlier = order.moves[second], order.moves[first]
            since = f"move {first + 1}" + (" of the cycle before" if second <= first else "")
            self._doubtful.add(second)
            if order.target[first] == machine:
                text = (
                    f"{move.part} is placed on {move.target}, which holds {earlier.part} ({since})"
                )
                self.faults.append(order.finding("double-load", second, text, move.target))
                self._doubtful.add(first)
                self.doubtful_stays.append((first, second))
                self._break(second)
                continue
            text = f"{move.part} is picked from {move.source}, which is empty since {since}"
            self.faults.append(order.finding("empty-unload", second, text))
            load = load_of.get(first)
            # The first unload is beyond doubt only if it alone names the part that was loaded.
            if load is not None and not order.part[load] == order.part[first] != order.part[second]:
                self._break(load)

    def _break(self, load: int) -> None:
        if load in self._unload_of:
            self.doubtful_stays.append((load, self._unload_of.pop(load)))
            self._doubtful.update(self.doubtful_stays[-1])

    def _follow(self) -> None:
        order, unload_of = self._order, self._unload_of
        continued = set(unload_of.values())
        for at in range(len(order)):
            if at not in continued:
                journey = [at]
                while at in unload_of:
                    journey.append(at := unload_of.pop(at))
                self._accept(journey)
        for at in sorted(unload_of):
            if at in unload_of:
                self._reject_loop(at)

    def _accept(self, journey: Journey) -> None:
        order, part = self._order, self._order.part
        is_sound = self._doubtful.isdisjoint(journey)
        for at in journey:
            if part[at] != part[journey[0]]:
                self.faults.extend(self._wrong_parts(journey))
                is_sound = False
                break
        if not is_sound:
            self._set_aside(journey)
            return
        if order.source[journey[0]] != INPUT:
            journey.insert(0, UNSEEN)
        if order.target[journey[-1]] != order.cell.output:
            journey.append(UNSEEN)
        self.journeys.append(journey)

    def _set_aside(self, journey: Journey) -> None:
        self.doubtful_parts.update(self._order.part[at] for at in journey)
        self.doubtful_stays.extend(pairwise(journey))

    def _wrong_parts(self, journey: Journey) -> Iterator[Finding]:
        """A name that is kept up, or put right again, is one slip."""
        order = self._order
        held = order.moves[journey[0]].part
        if not self._misnamed.keys().isdisjoint(journey):
            return
        for load, at in pairwise(journey):
            move = order.moves[at]
            if move.part not in (held, order.moves[load].part):
                text = f"{move.source} holds {held}, not {move.part} (loaded by move {load + 1})"
                yield order.finding("wrong-part", at, text)

    def _reject_loop(self, first: int) -> None:
        order, loop = self._order, [first]
        while loop[-1] in self._unload_of:
            loop.append(self._unload_of.pop(loop[-1]))
        if self._doubtful.isdisjoint(loop):
            machines = ", ".join(dict.fromkeys(order.moves[at].source for at in loop))
            text = f"{order.moves[first].part} goes round {machines}, and never enters or leaves"
            self.faults.append(order.finding("route", first, text))
        self._set_aside(loop)
