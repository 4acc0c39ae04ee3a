"""Reading a schedule in whichever form it has."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from celllang.formats import activities, csv, json, log, tour
from celllang.formats.fields import TOO_MANY, moves_layout
from celllang.formats.milp_solution import is_solution, read_solution
from celllang.formats.reading import Reading
from celllang.formats.tokens import begins_with
from celllang.model.cell import Cell
from celllang.model.collector import collector_paused
from celllang.model.errors import ScheduleError
from celllang.model.limits import MAX_MOVES
from celllang.model.schedule import Schedule
from celllang.text.decoding import tidy
from celllang.text.files import FilePath, file_name
from celllang.text.grids import Row
from celllang.text.headers import Layout
from celllang.text.names import unknown
from celllang.text.tables import find_table, has_table, read_source

FORMS = ("json", "csv", "log", "tour", "activities")
READABLE_FORMS = (*FORMS, "solution")

_FENCE = re.compile(r"^```.*", re.MULTILINE)


def read_schedule(cell: Cell, path: FilePath, form: str | None = None) -> Schedule:
    """The schedule in a file, or on standard input for `-`. Raises ScheduleError.

    Its form is told from its content, unless `form` says: json, csv, log, tour, activities, or
    solution for what a solver wrote for the compiled MILP.
    """
    return _read(Reading(cell, file_name(path)), read_source(path, ScheduleError), form)


def parse_schedule(
    cell: Cell, text: str, form: str | None = None, file: str | None = None
) -> Schedule:
    """The schedule in a text. Raises ScheduleError."""
    return _read(Reading(cell, file), tidy(text), form)


def resolve_names(cell: Cell, schedule: Schedule | Mapping[str, Any]) -> Schedule:
    """A schedule built by hand, or a dict in the JSON form, checked and with declared names."""
    if not isinstance(schedule, Schedule):
        reading = Reading(cell, None)
        return _within_limits(reading, json.from_data(reading, schedule))
    reading, moves = Reading(cell, schedule.file), []
    for move in schedule.moves:
        line, part = move.line, reading.part(move.part, move.line)
        source, target = reading.station(move.source, line), reading.station(move.target, line)
        done = move.operations and reading.operations(part, move.operations, line)
        if (part, source, target, done) != (move.part, move.source, move.target, move.operations):
            move = replace(move, part=part, source=source, target=target, operations=done)
        if not cell.uses_serials and (move.robot, move.serial, move.lap) != (None, None, None):
            move = replace(move, robot=None, serial=None, lap=None)
        elif move.robot is not None and move.robot not in cell.robot_index:
            move = replace(move, robot=reading.robot(move.robot, line))
        moves.append(move)
    has_times = any(move.start is not None or move.end is not None for move in moves)
    if has_times and any(move.start is None for move in moves):
        reading.fail("give every move a start, or give no times at all")
    reading.check()
    return _within_limits(reading, schedule.model_copy(update={"moves": tuple(moves)}))


def _read(reading: Reading, source: str | dict[str, list[Row]], form: str | None) -> Schedule:
    if form is not None and form not in READABLE_FORMS:
        raise ScheduleError.saying(unknown("form", form, READABLE_FORMS))
    with collector_paused():
        if isinstance(source, str):
            text = _FENCE.sub("", source) if "```" in source else source
            return _within_limits(reading, _read_text(reading, text, form))
        if form is not None and form not in _layouts(reading.cell):
            raise reading.refusal(f"a workbook can hold the forms csv and log, but not {form}")
        return _within_limits(reading, _read_table(reading, source, form))


def _layouts(cell: Cell) -> dict[str, Layout]:
    return {"log": log.EVENTS, "csv": moves_layout(cell)}


def _read_text(reading: Reading, text: str, form: str | None) -> Schedule:
    if not text or text.isspace():
        raise reading.refusal("the file is empty")
    match form or _recognise(reading.cell, text):
        case "json":
            return json.read(reading, text)
        case "tour":
            return tour.read(reading, text)
        case "activities":
            return activities.read(reading, text)
        case "solution":
            return read_solution(reading.cell, text, reading.file)
        case _:
            return _read_table(reading, text, form)


def _recognise(cell: Cell, text: str) -> str | None:
    """None for a table, and for what is nothing else, as a table's errors then say most."""
    if json.is_json(text):
        return "json"
    if has_table(text, list(_layouts(cell).values())):
        return None
    if is_solution(text):
        return "solution"
    if begins_with(tour.NODE, text):
        return "tour"
    return "activities" if begins_with(activities.pattern(cell), text) else None


def _read_table(reading: Reading, source: str | dict[str, list[Row]], form: str | None) -> Schedule:
    known = _layouts(reading.cell)
    layouts = [known[form]] if form else list(known.values())
    try:
        table = find_table(source, layouts, reading.file, ScheduleError)
    except ScheduleError:
        if form or not isinstance(source, str) or has_table(source, layouts, in_part=True):
            raise
        raise reading.refusal(
            "this is no schedule in any known form: JSON, a table with the columns part, from, to "
            "or time, action, station, a tour (1_1 1_2 ...), activities (A0 A1 ...), or a "
            "solver's solution file",
            1,
        ) from None
    return (log.read if table.layout is log.EVENTS else csv.read)(reading, table)


def _within_limits(reading: Reading, schedule: Schedule) -> Schedule:
    if not (schedule.moves or schedule.gripper_faults):
        raise reading.refusal("the schedule has no moves")
    if len(schedule.moves) > MAX_MOVES:
        raise reading.refusal(TOO_MANY)
    return schedule
