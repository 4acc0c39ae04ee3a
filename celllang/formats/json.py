"""The JSON form. `schedule.schema.json` describes it."""

import json
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, islice, repeat
from typing import Any

from celllang.formats.fields import TOO_MANY, may_mean, read_moves
from celllang.formats.layouts import moves_layout
from celllang.formats.reading import Reading
from celllang.model.limits import MAX_MOVES, MAX_NESTING
from celllang.model.numbers import json_number
from celllang.model.ratios import exact
from celllang.model.schedule import FIELDS, FORMAT, FieldValue, Schedule
from celllang.text.decoding import plain
from celllang.text.headers import Layout
from celllang.text.names import quoted

_TOP = Layout({"format": (), "cycle_time": (), "moves": (), "schedule": ()}, required=())
_BATCH = "empty_to_empty"
_OPENING = re.compile(r"\s*+(?://.*\s*)*+(?:\{(?!\s*(?:[ALU]_?\d|\d))|\[\s*[\[{\]])")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"{}[]:\n'))

Lines = Mapping[int, int]
"""The line on which each object opens, by its `id`."""


def is_json(text: str) -> bool:
    return bool(_OPENING.match(text))


def read(reading: Reading, text: str) -> Schedule:
    if max(text.count("{") - 1, text.count("[") - 1, text.count(",") // 10) > MAX_MOVES:
        raise reading.refusal(TOO_MANY)
    # Curly quotes may be a word processor's work, or part of a name. So they are a second try.
    for spelt in (str,) if text.isascii() else (str, plain):
        try:
            return from_data(reading, *_load(reading, spelt(text)))
        except json.JSONDecodeError as error:
            fault = error
    cause = fault.msg.removesuffix(" at").removesuffix(" starting")
    before, after = fault.doc[: fault.pos].rstrip(), fault.doc[fault.pos :]
    if before.endswith(",") and after.startswith(("]", "}")):
        cause = "no comma may follow the last item"
    elif after.startswith(("//", "/*", "#")):
        cause = "comments are not allowed"
    message = f"this is not valid JSON: {cause[0].lower()}{cause[1:]}"
    raise reading.refusal(message, fault.lineno, fault.colno)


def from_data(reading: Reading, data: object, lines: Lines | None = None) -> Schedule:
    """A schedule, a bare list of its moves, or the whole output of `solve --json`."""
    lines = lines or {}
    top = _top(reading, data, lines)
    if "moves" not in top and "schedule" in top:
        if top["schedule"] is None:
            raise reading.refusal('this result holds no schedule: its "schedule" is null')
        data = top["schedule"]
        top = _top(reading, data, lines)
    line, moves = lines.get(id(data)), top.get("moves")
    if (form := _text(reading, "format", top.get("format"), line)).lower() not in ("", FORMAT):
        raise reading.refusal(f'unknown format {quoted(form)}; this version reads "{FORMAT}"', line)
    if not isinstance(moves, list | tuple):
        raise reading.refusal('a schedule needs "moves", a list', line)
    claim = _text(reading, "cycle_time", top.get("cycle_time"), line)
    [cycle_time] = exact(reading.numbers("cycle_time", [claim], [line]))
    rows = list(map(lines.get, map(id, moves)))
    values = _columns(reading, moves, rows, line)
    operations = list(map(_operations, repeat(reading), values.pop("operations", ()), rows))
    columns = dict.fromkeys(FIELDS, [""] * len(moves))
    columns |= {field: _texts(reading, field, column, rows) for field, column in values.items()}
    schedule = read_moves(reading, rows, columns, operations, cycle_time)
    is_batch = cycle_time is None and isinstance(data, Mapping) and data.get(_BATCH) is True
    return schedule.model_copy(update={"is_batch": is_batch})


def schedule_json(schedule: Schedule) -> dict[str, Any]:
    """The schedule as plain JSON data."""
    claim = {} if schedule.cycle_time is None else {"cycle_time": _value(schedule.cycle_time)}
    claim |= {_BATCH: True} if schedule.is_batch else {}
    moves = [
        {name: _value(value) for name, value in move.file_fields().items()}
        for move in schedule.moves
    ]
    return {"format": FORMAT, **claim, "moves": moves}


def write(schedule: Schedule) -> str:
    """One move a line."""
    data = schedule_json(schedule)
    encode = json.JSONEncoder(ensure_ascii=False).encode
    moves = ",\n".join(f"  {encode(move)}" for move in data.pop("moves"))
    return f'{encode(data)[:-1]}, "moves": [\n{moves}\n]}}\n'


def _value(value: FieldValue) -> object:
    if not isinstance(value, Fraction):
        return list(value) if isinstance(value, tuple) else value
    number = json_number(value)
    is_precise = abs(number) < 10**6 or abs(Fraction(repr(number)) - value) <= 1e-9
    return number if is_precise else str(value)


def _load(reading: Reading, text: str) -> tuple[object, Lines]:
    """Numbers stay text, so that none is rounded and a huge one costs nothing."""
    skeleton = _skeleton(text)
    lines, objects = _object_lines(reading, skeleton), []

    def keep(made: dict[str, Any]) -> dict[str, Any]:
        objects.append(made)
        return made

    data = json.loads(text, object_hook=keep, parse_int=str, parse_float=str, parse_constant=str)
    if sum(map(len, objects)) < skeleton.count(b":"):
        _refuse_repeated_keys(reading, text, lines)
    return data, dict(zip(map(id, objects), lines, strict=True))


def _skeleton(text: str) -> bytes:
    """The brackets, colons and line ends outside strings, up to a string that never closes."""
    data = text.encode(errors="replace")
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    data = data.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    return re.sub(rb'"[^"]*+"?', b"", data)


def _object_lines(reading: Reading, skeleton: bytes) -> list[int]:
    """The line on which each object opens, in the order in which they close."""
    gaps = skeleton.replace(b"[", b"{").split(b"{")
    openings = islice(accumulate(map(bytes.count, gaps, repeat(b"\n")), initial=1), 1, None)
    lines: list[int] = []
    nest: list[int] = []
    # An object with nothing nested, as a move is, takes one step.
    for bracket in skeleton.translate(None, b":\n").decode().replace("{}", "."):
        if bracket == "." and len(nest) < MAX_NESTING:
            lines.append(next(openings))
        elif bracket in "{[.":
            nest.append(next(openings))
            if len(nest) > MAX_NESTING:
                message = f"nesting is over the limit of {MAX_NESTING} levels"
                raise reading.refusal(message, nest[-1])
        elif not nest:
            break  # the parser will say what is wrong
        elif bracket == "}":
            lines.append(nest.pop())
        else:
            nest.pop()
    return lines


def _refuse_repeated_keys(reading: Reading, text: str, lines: list[int]) -> None:
    closing = iter(lines)

    def check(pairs: list[tuple[str, Any]]) -> None:
        line, last = next(closing), {key: at for at, (key, _) in enumerate(pairs)}
        if len(last) < len(pairs):
            twice = next(key for at, (key, _) in enumerate(pairs) if last[key] != at)
            reading.fail(f"{quoted(twice)} is given twice", line)

    json.loads(text, object_pairs_hook=check, parse_int=str, parse_float=str)


def _top(reading: Reading, data: object, lines: Lines) -> dict[str, Any]:
    if isinstance(data, list | tuple):
        return {"moves": data}
    if not isinstance(data, Mapping):
        raise reading.refusal('a schedule is an object with "moves"')
    keys = _keys(reading, _TOP, list(data), lines.get(id(data)))
    return {field: data[key] for field, key in keys.items()}


def _columns(
    reading: Reading, moves: Sequence[Any], rows: list[int | None], line: int | None
) -> dict[str, list[Any]]:
    """The values of each field that some move has, under whatever key each move has it."""
    if set(map(type, moves)) != {dict}:
        for number, move in enumerate(moves, 1):
            if not isinstance(move, Mapping):
                message = f'move {number} is not an object with "part", "from" and "to"'
                raise reading.refusal(message, line)
        moves = list(map(dict, moves))
    layout = moves_layout(reading)
    if len(set().union(*moves)) == min(map(len, moves), default=-1):
        firsts = {tuple(moves[0]): rows[0]}
    else:
        firsts = dict(zip(map(tuple, reversed(moves)), reversed(rows), strict=True))
    spellings = {spelt: _keys(reading, layout, spelt, row) for spelt, row in firsts.items()}
    columns: dict[str, list[Any]] = {}
    for field in (field for field in layout.columns if field != "cycle_time"):
        keys = {found[field] for found in spellings.values() if field in found}
        if len(keys) == 1:
            columns[field] = list(map(dict.get, moves, repeat(*keys)))
        elif keys:
            columns[field] = [move.get(spellings[tuple(move)].get(field)) for move in moves]
    return columns


def _keys(
    reading: Reading, layout: Layout, keys: Sequence[str], line: int | None
) -> dict[str, str]:
    """The key of each field. Other keys are ignored, unless one misspells a missing field."""
    places = layout.match([str(key) for key in keys])
    for field in (field for field, at in places.items() if len(at) > 1):
        reading.fail(f'"{field}" is given twice', line)
    found = {field: keys[at[0]] for field, at in places.items()}
    for key in (str(key) for key in keys if key not in found.values()):
        for field in (field for field in layout.columns if field not in found):
            if may_mean(key, field):
                reading.fail(f'unknown field {quoted(key)}; did you mean "{field}"?', line)
    return found


def _texts(reading: Reading, field: str, values: list[Any], rows: list[int | None]) -> list[str]:
    try:
        return list(map(str.strip, values))
    except TypeError:
        return list(map(_text, repeat(reading), repeat(field), values, rows))


def _text(reading: Reading, field: str, value: object, line: int | None) -> str:
    if isinstance(value, str):
        return value.strip()
    if value is None:
        return ""
    if isinstance(value, bool | list | tuple | Mapping):
        raise reading.refusal(f'"{field}" must be one name or number', line)
    try:
        return str(value).strip()
    except ValueError:  # Python will not print an integer of thousands of digits
        raise reading.refusal(f'"{field}" is far too large', line) from None


def _operations(reading: Reading, value: object, line: int | None) -> str | list[str] | None:
    if isinstance(value, list | tuple):
        return [_text(reading, "operations", name, line) for name in value]
    return _text(reading, "operations", value, line) or None
