"""Exact numbers as people and JSON read them."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import lcm
from typing import Any

TOLERANCE = Fraction(1, 10**6)
"""Two times of a schedule that differ by no more than this are the same."""

SECONDS = {
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), Fraction(1, 1000)),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Fraction(1)),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), Fraction(60)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(3600)),
}


def show(value: Fraction, places: int = 3) -> str:
    """A decimal for people: `173`, `62.5`, `15.333`. Only zero is shown as 0."""
    if value.denominator == 1:
        return str(value.numerator)
    digits = round(abs(value) * 10**places)
    if digits < 10 ** (places - 1):
        return f"{float(value):.{places}g}"
    whole, rest = divmod(digits, 10**places)
    return f"{'-' if value < 0 else ''}{whole}.{rest:0{places}}".rstrip("0").rstrip(".")


def percent(part: Fraction) -> str:
    """A whole percentage that is 0% only for none, and 100% only for all."""
    whole = round(100 * part)
    if part and whole == 0:
        return "<1%"
    return ">99%" if whole == 100 and part < 1 else f"{whole}%"


def json_number(value: Fraction) -> int | float:
    return value.numerator if value.denominator == 1 else float(value)


def plain(data: Mapping[str, object]) -> dict[str, Any]:
    """As JSON would give it back: in ints, floats, lists and dicts."""

    def of(value: object) -> object:
        if isinstance(value, Mapping):
            return plain(value)
        if isinstance(value, list | tuple):
            return [of(each) for each in value]
        return json_number(value) if isinstance(value, Fraction) else value

    return {key: of(value) for key, value in data.items()}


def common_denominator(values: Iterable[Fraction]) -> int:
    return lcm(*{value.denominator for value in values})


def scaled(value: Fraction, scale: int) -> int:
    """`value * scale`, where `scale` is a multiple of the value's denominator."""
    return value.numerator * (scale // value.denominator)
