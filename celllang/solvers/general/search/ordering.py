"""From a draft's times to an order that can be carried out.

An action that comes too soon, for its part or for a place, a gripper or a carrier, waits until
it can be done. So a change to one action takes along all that depends on it.
"""

from math import floor
from typing import NamedTuple

from celllang.model.cell import INPUT
from celllang.solvers.general.search.tables import CARRIERS, NONE, Draft, Layout, Times
from celllang.solvers.runtime.compiling import Row, Table, kernel

MOST_WAITING = 24


class Usher(NamedTuple):
    line: Row  # the actions, by their time within the cycle
    phase: Times  # by position in the line
    waiting: Row
    is_done: Row  # by action
    turn: Row  # by action: which of its pool's givers frees the token that it takes
    free: Row  # by pool
    given: Row
    givers: Table  # by pool, in their order
    next_turn: Row


def new_usher(layout: Layout) -> Usher:
    actions, pools = 2 * len(layout.journey), len(layout.tokens)
    givers = [[0] * (len(layout.journey) + 1) for _ in layout.floor.pick]
    line, is_done, turn = ([0] * actions for _ in range(3))
    free, given, next_turn = ([0] * pools for _ in range(3))
    waiting = [0] * (MOST_WAITING + 1)
    return Usher(line, [0.0] * actions, waiting, is_done, turn, free, given, givers, next_turn)


@kernel
def put_in_order(layout: Layout, before: Draft, draft: Draft, usher: Usher) -> bool:
    """False if parts would wait for each other, or beyond the cycle's end."""
    size, first_move = 0, layout.parts.first_move
    for rank in range(before.size[0]):  # Nearly sorted already.
        action = before.order[rank]
        journey = layout.journey[action >> 1]
        if action >> 1 < first_move[journey] + draft.length[journey]:
            _line_up(layout, draft, usher, action, size)
            size += 1
    for journey in range(len(draft.length)):
        first = 2 * first_move[journey]
        for action in range(first + 2 * before.length[journey], first + 2 * draft.length[journey]):
            _line_up(layout, draft, usher, action, size)
            size += 1
    draft.size[0] = size
    return _count_free_tokens(layout, draft, usher) and _admit_in_turn(layout, draft, usher)


@kernel
def _line_up(layout: Layout, draft: Draft, usher: Usher, action: int, end: int) -> None:
    lap = 0 if layout.is_batch else floor(draft.time[action] / draft.period[0])
    phase = draft.time[action] - lap * draft.period[0]
    while end and usher.phase[end - 1] > phase:
        usher.phase[end], usher.line[end] = usher.phase[end - 1], usher.line[end - 1]
        end -= 1
    usher.phase[end], usher.line[end] = phase, action
    draft.lap[action], usher.is_done[action] = lap, 0


@kernel
def _count_free_tokens(layout: Layout, draft: Draft, usher: Usher) -> bool:
    """At the cycle's start."""
    free, lap = usher.free, draft.lap
    for pool in range(len(free)):
        free[pool], usher.given[pool] = layout.tokens[pool], 0
    for journey in range(len(draft.length)):
        first = 2 * layout.parts.first_move[journey]
        last = first + 2 * draft.length[journey] - 1
        free[CARRIERS] -= lap[last] - lap[first]
        for action in range(first, last):
            laps = lap[action + 1] - lap[action]
            if laps != 0:
                pool = draft.station[action] if action & 1 else _grippers(layout, draft, action)
                free[pool] = free[pool] - laps
                if laps < 0 or free[pool] < 0:
                    return False
    for pool in range(len(free)):
        usher.next_turn[pool] = -free[pool]
    return free[CARRIERS] >= 0


@kernel
def _admit_in_turn(layout: Layout, draft: Draft, usher: Usher) -> bool:
    waiting, count, done = usher.waiting, 0, 0
    for rank in range(draft.size[0]):
        waiting[count], at = usher.line[rank], count
        count += 1
        while at < count:
            if _admit(layout, draft, usher, waiting[at]):
                draft.order[done] = waiting[at]
                done, count = done + 1, count - 1
                for later in range(at, count):
                    waiting[later] = waiting[later + 1]
                at = 0
            else:
                at += 1
        if count == MOST_WAITING:
            return False
    return count == 0


@kernel
def _admit(layout: Layout, draft: Draft, usher: Usher, action: int) -> bool:
    station, free = draft.station[action], usher.free
    is_next = station == INPUT or usher.is_done[action - 1]
    if not (is_next or draft.lap[action - 1] < draft.lap[action]):
        return False
    grippers, takes = _grippers(layout, draft, action), pool_taken(layout, draft, action)
    if takes != NONE and not free[takes]:
        return False
    if action & 1:
        free[grippers] += 1
        gives = CARRIERS if station == layout.output else NONE
    else:
        target = draft.station[action + 1]
        is_single = layout.crew.grippers[draft.robot[action >> 1]] == 1
        if not free[grippers] or (
            not free[target] and is_single and layout.floor.is_private[target]
        ):
            return False
        free[grippers] -= 1
        gives = NONE if station == INPUT else station
    if takes != NONE:
        free[takes] -= 1
        usher.turn[action] = usher.next_turn[takes]
        usher.next_turn[takes] += 1
    if gives != NONE:
        free[gives] += 1
        usher.givers[gives][usher.given[gives]] = action
        usher.given[gives] += 1
    usher.is_done[action] = 1
    return True


@kernel
def pool_taken(layout: Layout, draft: Draft, action: int) -> int:
    """The station whose place an action takes, or CARRIERS, or NONE."""
    station = draft.station[action]
    if action & 1:
        return NONE if station == layout.output else station
    return CARRIERS if station == INPUT else NONE


@kernel
def _grippers(layout: Layout, draft: Draft, action: int) -> int:
    robot = draft.robot[action >> 1]
    is_raw = layout.crew.is_dedicated[robot] and draft.station[action & -2] == INPUT
    return len(layout.floor.pick) + 2 * robot + (1 if is_raw else 0)
