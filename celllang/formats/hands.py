"""Pairing a log's picks and places where several parts are in hand.

A place that names no serial may put down any of them, and only later rows may show which. So a few
readings of the log are carried along, each with a price for what is odd about it.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from itertools import islice, pairwise
from operator import attrgetter
from typing import NamedTuple

from celllang.formats.events import Event, Misfit, Pairing, agree
from celllang.model.cell import INPUT, Cell, Part, RoutePart, TimePart

_HELD_AT_START = 1
_TOO_QUICK = 4
_OFF_ROUTE = 10
_IMPOSSIBLE = 20
_OVERFULL = 30
_MISNAMED = 35
_STRAY = 40

_MOST_GUESSES = 8
_OPENING = 40  # events, among which any place may put down what was in hand at the start
_PATIENCE = 64  # events, after which a guess that is still behind is given up


class _Trail(NamedTuple):
    earlier: "_Trail | None"
    step: tuple[int, int] | Misfit


class _Guess(NamedTuple):
    price: int
    hand: tuple[Event, ...]
    peak: int  # the most parts in hand so far, with those that turned out to be there at the start
    trail: _Trail | None
    is_open: bool


def pair_in_hands(
    cell: Cell,
    events: list[Event],
    grippers: int,
    carry: Mapping[tuple[str, str], int | Fraction],
    blur: int | None,
    pairing: Pairing,
) -> None:
    """Adds the cheapest reading to `pairing`. Among equals, the first picked is placed first."""
    trips = cache(lambda part: _trips(cell, cell.parts[cell.part_index[part]]))

    @cache
    def oddness(part: str | None, source: str, target: str) -> tuple[int, int]:
        """The price of a trip, and the ticks below which it is plainly too quick."""
        trip = cell.station_index[source], cell.station_index[target]
        if (source, target) not in carry or not any(r.reaches(*trip) for r in cell.robots):
            return _IMPOSSIBLE, 0
        is_usual = any(trip in trips(name) for name in ([part] if part else islice(cell.mps, 100)))
        least = 0 if blur is None else int(carry[source, target] * 9 / 10) - blur
        return 0 if is_usual else _OFF_ROUTE, least

    def after_place(guess: _Guess, place: Event, is_early: bool) -> Iterator[_Guess]:
        price, hand, peak, trail, is_open = guess
        own = [pick for pick in hand if _same_hand(pick, place)]
        allowed = [pick for pick in own if agree(pick, place)]
        same = [pick for pick in allowed if place.serial and pick.serial == place.serial]
        is_open = is_open or len(same or allowed) > 1
        least = _STRAY
        for pick in same or allowed or own:
            odd, quickest = oddness(pick.part or place.part, pick.station, place.station)
            odd += _TOO_QUICK * (place.time - pick.time < quickest) + _MISNAMED * (not allowed)
            longer = _Trail(trail, (pick.turn, place.turn))
            longer = longer if allowed else _Trail(longer, Misfit(place, pick))
            yield _Guess(price + odd, _without(hand, pick), peak, longer, is_open)
            least = min(least, odd)
        # A written cycle may use one serial for a part and for the one before it.
        if peak < grippers and (least >= _IMPOSSIBLE and is_early if same else least or is_early):
            opening = _Trail(trail, Misfit(place, at_edge=True))
            yield _Guess(price + _HELD_AT_START, hand, peak + 1, opening, is_open or bool(allowed))
        elif not same and least:
            yield _Guess(price + _STRAY, hand, peak, _Trail(trail, Misfit(place)), is_open)

    guesses = [_Guess(0, (), 0, None, False)]
    for number, event in enumerate(events):
        later: list[_Guess] = []
        for guess in guesses:
            later += (
                _after_pick(guess, event, grippers)
                if event.is_pick
                else after_place(guess, event, number < _OPENING)
            )
        guesses = _fittest(later, number % _PATIENCE == _PATIENCE - 1) if later[1:] else later
    best = guesses[0]
    pairing.is_open |= best.is_open
    pairing.misfits += [Misfit(pick, at_edge=True) for pick in best.hand]
    trail = best.trail
    while trail:
        trail, step = trail
        if isinstance(step, Misfit):
            pairing.misfits.append(step)
        else:
            pairing.pairs.append(step)


def _after_pick(guess: _Guess, pick: Event, grippers: int) -> Iterator[_Guess]:
    price, hand, peak, trail, is_open = guess
    if len(hand) < grippers:
        yield _Guess(price, (*hand, pick), max(peak, len(hand) + 1), trail, is_open)
        return
    if len(hand) < grippers + 2:
        yield _Guess(price + _OVERFULL, (*hand, pick), grippers, trail, is_open)
    for lost in hand:  # Its place is not in the log.
        longer = _Trail(trail, Misfit(pick, lost))
        yield _Guess(price + _STRAY, (*_without(hand, lost), pick), peak, longer, is_open)


def _fittest(guesses: list[_Guess], only_the_best: bool) -> list[_Guess]:
    """Of guesses that hold parts of one kind from the same stations, only the cheapest matters."""
    guesses.sort(key=attrgetter("price"))
    most = guesses[0].price + (0 if only_the_best else 2 * _STRAY)
    kept: dict[object, _Guess] = {}
    for guess in guesses:
        if guess.price <= most and len(kept) < _MOST_GUESSES:
            held = tuple((e.station, e.part, e.robot, e.serial, e.gripper) for e in guess.hand)
            kept.setdefault((held, guess.peak), guess)
    return list(kept.values())


def _without(hand: tuple[Event, ...], pick: Event) -> tuple[Event, ...]:
    at = hand.index(pick)
    return hand[:at] + hand[at + 1 :]


def _same_hand(pick: Event, place: Event) -> bool:
    """A place with another lap than the pick has come round from the cycle before."""
    sides = (pick.robot, place.robot), (pick.gripper, place.gripper), (pick.lap, place.lap)
    return all(one == other or one is None or other is None for one, other in sides)


def _trips(cell: Cell, part: Part) -> set[tuple[int, int]]:
    """The moves that some journey of the part has."""
    if isinstance(part, RoutePart):
        stages = [[choice.machine for choice in step] for step in part.steps]
    elif isinstance(part, TimePart):
        stages = [list(part.machines)]
    else:
        stages = [[machine for operation in part.operations for machine in operation.machines]]
    legs = list(pairwise([[INPUT], *stages, [cell.output]]))
    if not isinstance(part, RoutePart) and (cell.split != "none" or not isinstance(part, TimePart)):
        legs.append((stages[0], stages[0]))
    trips = set()
    for sources, targets in legs:
        trips |= {(source, target) for source in set(sources) for target in set(targets)}
        for buffer in cell.buffers:
            if comers := set(sources).intersection(cell.stations[buffer].after or ()):
                trips |= {(source, buffer) for source in comers}
                trips |= {(buffer, target) for target in targets}
    return trips
