"""A file's times and amounts as exact numbers in the cell's unit."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from math import lcm

from celllang.model.limits import MAX_DIGITS
from celllang.model.numbers import SECONDS
from celllang.model.ratios import Ratio
from celllang.text.names import quoted
from celllang.text.numbers import NumberError, ratio
from celllang.text.tables import Table

UNITS = {
    **SECONDS,
    **dict.fromkeys(
        ("us", "\N{GREEK SMALL LETTER MU}s", "usec", "micros", "microseconds"), Fraction(1, 10**6)
    ),
    **dict.fromkeys(("ns", "nsec", "nanos", "nanoseconds"), Fraction(1, 10**9)),
}
"""In seconds: the units of a cell, and the finer ones of a controller."""

_FINEST = 10**9
_WITH_UNIT = re.compile(r"(.*\d)\s?([a-zA-Z]+)\.?")


class Quantities:
    """`seconds` is the size of the cell's unit, and `fail` notes an error at a line."""

    def __init__(self, seconds: Fraction | None, fail: Callable[[str, int | None], None]) -> None:
        self.seconds = seconds
        self.fail = fail
        self._scale = 1
        self._searches_left = 100

    def column(
        self,
        field: str,
        texts: Sequence[str],
        lines: Sequence[int | None],
        table: Table | None = None,
        unit: str | None = None,
    ) -> list[Ratio | None]:
        """A column of times in the cell's unit, with None for a blank."""
        if not any(texts):
            return [None] * len(texts)
        unit = unit or (table.units.get(field) if table else None)
        factor = self._factors.get(unit) if unit else (1, 1)
        if factor and all(map(str.isdecimal, texts)) and max(map(len, texts)) < MAX_DIGITS:
            return list(zip(map(factor[0].__mul__, map(int, texts)), repeat(factor[1])))
        is_as_written = factor == (1, 1)
        values: list[Ratio | None] = []
        # A long column has few different endings after the point, and each is worked out once.
        endings: dict[str, Ratio] = {}
        for text in texts:
            whole, _, ending = text.partition(".")
            is_plain = whole.isdecimal() and len(whole) < MAX_DIGITS
            if is_plain and (known := endings.get(ending)):
                values.append((int(whole) * known[1] + known[0], known[1]))
                continue
            try:
                values.append(value := self._number(text, unit, table) if text else None)
            except NumberError as error:
                self.fail(f"{field}: {error}", lines[len(values)])
                values.append(value := None)
            if value and is_plain and is_as_written and f"0{ending}".isdecimal():
                rest = value[0] - int(whole) * value[1]
                if rest <= value[1]:  # or else the point stood between thousands
                    endings[ending] = rest, value[1]
        return values

    def _number(self, text: str, unit: str | None, table: Table | None) -> Ratio:
        if text[-1] > "9" and (marked := _WITH_UNIT.fullmatch(text[:100])):
            own = marked[2].lower()
            text, unit = (marked[1], own) if own in UNITS else (text, unit)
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
        return {unit: (size / self.seconds).as_integer_ratio() for unit, size in UNITS.items()}
