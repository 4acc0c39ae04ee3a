"""What the readers share: the cell's names, tame numbers, and the errors found so far."""

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm

from celllang.model.cell import Cell, OperationsPart
from celllang.model.errors import Diagnostic, ScheduleError
from celllang.model.limits import MAX_DIGITS
from celllang.text.headers import SECONDS
from celllang.text.names import name_key, quoted, unknown
from celllang.text.numbers import NumberError, ratio
from celllang.text.tables import Table

Ratio = tuple[int, int]
"""A numerator and a denominator. Fractions are too slow to make for every number of a long log."""

_MOST_ERRORS = 20
_FINEST = 10**9
_INSTANCE = re.compile(r" ?# ?\d+$")
_LAP = re.compile(r"([-+]?\d{1,6})(?:[.,]0*)?", re.ASCII)
_WITH_UNIT = re.compile(r"(.*\d)\s?([a-zA-Z]+)\.?")


class Reading:
    """One file being read. A look-up that fails notes an error; `check` raises them all."""

    def __init__(self, cell: Cell, file: str | None) -> None:
        self.cell = cell
        self.file = file
        self.seconds = SECONDS.get((cell.unit or "").lower())
        self._errors: dict[str, Diagnostic] = {}
        self._parts = {name: name for name in cell.part_index}
        self._stations = {name: name for name in cell.station_index}
        self._scale = 1
        self._searches_left = 100

    def fail(self, message: str, line: int | None = None, column: int | None = None) -> None:
        """Note an error. One that repeats is told once, at its first place."""
        if message not in self._errors:
            error = Diagnostic(message=message, file=self.file, line=line, column=column)
            self._errors[message] = error
            if len(self._errors) == _MOST_ERRORS:
                self.check()

    def check(self) -> None:
        if self._errors:
            raise self._error()

    def refusal(
        self, message: str, line: int | None = None, column: int | None = None
    ) -> ScheduleError:
        """The errors so far, and one more that ends the reading."""
        self.fail(message, line, column)
        return self._error()

    def _error(self) -> ScheduleError:
        return ScheduleError(sorted(self._errors.values(), key=lambda error: error.line or 0))

    @cached_property
    def only_part(self) -> str | None:
        """The part that needs no naming, where the cell makes just one type."""
        return next(iter(self.cell.mps)) if len(self.cell.mps) == 1 else None

    def part(self, name: str, line: int | None, column: int | None = None) -> str:
        if name not in self._parts:
            found = self.find_part(name)
            if not found:
                self.fail(unknown("part", name, self.cell.part_index), line, column)
            self._parts[name] = found or name
        return self._parts[name]

    def find_part(self, name: str) -> str | None:
        key = name_key(name)
        return self._part_keys.get(key) or self._part_keys.get(_INSTANCE.sub("", key))

    def names(
        self,
        look_up: Callable[[str, int | None], str],
        texts: Sequence[str],
        lines: Sequence[int | None],
    ) -> list[str]:
        """A column of names as declared, each spelling looked up once. A blank stays blank."""
        firsts = dict(zip(reversed(texts), reversed(lines), strict=True))
        declared = {text: text and look_up(text, firsts[text]) for text in dict.fromkeys(texts)}
        return list(map(declared.__getitem__, texts))

    def station(self, name: str, line: int | None) -> str:
        if name not in self._stations:
            found = self._station_keys.get(name_key(name))
            if not found:
                self.fail(unknown("station", name, self.cell.station_index), line)
            self._stations[name] = found or name
        return self._stations[name]

    def robot(self, name: str, line: int | None) -> str:
        found = self._robot_keys.get(name_key(name))
        if not found:
            self.fail(unknown("robot", name, self.cell.robot_index), line)
        return found or name

    def laps(self, texts: Sequence[str], lines: Sequence[int | None]) -> list[int | None]:
        laps: dict[str, int | None] = {"": None}
        for text, line in zip(texts, lines, strict=True):
            if text not in laps:
                whole = _LAP.fullmatch(text)
                if not whole:
                    self.fail(f"lap: {quoted(text)} is not a whole number of up to 6 digits", line)
                laps[text] = int(whole[1]) if whole else None
        return list(map(laps.__getitem__, texts))

    def operations(
        self, part: str, names: str | Sequence[str], line: int | None
    ) -> tuple[str, ...]:
        """Those of another part are let through, since that is for the validator to say."""
        own = self._operation_keys.get(part, {})
        declared = []
        for name in _split_at_plus(names, own) if isinstance(names, str) else names:
            key = name_key(name)
            found = own.get(key) or self._any_operation.get(key)
            if not found and part in self.cell.part_index:
                self.fail(unknown("operation", name, own.values()), line)
            declared.append(found or name)
        return tuple(declared)

    def is_operation(self, name: str) -> bool:
        return name_key(name) in self._any_operation

    def numbers(
        self,
        field: str,
        texts: Sequence[str],
        lines: Iterable[int | None],
        table: Table | None = None,
    ) -> list[Ratio | None]:
        """A column of times in the cell's unit, with None for a blank."""
        if not any(texts):
            return [None] * len(texts)
        unit = table.units.get(field) if table else None
        values: list[Ratio | None] = []
        # A long column has few different endings after the point, and each is worked out once.
        endings: dict[str, Ratio] = {}
        for text, line in zip(texts, lines, strict=True):
            whole, _, ending = text.partition(".")
            is_plain = whole.isdecimal() and len(whole) < MAX_DIGITS
            if is_plain and ending in endings:
                rest, bottom = endings[ending]
                values.append((int(whole) * bottom + rest, bottom))
                continue
            try:
                values.append(value := self._number(text, unit, table) if text else None)
            except NumberError as error:
                self.fail(f"{field}: {error}", line)
                values.append(value := None)
            if value and is_plain and not unit and f"0{ending}".isdecimal():
                rest = value[0] - int(whole) * value[1]
                if rest <= value[1]:  # or else the point stood between thousands
                    endings[ending] = rest, value[1]
        return values

    def _number(self, text: str, unit: str | None, table: Table | None) -> Ratio:
        if text[-1] > "9" and (marked := _WITH_UNIT.fullmatch(text[:100])):
            own = marked[2].lower()
            text, unit = (marked[1], own) if own in SECONDS else (text, unit)
        top, bottom = ratio(table.with_point(text) if table else text)
        if _FINEST % bottom:
            top, bottom = self._tame(top, bottom, is_exact="/" in text)
        if unit is None:
            return top, bottom
        if unit == "%":
            raise NumberError("give a time, not a percentage")
        factor = self._factors.get(unit)
        if factor is None:
            raise NumberError(
                f"for times in {quoted(unit)} the cell needs a unit, such as `unit s`"
            )
        return top * factor[0], bottom * factor[1]

    def _tame(self, top: int, bottom: int, is_exact: bool) -> Ratio:
        """`15.333333333333334` is 46/3. What is no such fraction is rounded to nine places.

        So a file's numbers share a small denominator, and exact sums of them stay quick.
        """

        def is_close(numerator: int, denominator: int) -> bool:
            slack = 0 if is_exact else (100 * bottom + abs(top)) * denominator // 10**14
            return abs(numerator * bottom - top * denominator) <= slack

        if is_close(nearest := (2 * top * self._scale + bottom) // (2 * bottom), self._scale):
            return nearest, self._scale
        if self._searches_left:
            self._searches_left -= 1
            simple = Fraction(top, bottom).limit_denominator(_FINEST**2 if is_exact else 10_000)
            scale = lcm(self._scale, simple.denominator)
            if is_close(simple.numerator, simple.denominator) and scale <= _FINEST**2:
                self._scale = scale
                return simple.numerator, simple.denominator
        return (2 * top * _FINEST + bottom) // (2 * bottom), _FINEST

    @cached_property
    def _factors(self) -> dict[str, Ratio]:
        """From each unit to the cell's. A cell with none is in the file's, milliseconds aside."""
        if self.seconds is None:
            return {unit: (1, 1) for unit, seconds in SECONDS.items() if seconds >= 1}
        return {unit: (size / self.seconds).as_integer_ratio() for unit, size in SECONDS.items()}

    @cached_property
    def _part_keys(self) -> dict[str, str]:
        return {name_key(name): name for name in self.cell.part_index}

    @cached_property
    def _robot_keys(self) -> dict[str, str]:
        return {name_key(name): name for name in self.cell.robot_index}

    @cached_property
    def _station_keys(self) -> dict[str, str]:
        stations = self.cell.stations
        copies = {name_key(each.copy_name): each.name for each in stations if each.copy_name}
        return copies | {name_key(each.name): each.name for each in stations}

    @cached_property
    def _operation_keys(self) -> dict[str, dict[str, str]]:
        return {
            part.name: {name_key(operation.name): operation.name for operation in part.operations}
            for part in self.cell.parts
            if isinstance(part, OperationsPart)
        }

    @cached_property
    def _any_operation(self) -> dict[str, str]:
        return {key: name for keys in self._operation_keys.values() for key, name in keys.items()}


def _split_at_plus(text: str, known: dict[str, str]) -> list[str]:
    """`rough+drill` as names, of which a known one may itself hold a `+`."""
    pieces, names, at = text.split("+"), [], 0
    widest = max((key.count("+") for key in known), default=0) + 1
    while at < len(pieces):
        joined = ("+".join(pieces[at : at + width]) for width in range(widest, 1, -1))
        name = next((name for name in joined if name_key(name) in known), pieces[at])
        names.append(name.strip())
        at += name.count("+") + 1
    return [name for name in names if name]
