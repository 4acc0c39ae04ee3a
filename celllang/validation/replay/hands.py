"""Pairs a log's picks with its places, where the log itself does not."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, RoutePart, TimePart
from celllang.model.schedule import GripperFault, Move, Schedule
from celllang.validation.replay.guesses import Guesses

NO_STATION = ""


class Hands(NamedTuple):
    """The whole moves, and as `gripper_faults` only the events that are at fault."""

    schedule: Schedule
    halves: list[Move]  # of a run, with NO_STATION at one end
    joined_places: dict[int, Move]  # by turn: the halves that end a move of the cycle before


def read_hands(cell: Cell, schedule: Schedule, is_cycle: bool, guesses: Guesses) -> Hands:
    edges = [event for event in schedule.gripper_faults if event.at_edge]
    is_one_hand = sum(robot.grippers for robot in cell.robots) == 1
    if not (edges or schedule.is_pairing_open) or (is_cycle and is_one_hand):
        return Hands(schedule, [], {})
    moves, faults = list(schedule.moves), [e for e in schedule.gripper_faults if not e.at_edge]
    is_timed = schedule.is_timed or any(event.time for event in edges)
    events = {half: event for event in edges if (half := _half_of(cell, event, moves, is_timed))}
    halves, joined_places = list(events), {}
    is_open = schedule.is_pairing_open and all(move.turns for move in moves + halves)
    if is_open and guesses.choose("afresh", (False, True), 0, range(len(cell.stations))):
        paired = _paired_afresh(cell, moves + halves, guesses)
        moves = [move for move in paired if move.source and move.target]
        halves = [move for move in paired if not (move.source and move.target)]
    if is_cycle:
        for pick, place in list(_joins(cell, halves, guesses)):
            halves = [half for half in halves if half not in (pick, place)]
            moves.append(_move_of(pick, place))
            joined_places[_turn(place)] = place
        faults += [events.get(half) or _event_of(half) for half in halves]
    if not is_timed and all(move.turns for move in moves):
        moves.sort(key=_turn)
    update = {"moves": tuple(moves), "gripper_faults": tuple(sorted(faults, key=lambda e: e.time))}
    kept = halves if moves and not is_cycle else []
    return Hands(schedule.model_copy(update=update), kept, joined_places)


def _half_of(cell: Cell, event: GripperFault, moves: list[Move], is_timed: bool) -> Move | None:
    """One that names no part has that of the nearest move at its station."""
    near = (m for m in (moves[::-1] if event.is_pick else moves) if event.station in _ends(m))
    if not (part := event.part or next((move.part for move in near), None)):
        return None
    ends = (event.station, NO_STATION) if event.is_pick else (NO_STATION, event.station)
    return Move(
        part,
        *ends,
        event.time if is_timed else None,
        line=event.line,
        robot=event.robot,
        serial=event.serial,
        lap=event.lap,
        gripper=event.gripper,
        turns=None if event.turn is None else (event.turn, event.turn),
    )


def _event_of(half: Move) -> GripperFault:
    return GripperFault(
        is_pick=bool(half.source),
        part=half.part,
        station=half.source or half.target,
        time=half.start or Fraction(0),
        line=half.line,
        at_edge=True,
        turn=_turn(half),
    )


def _ends(move: Move) -> tuple[str, str]:
    return move.source, move.target


def _turn(move: Move) -> int:
    return move.turns[0] if move.turns else 0


def _move_of(pick: Move, place: Move) -> Move:
    return Move(
        pick.part,
        pick.source,
        place.target,
        pick.start,
        place.start,
        pick.work if place.work is None else place.work,
        pick.operations if place.operations is None else place.operations,
        pick.line,
        pick.robot or place.robot,
        pick.serial,
        pick.lap,
        pick.gripper or place.gripper,
        (_turn(pick), _turn(place)),
    )


def _may_pair(pick: Move, place: Move) -> bool:
    names = ((pick.robot, place.robot), (pick.gripper, place.gripper))
    return pick.part == place.part and all(a == b or None in (a, b) for a, b in names)


def _joins(cell: Cell, halves: list[Move], guesses: Guesses) -> Iterator[tuple[Move, Move]]:
    """A part in hand at a cycle's end goes on as one of its type that was in hand at the start."""
    picks = [half for half in halves if half.source]
    everywhere = range(len(cell.stations))
    for place in (half for half in halves if half.target and half.turns):
        # Grippers may trade roles from one cycle to the next.
        able = [pick for pick in picks if _may_pair(replace(pick, gripper=None), place)]
        able = [pick for pick in able if _share_a_robot(cell, pick, place)]
        able.sort(
            key=lambda pick: (
                not is_on_its_way(cell, pick.part, pick.source, place.target),
                pick.serial != place.serial,
                pick.gripper != place.gripper,
            )
        )
        if able:
            picks.remove(pick := guesses.choose(("join", _turn(place)), able, 0, everywhere))
            yield pick, place


