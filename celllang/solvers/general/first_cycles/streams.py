"""A stretch of production that ends as it began is a cycle."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from celllang.model.cell import INPUT
from celllang.model.plan import Action, Plan, PlannedMove


class Deed(NamedTuple):
    """An action on the part that entered as number `serial`."""

    serial: int
    move: PlannedMove
    is_place: bool


def plan_of(deeds: Sequence[Deed], continues_as: Mapping[int, int]) -> Plan:
    """A part that is left in the cell continues as one that was there at the start."""
    own = defaultdict(list)
    for at, deed in enumerate(deeds):
        own[deed.serial].append(at)
    ways: list[list[PlannedMove]] = []
    order = [Action(0, 0, False)] * len(deeds)
    for entry in deeds:
        if entry.move.source == INPUT and not entry.is_place:
            serial: int | None = entry.serial
            lap = 0
            ways.append(way := [])
            while serial is not None:
                for at in own[serial]:
                    if not deeds[at].is_place:
                        way.append(deeds[at].move)
                    order[at] = Action(len(ways) - 1, len(way) - 1, deeds[at].is_place, lap)
                serial, lap = continues_as.get(serial), lap + 1
    return Plan.of_actions(ways, order)
