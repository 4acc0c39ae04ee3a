"""What a column of times holds: plain numbers, or clock times in one of their disguises."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from operator import add
from statistics import median_low
from typing import NamedTuple

from celllang.formats import clock
from celllang.formats.clock import DAY, HOUR, MINUTE, SECOND, Faces, is_clock, read_faces
from celllang.formats.quantities import UNITS
from celllang.formats.reading import Reading
from celllang.model.ratios import on_one_scale
from celllang.text.headers import heading
from celllang.text.names import quoted
from celllang.text.tables import Table

FRACTIONS = {"milliseconds": 10**6, "microseconds": 10**3}
"""The fields that may hold the rest of a second, with their nanoseconds."""

_YEARS_OF_UNIX_TIME = range(1_200_000_000, 4_000_000_000)  # 2008 to 2096
_YEARS_OF_SHEET_DAYS = range(36_526, 73_051)  # 2000 to 2099
_DAY_DIGITS = r"(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
_HOUR_AND_MINUTE = r"([01]\d|2[0-3])([0-5]\d)"
_TIME_DIGITS = rf"{_HOUR_AND_MINUTE}([0-5]\d)"
_DIGIT_STAMPS = tuple(
    (re.compile(pattern, re.A), spelling)
    for pattern, spelling in (
        (rf"((?:19|20)\d\d){_DAY_DIGITS}-?{_TIME_DIGITS}[.,]?(\d{{0,9}})", "{}-{}-{} {}:{}:{}.{}"),
        (rf"([12]\d){_DAY_DIGITS}{_TIME_DIGITS}[.,]?(\d{{3}}|)", "20{}-{}-{} {}:{}:{}.{}"),
        (rf"(20\d\d){_DAY_DIGITS}{_HOUR_AND_MINUTE}", "{}-{}-{} {}:{}:00"),
    )
)
_DIGIT_TIME = re.compile(rf"{_TIME_DIGITS}(?:[.,](\d{{1,9}})|(\d{{2,3}}))?", re.A)
_DIGIT_DATE = re.compile(r"\A(\d{4})(\d\d)(\d\d)\Z", re.A)
_PLACES = re.compile(r"\d+[.,](\d+)")


class Numbers(NamedTuple):
    """Times that are on no clock's face."""

    times: list[int]
    scale: int  # of them make the cell's unit
    written: Fraction  # of them make a 1 in the file
    unix_tick: Fraction | None = None  # in seconds; None unless they count from 1970


def read_stamps(
    reading: Reading, table: Table, carries: Callable[[list[int]], list[int]] | None
) -> Faces | Numbers:
    """The `time` column, in which no cell is blank, with the columns that complete it.

    `carries` gives how long a log's moves take, if these are the times of its rows.
    """
    texts = table.column("time")
    if spelt := texts if is_clock(texts) else _spelt_out(table, is_log=bool(carries)):
        faces = read_faces(reading, _with_dates(table, spelt), table.lines, table.separator is None)
        return _with_offsets(reading, table, _with_fractions(reading, table, faces))
    numbers = _numbers(reading, table, is_log=bool(carries))
    if carries and (spelt := _seconds_of_day(reading, table, numbers)):
        faces = read_faces(reading, _with_dates(table, spelt), table.lines, is_typed=True)
        return _with_offsets(reading, table, _with_fractions(reading, table, faces))
    if carries and "time" not in table.units and not texts[0][-1].isalpha():
        return _as_days(reading, table, numbers, carries) or numbers
    return numbers


def spells_a_date(texts: Sequence[str]) -> bool:
    """Whether all are digits such as 20260317081500."""
    return bool(texts) and any(all(map(form.fullmatch, texts)) for form, _ in _DIGIT_STAMPS)