def _share_a_robot(cell: Cell, pick: Move, place: Move) -> bool:
    stations = cell.station_index[pick.source], cell.station_index[place.target]
    return bool(pick.robot) or any(robot.reaches(*stations) for robot in cell.robots)


def _paired_afresh(cell: Cell, moves: list[Move], guesses: Guesses) -> list[Move]:
    """The same actions, as whole and half moves. The reader's pairing is the likeliest."""
    actions, partner = _taken_apart(moves)
    may_go = cache(lambda *way: is_on_its_way(cell, *way))
    everywhere = range(len(cell.stations))
    unseen: dict[tuple[str | None, str], int] = {}  # parts in hand at the start
    for action in actions:
        key = action.robot, action.part
        unseen[key] = unseen.get(key, 0) + (bool(action.target) and _turn(action) not in partner)
    grippers = max(robot.grippers for robot in cell.robots)
    for key, count in unseen.items():  # A robot that is never empty-handed hides one.
        unseen[key] = guesses.choose(key, range(count, max(grippers, count) + 1), 0, everywhere)

    paired: list[Move] = []
    held: list[Move] = []
    for action in actions:
        if action.source:
            held.append(action)
            continue
        known = [
            pick
            for pick in held
            if _may_pair(pick, action)
            and (not action.serial or pick.serial in (None, action.serial))
        ]
        able: list[Move | None] = [p for p in known if may_go(p.part, p.source, action.target)]
        able += [None] * (unseen[action.robot, action.part] > 0)
        able = able or [*known, None][:1]
        able.sort(key=lambda pick: partner.get(_turn(action)) != (pick and _turn(pick)))
        if pick := guesses.choose(("place", _turn(action)), able, len(paired), everywhere):
            held.remove(pick)
            paired.append(_move_of(pick, action))
        else:
            unseen[action.robot, action.part] -= 1
            paired.append(action)
    return sorted(paired + held, key=_turn)


def _taken_apart(moves: list[Move]) -> tuple[list[Move], dict[int, int]]:
    """Half moves in the log's order, and the turn of each place's pick."""
    halves: list[Move] = []
    partner = {}
    for move in moves:
        if move.source and move.target and move.turns:
            pick, place = move.turns
            partner[place] = pick
            halves += (
                replace(move, target=NO_STATION, end=None, turns=(pick, pick)),
                replace(move, source=NO_STATION, start=move.end, end=None, turns=(place, place)),
            )
        else:
            halves.append(move)
    return sorted(halves, key=_turn), partner


def is_on_its_way(cell: Cell, name: str, source_name: str, target_name: str) -> bool:
    """False only for a move that breaks a rule whatever else the part does."""
    part = cell.parts[cell.part_index[name]]
    source, target = cell.station_index[source_name], cell.station_index[target_name]
    if cell.carry[source][target] is None:
        return False
    if cell.is_buffer(source) or cell.is_buffer(target):
        return cell.is_buffer(source) or source in (cell.stations[target].after or ())
    if isinstance(part, RoutePart):
        steps = [{INPUT}, *({c.machine for c in step} for step in part.steps), {cell.output}]
        return any(source in one and target in other for one, other in pairwise(steps))
    is_made_whole = isinstance(part, TimePart) and cell.split == "none"
    return not is_made_whole or source == INPUT or target == cell.output
