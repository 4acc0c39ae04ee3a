"""Reading a schedule in whichever form it has."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from celllang.formats import activities, csv, json, log, tour
from celllang.formats.actions import ACTION_WORDS
from celllang.formats.columns import (
    check_chosen,
    layout_in,
    likely_table,
    no_table,
    with_milliseconds,
)
from celllang.formats.fields import TOO_MANY
from celllang.formats.layouts import EVENTS, MOVES, events_layout, moves_layout
from celllang.formats.milp_solution import is_solution, read_solution
from celllang.formats.options import ReadOptions
from celllang.formats.reading import Reading
from celllang.formats.tokens import begins_with
from celllang.model.cell import Cell
from celllang.model.collector import collector_paused
from celllang.model.errors import ScheduleError
from celllang.model.limits import MAX_MOVES
from celllang.model.schedule import Move, Schedule
from celllang.text.decoding import tidy
from celllang.text.files import FilePath, file_name
from celllang.text.grids import Row
from celllang.text.heads import heads_of
from celllang.text.names import unknown
from celllang.text.tables import find_table, read_source

FORMS = ("json", "csv", "log", "tour", "activities")
READABLE_FORMS = (*FORMS, "solution")

Source = str | dict[str, list[Row]]
"""A text, or a workbook's sheets."""

_NAMES = attrgetter("part", "source", "target", "operations", "robot")
_FENCE = re.compile(r"^```.*", re.MULTILINE)


def read_schedule(
    cell: Cell, path: FilePath, form: str | None = None, options: ReadOptions | None = None
) -> Schedule:
    """The schedule in a file, or on standard input for `-`. Raises ScheduleError.

    Its form is told from its content, unless `form` says: json, csv, log, tour, activities, or
    solution for what a solver wrote for the compiled MILP.
    """
    reading = Reading(cell, file_name(path), options)
    return read_any(reading, read_source(path, ScheduleError), form)


def parse_schedule(
    cell: Cell,
    text: str,
    form: str | None = None,
    file: str | None = None,
    options: ReadOptions | None = None,
) -> Schedule:
    """The schedule in a text. Raises ScheduleError."""
    return read_any(Reading(cell, file, options), tidy(text), form)


def resolve_names(
    cell: Cell, schedule: Schedule | Mapping[str, Any], options: ReadOptions | None = None
) -> Schedule:
    """A schedule built by hand, or a dict in the JSON form, checked and with declared names."""
    if not isinstance(schedule, Schedule):
        reading = Reading(cell, None, options)
        reading.check_aliases(ACTION_WORDS)
        with collector_paused():
            return _finished(reading, json.from_data(reading, schedule))
    # Its names have been read already, and an alias is not applied twice.
    tolerance = options.tolerance if options else None
    reading, moves = Reading(cell, schedule.file, ReadOptions(tolerance=tolerance)), schedule.moves
    if not _are_as_declared(cell, moves):
        moves = tuple(_as_declared(reading, move) for move in moves)
    untimed = [move for move in moves if move.start is None]
    if 0 < len(untimed) < len(moves) or any(move.end is not None for move in untimed):
        reading.fail("give every move a start, or give no times at all")
    reading.check()
    return _finished(reading, schedule.model_copy(update={"moves": tuple(moves)}))


def _are_as_declared(cell: Cell, moves: Sequence[Move]) -> bool:
    """A long schedule has few different moves, and one of each tells."""
    if not cell.uses_serials and any(m.serial is not None or m.lap is not None for m in moves):
        return False
    trial, samples = Reading(cell, None), dict(zip(map(_NAMES, moves), moves, strict=True))
    try:
        are_same = all(_as_declared(trial, move) is move for move in samples.values())
        trial.check()
    except ScheduleError:
        return False
    return are_same


def _as_declared(reading: Reading, move: Move) -> Move:
    cell, line, part = reading.cell, move.line, reading.part(move.part, move.line)
    source, target = reading.station(move.source, line), reading.station(move.target, line)
    done = move.operations and reading.operations(part, move.operations, line)
    if (part, source, target, done) != (move.part, move.source, move.target, move.operations):
        move = replace(move, part=part, source=source, target=target, operations=done)
    if not cell.uses_serials and (move.robot, move.serial, move.lap) != (None, None, None):
        return replace(move, robot=None, serial=None, lap=None)
    if move.robot is not None and move.robot not in cell.robot_index:
        return replace(move, robot=reading.robot(move.robot, line))
    return move


def read_any(reading: Reading, source: Source, form: str | None) -> Schedule:
    if form is not None and form not in READABLE_FORMS:
        raise ScheduleError.saying(unknown("form", form, READABLE_FORMS))
    reading.check_aliases(ACTION_WORDS)
    with collector_paused():
        if isinstance(source, str):
            text = _FENCE.sub("", source) if "```" in source else source
            return _finished(reading, _read_text(reading, text, form))
        if form not in (None, "csv", "log"):
            raise reading.refusal(f"a workbook can hold the forms csv and log, but not {form}")
        return _finished(reading, _read_table(reading, source, form))


def _read_text(reading: Reading, text: str, form: str | None) -> Schedule:
    if not text or text.isspace():
        raise reading.refusal("the file is empty")
    match form or _recognise(reading, text):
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


def _recognise(reading: Reading, text: str) -> str | None:
    """None for a table, and for what is nothing else, as a table's errors then say most."""
    if json.is_json(text):
        return "solution" if is_solution(text, as_json=True) else "json"
    heads = heads_of(text)
    if layout_in(heads, {"log": EVENTS, "csv": MOVES}):
        return None
    if is_solution(text):
        return "solution"
    if layout_in(heads, {"log": events_layout(reading), "csv": moves_layout(reading)}):
        return None
    for form, word in (("tour", tour.NODE), ("activities", activities.pattern(reading.cell))):
        if begins_with(word, text):
            # A plant's tag, such as L4.OP10, begins like an activity.
            cells = [cell for _, row in likely_table(heads)[1:] for cell in row if cell.strip()]
            return form if 2 * sum(bool(word.search(c)) for c in cells) >= len(cells) else None
    return None


def _read_table(reading: Reading, source: Source, form: str | None) -> Schedule:
    heads = heads_of(source)
    usual = {"log": EVENTS, "csv": MOVES}
    wide = {"csv": moves_layout(reading), "log": events_layout(reading)}
    if form:
        usual, wide = {form: usual[form]}, {form: wide[form]}
    # The usual names decide first, since a table of moves may have an action and a station too.
    kind = (not reading.options.columns and layout_in(heads, usual)) or layout_in(heads, wide)
    if not kind:
        raise no_table(
            reading, heads, usual, wide, may_be_other=isinstance(source, str) and not form
        )
    table = find_table(source, [with_milliseconds(wide[kind], heads)], reading.file, ScheduleError)
    check_chosen(reading, table)
    return (log.read if kind == "log" else csv.read)(reading, table)


def _finished(reading: Reading, schedule: Schedule) -> Schedule:
    if not (schedule.moves or schedule.gripper_faults):
        raise reading.refusal("the schedule has no moves")
    if len(schedule.moves) > MAX_MOVES:
        raise reading.refusal(TOO_MANY)
    tolerance = schedule.tolerance if reading.tolerance is None else reading.tolerance
    warnings = (*schedule.warnings, *reading.notes)
    return schedule.model_copy(update={"tolerance": tolerance, "warnings": warnings})
