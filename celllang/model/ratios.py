"""Long columns of exact numbers, for which a fraction's own arithmetic is too slow."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any

Ratio = tuple[int, int]
"""A numerator and a denominator."""


def exact(ratios: Iterable[Ratio | None]) -> list[Fraction | None]:
    """Fraction's own constructor takes five times as long as filling its two slots."""
    if getattr(Fraction, "__slots__", ()) != ("_numerator", "_denominator"):
        return [value and Fraction(*value) for value in ratios]
    values: list[Fraction | None] = []
    for value in ratios:
        made: Any = None
        if value:
            top, bottom = value
            common, made = gcd(top, bottom), object.__new__(Fraction)
            made._numerator, made._denominator = top // common, bottom // common
        values.append(made)
    return values


def on_one_scale(ratios: Sequence[Ratio]) -> tuple[list[int], int]:
    """Whole ticks, and how many of them make 1."""
    bottoms = {bottom for _, bottom in ratios}
    scale = lcm(*bottoms)
    if len(bottoms) == 1:
        return [top for top, _ in ratios], scale
    return [top * (scale // bottom) for top, bottom in ratios], scale
