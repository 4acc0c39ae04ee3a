"""Which pick each place of a log belongs to."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise

from celllang.formats.events import Event, Events, Misfit, Pairing, agree
from celllang.formats.hands import pair_in_hands
from celllang.formats.reading import Reading
from celllang.model.cell import Cell

Carries = Mapping[tuple[str, str], int | Fraction]
"""In ticks, by two stations' names."""


def carry_ticks(cell: Cell, scale: int) -> Carries:
    return {
        (source.name, target.name): int(ticks) if (ticks := cost * scale) % 1 == 0 else ticks
        for source, row in zip(cell.stations, cell.carry, strict=True)
        for target, cost in zip(cell.stations, row, strict=True)
        if cost is not None
    }


def pair(reading: Reading, events: Events, carry: Carries, blur: int | None) -> Pairing:
    """In the order of the picks. Times may be off by `blur`, which is None if there are none."""
    cell, pairing = reading.cell, Pairing()
    if sum(robot.grippers for robot in cell.robots) == 1 and _alternate(events):
        pairing.pairs += zip(range(0, events.size, 2), range(1, events.size, 2), strict=True)
        return pairing
    for grippers, group in _by_hand(reading, events.one_by_one()):
        if grippers == 1:
            _pair_in_turn(group, carry, pairing)
        else:
            pair_in_hands(cell, group, grippers, carry, blur, pairing)
    pairing.pairs.sort()
    pairing.misfits.sort(key=lambda misfit: misfit.event.turn)
    return pairing


def _alternate(events: Events) -> bool:
    """Whether each pick is followed by a place that says the same."""
    is_pick = events["is_pick"]
    if events.size % 2 or not all(is_pick[::2]) or any(is_pick[1::2]):
        return False
    return all(events[name][::2] == events[name][1::2] for name in ("part", "serial"))


def _by_hand(reading: Reading, events: list[Event]) -> Iterator[tuple[int, list[Event]]]:
    """The events of each gripper, or else of each robot, or else of all; with their grippers."""
    robots = reading.cell.robots
    if len(robots) > 1 and any(event.robot is None for event in events):
        yield sum(robot.grippers for robot in robots), events
        return
    for robot in robots:
        own = [event for event in events if event.robot == robot.name] if robots[1:] else events
        names = dict.fromkeys(event.gripper for event in own) if robot.grippers > 1 else {}
        if len(names.keys() - {None}) > robot.grippers:
            extra = [name for name in names if name][robot.grippers]
            line = next(event.line for event in own if event.gripper == extra)
            message = f"{robot.name} has {robot.grippers} grippers, and this row names one more"
            raise reading.refusal(message, line)
        if None in names or not names:
            yield robot.grippers, own
        else:
            yield from ((1, [event for event in own if event.gripper == name]) for name in names)


def _pair_in_turn(events: list[Event], carry: Carries, pairing: Pairing) -> None:
    """For one gripper. Of several events that could pair up, the two that agree best do."""

    def fit(pair: tuple[Event, Event]) -> tuple[bool, bool]:
        pick, place = pair
        return agree(pick, place), place.time - pick.time == carry.get(
            (pick.station, place.station)
        )

    pairs, misfits = pairing.pairs, pairing.misfits
    for picks, places in _rounds(events):
        if len(picks) == len(places) == 1 and agree(picks[0], places[0]):
            pairs.append((picks[0].turn, places[0].turn))
            continue
        misfits += [Misfit(pick, held) for held, pick in pairwise(picks)]
        if not places:
            misfits += [Misfit(picks[0], at_edge=True)] if len(picks) == 1 else []
        elif not picks:
            misfits += [Misfit(place, at_edge=place is places[0]) for place in places]
        else:
            pick = max(picks, key=lambda pick: fit((pick, places[0])))
            pick, place = max(((pick, place) for place in places), key=fit)
            pairs.append((pick.turn, place.turn))
            misfits += [Misfit(other) for other in places if other is not place]
            misfits += [] if agree(pick, place) else [Misfit(place, pick)]


def _rounds(events: list[Event]) -> Iterator[tuple[list[Event], list[Event]]]:
    """Each run of picks, with the run of places after it."""
    picks: list[Event] = []
    places: list[Event] = []
    for event in events:
        if event.is_pick:
            if places:
                yield picks, places
                picks, places = [], []
            picks.append(event)
        elif len(picks) > 1 and not places and picks[-1].time == event.time > picks[-2].time:
            # A place and the next pick at one instant may be listed either way round.
            yield picks[:-1], [event]
            picks = picks[-1:]
        else:
            places.append(event)
    if picks or places:
        yield picks, places
