"""Random changes to a draft: to its times, its ways and its robots."""

from math import ceil, inf

from celllang.solvers.general.search.arcs import time_since_last
from celllang.solvers.general.search.tables import NONE, Draft, Layout
from celllang.solvers.runtime.compiling import Row, kernel

JUMP, SLIDE, PERMUTE, REROUTE, REASSIGN, STRETCH = range(6)
MOST_PERMUTED = 32
END_OF_BATCH = 30  # actions

# In the layout's unit. Actions at the same instant are set a TIE apart, and others fit between.
TIE = 1e-6
NUDGE = TIE / 256
BLUR = 1e-2


@kernel
def chance(dice: Row) -> float:
    """Park and Miller's generator, which runs alike compiled and interpreted."""
    dice[0] = dice[0] * 48271 % 2147483647
    return dice[0] / 2147483647


@kernel
def below(dice: Row, count: int) -> int:
    return int(chance(dice) * count)


@kernel
def _mostly_few(dice: Row, most: int) -> int:
    """From 1 to `most`, with each doubling as likely as the last."""
    return int((most + 1.0) ** chance(dice))


@kernel
def change(layout: Layout, now: Draft, draft: Draft, kind: int, dice: Row, chosen: Row) -> bool:
    """`draft` begins as a copy of `now`. False if it has stayed one."""
    rank = below(dice, now.size[0])
    if layout.is_batch and chance(dice) < 0.5:  # A long one is likeliest to gain at its ends.
        rank = (below(dice, 2 * END_OF_BATCH) - END_OF_BATCH) % now.size[0]
    move = now.order[rank] >> 1
    if kind == JUMP:
        return _jump(layout, now, draft, rank, dice)
    if kind == STRETCH:
        draft.period[0] *= 1 + (chance(dice) - 0.6) * chance(dice) * 0.4
        return True
    if kind in (PERMUTE, REROUTE):
        count = 1 if kind == REROUTE else _choose_neighbours(layout, now, rank, dice, chosen)
        if not _trade_ways(layout, now, draft, move, count, dice, chosen):
            return False
    elif kind == REASSIGN:
        robot = _able_robot(layout, draft, move, below(dice, len(layout.crew.swap)))
        if robot == draft.robot[move]:
            return False
        draft.robot[move] = robot
    if kind == SLIDE or chance(dice) < (0.1 if kind == PERMUTE else 0.5):
        _slide(layout, draft, move, dice)
    return True


