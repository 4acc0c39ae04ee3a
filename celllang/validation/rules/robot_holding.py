"""`robot-holding`: a pick finds no free gripper that may take the part, or a place no part."""

from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter

from celllang.model.cell import INPUT
from celllang.model.schedule import GripperFault
from celllang.model.verdict import Finding
from celllang.validation.replay.causes import is_misnamed
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.hands import is_on_its_way
from celllang.validation.replay.order import NOWHERE, Order
from celllang.validation.replay.pools import Pool, lateness, overdrawn
from celllang.validation.replay.replay import Replay
from celllang.validation.rules.gaps import Gap, TimeRule

_RUN_HINT = " (a log that is no whole cycle can be checked as a run)"


def faults(replay: Replay) -> Iterator[Finding]:
    order = replay.order
    for event in order.schedule.gripper_faults:
        yield _event_fault(order, event)
    for robot, own in replay.actions.own.items():
        if order.cell.robots[robot].grippers > 1:
            found = list(_too_many_in_hand(replay, robot, own))
            yield from found or _misused_grippers(replay, robot, own)
        elif order.moves[own[0] % order.size].turns:
            yield from _picks_out_of_turn(order, own)


def _event_fault(order: Order, event: GripperFault) -> Finding:
    """An event of a log that belongs to no move."""
    part, rule = event.part or "a part", "robot-holding"
    who = event.robot if event.robot and len(order.cell.robots) > 1 else "the robot"
    if is_misnamed(event):
        rule, held = "wrong-part", event.held
        if event.serial and event.held_serial:
            part, held = f"{part} {event.serial}", f"{held} {event.held_serial}"
        text = f"{who} places {part} on {event.station}, but it picked {held}"
    elif not event.is_pick:
        text = f"{who} places {part} on {event.station} with an empty gripper"
    elif event.at_edge:
        text = f"{who} picks {part} from {event.station} and never places it"
    else:
        held = f"{event.held or 'a part'} from {event.held_from}" if event.held_from else "a part"
        text = f"{who} picks {part} from {event.station} while it holds {held}"
    number, time = max(order.position_of(event), 0) + 1, order.clock.since(event.time)
    is_timed = order.is_timed or not order.whole
    when = f" at {order.clock.moment(time)}" if is_timed else ""
    return Finding(
        rule=rule,
        message=f"move {number}{when}: {text}{_RUN_HINT * event.at_edge}",
        move=number,
        time=order.clock.time(time) if is_timed else None,
        station=event.station,
        line=event.line,
        subject=f"{'a pick from' if event.is_pick else 'a place on'} {event.station}",
    )


def _picks_out_of_turn(order: Order, own: list[int]) -> Iterator[Finding]:
    """With one gripper, a log has a pick before the last move's place."""
    for place, pick in pairwise(own):
        if place >= order.size > pick and order.turn(place) > order.turn(pick):
            last = order.moves[place - order.size]
            yield _fault(order, pick, f"while it holds {last.part} from {last.source}")


def _too_many_in_hand(replay: Replay, robot: int, own: list[int]) -> Iterator[Finding]:
    order, size, arm = replay.order, replay.order.size, replay.order.cell.robots[robot]
    pools = [(own, arm.grippers, f"all its {arm.grippers} grippers are")]
    if arm.dedicated:
        raw = {at for at in own if at < size and order.source[at] == INPUT}
        raw.update(a - size for a in own if a >= size + order.whole and _is_raw(replay, a - size))
        rest = "its other gripper is" if arm.grippers == 2 else "its other grippers are"
        pools = [
            ([a for a in own if a % size in raw], 1, "its gripper for new parts is"),
            ([a for a in own if a % size not in raw], arm.grippers - 1, rest),
        ]
    for actions, grippers, words in pools:
        for handover in overdrawn(replay, _pool(replay, actions, grippers)):
            amount, until = lateness(replay, handover)
            finding = _fault(order, handover[1], f"while {words} full{until}")
            yield finding.model_copy(update={"amount": amount})


def _pool(replay: Replay, actions: list[int], grippers: int) -> Pool:
    order, in_hand = replay.order, replay.actions.in_hand
    places = [action for action in actions if action >= order.size]
    is_any_held = in_hand or order.size > order.whole
    moves = (place - order.size for place in (places if is_any_held else ()))
    held = sum(in_hand.get(at, order.source[at] == NOWHERE) for at in moves)
    return Pool([action for action in actions if action < order.size], places, grippers - held)


def _is_raw(replay: Replay, at: int) -> bool:
    """Of a part that was in hand when a run began, this can only be guessed."""
    order, move = replay.order, replay.order.moves[at]
    if order.source[at] != NOWHERE:
        return order.source[at] == INPUT
    likely = is_on_its_way(order.cell, move.part, order.cell.stations[INPUT].name, move.target)
    return replay.guesses.choose(("raw", at), [True, False][not likely :], 0, ())


def _misused_grippers(replay: Replay, robot: int, own: list[int]) -> Iterator[Finding]:
    """Where a log names its grippers, each holds one part, and a dedicated one keeps its role."""
    order, size, arm = replay.order, replay.order.size, replay.order.cell.robots[robot]
    if not order.joined and not any(map(attrgetter("gripper"), order.moves)):
        return
    named = [(action, name) for action in own if (name := order.told(action).gripper)]
    full = {name for a, name in named if a - size in order.joined or a - size >= order.whole}
    known: set[str] = set()
    roles: dict[str, bool] = {}
    for action, name in named:
        if action >= size:
            full.discard(name)
            continue
        is_raw = order.source[action] == INPUT
        if name not in known and len(known) == arm.grippers:
            yield _fault(order, action, f"with gripper {name}, one more than its {arm.grippers}")
        elif name in full:
            yield _fault(order, action, f"with gripper {name}, which is full")
        elif arm.dedicated and not _may_take(roles, name, is_raw, arm.grippers):
            kept = "not the one" if is_raw else "kept"
            yield _fault(order, action, f"with gripper {name}, which is {kept} for new parts")
        else:
            known.add(name)
            roles[name] = is_raw
            full.add(name)


def _may_take(roles: dict[str, bool], name: str, is_raw: bool, grippers: int) -> bool:
    if name in roles:
        return roles[name] == is_raw
    return sum(role == is_raw for role in roles.values()) < (1 if is_raw else grippers - 1)


def _fault(order: Order, at: int, why: str, amount: Ticks | None = None) -> Finding:
    move = order.moves[at]
    text = f"{order.who(at)} picks {move.part} from {move.source} {why}"
    return order.finding("robot-holding", at, text, amount=amount)


def _gaps(replay: Replay) -> Iterator[Gap]:
    """With one gripper, a pick that begins before the `end` that the last move gives."""
    order, actions = replay.order, replay.actions
    single = [robot.grippers == 1 for robot in order.cell.robots]
    if not (order.cell.uses_serials and any(single)):
        return
    size, start, end, before = order.size, order.start, order.end, actions.before
    for pick in actions.steps:
        if pick < size and single[order.robot[pick]] and start[pick] < end[before[pick] - size]:
            last = before[pick] - size
            if order.moves[last].end is not None and not order.moves[last].turns:
                yield size + last, pick, start[pick] - end[last], actions.laps.get(pick, 0), 0


def _still_holding(replay: Replay, gap: Gap, miss: Ticks) -> Finding:
    order, last = replay.order, gap[0] - replay.order.size
    held = f"{order.moves[last].part} for {order.clock.amount(miss)} more (move {last + 1})"
    return _fault(order, gap[1], f"while it holds {held}", miss)


ONE_GRIPPER = TimeRule(_gaps, _still_holding)
