"""The rules that one move or one event of a log breaks by itself."""

from collections.abc import Iterator

from celllang.model.cell import INPUT
from celllang.model.verdict import Finding
from celllang.validation.gripper import gripper_faults, lone_events
from celllang.validation.order import Order


def move_faults(order: Order) -> Iterator[Finding]:
    yield from gripper_faults(order)
    carry = order.cell.carry
    for at, (source, target) in enumerate(zip(order.source, order.target, strict=True)):
        if carry[source][target] is None:
            yield from _carry_faults(order, at)
    yield from _forbidden_trips(order)


def _carry_faults(order: Order, at: int) -> Iterator[Finding]:
    move, source, target = order.moves[at], order.source[at], order.target[at]
    if source == order.cell.output:
        text = f"{move.part} is picked from the output {move.source}"
        yield order.finding("pick-from-output", at, text)
    if target == INPUT:
        text = f"{move.part} is placed on the input {move.target}"
        yield order.finding("place-on-input", at, text, move.target)
    if order.misuses_buffer(at):
        return
    if source == target:
        text = f"{move.part} is put back on {move.source}, where it was picked"
    elif source == INPUT and target == order.cell.output:
        text = f"{move.part} goes from {move.source} straight to {move.target}, with no work done"
    else:
        text = f"the cell forbids carrying {move.part} from {move.source} to {move.target}"
    yield order.finding("forbidden-move", at, text)


def unknown_trips(order: Order) -> set[int]:
    """The moves before which a fault, or the start of a run, hides where the robot came from."""
    output, size = order.cell.output, len(order)
    unknown = {(event.after + 1) % size for event in lone_events(order)}
    for at, (source, target) in enumerate(zip(order.source, order.target, strict=True)):
        if source in (output, target):
            unknown.add(at)
        if target in (INPUT, source):
            unknown.add((at + 1) % size)
    return unknown if order.is_cycle else unknown | {0}


def _forbidden_trips(order: Order) -> Iterator[Finding]:
    empty = order.cell.empty
    trips = (
        at for at in range(len(order)) if empty[order.target[at - 1]][order.source[at]] is None
    )
    if forbidden := set(trips):
        for at in sorted(forbidden - unknown_trips(order)):
            move, last = order.moves[at], order.moves[at - 1]
            text = f"the cell forbids the empty trip from {last.target} to {move.source}"
            yield order.finding("forbidden-move", at, f"{text}, to pick {move.part}")
