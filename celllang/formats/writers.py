"""Writing a schedule in any form, with a word on what the form drops."""

from collections.abc import Sequence
from pathlib import Path

from celllang.formats import activities, csv, json, log_rows, tour
from celllang.formats.fields import robot_order
from celllang.formats.readers import FORMS, parse_schedule
from celllang.model.cell import Cell
from celllang.model.errors import InputError, ScheduleError
from celllang.model.features import CLASSIC, GENERAL, Feature
from celllang.model.schedule import Schedule
from celllang.model.support import supports
from celllang.text.files import FilePath, write_file
from celllang.text.grids import Value, csv_text
from celllang.text.names import listed, unknown

_BY_SUFFIX = {
    ".json": "json",
    ".csv": "csv",
    ".xlsx": "csv",
    ".log": "log",
    ".tour": "tour",
    ".activities": "activities",
}
_PICTURES = "html htm svg pdf png jpg jpeg gif webp bmp tif tiff eps ps"
_OTHER_FILES = "xls xlsm xlsb ods doc docx odt rtf ppt pptx zip gz parquet pkl xml yaml yml toml"
_OTHER_TEXTS = "md tex tsv lp mps sol cell py"  # which may hold a form that the user names
_ORDER_ONLY = ("start", "end", "work", "operations", "robot", "serial", "lap", "cycle_time")
_DROPS = {
    "json": ("gripper",),
    "csv": ("gripper", "cycle_time"),
    "log": ("work", "operations", "cycle_time"),
    "tour": _ORDER_ONLY,
    "activities": _ORDER_ONLY,
}
_ONE_MOVE_AT_A_TIME = CLASSIC | {
    Feature.WAITS_LOADED,
    Feature.REACH,
    Feature.SETUPS,
    Feature.CARRIERS,
}


@supports(GENERAL, "a schedule's file")
def check_output(cell: Cell, path: FilePath, form: str | None = None) -> str:
    """The form that `path` would get. Raises InputError if none; so call it before long work."""
    suffix = Path(path).suffix.lower()
    if suffix[1:] in f"{_PICTURES} {_OTHER_FILES} {'' if form else _OTHER_TEXTS}".split():
        message = f"a schedule is not written as {suffix}; use {listed(_BY_SUFFIX)}"
        if suffix[1:] in _PICTURES.split():
            message += ", or for a picture `celllang report` with .html or .svg"
        raise InputError.saying(message, str(path))
    form = form or _BY_SUFFIX.get(suffix, "json")
    if form in ("tour", "activities"):
        _check_order_suffices(cell)
    return form


@supports(GENERAL, "a schedule's file")
def write_schedule(
    cell: Cell, schedule: Schedule, path: FilePath, form: str | None = None
) -> list[str]:
    """Write the file, and give the warnings. With no `form` the suffix says, or else it is JSON."""
    form = check_output(cell, path, form)
    content: str | bytes
    if Path(path).suffix.lower() == ".xlsx":
        from celllang.text.sheets import workbook_bytes

        _refuse_losses(schedule)
        content = workbook_bytes(_rows(cell, schedule, form), "Schedule")
    else:
        content = schedule_text(cell, schedule, form)
    write_file(path, content)
    return dropped(schedule, form, cell)


@supports(GENERAL, "a schedule's file")
def schedule_text(cell: Cell, schedule: Schedule, form: str) -> str:
    """Raises ScheduleError where the form cannot hold the moves."""
    if form not in FORMS:
        raise ScheduleError.saying(unknown("form", form, FORMS))
    _refuse_losses(schedule)
    if form == "json":
        return json.write(schedule)
    if form in ("tour", "activities"):
        _check_order_suffices(cell)
    if form == "activities":
        return activities.write(cell, schedule)
    if form == "tour":
        return _tour(cell, schedule)
    return csv_text(_rows(cell, schedule, form))


def dropped(schedule: Schedule, form: str, cell: Cell | None = None) -> list[str]:
    """Warnings of what the schedule has and the form has no room for."""
    warnings = [warning.message for warning in schedule.warnings]
    warnings += [
        f"the {'pick' if event.is_pick else 'place'} on line {event.line} is dropped, as the log "
        "holds only half of its move"
        for event in schedule.gripper_faults
    ]
    has = {field for move in schedule.moves for field in move.file_fields()}
    has |= {"gripper"} if any(move.gripper for move in schedule.moves) else set()
    if schedule.cycle_time is not None and not (form == "csv" and cell and cell.uses_serials):
        has.add("cycle_time")
    lost = ", ".join(field for field in _DROPS[form] if field in has)
    return [f"the {form} form drops {lost}", *warnings] if lost else warnings


def needs_times(schedule: Schedule) -> bool:
    """Whether it is an order of actions that no list of whole moves can hold."""
    turns = (move.turns for move in schedule.moves if move.turns and not schedule.is_timed)
    return any(place != pick + 1 for pick, place in turns)


@supports(_ONE_MOVE_AT_A_TIME, "a tour or a list of activities", "use json, csv or log")
def _check_order_suffices(cell: Cell) -> None:
    """These forms say no more than the order of one robot's moves."""


def _refuse_losses(schedule: Schedule) -> None:
    """To drop an event would hide a violation."""
    if needs_times(schedule):
        message = "these moves overlap, so they can only be written with times"
        raise ScheduleError.saying(message, schedule.file)
    for event in schedule.gripper_faults:
        if not event.at_edge:
            message = (
                "this event is part of no move, so it cannot be converted; `validate` says why"
            )
            raise ScheduleError.saying(message, schedule.file, event.line)
    if schedule.gripper_faults and not schedule.moves:
        raise ScheduleError.saying("the log has no whole move to convert", schedule.file)


def _rows(cell: Cell, schedule: Schedule, form: str) -> Sequence[Sequence[Value]]:
    if form not in ("csv", "log"):
        raise ScheduleError.saying(f"a workbook can hold the forms csv and log, but not {form}")
    if form == "log":
        return log_rows.rows(cell, schedule)
    # Laps, and ends beyond the cycle, say little without its length.
    return csv.rows(schedule, cell.uses_serials and schedule.cycle_time is not None)


def _tour(cell: Cell, schedule: Schedule) -> str:
    """The tour of a faulty schedule may mean other moves, which only reading it back shows."""
    text = tour.write(cell, schedule)
    try:
        moves = parse_schedule(cell, text, "tour").moves
    except ScheduleError:
        moves = ()
    if [(move.part, move.source, move.target) for move in moves] != [
        (move.part, move.source, move.target) for move in robot_order(schedule)
    ]:
        message = "a tour cannot hold these moves, as parts do not pass from input to output"
        raise ScheduleError.saying(message, schedule.file)
    return text
