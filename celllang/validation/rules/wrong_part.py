"""`wrong-part`: a move names another type, or another serial, than the part that is there."""

from collections.abc import Iterator
from itertools import pairwise

from celllang.model.cell import INPUT
from celllang.model.verdict import Finding
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.order import NOWHERE, Order
from celllang.validation.replay.replay import Journey, Replay


def faults(replay: Replay) -> Iterator[Finding]:
    for journey in replay.mixed:
        yield from _other_types(replay.order, journey)
    if replay.order.serial:
        found = list(_other_serials(replay))
        yield from found or _serials_elsewhere(replay)


def _other_types(order: Order, journey: Journey) -> Iterator[Finding]:
    """A name that is kept up, or put right again, is one slip."""
    held = order.moves[journey[0]].part
    for load, at in pairwise(journey):
        if order.moves[at].part not in (held, order.moves[load].part):
            yield _fault(order, load, at, held, order.moves[at].part)


def _other_serials(replay: Replay) -> Iterator[Finding]:
    """Across the cycle's end a serial may change, since a log's next cycle has other parts."""
    order, serial, size = replay.order, replay.order.serial, replay.order.size
    for load, unload in enumerate(replay.stays.unload_of):
        if unload != NONE and serial[size + load] != serial[unload]:
            loaded, named = order.told(size + load).serial, order.moves[unload].serial
            is_slip = loaded and named and order.part[load] == order.part[unload]
            if is_slip and load not in replay.stays.height and load not in replay.causes.doubtful:
                part = order.moves[load].part
                yield _fault(order, load, unload, f"{part} {loaded}", f"{part} {named}")


def _fault(order: Order, load: int, unload: int, held: str, named: str) -> Finding:
    text = f"{order.name(unload)} holds {held}, not {named} (loaded by move {order.number(load)})"
    return order.finding("wrong-part", unload, text)


def _serials_elsewhere(replay: Replay) -> Iterator[Finding]:
    """A serial is picked where it was put down, and enters again only once it has left."""
    order, serial, size = replay.order, replay.order.serial, replay.order.size
    closed, output = replay.stays.closed, order.cell.output
    if replay.causes.doubtful_parts or closed.issuperset(serial):
        return
    where: dict[int, int] = {}
    for action in replay.actions.sequence:
        if (key := serial[action]) is None or key in closed:
            continue
        station = order.station[action]
        if action >= size:
            where[key] = INPUT if station == output else station
            continue
        if (known := where.get(key, station)) != station:
            move, names = order.moves[action], {NOWHERE: "is in hand", INPUT: "has left"}
            fact = names.get(known) or f"is on {order.cell.stations[known].name}"
            text = f"{move.part} {move.serial} is picked from {move.source}, but it {fact}"
            yield order.finding("wrong-part", action, text)
        where[key] = NOWHERE
