"""Where a log's clock falls back: midnight, the end of summer time, a counter that wraps.

Sorting such a log would fold it over itself, so each fall is undone or refused.
"""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from itertools import accumulate, groupby, islice, pairwise
from operator import add, le, sub
from zoneinfo import ZoneInfo

from celllang.formats.clock import DAY, HOUR, MINUTE, SECOND, ZONE_OPTION
from celllang.formats.reading import Reading
from celllang.formats.stamps import Numbers

_COUNTER_BITS = (15, 16, 24, 31, 32)
_QUARTER = HOUR // 4  # Zones change their offset only at such times.


def is_rising(times: Sequence[int]) -> bool:
    return all(map(le, times, islice(times, 1, None)))


def is_newest_first(times: Sequence[int]) -> bool:
    if is_rising(times):
        return False
    steps = list(map(sub, times[1:], times))
    return sum(step < 0 for step in steps) > 2 * sum(step > 0 for step in steps)


def face_of(time: int) -> datetime:
    return datetime(1970, 1, 1) + timedelta(microseconds=time // 1000)


class Falls:
    """`groups` are the columns by which the rows may have been sorted, in place of by time."""

    def __init__(
        self, reading: Reading, lines: Sequence[int | None], groups: Sequence[Sequence[object]]
    ) -> None:
        self.reading, self.lines, self.groups = reading, lines, groups

    def _wraps(
        self, times: list[int], is_usual: Callable[[int, int], bool] | None = None
    ) -> list[int]:
        """The rows that follow a great fall, or a usual one, in a log otherwise in order."""
        if is_rising(times):
            return []
        span = max(times) - min(times)
        slack = min(span // 20, 5 * MINUTE) if is_usual else span // 20
        falls = [
            at
            for at, fall in enumerate(map(sub, times, times[1:]), 1)
            if fall > slack and not _is_stray(times, at)
        ]
        wraps = [
            at
            for at in falls
            if 2 * (times[at - 1] - times[at]) > span
            or (is_usual and is_usual(times[at - 1], times[at]))
        ]
        size = len(times)
        if len(falls) - len(wraps) > size // 100 or len(wraps) > max(1, size // 8):
            return []  # shuffled
        return [] if wraps and self._is_grouped(times, wraps) else wraps

    def _is_grouped(self, times: list[int], wraps: list[int]) -> bool:
        """As when each robot's rows, over the same hours, come after the last one's."""
        pieces = [slice(*ends) for ends in pairwise((0, *wraps, len(times)))]
        if all(max(times[later]) < times[earlier.start] for earlier, later in pairwise(pieces)):
            return False
        return any(
            1 < len(set(column)) == sum(len(set(column[piece])) for piece in pieces)
            for column in self.groups
        )

    def unwound(self, numbers: Numbers) -> list[int]:
        """Numbers that begin again at midnight, or at a counter's limit."""
        times, reading = numbers.times, self.reading
        if not (wraps := self._wraps(times)):
            return times
        limits = {f"a counter of {bits} bits": 2**bits * numbers.written for bits in _COUNTER_BITS}
        day = Fraction(86400 * numbers.scale) / (reading.seconds or 1)
        longest = max(map(sub, times[1:], times))
        for cause, limit in ({"midnight": day} | limits).items():
            steps = (times[at] + limit - times[at - 1] for at in wraps)
            if max(times) < limit and all(0 <= step <= 2 * longest for step in steps):
                message = f"the time begins again here, which is read as the wrap at {cause}"
                reading.note("clock-wraps", message.replace("at a", "of a"), self.lines[wraps[0]])
                jumps = [0] * len(times)
                for at in wraps:
                    jumps[at] = round(limit)
                return list(map(add, times, accumulate(jumps)))
        message = (
            "the time falls back here, as when a counter wraps or is reset; give dates and times, "
            "or sort the rows if they are only out of order"
        )
        raise reading.refusal(message, self.lines[wraps[0]])

    def over_midnight(self, times: list[int], is_log: bool) -> list[int]:
        """A clock with no date that falls by more than twelve hours has passed midnight."""
        if max(times) > DAY or (is_rising(times) and times[-1] - times[0] < DAY - HOUR):
            return times  # a stopwatch, and no time of day; or all in one day
        steps = list(map(sub, times[1:], times))
        falls = sum(step % DAY > DAY // 2 for step in steps)
        forward = -1 if 2 * falls > len(steps) > 2 else 1  # some logs put the newest first
        moments = [times[0]]
        for step, line in zip(steps, self.lines[1:], strict=True):
            if -DAY < forward * step < -DAY // 2:
                step += forward * DAY
            elif forward * step > DAY - HOUR:
                step -= forward * DAY  # a row from just before midnight, listed late
            elif forward * step < -HOUR // 2 and is_log:
                message = "the clock jumps back here; give dates or time zones, or sort the rows"
                raise self.reading.refusal(message, line)
            moments.append(moments[-1] + step)
        return moments

    def with_true_dates(self, faces: list[int]) -> list[int]:
        """A night shift may keep, after midnight, the date on which it began."""
        wraps = self._wraps(faces, _is_usual_fall)
        nights = [at for at in wraps if _is_midnight(faces[at - 1], faces[at])]
        if not nights:
            return faces
        message = "midnight passes here and the date stays, so what follows is read as the next day"
        self.reading.note("clock-wraps", message, self.lines[nights[0]])
        mended = list(faces)
        for first, end in pairwise((*nights, len(faces))):
            for at in range(first, end):
                if faces[at] // DAY != faces[first] // DAY:
                    break
                mended[at] += mended[first - 1] // DAY * DAY - faces[first - 1] // DAY * DAY + DAY
        return mended

    def offsets_in(self, zone: ZoneInfo, faces: list[int]) -> list[int]:
        """How far each stamp is ahead of UTC. In the hour that comes twice, its place says."""
        quarters = [face // _QUARTER for face in faces]
        both = {
            quarter: [_offset(zone, quarter * _QUARTER, fold) for fold in (0, 1)]
            for quarter in set(quarters)
        }
        offsets = [both[quarter][0] for quarter in quarters]
        odd = {quarter for quarter, (first, second) in both.items() if first != second}
        rows = [at for at, quarter in enumerate(quarters) if quarter in odd] if odd else []
        for _, group in groupby(rows, key=lambda at: faces[at] // (30 * DAY)):
            hour = list(group)
            first, second = both[quarters[hour[0]]]
            if first < second:
                message = f"{zone.key} has no such time, as its clocks skip this hour"
                raise self.reading.refusal(message, self.lines[hour[0]])
            falls = [b for a, b in pairwise(hour) if faces[a] - faces[b] > MINUTE]
            if len(falls) > 1:
                message = "this hour comes twice, so its rows must be in the order of events"
                raise self.reading.refusal(message, self.lines[falls[1]])
            begins_in_it = hour[0] == 0 and hour[-1] < len(faces) - 1
            for at in hour:
                if at >= falls[0] if falls else begins_in_it:
                    offsets[at] = second
        return offsets

    def refuse_others(self, moments: list[int], needs_zone: bool, is_log: bool) -> None:
        """A table of moves may be in any order, so only summer time is suspected there."""
        for at in self._wraps(moments, _is_usual_fall):
            if needs_zone and _is_in_one_hour(moments[at - 1], moments[at]):
                if is_log or moments[at] % DAY < 4 * HOUR:
                    message = (
                        "the clock falls back here, as when summer time ends; name the plant's "
                        f"zone as in {ZONE_OPTION}, or sort the rows if they are only out of order"
                    )
                    raise self.reading.refusal(message, self.lines[at])
            elif is_log:
                message = "the clock falls back here; if the rows are only out of order, sort them"
                raise self.reading.refusal(message, self.lines[at])

    def note_lost_hour(self, faces: list[int]) -> None:
        """The start of summer time would pass for a stop of an hour."""
        if max(map(sub, faces[1:], faces), default=0) < HOUR:
            return
        for at, (before, after) in enumerate(pairwise(faces), 1):
            if after // HOUR - before // HOUR == 2 and after - before < HOUR + 10 * MINUTE:
                when = face_of(after)
                if when.weekday() == 6 and when.month in (3, 9, 10) and when.hour <= 4:
                    message = f"if summer time begins here, name the zone as in {ZONE_OPTION}"
                    self.reading.note("summer-time", message, self.lines[at])


def _is_stray(times: list[int], at: int) -> bool:
    """Whether the fall before this row is only that of one row which is out of its place."""
    before, after = times[at - 1], times[at]
    is_late = times[at + 1] >= before if at + 1 < len(times) else after >= times[0]
    is_early = times[at - 2] <= after if at > 1 else before <= times[-1]
    return is_late or is_early


def _is_usual_fall(before: int, after: int) -> bool:
    return _is_midnight(before, after) or _is_in_one_hour(before, after)


def _is_midnight(before: int, after: int) -> bool:
    return before // DAY == after // DAY and before - after > DAY // 2


def _is_in_one_hour(before: int, after: int) -> bool:
    return before // HOUR == after // HOUR and before - after > 5 * MINUTE


def _offset(zone: ZoneInfo, face: int, fold: int) -> int:
    moment = face_of(face).replace(fold=fold)
    return int((moment.replace(tzinfo=UTC) - moment.replace(tzinfo=zone)).total_seconds()) * SECOND
