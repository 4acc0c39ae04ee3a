"""Exact numbers of bounded size, as programs and people write them."""

import re
import unicodedata
from fractions import Fraction
from typing import Literal

from celllang.model.limits import MAX_DIGITS
from celllang.text.decoding import plain
from celllang.text.names import quoted

Mark = Literal[".", ","]

_BOUND: int = 10**MAX_DIGITS
_LONGEST = 400  # characters, and the largest exponent: both cover any float
_SIMPLE = 10_000  # the largest denominator that is guessed from a float's digits
_NOISE = Fraction(1, 10**14)  # of a value
_DECIMAL = re.compile(r"([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([-+]?\d+))?", re.ASCII)
_CLOCK = re.compile(r"(\d{1,9}):(?:([0-5]\d):)?([0-5]\d(?:\.\d{1,15})?)", re.ASCII)
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_DIGITS_AND_MARKS = re.compile(r"[-+]?[\d., ']*\d(?:[eE][-+]?\d+)?")


class NumberError(ValueError):
    """Text that is no usable number. The message says why, and the caller says where."""


def parse_number(text: str) -> Fraction:
    """`12`, `-0.5`, `2e-1` or `46/3`, with a numerator and denominator of bounded size."""
    value = Fraction(*ratio(text))
    if not within_limit(value):
        raise _too_long(text)
    return value


def clock_seconds(text: str, first: int = 60) -> Fraction:
    """The seconds in `1:05:00`, or in `1:20`, whose first field counts `first` seconds."""
    if not (match := _CLOCK.fullmatch(text)):
        advice = "write minutes and seconds as 1:05, or hours too as 1:05:00"
        raise NumberError(f"{quoted(text)} is not a duration; {advice}")
    whole, middle, last = match.groups()
    if middle:
        return int(whole) * 3600 + int(middle) * 60 + Fraction(last)
    return (int(whole) + Fraction(last) / 60) * first


def without_float_noise(value: Fraction) -> Fraction:
    """540 for 540.0000000000001, and 1/3 for 0.333333333333333: what a spreadsheet was told."""
    if value.denominator <= _SIMPLE:
        return value
    for simple in (value.limit_denominator(_SIMPLE), Fraction(f"{float(value):.12g}")):
        if abs(simple - value) <= abs(value) * _NOISE:
            return simple
    return value


def within_limit(value: Fraction) -> bool:
    return abs(value.numerator) < _BOUND and value.denominator < _BOUND


def ratio(text: str) -> tuple[int, int]:
    """A numerator and a positive denominator, not reduced. Only the value's size is bounded."""
    if len(text) > _LONGEST:
        raise _too_long(text)
    whole, _, places = text.partition(".")
    if len(whole) < MAX_DIGITS and (digits := whole + places).isdigit() and text.isascii():
        return int(digits), 10 ** len(places)  # the usual case, without the cost of a pattern
    top, slash, bottom = text.partition("/")
    numerator, denominator = _decimal(top, text)
    if slash:
        divisor, scale = _decimal(bottom, text)
        if divisor <= 0:
            raise NumberError(f"{quoted(text)} is not a number: the divisor must be above 0")
        numerator, denominator = numerator * scale, denominator * divisor
    if abs(numerator) >= _BOUND * denominator:
        raise _too_long(text)
    return numerator, denominator


def decimal_text(value: Fraction) -> str:
    """Every digit where a decimal of bounded length is exact, or else the nearest float's."""
    if value.denominator == 1:
        return str(value.numerator)
    if _BOUND % value.denominator:
        return repr(float(value))
    whole, rest = divmod(abs(value.numerator) * (_BOUND // value.denominator), _BOUND)
    return f"{'-' if value < 0 else ''}{whole}.{rest:0{MAX_DIGITS}}".rstrip("0")


def decimal_mark(text: str) -> Mark | None:
    """The decimal mark that a number shows beyond doubt. `1,234` shows none."""
    if not _DIGITS_AND_MARKS.fullmatch(text) or _EITHER_WAY.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        text = grouped[3] or {".": ",", ",": "."}.get(grouped[2], "")
    if text.count(".") + text.count(",") != 1:
        return None
    return "." if "." in text else ","


def with_point(text: str, decimal: Mark | None, likely: Mark | None) -> str:
    """A number from a table, with a decimal point and no thousands marks.

    `1,234` is read by the table's `decimal` mark, or as a decimal if its mark is the `likely` one.
    """
    if not text.isascii():
        text = plain(unicodedata.normalize("NFKC", text))
    if either := _EITHER_WAY.fullmatch(text):
        mark = either[1]
        point, whole = text.replace(mark, "."), text.replace(mark, "")
        if decimal is None and mark != likely:
            raise NumberError(
                f"{quoted(text)} could be thousands or a decimal; write {whole} for the one, "
                f"or {text}0 for the other"
            )
        return point if decimal in (mark, None) else whole
    if grouped := _GROUPED.fullmatch(text):
        return grouped[1].replace(grouped[2], "") + (f".{grouped[4]}" if grouped[4] else "")
    is_decimal = text.count(",") == 1 and "." not in text and _DIGITS_AND_MARKS.fullmatch(text)
    return text.replace(",", ".") if is_decimal else text


def _decimal(piece: str, text: str) -> tuple[int, int]:
    match = _DECIMAL.fullmatch(piece.strip())
    if not match:
        raise NumberError(f"{quoted(text)} is not a number")
    sign, whole, places, exponent = match.groups("")
    power = int(exponent or 0)
    if abs(power) > _LONGEST:
        raise _too_long(text)
    digits, power = int(sign + whole + places), power - len(places)
    return (digits * 10**power, 1) if power >= 0 else (digits, 10**-power)


def _too_long(text: str) -> NumberError:
    return NumberError(f"the number {quoted(text)} is over the limit of {MAX_DIGITS} digits")
