"""`late-unload`: a part stays beyond its window."""

from collections.abc import Iterator

from celllang.model.verdict import Finding
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.replay import Replay
from celllang.validation.rules.gaps import Gap, TimeRule


def _gaps(replay: Replay) -> Iterator[Gap]:
    """In a run, a stay lasts at least from the run's start, or until its end."""
    order, laps = replay.order, replay.stay_laps
    if not any(way.task and set(way.task.longest) != {None} for way in replay.ways):
        return
    vague = order.vague_ends
    for load, unload, (_, longest, _) in replay.visits(replay.parts):
        if longest is not None and load not in vague:
            left = order.duration if unload == NONE else order.start[unload]
            came, place = (0, NONE) if load == NONE else (order.end[load], order.size + load)
            yield unload, place, longest - left + came, -laps.get(load, 0), longest


def _fault(replay: Replay, gap: Gap, miss: Ticks) -> Finding:
    order, clock, (unload, place, _, laps, longest) = replay.order, replay.order.clock, gap
    load, excess, most = place - order.size, clock.amount(miss), clock.number(longest)
    if unload == NONE:
        move = order.moves[load]
        text = f"{move.part} is still on {move.target} when the run ends, {excess} late"
        return order.finding("late-unload", load, f"{text} (may stay {most})", move.target, miss)
    if place == NONE:
        excess, loaded = f"at least {excess}", "before the run"
    else:
        cycles = {0: "", -1: " of the cycle before"}.get(laps, f", {-laps} cycles before")
        loaded = f"at {clock.moment(order.end[load])}{cycles}"
    move = order.moves[unload]
    text = f"{move.part} leaves {move.source} {excess} late (loaded {loaded}, may stay {most})"
    return order.finding("late-unload", unload, text, amount=miss)


RULE = TimeRule(_gaps, _fault)
