"""A table's times on one axis in the cell's unit, with the clock that they came from."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from fractions import Fraction
from functools import partial
from itertools import pairwise
from operator import sub
from typing import NamedTuple
from zoneinfo import ZoneInfo

from celllang.formats.clock import DAY, SECOND, Faces
from celllang.formats.falls import Falls, face_of, is_newest_first
from celllang.formats.reading import Reading
from celllang.formats.stamps import Numbers, read_stamps
from celllang.model.errors import ScheduleError
from celllang.model.schedule import WallClock
from celllang.text.tables import Table

_FIELDS = re.compile(r"(\d+(?:[.,]\d+$)?)|[A-Za-z]+")
_GROUPS = ("action", "station", "robot", "gripper", "part")


class Times(NamedTuple):
    ticks: list[int]  # of each row
    scale: int  # ticks in the cell's unit
    tick: Fraction | None = None  # the last digit of clock times, in the cell's unit
    clock: WallClock | None = None
    is_newest_first: bool = False
    others: Sequence[tuple[int, int]] = ()  # the position and the ticks of each that has a time


def read_times(
    reading: Reading, rows: Table, is_pick: Sequence[bool] | None, others: Table | None = None
) -> Times:
    """The `time` of each row. `is_pick` is given for a log. Clock times count from the earliest.

    `others` are rows such as alarms, which are put on the same axis and never cause a refusal.
    """
    size = len(rows.lines)
    carries = None if is_pick is None else partial(_carries, is_pick)
    stamps, kept = None, _alike(rows, others) if others else []
    if others and kept:
        trial = Reading(reading.cell, reading.file, reading.options)
        with suppress(ScheduleError):
            stamps = read_stamps(trial, _joined(rows, others, kept), carries)
            reading.notes += trial.notes
    if stamps is None:
        stamps, kept = read_stamps(reading, rows, carries), []
    written = stamps.times[:size]
    step = -1 if is_newest_first(written) else 1
    groups = [rows.columns[field][::step] for field in _GROUPS if field in rows.columns]
    falls = Falls(reading, rows.lines[::step], groups)
    if isinstance(stamps, Numbers):
        numbers = stamps._replace(times=written[::step])
        times = _of_numbers(reading, numbers, falls.unwound(numbers) if carries else numbers.times)
    else:
        offsets = stamps.offsets and stamps.offsets[:size][::step]
        faces = stamps._replace(times=written[::step], offsets=offsets)
        times = _of_faces(reading, faces, falls, is_log=bool(carries))
    ticks = times.ticks[::step]
    placed = []
    for at, time in zip(kept, stamps.times[size:], strict=True):
        after = bisect_left(rows.lines, others.lines[at] if others else 0)
        near = [row for row in (after - 1, after) if 0 <= row < size]
        row = min(near, key=lambda row: abs(written[row] - time))
        ahead = time - written[row]
        if isinstance(stamps, Faces) and not stamps.is_dated and ticks[row] != written[row]:
            ahead = _nearest_day(ahead, ticks[row], max(ticks[0], ticks[-1]))
        placed.append((at, ticks[row] + ahead))
    return times._replace(ticks=ticks, is_newest_first=step < 0, others=placed)


def _nearest_day(ahead: int, start: int, last: int) -> int:
    """With no date, a row belongs to the day that puts it in the log, or nearest to it."""
    choices = (ahead, ahead - DAY, ahead + DAY)
    return min(choices, key=lambda each: max(-start - each, start + each - last, 0))


def _carries(is_pick: Sequence[bool], times: list[int]) -> list[int]:
    events = sorted(zip(times[:1000], is_pick, strict=False))
    return [end - start for (start, picks), (end, again) in pairwise(events) if picks and not again]


def _alike(rows: Table, others: Table) -> list[int]:
    """The other rows whose time is written as the events' are."""

    def shape(text: str) -> str:
        return _FIELDS.sub(lambda match: "0" if match[1] else "a", text[:100])

    texts = rows.column("time")
    shapes = set(map(shape, texts[:20] + texts[-20:]))
    has_date = others.column("date") if "date" in rows.columns else others.column("time")
    dated = zip(others.column("time"), has_date, strict=True)
    return [at for at, (text, date) in enumerate(dated) if date and shape(text) in shapes]


def _joined(rows: Table, others: Table, kept: list[int]) -> Table:
    columns = {
        field: [*cells, *map(others.column(field).__getitem__, kept)]
        for field, cells in rows.columns.items()
    }
    return replace(rows, lines=[*rows.lines, *(others.lines[at] for at in kept)], columns=columns)


def _of_numbers(reading: Reading, numbers: Numbers, ticks: list[int]) -> Times:
    if numbers.unix_tick is None or reading.seconds is None:
        return Times(ticks, numbers.scale)
    zone = ZoneInfo(name) if (name := reading.options.timezone) else UTC
    clock = WallClock(datetime.fromtimestamp(0, zone), True, reading.seconds)
    return Times(ticks, numbers.scale, numbers.unix_tick / reading.seconds, clock)


def _of_faces(reading: Reading, faces: Faces, falls: Falls, is_log: bool) -> Times:
    seconds, name = reading.seconds or Fraction(1), reading.options.timezone
    scale, times, offsets = int(SECOND * seconds), faces.times, faces.offsets
    zone: tzinfo | None = None
    if faces.is_dated:
        if not (DAY - 719162 * DAY < min(times) <= max(times) < 2932890 * DAY):
            raise reading.refusal("these dates are off the calendar", falls.lines[0])
        times = falls.with_true_dates(times)
        if name and not offsets:
            zone = ZoneInfo(name)
            offsets = falls.offsets_in(zone, times)
        elif not offsets:
            falls.note_lost_hour(times)
    moments = list(map(sub, times, offsets)) if offsets else times
    if not faces.is_dated:
        moments = falls.over_midnight(moments, is_log)
    step = -1 if not faces.is_dated and is_newest_first(moments) else 1
    if step == 1:
        falls.refuse_others(moments, faces.is_dated and not offsets, is_log)
    first = min(moments)
    ticks = [moment - first for moment in moments]
    zero, changes = face_of(first if faces.is_dated else first % DAY), []
    if zone:
        zero = zero.replace(tzinfo=UTC).astimezone(zone)
    elif offsets:
        shown = sorted(zip(ticks, offsets, strict=True)) if len(set(offsets)) > 1 else []
        zero = zero.replace(tzinfo=UTC).astimezone(timezone(_delta(offsets[ticks.index(0)])))
        turns = (later for earlier, later in pairwise(shown) if earlier[1] != later[1])
        changes = [(Fraction(tick, scale), _delta(offset)) for tick, offset in turns]
    clock = WallClock(zero, faces.is_dated and faces.is_date_sure, seconds, tuple(changes))
    is_stopwatch = not faces.is_dated and max(times) > DAY
    return Times(ticks, scale, Fraction(faces.tick, scale), None if is_stopwatch else clock)


def _delta(offset: int) -> timedelta:
    return timedelta(microseconds=offset // 1000)
