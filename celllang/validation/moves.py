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


def _forbidden_trips(order: Order) -> Iterator[Finding]:
    empty, output = order.cell.empty, order.cell.output
    if not any(cost is None for row in empty for cost in row):
        return
    interrupted = {(event.after + 1) % len(order) for event in lone_events(order)}
    for at in range(0 if order.is_cycle else 1, len(order)):
        left, reached = order.target[at - 1], order.source[at]
        if empty[left][reached] is not None or left == INPUT or reached == output:
            continue
        if at not in interrupted:
            move, last = order.moves[at], order.moves[at - 1]
            text = (
                f"the cell forbids the empty trip from {last.target} to {move.source}, "
                f"to pick {move.part}"
            )
            yield order.finding("forbidden-move", at, text)
