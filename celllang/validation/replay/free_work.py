"""Chooses the shares or operations that a schedule leaves out, to fit the stays that it has.

The choice is only a proposal: its way is then checked like any other.
"""

from collections.abc import Hashable
from fractions import Fraction

from celllang.model.cell import RoutePart, TimePart
from celllang.model.jobs import Room, fit
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.replay import Journey, Replay
from celllang.validation.replay.ways import Way

_Stay = tuple[Ticks | None, bool]  # its length, if both ends are seen, and whether it wraps round


class FreeWork:
    def __init__(self, replay: Replay) -> None:
        self._replay = replay
        self._chosen: dict[Hashable, Way] = {}

    def chosen(self, journey: Journey, way: Way, length: Ticks) -> Way:
        """What fits the stays, lengthening the cycle no more than need be."""
        order, laps = self._replay.order, self._replay.stay_laps
        stays: list[_Stay] = [(None, False)] if way.first_need else []
        for load in journey:
            unload, lap = self._replay.stays.unload_of[load], laps.get(load, 0)
            stay = None if unload == NONE else order.start[unload] - order.end[load] + lap * length
            stays.append((stay, lap > 0 and stay is not None))
        on_machines = tuple(stays[at] for at in way.visits)
        if (way, on_machines) not in self._chosen:
            self._chosen[way, on_machines] = self._fit(journey, way, on_machines)
        return self._chosen[way, on_machines]

    def _fit(self, journey: Journey, way: Way, stays: tuple[_Stay, ...]) -> Way:
        order, task = self._replay.order, way.task
        assert task is not None
        cell, part = task.cell, task.part
        assert not isinstance(part, RoutePart)
        lengths = [None if stay is None else order.clock.time(stay) for stay, _ in stays]
        wraps = [wrap for _, wrap in stays]
        # A stay a hair too short must not lose a whole step. Real shares lose only the hair.
        grace = (
            Fraction(0) if isinstance(part, TimePart) and cell.split == "any" else task.tolerance
        )
        as_they_are = [
            Room(length if wrap or length is None else length + grace, stretches=wrap)
            for length, wrap in zip(lengths, wraps, strict=True)
        ]
        least_bad = [
            Room(None) if wrap else Room(length, stretches=True)
            for length, wrap in zip(lengths, wraps, strict=True)
        ]
        for rooms in (as_they_are, least_bad):
            if jobs := fit(cell, part, task.jobs, rooms, elsewhere=not task.is_whole):
                chosen = Way(order, journey, jobs)
                if chosen.is_free or len(chosen.faults) > len(way.faults):
                    break
                return chosen
        raise AssertionError(f"no choice was found for {part.name}, though its route allows one")
