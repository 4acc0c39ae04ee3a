"""The JSON form. `schedule.schema.json` describes it."""

import json
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from celllang.formats.fields import TOO_MANY, exact, may_mean, move_fields, moves_layout, read_moves
from celllang.formats.reading import Reading
from celllang.model.limits import MAX_MOVES, MAX_NESTING
from celllang.model.numbers import json_number
from celllang.model.schedule import FORMAT, Schedule
from celllang.text.decoding import plain
from celllang.text.headers import Layout
from celllang.text.names import quoted

_TOP = Layout({"format": (), "cycle_time": (), "moves": (), "schedule": ()}, required=())
_OPENING = re.compile(r"\s*+(?://.*\s*)*+(?:\{(?!\s*(?:[ALU]_?\d|\d))|\[\s*[\[{\]])")
_NO_BRACKETS = r'(?:[^][{}"]++|"(?:[^"\\]++|\\.)*+")*+'
# To the next bracket outside a string. An object with nothing nested is taken in one step.
_TO_BRACKET = re.compile(rf"{_NO_BRACKETS}(?:([{{[]){_NO_BRACKETS})?(\}}|]|\"|)", re.DOTALL)


class _Object(dict[str, Any]):
    __slots__ = ("line",)
    line: int


def is_json(text: str) -> bool:
    return bool(_OPENING.match(text))


def read(reading: Reading, text: str) -> Schedule:
    if max(text.count("{") - 1, text.count("[") - 1, text.count(",") // 10) > MAX_MOVES:
        raise reading.refusal(TOO_MANY)
    # Curly quotes may be a word processor's work, or part of a name. So they are a second try.
    for attempt in dict.fromkeys((text, plain(text))):
        try:
            return from_data(reading, _load(reading, attempt))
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


def from_data(reading: Reading, data: object) -> Schedule:
    """A schedule, a bare list of its moves, or the whole output of `solve --json`."""
    top = _top(reading, data)
    if "moves" not in top and "schedule" in top:
        if top["schedule"] is None:
            raise reading.refusal('this result holds no schedule: its "schedule" is null')
        data = top["schedule"]
        top = _top(reading, data)
    line, moves = getattr(data, "line", None), top.get("moves")
    if (form := _text(reading, "format", top.get("format"), line)).lower() not in ("", FORMAT):
        raise reading.refusal(f'unknown format {quoted(form)}; this version reads "{FORMAT}"', line)
    if not isinstance(moves, list | tuple):
        raise reading.refusal('a schedule needs "moves", a list', line)
    claim = _text(reading, "cycle_time", top.get("cycle_time"), line)
    [cycle_time] = exact(reading.numbers("cycle_time", [claim], [line]))
    lines = [getattr(move, "line", None) for move in moves]
    values = _columns(reading, moves, line)
    operations = [
        _operations(reading, value, line)
        for value, line in zip(values.pop("operations"), lines, strict=True)
    ]
    columns = {
        field: [
            _text(reading, field, value, line) for value, line in zip(column, lines, strict=True)
        ]
        for field, column in values.items()
    }
    moves = read_moves(reading, lines, columns, operations)
    return Schedule(moves=moves, cycle_time=cycle_time, file=reading.file)


def schedule_json(schedule: Schedule) -> dict[str, Any]:
    """The schedule as plain JSON data."""
    claim = {} if schedule.cycle_time is None else {"cycle_time": _value(schedule.cycle_time)}
    moves = [
        {name: _value(value) for name, value in move_fields(move).items()}
        for move in schedule.moves
    ]
    return {"format": FORMAT, **claim, "moves": moves}


def write(schedule: Schedule) -> str:
    """One move a line."""
    data = schedule_json(schedule)
    encode = json.JSONEncoder(ensure_ascii=False).encode
    moves = ",\n".join(f"  {encode(move)}" for move in data.pop("moves"))
    return f'{encode(data)[:-1]}, "moves": [\n{moves}\n]}}\n'


def _value(value: str | int | Fraction | tuple[str, ...]) -> object:
    if not isinstance(value, Fraction):
        return list(value) if isinstance(value, tuple) else value
    number = json_number(value)
    is_precise = abs(number) < 10**6 or abs(Fraction(repr(number)) - value) <= 1e-9
    return number if is_precise else str(value)


def _load(reading: Reading, text: str) -> object:
    """Numbers stay text, so that none is rounded and a huge one costs nothing."""
    lines = iter(_object_lines(reading, text))

    def make(pairs: list[tuple[str, Any]]) -> _Object:
        made = _Object(pairs)
        made.line = next(lines)
        if len(made) < len(pairs):
            last = {key: at for at, (key, _) in enumerate(pairs)}
            twice = next(key for at, (key, _) in enumerate(pairs) if last[key] != at)
            reading.fail(f"{quoted(twice)} is given twice", made.line)
        return made

    return json.loads(
        text, object_pairs_hook=make, parse_int=str, parse_float=str, parse_constant=str
    )


def _object_lines(reading: Reading, text: str) -> list[int]:
    """The line on which each object opens, in the order in which they close."""
    lines, nest, line, counted = [], [], 1, 0
    for match in _TO_BRACKET.finditer(text):
        opens, closes = match.groups()
        if opens:
            at = match.start(1)
            line, counted = line + text.count("\n", counted, at), at
            nest.append(line)
            if len(nest) > MAX_NESTING:
                raise reading.refusal(f"nesting is over the limit of {MAX_NESTING} levels", line)
        if closes == '"' or not nest:
            break  # the parser will say what is wrong
        if closes == "}":
            lines.append(nest.pop())
        elif closes:
            nest.pop()
    return lines


def _top(reading: Reading, data: object) -> dict[str, Any]:
    if isinstance(data, list | tuple):
        return {"moves": data}
    if not isinstance(data, Mapping):
        raise reading.refusal('a schedule is an object with "moves"')
    keys = _keys(reading, _TOP, list(data), getattr(data, "line", None))
    return {field: data[key] for field, key in keys.items()}


def _columns(reading: Reading, moves: Sequence[Any], line: int | None) -> dict[str, list[Any]]:
    """Each field's values, under whatever key each move has it."""
    spellings: dict[tuple[str, ...], dict[str, str]] = {}
    layout, keys = moves_layout(reading.cell), []
    for number, move in enumerate(moves, 1):
        if not isinstance(move, dict | Mapping):
            message = f'move {number} is not an object with "part", "from" and "to"'
            raise reading.refusal(message, line)
        if (spelt := tuple(move)) not in spellings:
            spellings[spelt] = _keys(reading, layout, spelt, getattr(move, "line", None))
        keys.append(spellings[spelt])
    return {
        field: [
            move[key[field]] if field in key else None
            for move, key in zip(moves, keys, strict=True)
        ]
        for field in layout.columns
        if field != "cycle_time"
    }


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
