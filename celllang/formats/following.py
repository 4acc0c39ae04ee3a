"""Following parts through the stations, for forms that do not name them at every move."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from celllang.model.cell import INPUT, Cell

Label = TypeVar("Label")


def follow(
    cell: Cell, trips: Sequence[tuple[str, str]], labels: Sequence[Label | None]
) -> list[Label | None]:
    """Fill in the labels of trips (from, to), each of which ends before the next begins."""
    if labels.count(None) in (0, len(labels)):
        return list(labels)
    calls = (
        call
        for at, (source, target) in enumerate(trips)
        for call in ((at, True, source), (at, False, target))
    )
    return passed_on(labels, heirs(cell, calls))


def heirs(cell: Cell, calls: Iterable[tuple[int, bool, str]]) -> Iterator[tuple[int, int]]:
    """Each move that brings a part, with one that takes it on. A call is (move, is pick, where).

    The calls are a cycle, so the first pick at a station takes what a later place brought.
    """
    seen: dict[str, tuple[list[int], list[tuple[int, int]]]] = {
        station.name: ([], [])
        for index, station in enumerate(cell.stations)
        if index not in (INPUT, cell.output)
    }
    for move, is_pick, name in calls:
        if name in seen:
            loads, unloads = seen[name]
            if is_pick:
                unloads.append((move, len(loads)))
            else:
                loads.append(move)
    for name, (loads, unloads) in seen.items():
        if not loads:
            continue
        if cell.stations[cell.station_index[name]].holds == 1:
            yield from ((loads[loaded - 1], move) for move, loaded in unloads)
            continue
        # First in, first out, with the fewest parts there at the start.
        there = max((count - loaded for count, (_, loaded) in enumerate(unloads, 1)), default=0)
        for at, (move, _) in enumerate(unloads):
            yield loads[(at - max(there, 0)) % len(loads)], move


def passed_on(
    labels: Sequence[Label | None], links: Iterable[tuple[int, int]]
) -> list[Label | None]:
    """The labels, with each blank filled from the move that it is linked to."""
    filled = list(labels)
    takers: dict[int, list[int]] = {}
    for giver, taker in links:
        if filled[taker] is None:
            takers.setdefault(giver, []).append(taker)
    known = [giver for giver in takers if filled[giver] is not None]
    while known:
        giver = known.pop()
        for taker in takers.pop(giver, ()):
            if filled[taker] is None:
                filled[taker] = filled[giver]
                known.append(taker)
    return filled