def _spelt_out(table: Table, is_log: bool) -> list[str] | None:
    """Digits that all spell a date and time, or a time of day, with their colons put in."""
    texts = table.column("time")
    if "time" in table.units:
        return None
    for pattern, spelling in _DIGIT_STAMPS:
        if all(map(pattern.fullmatch, texts)):
            matches = filter(None, map(pattern.fullmatch, texts))
            return [spelling.format(*match.groups()).rstrip(".") for match in matches]
    width = max(len(text.partition(".")[0]) for text in texts[:1000])
    # Without a date beside them, a few numbers may spell times by chance.
    is_likely = len(texts) >= 8 and all(len(text) == 6 and text > "01" for text in texts)
    if not is_log or width < 5 or not ("date" in table.columns or is_likely):
        return None
    spelt, width = [], 6 if width <= 6 else 9 if width != 8 or texts[0][0] != "0" else 8
    for text in texts:  # A spreadsheet drops the zeros in front.
        whole, point, places = text.replace(",", ".").partition(".")
        if not (match := _DIGIT_TIME.fullmatch(whole.zfill(width) + point + places)):
            return None
        spelt.append("{}:{}:{}.{}{}".format(*match.groups("")).rstrip("."))
    return spelt


def _seconds_of_day(reading: Reading, table: Table, numbers: Numbers) -> list[str] | None:
    """Numbers that begin again with a new date, as clock times."""
    if "date" not in table.columns or not reading.seconds or max(numbers.times) < numbers.scale:
        return None
    rows = pairwise(zip(table.column("date"), numbers.times, strict=True))
    is_rising = numbers.times[:2] == sorted(numbers.times[:2])
    if not any(
        one != other and (late < early) == is_rising for (one, early), (other, late) in rows
    ):
        return None
    top, bottom = (SECOND * reading.seconds / numbers.scale).as_integer_ratio()
    times = [time * top // bottom for time in numbers.times]
    if min(times) < 0 or max(times) >= DAY:
        return None
    return [
        f"{t // HOUR}:{t // MINUTE % 60:02}:{t // SECOND % 60:02}.{t % SECOND:09}" for t in times
    ]


def _with_dates(table: Table, texts: list[str]) -> list[str]:
    if "date" not in table.columns or clock.DATE.match(texts[0]):
        return texts
    days = {
        day: _DIGIT_DATE.sub(r"\1-\2-\3", re.sub(r"[T ]00:00(:00)?$", "", day))
        for day in set(table.column("date"))
    }
    dated = zip(table.column("date"), texts, strict=True)
    return [f"{days[day]} {text}".strip() for day, text in dated]


def _fraction_column(reading: Reading, table: Table) -> tuple[list[int], int] | None:
    """The rest of each second in nanoseconds, and the size of its last digit."""
    for field, size in FRACTIONS.items():
        if not any(texts := table.column(field)):
            continue
        rests = {text: _number(table, text.removeprefix(".") or "0") for text in set(texts)}
        numbers = {text: rest for text, rest in rests.items() if rest is not None}
        if numbers and all(0 <= rest * size < SECOND for rest in numbers.values()):
            for text, line in zip(texts, table.lines, strict=True):
                if text not in numbers:
                    raise reading.refusal(f"{quoted(text)} is not a number of {field}", line)
            nanoseconds = {text: int(rest * size) for text, rest in numbers.items()}
            return list(map(nanoseconds.__getitem__, texts)), size
        message = f"the column {quoted(table.headings[field])} holds no {field}, and is not used"
        reading.note("unused-column", message, table.lines[0])
    return None


def _with_fractions(reading: Reading, table: Table, faces: Faces) -> Faces:
    if faces.tick < SECOND or not (column := _fraction_column(reading, table)):
        return faces
    return faces._replace(times=list(map(add, faces.times, column[0])), tick=column[1])


def _with_offsets(reading: Reading, table: Table, faces: Faces) -> Faces:
    texts = table.column("utc_offset")
    if faces.offsets or not any(texts):
        return faces
    firsts = dict(zip(reversed(texts), reversed(table.lines), strict=True))
    offsets: dict[str, int] | None
    # With so bare a name, it may be a tool's offset, or a zone of the fence.
    is_vague = heading(table.headings["utc_offset"]) in (("offset", None), ("zone", None))
    is_vague = is_vague and "utc_offset" not in table.layout.chosen
    if is_vague and not all(re.fullmatch(r"[-+]\d\d:?\d\d", text) for text in firsts):
        return faces
    if all(re.fullmatch(r"[-+]?([1-9]\d{0,4}|0)(\.\d{1,2})?", text) for text in firsts):
        offsets = _counted_offsets({text: Fraction(text) for text in firsts})
    else:
        offsets = clock.zone_offsets(reading, {**firsts}, faces.is_dated)
    return faces._replace(offsets=list(map(offsets.__getitem__, texts))) if offsets else faces


def _counted_offsets(values: dict[str, Fraction]) -> dict[str, int] | None:
    """Hours, minutes or seconds, whichever make them real offsets; or `+0200` as a sheet has it."""
    for size in (HOUR, MINUTE, SECOND, HOUR // 100):
        offsets = {text: int(value * size) for text, value in values.items()}
        is_real = (abs(each) <= 14 * HOUR and each % (HOUR // 4) == 0 for each in offsets.values())
        if all(is_real) and max(offsets.values()) - min(offsets.values()) <= HOUR:
            return offsets
    return None


def _numbers(reading: Reading, table: Table, is_log: bool) -> Numbers:
    texts, unit = table.column("time"), table.units.get("time")
    is_unix = False
    if is_log and (found := _number(table, texts[0])):
        # A counter of milliseconds has the size of Unix seconds, so a header's unit holds.
        for name in [unit] if unit else ("s", "ms", "us", "ns"):
            if int(found * UNITS.get(name, 0)) in _YEARS_OF_UNIX_TIME:
                unit, is_unix = name, True
    ratios = reading.numbers("time", texts, table.lines, table, unit)
    reading.check()
    times, scale = on_one_scale([ratio for ratio in ratios if ratio])
    size = UNITS[unit] / reading.seconds if unit and reading.seconds else Fraction(1)
    if not (is_unix and unit and reading.seconds):
        return Numbers(times, scale, scale * size)
    tick = UNITS[unit] / 10 ** _most_places(texts)
    if tick == 1 and (column := _fraction_column(reading, table)):
        finer = int(SECOND * reading.seconds)
        times = [time * finer + rest * scale for time, rest in zip(times, column[0], strict=True)]
        scale, tick = scale * finer, Fraction(column[1], SECOND)
    return Numbers(times, scale, scale * size, min(tick, Fraction(1)))


def _number(table: Table, text: str) -> Fraction | None:
    try:
        return table.number(text)
    except ValueError:
        return None


def _most_places(texts: Sequence[str]) -> int:
    return max(
        (len(match[1]) for match in map(_PLACES.fullmatch, texts[:1000]) if match), default=0
    )


def _as_days(
    reading: Reading, table: Table, numbers: Numbers, carries: Callable[[list[int]], list[int]]
) -> Faces | None:
    """A spreadsheet's times without their format, which no robot could keep as they stand."""
    times, scale, cell = numbers.times, numbers.scale, reading.cell
    is_dated = times[0] // scale in _YEARS_OF_SHEET_DAYS
    if not (is_dated or 0 <= min(times) <= max(times) < scale):
        return None
    quickest = min((cost for row in cell.carry for cost in row if cost is not None), default=0)
    taken = Fraction(median_low([time for time in carries(times) if time] or [0]), scale)
    if not 0 < 10 * taken < min(quickest, 1) and not (0 < 4 * taken < quickest and not is_dated):
        return None
    if is_dated or not reading.seconds or 2 * taken * 86400 < quickest * reading.seconds:
        message = "these times look like a spreadsheet's day numbers; format them as date and time"
        raise reading.refusal(message, table.lines[0])
    # The roundest times that the printed digits can stand for.
    blur = DAY // 10 ** min(_most_places(table.column("time")), 9)
    moments = [time * DAY // scale for time in times]
    for tick in (SECOND // 10**digits for digits in range(4)):
        rounded = [(moment + tick // 2) // tick * tick for moment in moments]
        if all(abs(a - b) <= blur for a, b in zip(moments, rounded, strict=True)):
            break
    reading.note("day-fractions", "the times are read as fractions of a day", table.lines[0])
    return Faces(rounded, False, None, tick)
