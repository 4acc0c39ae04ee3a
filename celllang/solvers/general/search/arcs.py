"""An order as arcs: the constraints of `timing`, with some that can give way.

Each arc says `time[head] >= time[tail] + length - laps * cycle_time`, of two events. An event is
an action as its part meets it; but a robot that may not pause has one event for a whole move.
"""

from math import inf
from typing import NamedTuple

from celllang.model.cell import INPUT
from celllang.solvers.general.search.ordering import Usher, pool_taken
from celllang.solvers.general.search.tables import CARRIERS, NONE, Draft, Layout, Times
from celllang.solvers.runtime.compiling import Row, kernel

FORBIDDEN_TRIP = 5.0  # its excess, in the layout's unit
FARTHEST_CROSSING = 64  # moves back


class Arcs(NamedTuple):
    """Those that lead forward fill the rows from the start, and deadlines from the end."""

    tail: Row
    head: Row
    length: Times
    laps: Row
    give: Times  # how much shorter it may be made, at a price; without end for a deadline
    forward: Row  # how many
    deadlines: Row


class Pricer(NamedTuple):
    arcs: Arcs
    event: Row  # by action
    offset: Times  # from its event to its start
    duration: Times
    time: Times  # by event
    pushed_by: Row  # an arc
    walk: Row
    first: Row  # by robot: an action
    last: Row
    busy: Times
    ended: Times  # how long before a pick its earlier moves are known to have ended
    picks: Row  # in their order


