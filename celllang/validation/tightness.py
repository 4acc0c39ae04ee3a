"""Tells that a schedule has its best timing already, far sooner than timing it afresh would."""

from celllang.validation.judgement import Judgement
from celllang.validation.replay.actions import NONE


def is_at_its_best(judgement: Judgement) -> bool:
    """Whether it misses no gap, and gaps with no slack make a loop round the cycle.

    The lengths on that loop add up to whole cycle times, so no timing of the order is faster.
    """
    order, replay, size = judgement.order, judgement.replay, judgement.order.size
    robots = order.cell.robots
    is_slow = any(not robots[order.robot[at]].may_pause for at in order.delay)
    # Retiming may choose other shares, and other grippers than a log names.
    is_freer = replay.has_free_work or any(
        move.gripper for move in order.moves if replay.trips.swaps
    )
    if judgement.faults or not judgement.is_exact or is_slow or is_freer or order.joined:
        return False
    held_by, laps_by = list(judgement.held_by), {}
    for before, after, slack, laps, _ in judgement.gaps_across():
        if not slack + laps * judgement.length:
            held_by[after], laps_by[after] = before, laps
    seen: list[int | None] = [None] * (2 * size)  # on the way back, the laps up to each action
    action, laps = 0, 0
    while action != NONE and seen[action] is None:
        seen[action] = laps
        laps += laps_by.get(action, 0)
        is_carried = action >= size and action - size not in order.delay
        action = held_by[action] if held_by[action] != NONE or not is_carried else action - size
    return action != NONE and laps > (seen[action] or 0)
