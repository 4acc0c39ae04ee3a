"""Reading the `log` form: a controller's picks and places."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import repeat
from math import ceil
from operator import sub
from typing import Any

from celllang.formats.actions import Role, roles, skipped_rows
from celllang.formats.clock import is_clock
from celllang.formats.events import Events, Misfit, Pairing
from celllang.formats.falls import is_rising
from celllang.formats.fields import identities, schedule_of
from celllang.formats.following import heirs, passed_on
from celllang.formats.layouts import EVENTS
from celllang.formats.options import option
from celllang.formats.pairing import Carries, carry_ticks, pair
from celllang.formats.quantities import UNITS
from celllang.formats.reading import Reading
from celllang.formats.times import Times, read_times
from celllang.model.ratios import exact
from celllang.model.schedule import GripperFault, Move, Schedule, SkippedEvent, moves_from_columns
from celllang.text.headers import heading, words_of
from celllang.text.names import name_key, quoted
from celllang.text.tables import Table

_IS_PICK = {Role.PICK: True, Role.PLACE: False}


def read(reading: Reading, table: Table) -> Schedule:
    reading.is_log = True
    table = _with_fine_units(table)
    role = roles(reading, table)
    table = _with_one_time(reading, table, role)
    rows, others = table, None
    if not {Role.PICK, Role.PLACE}.issuperset(role):
        rows = _rows_with(table, role, Role.PICK, Role.PLACE)
        others = _rows_with(table, role, Role.OTHER, Role.IGNORED)
    is_pick = list(map(_IS_PICK.__getitem__, filter(_IS_PICK.__contains__, role)))
    events, times = _events(reading, rows, is_pick, others)
    scale = times.scale if times else 1
    carry = carry_ticks(reading.cell, scale)
    blur = times and ceil(max(times.tick or 0, reading.tolerance or 0) * scale)
    pairing = pair(reading, events, carry, blur if times else None)
    parts, halves = _parts(reading, events, pairing)
    turns = _turns(reading, events, pairing)
    return schedule_of(
        reading,
        _moves(reading, events, pairing, parts, turns, carry, times),
        times,
        gripper_faults=tuple(
            _fault(misfit, halves.get(misfit.event.turn), turns, times)
            for misfit in pairing.misfits
        ),
        warnings=skipped_rows(_rows_with(table, role, Role.OTHER)) if others else (),
        skipped=_skipped(others, times) if others and times else (),
        is_pairing_open=pairing.is_open,
    )


def _rows_with(table: Table, role: list[Role], *wanted: Role) -> Table:
    return table.where(list(map(wanted.__contains__, role)))


def _with_fine_units(table: Table) -> Table:
    units = dict(table.units)
    for field, text in table.headings.items():
        words = words_of(unicodedata.normalize("NFKC", text[:200]))
        if words[1:] and words[-1] in UNITS:
            units.setdefault(field, words[-1])
    return replace(table, units=units)


def _with_one_time(reading: Reading, table: Table, role: list[Role]) -> Table:
    """Where rows have a start and an end, the `time` of a pick is the one, of a place the other."""
    columns, units = dict(table.columns), dict(table.units)
    key = heading(table.headings.get("time", "")).key
    is_plain = "time" in table.layout.chosen or (key != "date" and "time" in EVENTS.match([key]))
    has_sides = {"start", "end"} & table.layout.chosen.keys() or not is_plain
    if not (has_sides and columns.keys() & {"start", "end"}):
        columns.pop("duration", None)
        return replace(table, columns=columns)
    if key == "date":
        columns["date"] = columns.pop("time")
    sides = [side if side in columns else "time" for side in ("start", "end")]
    sides = [side for side in sides if side in columns]
    if len({units.get(side) for side in sides} - {None}) > 1:
        raise reading.refusal("the starts and the ends must be in one unit", table.lines[0])
    if unit := units.get(sides[0]) or units.get(sides[-1]):
        units["time"] = unit
    rows = zip(role, columns[sides[0]], columns[sides[-1]], strict=True)
    columns["time"] = [end if each is Role.PLACE else start for each, start, end in rows]
    if sides != ["start"]:
        columns.pop("duration", None)
    return replace(table, columns=columns, units=units)


def _events(
    reading: Reading, table: Table, is_pick: list[bool], others: Table | None
) -> tuple[Events, Times | None]:
    """The picks and places in the order of time."""
    cell, lines = reading.cell, table.lines
    is_timed = any(table.column("time"))
    for field in ("time", "station") if is_timed else ("station",):
        if "" in table.column(field):
            reading.fail(f'this event has no "{field}"', lines[table.column(field).index("")])
    stations = reading.names(reading.station, table.column("station"), lines)
    picked_at = [at if picks else "" for at, picks in zip(stations, is_pick, strict=True)]
    texts = {**table.columns, "part": table.column("part")}
    if reading.only_part and not _surely_holds_parts(reading, table):
        texts["part"] = [""] * len(lines)
    columns = identities(reading, texts, lines, picked_at, may_be_serials=True)
    if lines and not is_timed:
        _refuse_unread_times(reading, table)
    reading.check()
    if any(robot.grippers > 1 for robot in cell.robots) and any(table.column("gripper")):
        columns["gripper"] = reading.names(lambda n, _: name_key(n), texts["gripper"], lines, None)
    if len(cell.robots) > 1:
        columns["robot"] = _robots(reading, stations, columns.get("robot"))
    times = read_times(reading, table, is_pick, others) if is_timed else None
    ticks = _with_durations(reading, table, is_pick, times) if times else list(range(len(lines)))
    events = Events(
        len(lines), time=ticks, is_pick=is_pick, station=stations, line=lines, **columns
    )
    return (_in_order(reading, events, times) if times else events), times


def _surely_holds_parts(reading: Reading, table: Table) -> bool:
    """Where one type is made, a column such as `recipe` may be about something else."""
    if "part" in table.layout.chosen or "part" in EVENTS.match(
        [table.headings.get("part", "part")]
    ):
        return True
    first = next(filter(None, texts := table.column("part")), "")
    return bool(reading.find_part(first)) or reading.are_serials(texts)


def _refuse_unread_times(reading: Reading, table: Table) -> None:
    """With its times ignored, a faulty log would be retimed and called valid."""
    for name, cells in table.ignored.items():
        are_times = len({cell for cell in cells if cell.lstrip("-[")[:1].isdigit()}) > 1
        is_count = cells[:1] in (["0"], ["1"]) and cells[-1].isdecimal() and len(cells[-1]) < 9
        is_count = is_count and int(cells[-1]) - int(cells[0]) == table.lines[-1] - table.lines[0]
        is_label = heading(name).key in ("serial", "lap", "gripper", "robot")
        if (are_times or is_clock(cells)) and not (is_count or is_label):
            advice = f"add {option('column', f'time={name.strip()}')}, or else remove it"
            message = (
                f'the header has no column "time"; if {quoted(name)} holds the times, {advice}'
            )
            raise reading.refusal(message, table.lines[0])


def _robots(reading: Reading, stations: list[str], named: list[Any] | None) -> list[str | None]:
    """Where only one robot reaches a station, the log need not name it."""
    only = {}
    for name, index in reading.cell.station_index.items():
        robots = [robot.name for robot in reading.cell.robots if robot.reaches(index)]
        only[name] = robots[0] if len(robots) == 1 else None
    return [robot or only[at] for at, robot in zip(stations, named or repeat(None), strict=False)]


def _with_durations(reading: Reading, table: Table, is_pick: list[bool], times: Times) -> list[int]:
    if "duration" not in table.columns:
        return times.ticks
    lengths = reading.numbers("duration", table.column("duration"), table.lines, table)
    reading.check()
    rows = zip(times.ticks, is_pick, lengths, strict=True)
    return [
        tick if picks or not length else tick + length[0] * times.scale // length[1]
        for tick, picks, length in rows
    ]


def _in_order(reading: Reading, events: Events, times: Times) -> Events:
    cell, ticks = reading.cell, events["time"]
    if cell.uses_serials:
        # A place that takes time began before a pick that starts as it ends, however listed.
        is_slow = {at.name: 0 < at.place >= (times.tick or 0) for at in cell.stations}
        rows = zip(ticks, events["is_pick"], events["station"], strict=True)
        ticks = [2 * tick + (picks or not is_slow[at]) for tick, picks, at in rows]
    if is_rising(ticks) and not times.is_newest_first:
        return events
    listed = range(events.size)[:: -1 if times.is_newest_first else 1]
    return events.reordered(sorted(listed, key=ticks.__getitem__))


def _parts(reading: Reading, events: Events, pairing: Pairing) -> tuple[list[str], dict[int, Any]]:
    """The part of each move, and by its turn that of each pick that closes the log."""
    named, pairs = events["part"], pairing.pairs
    parts = [named[pick] or named[place] for pick, place in pairs]
    if None not in parts:
        return parts, {}
    edges = [misfit.event for misfit in pairing.misfits if misfit.at_edge]
    moves = [*pairs, *((event.turn,) for event in edges)]
    parts += [event.part for event in edges]
    serials = events["serial"]
    known = {serials[move[0]]: part for move, part in zip(moves, parts, strict=True) if part}
    known.pop(None, None)
    parts = [part or known.get(serials[move[0]]) for move, part in zip(moves, parts, strict=True)]
    is_pick, stations = events["is_pick"], events["station"]
    actions = sorted((turn, at) for at, move in enumerate(moves) for turn in move)
    calls = [(at, is_pick[turn], stations[turn]) for turn, at in actions]
    halves = list(enumerate(edges, len(pairs)))
    nameless = {at for at, event in halves if not (event.is_pick or parts[at])}
    parts = passed_on(parts, heirs(reading.cell, (c for c in calls if c[0] not in nameless)))
    # What is still blank may have come with the part that was in hand as the cycle ended.
    joins = zip((at for at, event in halves if event.is_pick), sorted(nameless), strict=False)
    parts = passed_on(parts, [*heirs(reading.cell, calls), *joins])
    if None in (whole := parts[: len(pairs)]):
        line = events["line"][pairs[whole.index(None)][0]]
        raise reading.refusal('this pick has no "part"', line)
    return whole, {event.turn: parts[at] for at, event in halves if event.is_pick}


def _turns(reading: Reading, events: Events, pairing: Pairing) -> list[int] | None:
    """The rank of each action. One gripper places before it picks, however a tie is listed."""
    if not reading.cell.uses_serials:
        return None
    turns, robots, times = list(range(events.size)), events["robot"], events["time"]
    one_handed: set[str | None] = {each.name for each in reading.cell.robots if each.grippers == 1}
    one_handed |= {None} if one_handed and len(reading.cell.robots) == 1 else set()
    last: dict[str | None, int] = {}
    for pick, place in pairing.pairs:
        if (robot := robots[pick]) in one_handed:
            if (before := last.get(robot, -1)) > pick and times[before] == times[pick]:
                turns[before], turns[pick] = turns[pick], turns[before]
            last[robot] = place
    return turns


def _moves(
    reading: Reading,
    events: Events,
    pairing: Pairing,
    parts: list[str],
    turns: list[int] | None,
    carry: Carries,
    times: Times | None,
) -> tuple[Move, ...]:
    picks, places = [pick for pick, _ in pairing.pairs], [place for _, place in pairing.pairs]
    sources, targets = events.at("station", picks), events.at("station", places)
    columns: dict[str, Sequence[Any]] = {"part": parts, "source": sources, "target": targets}
    columns["line"] = events.at("line", picks)
    for name in filter(events.has, ("robot", "serial", "lap", "gripper")):
        both = zip(events.at(name, picks), events.at(name, places), strict=True)
        columns[name] = [second if first is None else first for first, second in both]
    if turns:
        columns["turns"] = [(turns[pick], turns[place]) for pick, place in pairing.pairs]
    if times:
        starts, ends = events.at("time", picks), events.at("time", places)
        columns["start"] = exact(zip(starts, repeat(times.scale)))
        # An end that the carry implies is left out, where the cell's schedules may do so.
        usual = repeat(None) if turns else map(carry.get, zip(sources, targets, strict=True))
        columns["end"] = exact(
            None if taken == expected else (end, times.scale)
            for end, taken, expected in zip(ends, map(sub, ends, starts), usual, strict=False)
        )
    return moves_from_columns(columns)


def _fault(
    misfit: Misfit, part: str | None, turns: list[int] | None, times: Times | None
) -> GripperFault:
    event, held, at_edge = misfit
    return GripperFault(
        is_pick=event.is_pick,
        part=event.part or part,
        station=event.station,
        time=Fraction(event.time, times.scale) if times else Fraction(0),
        line=event.line,
        held=held and held.part,
        held_from=held and held.station,
        held_serial=held and held.serial,
        at_edge=at_edge,
        robot=event.robot,
        serial=event.serial,
        lap=event.lap,
        gripper=event.gripper,
        turn=turns[event.turn] if turns else None,
    )


def _skipped(others: Table, times: Times) -> tuple[SkippedEvent, ...]:
    actions, messages = others.column("action"), others.column("message")
    events = (
        SkippedEvent(
            Fraction(ticks, times.scale),
            ": ".join(filter(None, (actions[at], messages[at]))),
            others.lines[at],
        )
        for at, ticks in sorted(times.others, key=lambda other: other[1])
    )
    return tuple(events)
