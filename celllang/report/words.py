"""Names, amounts and shares, worded alike in every view."""

import math
import re
from fractions import Fraction

from celllang.model.cell import Cell
from celllang.model.numbers import show

# What steers a terminal, reorders the text around it, or may not stand in XML.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Users' text, with each control character spelled out as its escape."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def counted(count: int, noun: str) -> str:
    """`1 move`, `1,600 moves`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def amount(time: Fraction, cell: Cell) -> str:
    """`173 s`, or `173` in a cell with no unit."""
    return f"{show(time)} {cell.unit}" if cell.unit else show(time)


def exact_amount(time: Fraction, cell: Cell) -> str:
    """`62.5 s`, but `15.333 s (46/3)` where the decimal is rounded."""
    is_rounded = Fraction(show(time)) != time
    return f"{amount(time, cell)} ({time})" if is_rounded else amount(time, cell)


def share(part: Fraction, whole: Fraction) -> str:
    """A whole percentage that is 0% only for none, and 100% only for all."""
    if not part or not whole:
        return "0%"
    percent = round(100 * part / whole)
    if percent == 0:
        return "<1%"
    return ">99%" if percent == 100 and part < whole else f"{percent}%"


def gap_text(gap: Fraction) -> str:
    """Rounded up, so that it never promises more than is proved."""
    return f"{math.ceil(gap * 10_000) / 100:g}%"


def line_of(file: str | None, line: int) -> str:
    return f"{file}:{line}" if file else f"line {line}"
