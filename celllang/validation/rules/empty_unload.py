"""`empty-unload`: a pick finds no part."""

from collections.abc import Iterator

from celllang.model.verdict import Finding
from celllang.validation.replay.replay import Replay


def faults(replay: Replay) -> Iterator[Finding]:
    order, size = replay.order, replay.order.size
    for _, first, second in replay.causes.misfits:
        if first < size:
            earlier = replay.earlier(first, second)
            yield _fault(
                replay, second, "which is empty" + (f" since {earlier}" if earlier else "")
            )
    for _, calls in replay.causes.unbalanced:
        if (excess := sum(1 if action < size else -1 for action in calls)) > 0:
            last = next(action for action in reversed(calls) if action < size)
            yield _fault(replay, last, f"which gives up {excess} more in each cycle than it gets")
    laps = replay.stay_laps
    for load in sorted(replay.stays.backward - replay.causes.doubtful):
        unload = replay.stays.unload_of[load]
        if order.is_timed:
            stay = order.start[unload] - order.end[load]
            if stay + laps.get(load, 0) * (replay.actions.length or 0) < -order.tolerance:
                continue  # It is an `early-unload`, with an amount.
        yield _fault(replay, unload, f"before move {order.number(load)} has placed it")


def _fault(replay: Replay, pick: int, why: str) -> Finding:
    move = replay.order.moves[pick]
    return replay.finding("empty-unload", pick, f"{move.part} is picked from {move.source}, {why}")
