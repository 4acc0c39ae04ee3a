"""Writing a schedule in any form, with a word on what the form drops."""

from collections.abc import Sequence
from pathlib import Path

from celllang.formats import activities, csv, json, log, tour
from celllang.formats.fields import move_fields, robot_order
from celllang.formats.readers import FORMS, parse_schedule
from celllang.model.cell import Cell
from celllang.model.errors import ScheduleError
from celllang.model.schedule import Schedule
from celllang.text.files import FilePath, write_file
from celllang.text.grids import Value, csv_text
from celllang.text.names import unknown

_BY_SUFFIX = {".csv": "csv", ".xlsx": "csv", ".log": "log", ".tour": "tour"}
_DROPS = {
    "json": (),
    "csv": ("cycle_time",),
    "log": ("work", "operations", "cycle_time"),
    "tour": ("start", "end", "work", "operations", "cycle_time"),
    "activities": ("start", "end", "work", "operations", "cycle_time"),
}


def write_schedule(
    cell: Cell, schedule: Schedule, path: FilePath, form: str | None = None
) -> list[str]:
    """Write the file, and give the warnings. With no `form` the suffix says, or else it is JSON."""
    suffix = Path(path).suffix.lower()
    form = form or _BY_SUFFIX.get(suffix, "json")
    content: str | bytes
    if suffix == ".xlsx":
        from celllang.text.sheets import workbook_bytes

        _refuse_stray_events(schedule)
        content = workbook_bytes(_rows(cell, schedule, form), "Schedule")
    else:
        content = schedule_text(cell, schedule, form)
    write_file(path, content)
    return dropped(schedule, form)


def schedule_text(cell: Cell, schedule: Schedule, form: str) -> str:
    """Raises ScheduleError where the form cannot hold the moves."""
    if form not in FORMS:
        raise ScheduleError.saying(unknown("form", form, FORMS))
    _refuse_stray_events(schedule)
    if form == "json":
        return json.write(schedule)
    if form == "activities":
        return activities.write(cell, schedule)
    if form == "tour":
        return _tour(cell, schedule)
    return csv_text(_rows(cell, schedule, form))


def dropped(schedule: Schedule, form: str) -> list[str]:
    """Warnings of what the schedule has and the form has no room for."""
    warnings = [warning.message for warning in schedule.warnings]
    warnings += [
        f"the {'pick' if event.is_pick else 'place'} on line {event.line} is dropped, as the log "
        "holds only half of its move"
        for event in schedule.gripper_faults
    ]
    has = {field for move in schedule.moves for field in move_fields(move)}
    has |= set() if schedule.cycle_time is None else {"cycle_time"}
    lost = ", ".join(field for field in _DROPS[form] if field in has)
    return [f"the {form} form drops {lost}", *warnings] if lost else warnings


def _refuse_stray_events(schedule: Schedule) -> None:
    """To drop one would hide a violation."""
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
    return csv.rows(schedule) if form == "csv" else log.rows(cell, schedule)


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
