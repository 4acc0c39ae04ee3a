"""`robot-overlap`: a move is quicker than its carry, or an action comes before the robot can."""

from collections.abc import Iterator

from celllang.model.verdict import Finding
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.order import Order
from celllang.validation.replay.replay import Replay
from celllang.validation.rules.gaps import Gap, TimeRule


def _carries(replay: Replay) -> Iterator[Gap]:
    order = replay.order
    for at, delay in order.delay.items():
        if delay < 0 or at in order.joined:
            yield at, order.size + at, delay, at in order.joined, order.carry(at)


def _too_quick(replay: Replay, gap: Gap, miss: Ticks) -> Finding:
    return _off_its_carry(replay.order, "robot-overlap", gap[0], -miss)


def slow_moves(order: Order, length: Ticks) -> Iterator[Finding]:
    """A warning, for a robot that may not pause with a part in hand."""
    if all(robot.may_pause for robot in order.cell.robots):
        return
    for at, delay in order.delay.items():
        late = delay + length * (at in order.joined)
        if late > order.tolerance and not order.cell.robots[order.robot[at]].may_pause:
            yield _off_its_carry(order, "slow-move", at, late)


def _off_its_carry(order: Order, rule: str, at: int, late: Ticks) -> Finding:
    move, clock, carry = order.moves[at], order.clock, order.carry(at)
    miss = max(late, -late)
    text = (
        f"carrying {move.part} from {move.source} to {move.target} ends "
        f"{clock.amount(miss)} {'late' if late > 0 else 'early'} "
        f"(at {clock.moment(order.start[at] + carry + late)}; it takes {clock.amount(carry)})"
    )
    return order.finding(rule, at, text, amount=miss, subject=order.carry_name(at))


def _steps(replay: Replay) -> Iterator[Gap]:
    begins, ends, trip = replay.order.begins, replay.order.ends, replay.trips.time
    before, laps = replay.actions.before, replay.actions.laps
    for action in replay.actions.steps:
        last, needed = before[action], trip[action]
        yield last, action, begins[action] - ends[last] - needed, laps.get(action, 0), needed


def _too_late(replay: Replay, gap: Gap, miss: Ticks) -> Finding | None:
    order, clock, size = replay.order, replay.order.clock, replay.order.size
    last, action, _, _, needed = gap
    at, earlier = action % size, last % size
    may_hold_on = order.cell.uses_serials and order.cell.robots[order.robot[at]].grippers == 1
    if may_hold_on and needed + order.tolerance < miss <= order.delay.get(earlier, 0):
        return None  # It is there in time, but still holds a part: that is `robot-holding`.
    part, where = order.moves[at].part, order.name(action)
    deed = f"pick {part} from {where}" if action < size else f"place {part} on {where}"
    done = f"move {order.number(earlier)} ends" + " its pick" * (last < size)
    kind = "swap" if action in replay.trips.swaps else "trip"
    text = (
        f"{order.who(at)} is {clock.amount(miss)} too late to {deed} ({done} on {order.name(last)} "
        f"at {clock.moment(order.ends[last])}, and the {kind} takes {clock.amount(needed)})"
    )
    subject = f"the {kind} from {order.name(last)} to {where}"
    return replay.finding("robot-overlap", action, text, miss, subject)


def _not_back(replay: Replay, gap: Gap) -> str:
    order, at = replay.order, gap[1] % replay.order.size
    return f"{order.who(at)} is not back at {order.name(gap[1])} for {order.moves[at].part}"


CARRY = TimeRule(_carries, _too_quick, _not_back)
TRIP = TimeRule(_steps, _too_late, _not_back)
