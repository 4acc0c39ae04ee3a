"""Exact numbers as people and JSON read them."""

from collections.abc import Iterable
from fractions import Fraction
from math import lcm

TOLERANCE = Fraction(1, 10**6)
"""Two times of a schedule that differ by no more than this are the same."""


def show(value: Fraction, places: int = 3) -> str:
    """A decimal for people: `173`, `62.5`, `15.333`. Only zero is shown as 0."""
    if value.denominator == 1:
        return str(value.numerator)
    digits = round(abs(value) * 10**places)
    if digits < 10 ** (places - 1):
        return f"{float(value):.{places}g}"
    whole, rest = divmod(digits, 10**places)
    return f"{'-' if value < 0 else ''}{whole}.{rest:0{places}}".rstrip("0").rstrip(".")


def json_number(value: Fraction) -> int | float:
    return value.numerator if value.denominator == 1 else float(value)


def common_denominator(values: Iterable[Fraction]) -> int:
    return lcm(*{value.denominator for value in values})


def scaled(value: Fraction, scale: int) -> int:
    """`value * scale`, where `scale` is a multiple of the value's denominator."""
    return value.numerator * (scale // value.denominator)
