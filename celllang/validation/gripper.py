"""The events of a log that belong to no move: the `robot-holding` rule, and what they spoil."""

from collections.abc import Iterator
from typing import NamedTuple

from celllang.model.numbers import show
from celllang.model.schedule import GripperFault
from celllang.model.verdict import Finding
from celllang.validation.order import Order

_RUN_HINT = " (a log that is no whole cycle can be checked as a run)"


class LoneEvent(NamedTuple):
    """A pick or a place whose other half is missing."""

    after: int  # the position of the move before it, or -1
    is_pick: bool
    station: str
    part: str | None


def gripper_faults(order: Order) -> Iterator[Finding]:
    for fault in order.gripper_faults:
        part, rule = fault.part or "a part", "robot-holding"
        if _is_misnamed(fault):
            text = f"the robot places {part} on {fault.station}, but it picked {fault.held}"
            rule = "wrong-part"
        elif not fault.is_pick:
            text = f"the robot places {part} on {fault.station} with an empty gripper"
        elif fault.at_edge:
            text = f"the robot picks {part} from {fault.station} and never places it"
        else:
            held = (
                f"{fault.held or 'a part'} from {fault.held_from}" if fault.held_from else "a part"
            )
            text = f"the robot picks {part} from {fault.station} while it holds {held}"
        yield event_finding(order, fault, rule, text + _RUN_HINT * fault.at_edge)


def event_finding(order: Order, event: GripperFault, rule: str, text: str) -> Finding:
    number = max(order.position_at(event.time), 0) + 1
    return Finding(
        rule=rule,
        message=f"move {number} at {show(event.time)}: {text}",
        move=number,
        time=event.time - order.origin,
        station=event.station,
        line=event.line,
    )


def lone_events(order: Order) -> Iterator[LoneEvent]:
    """A pick fault names the second of two picks. If that one is a move's, the first is lone."""
    lone = None
    for fault in reversed(order.gripper_faults):
        if _is_misnamed(fault):
            continue
        at = order.position_at(fault.time)
        event = LoneEvent(at, fault.is_pick, fault.station, fault.part)
        if fault.is_pick and fault.held_from:
            move = order.moves[at] if at >= 0 else None
            is_a_move = move and (move.start, move.source) == (fault.time, fault.station)
            if is_a_move or event == lone:
                event = LoneEvent(at - bool(is_a_move), True, fault.held_from, fault.held)
        yield (lone := event)


def misnamed_moves(order: Order) -> dict[int, str | None]:
    """The moves whose place names another part than their pick, and that part."""
    faults = filter(_is_misnamed, order.gripper_faults)
    return {order.position_at(fault.time, ended=True): fault.part for fault in faults}


def _is_misnamed(fault: GripperFault) -> bool:
    return not fault.is_pick and fault.held is not None
