"""How long the stays had to last, where a run does not say how a part's work was shared out.

Any shares that fit the stays make the run valid, but most would call a wait for work a delay. So
the work goes first to the stays at whose end the robot waited.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from celllang.model.cell import Cell, OperationsPart, Part, TimePart
from celllang.validation.judgement import Judgement
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.order import Order
from celllang.validation.replay.replay import Journey
from celllang.validation.replay.ways import Way

_NEIGHBOURS = 8  # parts on either side that go the same way, and show what is usual


class _OpenStay(NamedTuple):
    step: int  # of the journey; -1 for a stay that began before the run
    speed: Ticks
    least: Ticks
    most: Ticks


def open_stays(
    judgement: Judgement, is_late: Callable[[int], bool]
) -> Iterator[tuple[int, int, Ticks]]:
    """The load or NONE, the unload, and the time that the stay between them is taken to need.

    `is_late` tells whether a pick came later than all else asked.
    """
    replay = judgement.replay
    alike: defaultdict[Way, list[tuple[Journey, Way]]] = defaultdict(list)
    for (_, way), fitted in zip(replay.parts, judgement.parts, strict=True):
        if way.is_free:
            alike[way].append(fitted)
    for way, parts in alike.items():
        yield from _of_one_way(judgement, way, parts, is_late)


def _of_one_way(
    judgement: Judgement, way: Way, parts: list[tuple[Journey, Way]], is_late: Callable[[int], bool]
) -> Iterator[tuple[int, int, Ticks]]:
    order, unload_of = judgement.order, judgement.replay.stays.unload_of
    part, ticks = order.cell.parts[order.part[parts[0][0][0]]], order.clock.ticks
    stays = list(_stays_of(order.cell, part, way, ticks))
    if stays and stays[0].step < 0:
        most = stays.pop(0).most
        yield from ((NONE, journey[0], most) for journey, _ in parts)
    stays = [stay for stay in stays if unload_of[parts[0][0][stay.step]] != NONE]
    spare = ticks(_work(part)) - sum(stay.least * stay.speed for stay in stays)
    lengths, waited = [], []
    for stay in stays:
        loads = [journey[stay.step] for journey, _ in parts]
        lengths.append([order.start[unload_of[at]] - order.end[at] for at in loads])
        waited.append(
            [t * is_late(unload_of[at]) for at, t in zip(loads, lengths[-1], strict=True)]
        )
    for turn, (journey, fitted) in enumerate(parts):
        usual = [_usual(column, turn) for column in waited]
        needs, left = [stay.least for stay in stays], spare
        for wishes in (
            [time if column[turn] else 0 for time, column in zip(usual, waited, strict=True)],
            usual,
            # Where it may not wait, it has waited somewhere earlier.
            [stay.most * _forbids_waiting(order, unload_of[journey[stay.step]]) for stay in stays],
            [fitted.needs[stay.step].least for stay in stays],
        ):
            for at, (wish, stay) in enumerate(zip(wishes, stays, strict=True)):
                if (more := min(wish, lengths[at][turn], stay.most) - needs[at]) > 0 and left > 0:
                    more = more if more * stay.speed <= left else Fraction(left) / stay.speed
                    needs[at], left = needs[at] + more, left - more * stay.speed
        for stay, need in zip(stays, needs, strict=True):
            yield journey[stay.step], unload_of[journey[stay.step]], need


def _forbids_waiting(order: Order, pick: int) -> bool:
    return pick < order.whole and not order.cell.wait[order.source[pick]][order.target[pick]]


def _usual(waited: list[Ticks], turn: int) -> Ticks:
    """The longest that was waited out for a neighbour, so that a stop is not taken for work."""
    if len(waited) < 2 * _NEIGHBOURS:
        return waited[turn]
    before, after = (
        waited[max(turn - _NEIGHBOURS, 0) : turn],
        waited[turn + 1 : turn + 1 + _NEIGHBOURS],
    )
    return max(before + after)


def _stays_of(
    cell: Cell, part: Part, way: Way, ticks: Callable[[Fraction], Ticks]
) -> Iterator[_OpenStay]:
    for step, (least, _, job) in enumerate(
        filter(None, [way.first_need, *way.needs]), -bool(way.first_need)
    ):
        if not cell.is_buffer(job.machine):
            is_given = job.work is not None or job.operations is not None
            most = (
                least if is_given else ticks(cell.duration(_work(part, job.machine), job.machine))
            )
            speed = cell.stations[job.machine].speed
            yield _OpenStay(step, int(speed) if speed.denominator == 1 else speed, least, most)


def _work(part: Part, machine: int | None = None) -> Fraction:
    """All of it, or all that this machine may do."""
    if isinstance(part, TimePart):
        return part.time
    assert isinstance(part, OperationsPart), "a route leaves no work open"
    return sum((o.time for o in part.operations if machine in (None, *o.machines)), Fraction(0))
