"""`carriers`: too many parts are in the cell."""

from collections.abc import Iterator

from celllang.model.verdict import Finding
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.pools import carriers, handovers, is_in_order, lateness, overdrawn
from celllang.validation.replay.replay import Replay
from celllang.validation.rules.gaps import Gap, TimeRule


def faults(replay: Replay) -> Iterator[Finding]:
    if not (pool := carriers(replay)):
        return
    for handover in overdrawn(replay, pool):
        amount, until = lateness(replay, handover)
        yield _fault(replay, handover[1], until).model_copy(update={"amount": amount})
    if pool.spare < 0 and not replay.order.is_cycle:
        text = f"the run begins with {-pool.spare} more in the cell than there are carriers"
        yield replay.order.finding("carriers", 0, text)


def _gaps(replay: Replay) -> Iterator[Gap]:
    order, size = replay.order, replay.order.size
    if len(replay.actions.own) < 2 or not (pool := carriers(replay)):
        return
    for handover in handovers(pool, order.is_cycle):
        place, pick, height = handover
        if is_in_order(replay, handover) and order.robot[place - size] != order.robot[pick]:
            laps = replay.actions.laps_between(place, pick, height)
            yield place, pick, order.start[pick] - order.ends[place], laps, 0


def _too_soon(replay: Replay, gap: Gap, miss: Ticks) -> Finding:
    order = replay.order
    until = f" until move {order.number(gap[0] - order.size)}, {order.clock.amount(miss)} later"
    return _fault(replay, gap[1], until, miss)


def _fault(replay: Replay, pick: int, until: str, amount: Ticks | None = None) -> Finding:
    order, limit = replay.order, replay.order.cell.carriers
    taken = "the one carrier is" if limit == 1 else f"all {limit} carriers are"
    text = f"{order.moves[pick].part} enters while {taken} in use{until}"
    return order.finding("carriers", pick, text, amount=amount)


RULE = TimeRule(_gaps, _too_soon)
