"""`setup`: a part is placed before the machine is ready for it.

If the last part is not even out yet, that is a `double-load`.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from celllang.model.features import Feature
from celllang.model.verdict import Finding
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.pools import Handover, handovers, is_in_order, places
from celllang.validation.replay.replay import Replay
from celllang.validation.rules.gaps import Gap, TimeRule


def _gaps(replay: Replay) -> Iterator[Gap]:
    order, cell, actions = replay.order, replay.order.cell, replay.actions
    if len(actions.own) < 2 and Feature.SETUPS not in cell.features:
        return
    size, part, robot, begins, ends = order.size, order.part, order.robot, order.begins, order.ends
    setup_time = cache(lambda *change: order.clock.ticks(cell.setup_time(*change)))
    doubtful = replay.causes.doubtful
    for station in {*cell.machines, *cell.buffers} - replay.causes.doubtful_stations:
        if (
            Feature.SETUPS not in cell.features
            and len({robot[a % size] for a in replay.stays.calls[station]}) < 2
        ):
            continue
        for pick, place, height in _refills(replay, station):
            load = place - size
            setup = setup_time(station, part[pick], part[load])
            if (setup or robot[pick] != robot[load]) and not (pick in doubtful or load in doubtful):
                laps = height - actions.wraps.get(load, 0)
                yield pick, place, begins[place] - ends[pick] - setup, laps, setup


def _refills(replay: Replay, station: int) -> Iterator[Handover]:
    size, calls, is_cycle = replay.order.size, replay.stays.calls[station], replay.order.is_cycle
    if station not in replay.stays.by_turns:
        every = handovers(places(replay, station), is_cycle)
        yield from (handover for handover in every if is_in_order(replay, handover))
        return
    yield from ((pick, place, 0) for pick, place in pairwise(calls) if pick < size <= place)
    if is_cycle and calls and calls[-1] < size <= calls[0]:
        yield calls[-1], calls[0], 1


def _fault(replay: Replay, gap: Gap, miss: Ticks) -> Finding:
    order, clock, (pick, place, _, _, setup) = replay.order, replay.order.clock, gap
    move, left = order.moves[place - order.size], order.moves[pick].part
    placed = f"{move.part} is placed on {move.target}"
    if miss > setup + order.tolerance:
        early = miss - setup
        text = f"{placed} {clock.amount(early)} before {left} is out (move {order.number(pick)})"
        return replay.finding("double-load", place, text, early)
    text = (
        f"{placed} {clock.amount(miss)} before it is set up ({left} is out at "
        f"{clock.moment(order.ends[pick])}, and the change takes {clock.number(setup)})"
    )
    return replay.finding("setup", place, text, miss)


RULE = TimeRule(_gaps, _fault)
