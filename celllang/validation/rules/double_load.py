"""`double-load`: a station gets more parts than it holds."""

from collections.abc import Iterator

from celllang.model.verdict import Finding
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.pools import lateness, overdrawn, places
from celllang.validation.replay.replay import Replay


def faults(replay: Replay) -> Iterator[Finding]:
    order, size, stays = replay.order, replay.order.size, replay.stays
    for _, first, second in replay.causes.misfits:
        if first >= size:
            earlier = replay.earlier(first, second)
            held = order.moves[first - size].part + (f" ({earlier})" if earlier else "")
            yield _fault(replay, second, f"which holds {held}")
    for _, calls in replay.causes.unbalanced:
        if (excess := sum(1 if action >= size else -1 for action in calls)) > 0:
            last = next(action for action in reversed(calls) if action >= size)
            yield _fault(replay, last, f"which gets {excess} more in each cycle than it gives up")
    for station in (*order.cell.machines, *order.cell.buffers):
        if station not in stays.by_turns and station not in replay.causes.doubtful_stations:
            yield from _overfilled(replay, station)


def _overfilled(replay: Replay, station: int) -> Iterator[Finding]:
    order, holds = replay.order, replay.order.cell.stations[station].holds
    for handover in overdrawn(replay, places(replay, station)):
        giver, taker, _ = handover
        if holds > 1:
            held = f"its {holds} parts"
        else:
            held = "a part" if giver == NONE else order.moves[giver].part
        amount, until = lateness(replay, handover)
        finding = _fault(replay, taker, f"which still holds {held}{until}")
        yield finding.model_copy(update={"amount": amount})


def _fault(replay: Replay, place: int, why: str) -> Finding:
    move = replay.order.moves[place - replay.order.size]
    return replay.finding("double-load", place, f"{move.part} is placed on {move.target}, {why}")
