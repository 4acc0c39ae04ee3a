"""Places, grippers and carriers are pools: each that is freed goes to the next action in need."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from celllang.model.cell import INPUT
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.replay import Replay


class Pool(NamedTuple):
    takers: list[int]  # actions, in order
    givers: list[int]
    spare: int  # at the start


Handover = tuple[int, int, int]
"""The action that frees, or NONE if none ever does; the one that takes; the cycles between."""


def handovers(pool: Pool, is_cycle: bool) -> Iterator[Handover]:
    """Each taker gets what has been free for longest."""
    takers, givers, spare = pool
    for turn, taker in enumerate(takers, -spare):
        if 0 <= turn < len(givers):
            yield givers[turn], taker, 0
        elif is_cycle and givers:
            laps, turn = divmod(turn, len(givers))
            yield givers[turn], taker, -laps
        elif turn >= 0:
            yield NONE, taker, 0


def overdrawn(replay: Replay, pool: Pool) -> Iterator[Handover]:
    return (
        each for each in handovers(pool, replay.order.is_cycle) if not is_in_order(replay, each)
    )


def is_in_order(replay: Replay, handover: Handover) -> bool:
    giver, taker, height = handover
    rank = replay.actions.rank
    return giver != NONE and (height > 0 if height else rank[giver] < rank[taker])


def lateness(replay: Replay, handover: Handover) -> tuple[Fraction | None, str]:
    """How much too soon the taker of an overdrawn handover comes, and words that say so."""
    order, (giver, taker, height) = replay.order, handover
    if giver == NONE:
        return None, ""
    until = f" until move {order.number(giver % order.size)}" + " of a later cycle" * (height < 0)
    if not order.is_timed:
        return None, until
    laps = replay.actions.laps_between(giver, taker, height) * (replay.actions.length or 0)
    if (late := order.ends[giver] - order.begins[taker] - laps) <= order.tolerance:
        return None, until
    return order.clock.time(late), f"{until}, {order.clock.amount(late)} later"


def places(replay: Replay, station: int) -> Pool:
    order, calls = replay.order, replay.stays.calls[station]
    spare = order.cell.stations[station].holds - replay.stays.there_at_start[station]
    return Pool([a for a in calls if a >= order.size], [a for a in calls if a < order.size], spare)


def carriers(replay: Replay) -> Pool | None:
    """None if there is no limit, or a fault hides how many parts are in the cell."""
    order, calls = replay.order, replay.stays.calls
    if order.cell.carriers is None or replay.causes.doubtful_parts or replay.unjudged:
        return None
    if order.is_cycle:
        held = sum(replay.stays.height.values()) + sum(replay.actions.in_hand.values())
    else:
        held = sum(not way.entered for _, way in replay.parts)
    return Pool(calls[INPUT], calls[order.cell.output], order.cell.carriers - held)
