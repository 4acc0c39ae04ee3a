"""The fields of a move, which JSON and CSV share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, compress
from typing import Any

from celllang.formats.clock import is_clock
from celllang.formats.layouts import MOVES
from celllang.formats.reading import Reading
from celllang.formats.stamps import spells_a_date
from celllang.formats.times import Times, read_times
from celllang.model.limits import MAX_MOVES
from celllang.model.ratios import exact
from celllang.model.schedule import Move, Schedule, moves_from_columns
from celllang.text.headers import heading, misspells
from celllang.text.names import quoted
from celllang.text.tables import Table

TOO_MANY = f"the schedule is over the limit of {MAX_MOVES:,} moves"


def read_moves(
    reading: Reading,
    lines: Sequence[int | None],
    columns: Mapping[str, Sequence[str]],
    operations: Sequence[str | Sequence[str] | None],
    cycle_time: Fraction | None,
    table: Table | None = None,
) -> Schedule:
    """From a column of text for each field, in which a blank is a field left out."""
    for field in ("from", "to") if reading.only_part else ("part", "from", "to"):
        if "" in columns[field]:
            reading.fail(f'this move has no "{field}"', lines[columns[field].index("")])
    starts, ends = columns["start"], columns["end"]
    if "" in starts and (any(starts) or any(ends)):
        message = 'this move has no "start"; give every move one, or give no times at all'
        reading.fail(message, lines[starts.index("")])
    values: dict[str, Any] = identities(reading, columns, lines, columns["from"], bool(table))
    values["source"] = reading.names(reading.station, columns["from"], lines)
    values["target"] = reading.names(reading.station, columns["to"], lines)
    values["line"] = lines
    times = None
    if is_clock(starts) or (spells_a_date(starts) and not (table and "start" in table.units)):
        times, values["start"], values["end"] = _clock_times(reading, starts, ends, lines, table)
    for field in ("start", "end", "work"):
        if field not in values and any(columns[field]):
            values[field] = exact(reading.numbers(field, columns[field], lines, table))
    if operations.count(None) < len(operations):
        values["operations"] = [
            None if names is None else reading.operations(part or "", names, line)
            for part, names, line in zip(values["part"], operations, lines, strict=True)
        ]
    reading.check()
    return schedule_of(reading, moves_from_columns(values), times, cycle_time=cycle_time)


def identities(
    reading: Reading,
    columns: Mapping[str, Sequence[str]],
    lines: Sequence[int | None],
    picked_at: Sequence[str],
    may_be_serials: bool,
) -> dict[str, list[Any]]:
    """The `part` of each row, and its `robot`, `serial` and `lap` where the file has them."""
    cell, texts = reading.cell, columns["part"]
    found: dict[str, list[Any]] = {}
    serials = columns.get("serial", ())
    if may_be_serials and reading.are_serials(texts):
        first = quoted(next(filter(None, texts)))
        message = f"{first} and the like are read as serial numbers of {reading.only_part}"
        reading.note("serial-numbers", message, lines[0])
        found["part"] = [reading.only_part] * len(texts)
        entries = {at for at in set(picked_at) if reading.find_station(at) == cell.stations[0].name}
        entering = list(compress(texts, map(entries.__contains__, picked_at)))
        if (
            cell.uses_serials
            and entering
            and not any(serials)
            and len(set(entering)) == len(entering)
        ):
            serials = texts  # but not the number of a lot, which many parts share
    else:
        found["part"] = reading.names(reading.part, texts, lines, reading.only_part)
    if any(serials):
        found["serial"] = [serial or None for serial in serials]
    if any(columns.get("robot", ())):
        found["robot"] = reading.names(reading.robot, columns["robot"], lines, None)
    if any(columns.get("lap", ())):
        found["lap"] = reading.laps(columns["lap"], lines)
    return found


def schedule_of(
    reading: Reading, moves: tuple[Move, ...], times: Times | None = None, **more: Any
) -> Schedule:
    """Unchecked, since a reader has checked all that it makes."""
    if times:
        more |= {"tick": times.tick, "clock": times.clock}
    return Schedule.model_construct(moves=moves, file=reading.file, **more)


def may_mean(name: str, field: str) -> bool:
    """Whether an unknown key or heading is too like a missing field to be ignored."""
    key = heading(name).key
    return misspells(key, heading(field).key) or (field == "start" and field in key)


def robot_order(schedule: Schedule) -> list[Move]:
    return sorted(schedule.moves, key=lambda move: move.start or 0)


def _clock_times(
    reading: Reading,
    starts: Sequence[str],
    ends: Sequence[str],
    lines: Sequence[int | None],
    table: Table | None,
) -> tuple[Times, list[Fraction | None], list[Fraction | None]]:
    texts = list(chain.from_iterable(zip(starts, ends, strict=True)))
    doubled: list[Any] = [line for line in lines for _ in range(2)]
    blank = table or Table(MOVES, reading.file, ",", [], {}, {}, {}, {})
    rows = replace(blank, lines=doubled, columns={"time": texts}, units={})
    times = read_times(reading, rows.where(list(map(bool, texts))), None)
    ticks = iter(times.ticks)
    both = exact((next(ticks), times.scale) if text else None for text in texts)
    return times, both[::2], both[1::2]
