"""`forbidden-move`, `pick-from-output` and `place-on-input`: the tables have no such move."""

from collections.abc import Iterator

from celllang.model.cell import INPUT
from celllang.model.verdict import Finding
from celllang.validation.replay.order import Order
from celllang.validation.replay.replay import Replay


def faults(replay: Replay) -> Iterator[Finding]:
    order = replay.order
    for at in sorted(order.forbidden):
        yield from _carry_faults(order, at)
    for action in sorted(replay.trips.forbidden):
        last, part = replay.actions.before[action], order.moves[action % order.size].part
        trip = f"trip from {order.name(last)} to {order.name(action)}"
        verb = "pick" if action < order.size else "place"
        text = f"the cell forbids the empty {trip}, to {verb} {part}"
        yield replay.finding("forbidden-move", action, text, subject=f"the {trip}")


def _carry_faults(order: Order, at: int) -> Iterator[Finding]:
    move, source, target = order.moves[at], order.source[at], order.target[at]
    if source == order.cell.output:
        text = f"{move.part} is picked from the output {move.source}"
        yield order.finding("pick-from-output", at, text)
    if target == INPUT:
        text = f"{move.part} is placed on the input {move.target}"
        yield order.finding("place-on-input", at, text, move.target)
    if source == order.cell.output or target == INPUT:
        return
    if source == target:
        text = f"{move.part} is put back on {move.source}, where it was picked"
    elif source == INPUT and target == order.cell.output:
        text = f"{move.part} goes from {move.source} straight to {move.target}, with no work done"
    else:
        text = f"the cell forbids carrying {move.part} from {move.source} to {move.target}"
    yield order.finding("forbidden-move", at, text, subject=order.carry_name(at))
