"""`collision`: two moves that cross on a track are closer than if one robot made both."""

from collections.abc import Iterator, Sequence
from functools import cache
from operator import sub

from celllang.model.verdict import Finding
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.order import Order
from celllang.validation.replay.replay import Replay
from celllang.validation.rules.gaps import Gap, TimeRule

_Kind = tuple[int, int, int]  # a robot and two stations


def faults(replay: Replay) -> Iterator[Finding]:
    """Where the empty trip between them is forbidden, no time between them is enough."""
    order, empty = replay.order, replay.order.cell.empty
    if not any(cost is None for row in empty for cost in row):
        return
    for track in order.cell.tracks:
        seen = set()
        for earlier, at, _ in _crossings(order, track, None):
            trip = order.target[earlier], order.source[at]
            if empty[trip[0]][trip[1]] is None and trip not in seen:
                seen.add(trip)
                yield _fault(order, earlier, at, ", and the trip between them is forbidden")


def gaps(replay: Replay, is_near_only: bool = True) -> Iterator[Gap]:
    order, empty = replay.order, replay.order.clock.empty
    for track in order.cell.tracks:
        near = max(map(sub, order.end, order.start)) + max(map(max, empty))
        for earlier, at, laps in _crossings(order, track, near if is_near_only else None):
            trip = empty[order.target[earlier]][order.source[at]]
            slack = order.start[at] - order.end[earlier] - trip
            yield order.size + earlier, at, slack, laps - (earlier in order.joined), trip


def _crossings(
    order: Order, track: Sequence[int], near: Ticks | None
) -> Iterator[tuple[int, int, int]]:
    """Each move after the latest of each kind that it crosses, and the cycles between them.

    Moves that start more than `near` apart are passed over, which keeps a long run's check short.
    """
    start, moves = order.start, [at for at in range(order.whole) if order.robot[at] in track]
    moves.sort(key=order.end.__getitem__)
    moves.sort(key=start.__getitem__)
    numbers: dict[_Kind, int] = {}
    every = zip(order.robot, order.source, order.target, strict=True)
    kind_of = [numbers.setdefault(kind, len(numbers)) for kind in every]
    kinds = list(numbers)
    crossed = cache(
        lambda kind: {n for n, other in enumerate(kinds) if order.cell.cross(kinds[kind], other)}
    )
    last_cycle = {kind_of[at]: at for at in moves} if order.is_cycle else {}
    latest: dict[int, int] = {}  # the latest last
    for at in moves:
        kind = kind_of[at]
        crosses, since = crossed(kind), None if near is None else start[at] - near
        for other in reversed(latest):
            if since is not None and start[latest[other]] <= since:
                break
            if other in crosses:
                yield latest[other], at, 0
        if last_cycle:
            yield from ((last_cycle[other], at, 1) for other in crosses if other in last_cycle)
            last_cycle.pop(kind, None)
        latest.pop(kind, None)
        latest[kind] = at


def _too_close(replay: Replay, gap: Gap, miss: Ticks) -> Finding:
    order, clock, (place, at, _, laps, trip) = replay.order, replay.order.clock, gap
    earlier = place - order.size
    ends = clock.moment(order.end[earlier]) + " of the cycle before" * (laps > 0)
    why = f"that ends at {ends}, and the trip takes {clock.amount(trip)}"
    return _fault(order, earlier, at, f", {clock.amount(miss)} too soon ({why})", miss)


def _fault(order: Order, earlier: int, at: int, why: str, amount: Ticks | None = None) -> Finding:
    move, other = order.moves[at], order.moves[earlier]
    text = (
        f"{order.who(at)} carries {move.part} from {move.source} to {move.target} across move "
        f"{earlier + 1} of {order.who(earlier)}, from {other.source} to {other.target}{why}"
    )
    subject = f"{order.carry_name(at)} across {order.carry_name(earlier)}"
    return order.finding("collision", at, text, amount=amount, subject=subject)


RULE = TimeRule(gaps, _too_close)
