"""Clock times and timestamps, as the clock's face showed them."""

import re
from collections.abc import Sequence
from datetime import date
from operator import add
from typing import NamedTuple

from celllang.formats.options import option
from celllang.formats.reading import Reading
from celllang.text.decoding import plain
from celllang.text.names import quoted

SECOND = 10**9  # times are counted in nanoseconds
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
ZONE_OPTION = option("timezone", "Europe/Berlin")
_EPOCH = date(1970, 1, 1).toordinal()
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
_SECONDS = re.compile(r":([0-5]\d)(?:[.,:](\d{1,9}))?(?![\d.,:])(.*)", re.A)
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+]?)(\d\d?)(?::?([0-5]\d))?(?::00)?", re.I | re.A)


class Faces(NamedTuple):
    times: list[int]  # since midnight, or where dated since 1970 began
    is_dated: bool
    offsets: list[int] | None  # ahead of UTC, where the stamps say
    tick: int  # the last digit printed
    is_date_sure: bool = True  # or else day and month could change places


class _Stamp(NamedTuple):
    day: str  # as written, like the zone
    zone: str
    time: int  # since midnight
    digits: int  # after the seconds


def is_clock(texts: Sequence[str]) -> bool:
    first = next(filter(None, texts), "")
    return ":" in first or bool(DATE.fullmatch(first) or _COMPACT.match(first))


def read_faces(
    reading: Reading, texts: Sequence[str], lines: Sequence[int | None], is_typed: bool
) -> Faces:
    """With `is_typed` they are a sheet's own times, whose last zeros mean nothing."""
    if reading.seconds is None:
        message = "to read clock times the cell needs a unit: add `unit s`, `unit min` or `unit h`"
        raise reading.refusal(message, lines[0])
    minutes, seconds, digits = _without_seconds(texts, is_typed)
    stamps: dict[str, _Stamp] = {}
    firsts: dict[str, int | None] = {}
    at = 0
    for minute in dict.fromkeys(minutes):
        at = minutes.index(minute, at)
        stamps[minute], firsts[minute] = _stamp(reading, minute, texts[at], lines[at]), lines[at]
    days = {stamp.day: firsts[minute] for minute, stamp in reversed(stamps.items())}
    zones = {stamp.zone: firsts[minute] for minute, stamp in reversed(stamps.items())}
    for kind, marks in (("a date", days), ("a time zone", zones)):
        if len(marks) > 1 and "" in marks:
            raise reading.refusal(f"this time lacks {kind}, which others have", marks[""])
    midnight, is_sure = ({"": 0}, True) if "" in days else _midnights(reading, days)
    face = {minute: midnight[stamp.day] + stamp.time for minute, stamp in stamps.items()}
    offsets = None
    if ahead := zone_offsets(reading, zones, "" not in days):
        by_minute = {minute: ahead[stamp.zone] for minute, stamp in stamps.items()}
        offsets = list(map(by_minute.__getitem__, minutes))
    digits = max(digits, *(stamp.digits for stamp in stamps.values()))
    times = list(map(add, map(face.__getitem__, minutes), seconds))
    return Faces(times, "" not in days, offsets, SECOND // 10**digits, is_sure)


def zone_offsets(
    reading: Reading, zones: dict[str, int | None], is_dated: bool
) -> dict[str, int] | None:
    """How far each zone, given with its first line, is ahead of UTC. A name does not say."""
    offsets = {zone: ahead for zone in zones if (ahead := offset_of(zone)) is not None}
    if len(offsets) == len(zones):
        return offsets
    if len({zone.upper() for zone in zones}) > 1 and not (is_dated and reading.options.timezone):
        message = "the time zone changes here; write each as an offset, such as +01:00"
        message += f", or name the plant's zone as in {ZONE_OPTION}" * is_dated
        raise reading.refusal(message, sorted(zones.values(), key=lambda line: line or 0)[1])
    return None


def offset_of(text: str) -> int | None:
    """`+02:00`, `-0500`, `UTC+2` or `Z`."""
    if text.upper() in _UNIVERSAL:
        return 0
    match = _OFFSET.fullmatch(plain(text))
    if not match or int(match[2]) > 23:
        return None
    return int(f"{match[1]}1") * (int(match[2]) * HOUR + int(match[3] or 0) * MINUTE)


def _without_seconds(texts: Sequence[str], is_typed: bool) -> tuple[list[str], list[int], int]:
    """Each stamp with its seconds set to 0, those seconds, and the most digits after them.

    A long log has few different minutes and few different seconds, and each is worked out once.
    """
    known: dict[str, tuple[str, int]] = {}
    minutes, seconds, digits = [], [], 0
    last = ""
    for text in texts:
        cut = text.find(":") + 3
        ending = text[cut:]
        if (found := known.get(ending)) is None:
            found = ending, 0
            if match := _SECONDS.fullmatch(ending):
                whole, places, rest = match.groups("")
                found = f":00{rest}", int(whole + places.ljust(9, "0"))
                digits = max(digits, len(places.rstrip("0") if is_typed else places))
            if len(known) < 100_000:
                known[ending] = found
        if (minute := text[:cut] + found[0]) != last:
            last = minute  # so that equal ones share their memory
        minutes.append(last)
        seconds.append(found[1])
    return minutes, seconds, digits


def _stamp(reading: Reading, text: str, written: str, line: int | None) -> _Stamp:
    bare = plain(text[:100]).strip("[]").removeprefix("DT#")  # as a log file or a PLC wraps it
    if compact := _COMPACT.match(bare):
        bare = "{}-{}-{} {}:{}:{}".format(*compact.groups()) + bare[compact.end() :]
    match = _STAMP.fullmatch(bare)
    if not match:
        if DATE.fullmatch(text):
            return _Stamp(text, "", 0, 0)
        message = f"{quoted(written)} is not a time such as 08:30:15 or 2026-01-31 08:30:15"
        raise reading.refusal(message, line)
    day, hours, minutes, seconds, places, half, zone = match.groups("")
    if not seconds and places:
        hours, minutes, seconds = "0", hours, minutes
    elif not (seconds or day or half) and (reading.seconds or 0) < 60:
        message = (
            f"{quoted(written)} could be hours and minutes, or minutes and seconds; write h:mm:ss"
        )
        raise reading.refusal(message, line)
    hour = int(hours) % 12 + 12 * (half.upper() == "P") if half else int(hours)
    time = hour * HOUR + int(minutes) * MINUTE + int(seconds + places.ljust(9, "0"))
    return _Stamp(day, zone, time, len(places))


def _midnights(reading: Reading, days: dict[str, int | None]) -> tuple[dict[str, int], bool]:
    """When each date begins, and whether that is sure.

    Day and month may stand either way round if the dates settle it.
    """
    ways = [{day: _day_number(day, day_first) for day in days} for day_first in (True, False)]
    possible = [way for way in ways if all(way.values())]
    if not possible:
        wrong = max(days, key=lambda day: sum(not way[day] for way in ways))
        raise reading.refusal(f"{quoted(wrong)} is not a date such as 2026-01-31", days[wrong])
    one, other = possible[0], possible[-1]
    shifts = {one[day] - other[day] for day in days}
    if len(shifts) > 1:
        day = next(day for day in days if one[day] != other[day])
        message = f"{quoted(day)} could have the day or the month first; write it like 2026-01-31"
        raise reading.refusal(message, days[day])
    return {day: (number - _EPOCH) * DAY for day, number in one.items()}, shifts == {0}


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
