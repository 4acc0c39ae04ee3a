"""The `activities` form: `Ai` carries on from station i, `Lk` loads machine k, `Uk` unloads it."""

import re
from operator import itemgetter
from typing import NamedTuple

from celllang.formats.fields import robot_order, schedule_of
from celllang.formats.following import follow
from celllang.formats.reading import LONGEST_NAME, Reading
from celllang.formats.tokens import index, tokens
from celllang.model.cell import INPUT, Cell
from celllang.model.errors import ScheduleError
from celllang.model.limits import MAX_MOVES
from celllang.model.schedule import Schedule, moves_from_columns
from celllang.text.decoding import plain
from celllang.text.names import quoted

_ACTIVITY = r"(?<![^\W\d₀-₉])([ALU])_?\{?(0|[1-9][0-9]{0,8}|[₀-₉]{1,9})(?=[ALU]|\b)\}?"
_QUOTED = rf'"((?:[^"\n]|""){{1,{LONGEST_NAME}}}+)"'
_MARKS = "-./·>"  # may stand between two activities, or inside a part's name
_JOINT = re.compile(rf"[{_MARKS}]{{1,3}}(?=[ALU]_?\{{?[0-9₀-₉]+(?:[ALU]_?[0-9₀-₉]|\b))", re.I)
_IN_NAME = rf'(?!->|=>|\\(?:to|rightarrow)|{_JOINT.pattern})[^\s,;"→⟶⇒➔➜|()\[\]{{}}$]'


class _Activity(NamedTuple):
    trip: tuple[str, str]
    part: str | None


def pattern(cell: Cell) -> re.Pattern[str]:
    """An activity. A bare name ends before `-U2`, unless a part is called so."""
    names = sorted(filter(_JOINT.search, map(plain, cell.part_index)), key=len, reverse=True)
    declared = "".join(rf"{re.escape(name)}(?:#\d+)?(?!\w)|" for name in names)
    return re.compile(
        rf"{_ACTIVITY}(?: *: *(?:{_QUOTED}|({declared}(?:{_IN_NAME}){{1,{LONGEST_NAME}}}+)))?", re.I
    )


def read(reading: Reading, text: str) -> Schedule:
    cell = reading.cell
    trips, parts, lines = [], [], []
    example = "an activity such as A0, L1:part or U1"
    known: dict[str, _Activity | None] = {}
    for match, line, column in tokens(reading, pattern(cell), text, example, MAX_MOVES):
        if (word := match[0]) not in known:
            known[word] = _activity(reading, match, line, column)
        if activity := known[word]:
            trips.append(activity.trip)
            parts.append(activity.part)
            lines.append(line)
    reading.check()
    columns = {"source": map(itemgetter(0), trips), "target": map(itemgetter(1), trips)}
    moves = moves_from_columns({"part": _filled(cell, trips, parts), "line": lines, **columns})
    return schedule_of(reading, moves)


def _activity(reading: Reading, match: re.Match[str], line: int, column: int) -> _Activity | None:
    cell = reading.cell
    letter, number = match[1].upper(), index(match[2])
    if number not in cell.machines and (letter, number) != ("A", INPUT):
        message = f"there is no {letter}{number}: the machines are 1 to {len(cell.machines)}"
        reading.fail(message, line, column)
        return None
    source = INPUT if letter == "L" else number
    target = {"A": number + 1, "L": number, "U": cell.output}[letter]
    name = match[3].replace('""', '"') if match[3] else _bare(reading, match[4], line, column)
    if source == INPUT and not (name or reading.only_part):
        named = f"{letter}{number}:{_name(_first_part(cell))}"
        reading.fail(f"the cell makes several parts, so say which: {named}", line, column)
    trip = cell.stations[source].name, cell.stations[target].name
    return _Activity(trip, reading.part(name, line, column) if name else None)


def write(cell: Cell, schedule: Schedule) -> str:
    """All in `A` where that serves. A part is named only where it does not follow."""
    moves = robot_order(schedule)
    steps = [(cell.station_index[move.source], cell.station_index[move.target]) for move in moves]
    is_flow = all(target == source + 1 for source, target in steps)
    named = [
        move.part if source == INPUT and len(cell.mps) > 1 else None
        for move, (source, _) in zip(moves, steps, strict=True)
    ]
    trips = [(move.source, move.target) for move in moves]
    if _filled(cell, trips, named) != [move.part for move in moves]:
        named = [move.part for move in moves]
    words = []
    for number, (move, (source, target), part) in enumerate(
        zip(moves, steps, named, strict=True), 1
    ):
        if not is_flow and source == INPUT and target in cell.machines:
            word = f"L{target}"
        elif not is_flow and source in cell.machines and target == cell.output:
            word = f"U{source}"
        elif target == source + 1:
            word = f"A{source}"
        else:
            message = (
                f"activities cannot hold move {number}: none carries from {move.source} to "
                f"{move.target}; a tour can"
            )
            raise ScheduleError.saying(message, schedule.file, move.line)
        words.append(f"{word}:{_name(part)}" if part else word)
    return " ".join(words) + "\n"


def _filled(cell: Cell, trips: list[tuple[str, str]], parts: list[str | None]) -> list[str]:
    """A move from a machine that nothing loads needs some part, to reach the validator."""
    anything = _first_part(cell)
    return [part or anything for part in follow(cell, trips, parts)]


def _first_part(cell: Cell) -> str:
    return next(part.name for part in cell.parts if part.count)


def _bare(reading: Reading, name: str | None, line: int, column: int) -> str | None:
    """Without a mark that leads on to the next activity, or ends the sentence."""
    if not name:
        return None
    if any(reading.find_part(name[: joint.start()]) for joint in _JOINT.finditer(name)):
        message = f"{quoted(name)} could be one part, or a part and an activity; quote the part"
        reading.fail(message, line, column)
    return name if reading.find_part(name) else name.rstrip(_MARKS)


def _name(part: str) -> str:
    if re.fullmatch(r"\w+", part):
        return part
    return '"' + " ".join(plain(part).split()).replace('"', '""') + '"'
