"""Clock times and timestamps as times in the cell's unit."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from celllang.formats.reading import Ratio, Reading
from celllang.text.decoding import plain
from celllang.text.names import quoted

_SECOND = 10**9  # times are counted in nanoseconds
_HOUR = 3600 * _SECOND
_DAY = 24 * _HOUR
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})[-./ ](\d\d?|[a-z]{3,9})(?:[-./]|,? )(\d{1,4})(?![\d:])", re.I | re.A
)
_STAMP = re.compile(
    r"(?:([^:]{6,20})(?<![, ])(?:T|,? +|[-_]))?"
    r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?(?:[.,:](\d{1,9}))?"
    r" ?(?:([AP])\.?M\.?)? ?(Z|UTC|GMT|[A-Z]{2,3}T|[-+]\d\d(?::?\d\d)?)?",
    re.I | re.A,
)
_COMPACT = re.compile(r"\A(\d{4})(\d\d)(\d\d)[T_ ](\d\d):?(\d\d):?(\d\d)", re.A)
_UNIVERSAL = ("Z", "UTC", "GMT")


def is_clock(texts: Sequence[str]) -> bool:
    first = next(filter(None, texts), "")
    return ":" in first or bool(DATE.fullmatch(first) or _COMPACT.match(first))


def clock_times(
    reading: Reading, texts: Sequence[str], lines: Sequence[int | None], in_order: bool
) -> list[Ratio | None]:
    """The earliest is 0, and a blank is None. `in_order` says that the rows follow the clock."""
    filled = [at for at, text in enumerate(texts) if text]
    places = [lines[at] for at in filled]
    if reading.seconds is None:
        message = "to read clock times the cell needs a unit: add `unit s`, `unit min` or `unit h`"
        raise reading.refusal(message, places[0])
    days, zones, times = zip(*(_stamp(reading, texts[at], lines[at]) for at in filled), strict=True)
    for kind, marks in (("a date", days), ("a time zone", zones)):
        if any(marks) and not all(marks):
            raise reading.refusal(
                f"this time lacks {kind}, which others have", places[marks.index("")]
            )
    spelt = {zone.upper() for zone in set(zones)}
    if len(spelt) > 1 and any(zone.isalpha() and zone not in _UNIVERSAL for zone in spelt):
        change = next(at for at, zone in enumerate(zones) if zone.upper() != zones[0].upper())
        message = "the time zone changes here; write each as an offset, such as +01:00"
        raise reading.refusal(message, places[change])
    if days[0]:
        midnight = _midnights(reading, dict(zip(days[::-1], places[::-1], strict=True)))
        moments = [midnight[day] + time for day, time in zip(days, times, strict=True)]
    else:
        moments = _over_midnight(reading, times, places, in_order)
    first, (top, bottom) = min(moments), reading.seconds.as_integer_ratio()
    values: list[Ratio | None] = [None] * len(texts)
    for at, moment in zip(filled, moments, strict=True):
        values[at] = (moment - first) * bottom, _SECOND * top
    return values


def _stamp(reading: Reading, text: str, line: int | None) -> tuple[str, str, int]:
    """The date and the zone as written, and the time since that date's midnight in UTC."""
    bare = plain(text).strip("[]").removeprefix("DT#")  # as a log file or a PLC wraps it
    if compact := _COMPACT.match(bare):
        bare = "{}-{}-{} {}:{}:{}".format(*compact.groups()) + bare[compact.end() :]
    match = _STAMP.fullmatch(bare)
    if not match:
        if DATE.fullmatch(text):
            return text, "", 0
        message = f"{quoted(text)} is not a time such as 08:30:15 or 2026-01-31 08:30:15"
        raise reading.refusal(message, line)
    day, hours, minutes, seconds, places, half, zone = match.groups("")
    if not seconds and places:
        hours, minutes, seconds = "0", hours, minutes
    elif not (seconds or day or half) and (reading.seconds or 0) < 60:
        message = (
            f"{quoted(text)} could be hours and minutes, or minutes and seconds; write h:mm:ss"
        )
        raise reading.refusal(message, line)
    hour = int(hours) % 12 + 12 * (half.upper() == "P") if half else int(hours)
    minute = 60 * hour + int(minutes)
    if zone and zone[0] in "+-":
        minute -= int(zone[0] + "1") * (60 * int(zone[1:3]) + int(zone[3:].lstrip(":") or 0))
    return day, zone, (60 * minute + int(seconds or 0)) * _SECOND + int(places.ljust(9, "0"))


def _midnights(reading: Reading, days: dict[str, int | None]) -> dict[str, int]:
    """When each date begins. Day and month may stand either way round if the dates settle it."""
    ways = [{day: _day_number(day, day_first) for day in days} for day_first in (True, False)]
    possible = [
        {day: (number - min(way.values())) * _DAY for day, number in way.items()}
        for way in ways
        if all(way.values())
    ]
    if not possible:
        wrong = max(days, key=lambda day: sum(not way[day] for way in ways))
        raise reading.refusal(f"{quoted(wrong)} is not a date such as 2026-01-31", days[wrong])
    if possible[0] != possible[-1]:
        day = next(day for day in days if ways[0][day] != ways[1][day])
        message = f"{quoted(day)} could have the day or the month first; write it like 2026-01-31"
        raise reading.refusal(message, days[day])
    return possible[0]


def _day_number(text: str, day_first: bool) -> int:
    """Days since the year 1, or 0 for no date."""
    match = DATE.fullmatch(text.lower())
    if not match:
        return 0
    day, month, year = match.groups()
    if len(day) == 4 and day.isdigit():
        day, year = year, day
    elif day.isalpha() or not (day_first or month.isalpha() or "." in text):
        day, month = month, day
    try:
        number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        return date(int(year) + (2000 if len(year) <= 2 else 0), number, int(day)).toordinal()
    except ValueError:
        return 0


def _over_midnight(
    reading: Reading, times: Sequence[int], lines: Sequence[int | None], in_order: bool
) -> list[int]:
    """A clock that falls by more than twelve hours has passed midnight."""
    if max(times) > _DAY:
        return list(times)  # a stopwatch, and no time of day
    steps = [later - earlier for earlier, later in pairwise(times)]
    falls = sum(step % _DAY > _DAY // 2 for step in steps)
    forward = -1 if 2 * falls > len(steps) > 2 else 1  # some logs put the newest first
    moments = [times[0]]
    for step, line in zip(steps, lines[1:], strict=True):
        if -_DAY < forward * step < -_DAY // 2:
            step += forward * _DAY
        elif forward * step > _DAY - _HOUR:
            step -= forward * _DAY  # a row from just before midnight, listed late
        elif forward * step < -_HOUR // 2 and in_order:
            message = "the clock jumps back here; give dates or time zones, or sort the rows"
            raise reading.refusal(message, line)
        moments.append(moments[-1] + step)
    return moments
