"""The `log` form: a controller's picks and places."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm
from operator import attrgetter
from typing import NamedTuple

from celllang.formats.actions import picks_and_places, skipped_rows
from celllang.formats.clock import DATE, clock_times, is_clock
from celllang.formats.fields import PART_NAMES, robot_order
from celllang.formats.following import follow
from celllang.formats.reading import Ratio, Reading
from celllang.model.cell import Cell
from celllang.model.errors import ScheduleError
from celllang.model.limits import MAX_MOVES
from celllang.model.numbers import TOLERANCE
from celllang.model.schedule import GripperFault, Move, Schedule
from celllang.text.grids import Value
from celllang.text.headers import Layout
from celllang.text.tables import Table

EVENTS = Layout(
    {
        "time": (
            *("timestamp", "date time", "event time", "time of day", "clock", "clock time"),
            *("elapsed", "elapsed time", "ts", "t", "when", "date"),
        ),
        "action": (
            *("event", "event type", "event name", "action type", "activity", "command"),
            *("operation", "op", "type"),
        ),
        "station": (
            *("station name", "station id", "machine", "location", "position", "where"),
            *("machine name", "machine id", "stn", "node", "tank", "resource", "equipment", "at"),
        ),
        "part": PART_NAMES,
        "date": ("day",),
    },
    required=("time", "action", "station"),
    most_rows=2 * MAX_MOVES,
)
_YEARS_OF_UNIX_TIME = range(1_200_000_000, 4_000_000_000)  # 2008 to 2096
_YEARS_OF_SHEET_DAYS = range(36_526, 73_051)  # 2000 to 2099


class _Event(NamedTuple):
    time: int  # in ticks
    is_pick: bool
    station: str
    part: str | None
    line: int


def read(reading: Reading, table: Table) -> Schedule:
    is_pick = picks_and_places(reading, table)
    is_event = [action in is_pick for action in table.column("action")]
    events, scale = _events(reading, table.where(is_event), is_pick)
    carry = _carry_ticks(reading.cell, scale)
    pairs, faults = _pair(events, carry, scale)
    moves = (
        Move(
            part,
            pick.station,
            place.station,
            Fraction(pick.time, scale),
            None if _is_on_time(pick, place, carry) else Fraction(place.time, scale),
            None,
            None,
            pick.line,
        )
        for part, (pick, place) in zip(_parts(reading, pairs), pairs, strict=True)
    )
    return Schedule(
        moves=tuple(moves),
        gripper_faults=tuple(faults),
        file=reading.file,
        warnings=skipped_rows(table.where([not kept for kept in is_event])),
    )


def rows(cell: Cell, schedule: Schedule) -> list[Sequence[Value]]:
    def refusal(cause: str, line: int | None = None) -> ScheduleError:
        return ScheduleError.saying(f"a log cannot hold {cause}", schedule.file, line)

    if not schedule.is_timed:
        raise refusal("a schedule with no times")
    events: list[tuple[Fraction, str, str, str]] = []
    for number, move in enumerate(robot_order(schedule), 1):
        start = move.start or Fraction(0)
        carry = cell.carry[cell.station_index[move.source]][cell.station_index[move.target]]
        end = start + carry if move.end is None and carry is not None else move.end
        if end is None:
            raise refusal(f"move {number}: its carry is forbidden, so it has no end", move.line)
        if end < start or (events and events[-1][0] - start > TOLERANCE):
            raise refusal(f"move {number}: its events would be out of order", move.line)
        start = max(start, events[-1][0]) if events else start
        events += (start, "pick", move.source, move.part), (end, "place", move.target, move.part)
    return [["time", "action", "station", "part"], *events]


def _events(reading: Reading, table: Table, is_pick: dict[str, bool]) -> tuple[list[_Event], int]:
    """The picks and places in order of time, and the ticks in the cell's unit."""
    lines = table.lines
    for field in ("time", "station"):
        if "" in table.column(field):
            reading.fail(f'this event has no "{field}"', lines[table.column(field).index("")])
    stations = reading.names(reading.station, table.column("station"), lines)
    parts = reading.names(reading.part, table.column("part"), lines)
    named = [part or reading.only_part for part in parts]
    ratios = [time for time in _times(reading, table) if time]
    reading.check()
    scale = lcm(*{bottom for _, bottom in ratios})
    times = [top * (scale // bottom) for top, bottom in ratios]
    picks = map(is_pick.__getitem__, table.column("action"))
    events = list(map(_Event._make, zip(times, picks, stations, named, lines, strict=True)))
    if times and times[0] > times[-1] and times == sorted(times, reverse=True):
        events.reverse()  # newest first, which turns ties round too
    return sorted(events, key=attrgetter("time")), scale


def _times(reading: Reading, table: Table) -> list[Ratio | None]:
    texts = table.column("time")
    if is_clock(texts):
        if "date" in table.columns and not DATE.match(texts[0]):
            dated = zip(table.column("date"), texts, strict=True)
            texts = [
                text and f"{day.removesuffix('T00:00:00')} {text}".strip() for day, text in dated
            ]
        return clock_times(reading, texts, table.lines, in_order=True)
    times = reading.numbers("time", texts, table.lines, table)
    if "time" in table.units or not times or not times[0] or texts[0][-1].isalpha():
        return times
    first = times[0][0] // times[0][1]
    if first // 1000 in _YEARS_OF_UNIX_TIME or first in _YEARS_OF_UNIX_TIME:
        table.units["time"] = "s" if first in _YEARS_OF_UNIX_TIME else "ms"
        return reading.numbers("time", texts, table.lines, table)
    if first in _YEARS_OF_SHEET_DAYS and _are_days(reading.cell, times[:100]):
        message = "these times look like a spreadsheet's day numbers; format them as date and time"
        reading.fail(message, table.lines[0])
    return times


def _are_days(cell: Cell, times: list[Ratio | None]) -> bool:
    """Whether events follow each other far sooner than the robot could make them."""
    gaps = sorted(abs(b - a) for a, b in pairwise(Fraction(*time) for time in times if time))
    quickest = min((cost for row in cell.carry for cost in row if cost is not None), default=0)
    return bool(gaps) and 0 < 10 * gaps[len(gaps) // 2] < min(quickest, 1)


def _carry_ticks(cell: Cell, scale: int) -> dict[tuple[str, str], int | Fraction]:
    return {
        (source.name, target.name): int(ticks) if (ticks := cost * scale) % 1 == 0 else ticks
        for source, row in zip(cell.stations, cell.carry, strict=True)
        for target, cost in zip(cell.stations, row, strict=True)
        if cost is not None
    }


def _is_on_time(pick: _Event, place: _Event, carry: dict[tuple[str, str], int | Fraction]) -> bool:
    return place.time - pick.time == carry.get((pick.station, place.station))


def _pair(
    events: list[_Event], carry: dict[tuple[str, str], int | Fraction], scale: int
) -> tuple[list[tuple[_Event, _Event]], list[GripperFault]]:
    """Each pick with its place. Of several that could pair up, the two that agree best do."""

    def fault(event: _Event, held: _Event | None = None, at_edge: bool = False) -> GripperFault:
        return GripperFault(
            is_pick=event.is_pick,
            part=event.part,
            station=event.station,
            time=Fraction(event.time, scale),
            line=event.line,
            held=held.part if held else None,
            held_from=held.station if held else None,
            at_edge=at_edge,
        )

    def fit(pair: tuple[_Event, _Event]) -> tuple[bool, bool]:
        return _agree(*pair), _is_on_time(*pair, carry)

    pairs, faults = [], []
    for picks, places in _rounds(events):
        if len(picks) == len(places) == 1 and _agree(picks[0], places[0]):
            pairs.append((picks[0], places[0]))
            continue
        faults += [fault(pick, held) for held, pick in pairwise(picks)]
        if not places:
            faults += [fault(picks[0], at_edge=True)] if len(picks) == 1 else []
        elif not picks:
            faults += [fault(place, at_edge=place is places[0]) for place in places]
        else:
            pick = max(picks, key=lambda pick: fit((pick, places[0])))
            pick, place = max(((pick, place) for place in places), key=fit)
            pairs.append((pick, place))
            faults += [fault(other) for other in places if other is not place]
            faults += [] if _agree(pick, place) else [fault(place, pick)]
    return pairs, sorted(faults, key=attrgetter("time"))


def _agree(pick: _Event, place: _Event) -> bool:
    return pick.part == place.part or pick.part is None or place.part is None


def _rounds(events: list[_Event]) -> Iterator[tuple[list[_Event], list[_Event]]]:
    """Each run of picks, with the run of places after it."""
    picks: list[_Event] = []
    places: list[_Event] = []
    for event in events:
        if event.is_pick:
            if places:
                yield picks, places
                picks, places = [], []
            picks.append(event)
        elif len(picks) > 1 and not places and picks[-1].time == event.time > picks[-2].time:
            # A place and the next pick at one instant may be listed either way round.
            yield picks[:-1], [event]
            picks = picks[-1:]
        else:
            places.append(event)
    if picks or places:
        yield picks, places


def _parts(reading: Reading, pairs: Sequence[tuple[_Event, _Event]]) -> list[str]:
    parts = [pick.part or place.part for pick, place in pairs]
    if None in parts:
        trips = [(pick.station, place.station) for pick, place in pairs]
        parts = follow(reading.cell, trips, parts)
    if None in parts:
        raise reading.refusal('this pick has no "part"', pairs[parts.index(None)][0].line)
    return [part for part in parts if part]
