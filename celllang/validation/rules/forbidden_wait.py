"""`forbidden-wait`: a robot idles before a pick for which the wait table says 0."""

from collections.abc import Iterator

from celllang.model.verdict import Finding
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.replay import Replay
from celllang.validation.rules.gaps import Gap, TimeRule


def _gaps(replay: Replay) -> Iterator[Gap]:
    order, actions, wait = replay.order, replay.actions, replay.order.cell.wait
    if all(map(all, wait)):
        return
    vague = replay.causes.vague_trips | replay.trips.forbidden
    for pick in actions.steps:
        if pick < order.whole and not wait[order.source[pick]][order.target[pick]]:
            last = actions.before[pick]
            if pick not in vague and order.vague_ends.isdisjoint((pick, last - order.size)):
                idle = order.start[pick] - order.ends[last] - replay.trips.time[pick]
                yield pick, last, -idle, -actions.laps.get(pick, 0), 0


def _fault(replay: Replay, gap: Gap, idle: Ticks) -> Finding:
    order, (at, _, _, laps, _) = replay.order, gap
    move = order.moves[at]
    text = (
        f"{order.who(at)} idles {order.clock.amount(idle)} at {move.source} before carrying "
        f"{move.part} to {move.target}, where the wait table says 0"
    )
    text += " (across the cycle's end)" if laps else ""
    return order.finding("forbidden-wait", at, text, amount=idle, subject=order.carry_name(at))


RULE = TimeRule(_gaps, _fault)