@kernel
def _jump(layout: Layout, now: Draft, draft: Draft, rank: int, dice: Row) -> bool:
    """A few actions in a row leap over their neighbours."""
    size, step = now.size[0], 1 if chance(dice) < 0.5 else -1
    reach = min(size // 2, 6 * len(layout.crew.swap) if chance(dice) < 0.9 else 100)
    near = _edge(layout, now, rank, -step)
    middle = _edge(layout, now, near + step * (_mostly_few(dice, reach) - 1), step)
    far = _edge(layout, now, middle + step * _mostly_few(dice, reach), step)
    if abs(far - near) >= size or (layout.is_batch and not 0 <= far < size):
        return False
    landing = _phase(now, far)
    for at in range(near, middle + step, step):
        landing += step * NUDGE * layout.unit
        action = now.order[at % size]
        draft.time[action] = now.time[action] + landing - _phase(now, at)
    for at in range(near, middle + step, step):
        _drag(layout, draft, now.order[at % size], step, False)
    return True


@kernel
def _edge(layout: Layout, now: Draft, rank: int, step: int) -> int:
    """One further, if a block that ended here would part a pick from its place."""
    action = now.order[rank % now.size[0]]
    is_split = action & 1 == (step < 0) and now.order[(rank + step) % now.size[0]] == action + step
    return rank + step if is_split and not layout.crew.may_pause[now.robot[action >> 1]] else rank


@kernel
def _phase(now: Draft, rank: int) -> float:
    """The time of an action in the order, which repeats beyond either end."""
    action = now.order[rank % now.size[0]]
    return now.time[action] + (rank // now.size[0] - now.lap[action]) * now.period[0]


@kernel
def _slide(layout: Layout, draft: Draft, move: int, dice: Row) -> None:
    """Some moves of one journey come earlier or later, all by the same time."""
    journey = layout.journey[move]
    begin = layout.parts.first_move[journey]
    end = begin + draft.length[journey] - 1
    first = last = min(move, end)
    extent = chance(dice)
    if extent < 0.3:
        first = begin
    if 0.2 < extent < 0.4:
        last = end
    elif extent > 0.7:
        last += below(dice, end - last + 1)
    shift = draft.period[0]
    if layout.is_batch or chance(dice) < 0.97:
        least = 0.3 * layout.unit
        shift = least * (max(shift, least) / least) ** chance(dice)
    shift *= 1 if chance(dice) < 0.5 else -1
    for action in range(2 * first, 2 * last + 2):
        draft.time[action] += shift
    if not layout.is_batch and chance(dice) < 0.5:
        _fit_laps(layout, draft, journey)
    keeps_stays = chance(dice) < 0.7
    _drag(layout, draft, 2 * first, -1, keeps_stays)
    _drag(layout, draft, 2 * last + 1, 1, keeps_stays)


@kernel
def _fit_laps(layout: Layout, draft: Draft, journey: int) -> None:
    """Where a station has several places, a stay takes just as many whole cycles as it needs."""
    first, shift = layout.parts.first_move[journey], 0.0
    for move in range(first + 1, first + draft.length[journey]):
        if layout.tokens[draft.station[2 * move]] > 1:
            least, most = time_since_last(layout, draft, 2 * move)
            stay = draft.time[2 * move] + shift - draft.time[2 * move - 1]
            laps = ceil((least - BLUR * layout.unit - stay) / draft.period[0])
            if stay + laps * draft.period[0] <= most:
                shift += laps * draft.period[0]
        draft.time[2 * move] += shift
        draft.time[2 * move + 1] += shift


@kernel
def _drag(layout: Layout, draft: Draft, action: int, step: int, keeps_stays: bool) -> None:
    """The rest of the journey, later or earlier, gives way as far as it must."""
    journey = layout.journey[action >> 1]
    first = 2 * layout.parts.first_move[journey]
    while first <= action + step < first + 2 * draft.length[journey]:
        least, most, other = 0.0, inf, action + step
        if keeps_stays:
            least, most = time_since_last(layout, draft, max(action, other))
        apart, blur = step * (draft.time[other] - draft.time[action]), BLUR * layout.unit
        if apart <= 0 or not least - blur < apart < most + blur:
            apart = max(min(apart, most), least, NUDGE * layout.unit / 256)
            draft.time[other] = draft.time[action] + step * apart
        action = other


@kernel
def _choose_neighbours(layout: Layout, now: Draft, rank: int, dice: Row, chosen: Row) -> int:
    """Any two parts, or some that come to one station in a row."""
    first = now.order[rank]
    chosen[0], count = layout.journey[first >> 1], 1
    if chance(dice) < 0.3:
        chosen[1] = below(dice, len(now.length))
        return 2 if chosen[1] != chosen[0] else 0
    wanted = 1 + _mostly_few(dice, min(MOST_PERMUTED, len(now.length)) - 1)
    for later in range(rank + 1, rank + now.size[0]):
        action = now.order[later % now.size[0]]
        if now.station[action] == now.station[first] and action & 1 == first & 1:
            chosen[count], at = layout.journey[action >> 1], 0
            while chosen[at] != chosen[count]:
                at += 1
            count += at == count
            if count >= wanted:
                break
    return count if count > 1 else 0


@kernel
def _trade_ways(
    layout: Layout, now: Draft, draft: Draft, move: int, count: int, dice: Row, chosen: Row
) -> bool:
    """The chosen parts take each other's times, in rotation or in reverse. A part alone turns off
    its way at `move`."""
    turn = 1 + below(dice, count - 1) if chance(dice) < 0.5 else (1, count - 1)[below(dice, 2)]
    is_reversed, keeps_way, differs = chance(dice) < 0.15, chance(dice) < 0.2, False
    keeps_stays = chance(dice) < (0.3 if count < 3 else 0.03)
    for at in range(count):
        journey = guide = layout.journey[move]
        fork = move - layout.parts.first_move[journey]
        if count > 1:
            journey, guide = (
                chosen[at],
                chosen[count - 1 - at if is_reversed else (at + turn) % count],
            )
            fork = NONE
            if layout.parts.type[journey] != layout.parts.type[guide]:
                differs = True
        differs |= _walk(layout, now, draft, journey, journey if keeps_way else guide, fork, dice)
        _take_times(layout, now, draft, journey, guide, fork, dice)
        _drag(layout, draft, 2 * layout.parts.first_move[journey], 1, keeps_stays)
    return differs


@kernel
def _walk(
    layout: Layout, now: Draft, draft: Draft, journey: int, guide: int, fork: int, dice: Row
) -> bool:
    """A way as like the guide's as can be, but for the step `fork`. Whether it did turn off."""
    graph, first_move = layout.graph, layout.parts.first_move
    stop, move, has_turned = layout.parts.entry[journey], first_move[journey], False
    model, last_model = first_move[guide], first_move[guide] + now.length[guide] - 1
    while graph.station[stop] != layout.output:
        best, most = NONE, -inf
        is_fork = move - first_move[journey] == fork
        for exit in range(graph.first_exit[stop], graph.first_exit[stop + 1]):
            option = graph.onward[exit]
            likeness = chance(dice)
            if is_fork:
                likeness -= option == now.stop[model]
            else:
                likeness += 4 * (option == now.stop[model])
                likeness += 2 * (graph.station[option] == now.station[2 * model + 1])
                likeness += option == now.stop[max(model - 1, first_move[guide])]
                likeness += option == now.stop[min(model + 1, last_model)]
                likeness -= graph.station[option] > layout.output
            if likeness > most:
                best, most = option, likeness
        has_turned |= is_fork and best != now.stop[model]
        draft.stop[move] = best
        draft.station[2 * move], draft.station[2 * move + 1] = (
            graph.station[stop],
            graph.station[best],
        )
        if model < last_model and best == now.stop[model + 1]:
            model += 1
        is_extra_rest = graph.station[best] > layout.output >= now.station[2 * model + 1]
        stop, move, model = best, move + 1, min(model + (not is_extra_rest), last_model)
    draft.length[journey] = move - first_move[journey]
    return has_turned


@kernel
def _take_times(
    layout: Layout, now: Draft, draft: Draft, journey: int, guide: int, fork: int, dice: Row
) -> None:
    """And robots. The ways are matched from their starts up to the fork, then from their ends."""
    first, first_model = layout.parts.first_move[journey], layout.parts.first_move[guide]
    length, models = draft.length[journey], now.length[guide]
    fork = (below(dice, length) if fork == NONE else fork) - (length < models) * below(dice, 2)
    for step in range(length):
        matched = step if step <= fork else max(fork, step + models - length)
        move, model = first + step, first_model + min(matched, models - 1)
        draft.time[2 * move], draft.time[2 * move + 1] = (
            now.time[2 * model],
            now.time[2 * model + 1],
        )
        draft.robot[move] = _able_robot(layout, draft, move, now.robot[model])


@kernel
def _able_robot(layout: Layout, draft: Draft, move: int, robot: int) -> int:
    """That one, or else the next that reaches both stations."""
    reaches = layout.crew.reaches
    while not (
        reaches[robot][draft.station[2 * move]] and reaches[robot][draft.station[2 * move + 1]]
    ):
        robot = (robot + 1) % len(reaches)
    return robot