def new_pricer(layout: Layout) -> Pricer:
    actions, robots = 2 * len(layout.journey), len(layout.crew.swap)
    crossings = min(FARTHEST_CROSSING, actions // 2) if max(layout.crew.track) != NONE else 0
    most = actions * 5 + actions // 2 * crossings + robots**2
    arcs = Arcs([0] * most, [0] * most, [0.0] * most, [0] * most, [0.0] * most, [0], [0])
    event, pushed_by, walk, picks = ([0] * actions for _ in range(4))
    offset, duration, time = ([0.0] * actions for _ in range(3))
    first, last = [0] * robots, [0] * robots
    busy, ended = [0.0] * robots, [0.0] * robots
    return Pricer(
        arcs, event, offset, duration, time, pushed_by, walk, first, last, busy, ended, picks
    )


@kernel
def list_arcs(layout: Layout, draft: Draft, usher: Usher, pricer: Pricer) -> None:
    floor, crew = layout.floor, layout.crew
    pricer.arcs.forward[0] = pricer.arcs.deadlines[0] = picks = 0
    draft.excess[0] = 0.0
    for robot in range(len(pricer.last)):
        pricer.first[robot] = pricer.last[robot] = NONE
        pricer.busy[robot] = 0.0
    for rank in range(draft.size[0]):
        action = draft.order[rank]
        station, robot = draft.station[action], draft.robot[action >> 1]
        pricer.event[action], pricer.offset[action] = action, 0.0
        pricer.duration[action] = floor.place[station] if action & 1 else floor.pick[station]
        if not action & 1:
            pricer.picks[picks], picks = action, picks + 1
        elif not crew.may_pause[robot]:
            pricer.event[action] = action - 1
            pricer.offset[action] = _reach_time(layout, draft, action)
        if pricer.first[robot] == NONE:
            pricer.first[robot] = action
        pricer.last[robot] = action
    if layout.is_batch:
        _all_within_the_makespan(draft, pricer)
    picks = 0
    for rank in range(draft.size[0]):
        action = draft.order[rank]
        _one_action_at_a_time(layout, draft, pricer, action)
        _stay_or_carry(layout, draft, pricer, action)
        if layout.has_handovers:
            _token_is_free(layout, draft, usher, pricer, action)
        if not action & 1:
            if crew.track[draft.robot[action >> 1]] != NONE:
                _no_collision(layout, draft, pricer, picks)
            picks += 1


@kernel
def _all_within_the_makespan(draft: Draft, pricer: Pricer) -> None:
    for last in pricer.last:
        for first in pricer.first:
            if last != NONE and first != NONE:
                _add(draft, pricer, last, first, pricer.duration[last], 1, 0.0)


@kernel
def _one_action_at_a_time(layout: Layout, draft: Draft, pricer: Pricer, action: int) -> None:
    robot, station = draft.robot[action >> 1], draft.station[action]
    before, height = pricer.last[robot], int(action == pricer.first[robot])
    pricer.last[robot] = action
    if height and layout.is_batch:
        return
    if action & 1 and before == action - 1 and draft.lap[action] - draft.lap[before] == height:
        pricer.busy[robot] += _reach_time(layout, draft, action)
        return
    gap = _trip(layout, draft, draft.station[before], station)
    is_same_kind = (draft.station[before & -2] == INPUT) == (station == INPUT)
    if action & 1 or not before & 1 or (layout.crew.is_dedicated[robot] and not is_same_kind):
        gap = max(gap, layout.crew.swap[robot])
    gap += pricer.duration[before]
    pricer.busy[robot] += gap
    _add(draft, pricer, before, action, gap, height, 0.0)
    if not action & 1 and not layout.floor.may_wait[station][draft.station[action + 1]]:
        _add(draft, pricer, action, before, -gap, -height, inf)


@kernel
def _stay_or_carry(layout: Layout, draft: Draft, pricer: Pricer, action: int) -> None:
    before = action - 1
    if draft.station[action] != INPUT and pricer.event[action] == action:
        least, most = time_since_last(layout, draft, action)
        height = draft.lap[action] - draft.lap[before]
        work = 0.0 if action & 1 else layout.graph.least[draft.stop[(action >> 1) - 1]]
        _add(draft, pricer, before, action, least, height, work)
        if most < inf:
            _add(draft, pricer, action, before, -most, -height, inf)


@kernel
def _token_is_free(layout: Layout, draft: Draft, usher: Usher, pricer: Pricer, action: int) -> None:
    pool = pool_taken(layout, draft, action)
    if pool == NONE:
        return
    turn, height = usher.turn[action], 0
    if turn < 0:
        height, turn = -(turn // usher.given[pool]), turn % usher.given[pool]
    if height and layout.is_batch:
        return
    giver, setup = usher.givers[pool][turn], 0.0
    if pool != CARRIERS:
        floor, parts = layout.floor, layout.parts
        left, comes = layout.journey[giver >> 1], layout.journey[action >> 1]
        setup = floor.changeover[pool][parts.family[left]][parts.family[comes]]
        if setup == NONE:
            setup = floor.clean[pool] + floor.setup[pool] * (parts.type[left] != parts.type[comes])
    if setup or len(pricer.last) > 1:
        _add(draft, pricer, giver, action, pricer.duration[giver] + setup, height, 0.0)


@kernel
def _no_collision(layout: Layout, draft: Draft, pricer: Pricer, turn: int) -> None:
    """After each move that crosses this one, unless a later one keeps it waiting longer."""
    crew, level, station = layout.crew, layout.floor.level, draft.station
    pick, moves = pricer.picks[turn], draft.size[0] // 2
    robot, one, two = draft.robot[pick >> 1], level[station[pick]], level[station[pick + 1]]
    ended = pricer.ended
    for other in range(len(ended)):
        ended[other] = -inf
    for back in range(1, min(FARTHEST_CROSSING, turn + 1 if layout.is_batch else moves)):
        height = int(back > turn)
        earlier = pricer.picks[turn - back + height * moves]
        other, source, target = draft.robot[earlier >> 1], station[earlier], station[earlier + 1]
        if crew.place_on_track[other] < crew.place_on_track[robot]:
            crosses = max(level[source], level[target]) > min(one, two)
        else:
            crosses = other != robot and max(one, two) > min(level[source], level[target])
        if crosses and crew.track[other] == crew.track[robot]:
            trip = _trip(layout, draft, target, station[pick])
            if trip > ended[other]:
                ended[other] = trip
                height -= draft.lap[earlier + 1] - draft.lap[earlier]
                gap = pricer.duration[earlier + 1] + trip
                _add(draft, pricer, earlier + 1, pick, gap, height, 0.0)
        ended[other] += layout.floor.carry[source][target]


@kernel
def time_since_last(layout: Layout, draft: Draft, action: int) -> tuple[float, float]:
    """The least and the most, from the start of the action before it in its journey."""
    if action & 1:
        least = _reach_time(layout, draft, action)
        return least, inf if layout.crew.may_pause[draft.robot[action >> 1]] else least
    stop, placing = draft.stop[(action >> 1) - 1], layout.floor.place[draft.station[action]]
    return placing + layout.graph.least[stop], placing + layout.graph.longest[stop]


@kernel
def _reach_time(layout: Layout, draft: Draft, place: int) -> float:
    """From the start of a move to the start of its place."""
    target = draft.station[place]
    return layout.floor.carry[draft.station[place - 1]][target] - layout.floor.place[target]


@kernel
def _trip(layout: Layout, draft: Draft, source: int, target: int) -> float:
    if layout.floor.empty[source][target] < inf:
        return layout.floor.empty[source][target]
    draft.excess[0] += FORBIDDEN_TRIP * layout.unit
    return 0.0


@kernel
def _add(
    draft: Draft,
    pricer: Pricer,
    before: int,
    after: int,
    gap: float,
    height: int,
    give: float,
) -> None:
    """`after` starts `gap` or more after the start of `before`, `height` cycles earlier."""
    arcs = pricer.arcs
    if give == inf:
        arcs.deadlines[0] += 1
        arc = len(arcs.tail) - arcs.deadlines[0]
    else:
        arc = arcs.forward[0]
        arcs.forward[0] += 1
    arcs.tail[arc], arcs.head[arc] = pricer.event[before], pricer.event[after]
    arcs.length[arc] = pricer.offset[before] + gap - pricer.offset[after]
    arcs.give[arc] = give
    arcs.laps[arc] = height + draft.lap[before] - draft.lap[after]
