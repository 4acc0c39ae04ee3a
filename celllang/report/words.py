"""Names, amounts and shares, worded alike in every view."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from pathlib import PureWindowsPath

from celllang.model.cell import Cell
from celllang.model.numbers import percent, show
from celllang.model.verdict import Finding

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


def rounded(value: Fraction | float) -> str:
    """What a reader can take in: `213.7`, `57.67`, `0.125`, `12,345`."""
    size = abs(float(value))
    places = 0 if size >= 10_000 else 1 if size >= 100 else 2 if size >= 1 else 3
    if size < 1:
        return show(Fraction(value), places)
    text = f"{float(value):,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def rounded_amount(time: Fraction, cell: Cell) -> str:
    return f"{rounded(time)} {cell.unit}" if cell.unit else rounded(time)


def long_amount(time: Fraction, cell: Cell) -> str | None:
    """`3 h 25 min` or `10 min 5 s`, for a time that is hard to picture in the cell's unit."""
    if not cell.seconds_per_unit or time < 120 or cell.seconds_per_unit == 3600:
        return None
    seconds = round(time * cell.seconds_per_unit)
    if seconds < 3600:
        pieces = zip(divmod(seconds, 60), ("min", "s"), strict=True)
    else:
        pieces = zip(divmod(round(seconds / 60), 60), ("h", "min"), strict=True)
    return " ".join(f"{count:,} {unit}" for count, unit in pieces if count)


def exact_amount(time: Fraction, cell: Cell) -> str:
    """`62.5 s`, but `15.333 s (46/3)` where the decimal is rounded."""
    is_rounded = Fraction(show(time)) != time
    return f"{amount(time, cell)} ({time})" if is_rounded else amount(time, cell)


def per_hour(per_unit: Fraction | None, cell: Cell) -> Fraction | None:
    """A rate by the hour, where the cell's unit is one of time."""
    if per_unit is None or not cell.seconds_per_unit:
        return None
    return per_unit * 3600 / cell.seconds_per_unit


def share(part: Fraction, whole: Fraction) -> str:
    return percent(part / whole) if whole else "0%"


def gap_text(gap: Fraction) -> str:
    """Rounded up, so that it never promises more than is proved."""
    return f"{math.ceil(gap * 10_000) / 100:g}%"


def line_of(file: str | None, line: int) -> str:
    return f"{file}:{line}" if file else f"line {line}"


def short_line_of(file: str | None, line: int) -> str:
    """Without the user's folders, for what is handed on to others."""
    return line_of(file and PureWindowsPath(file).name, line)  # It knows both kinds of slash.


def split_at_code(note: str) -> list[str]:
    """Prose and what stood in backticks by turns, prose first."""
    return re.split(r"`([^`]+)`", note)


def robot_title(name: str) -> str:
    """The robot that a cell does not name is called `robot`."""
    return "Robot" if name == "robot" else name


def repeats_of(group: Sequence[Finding], cell: Cell) -> str:
    """`and 37 more like it, by up to 0.02 s, the last at line 412`."""
    words = f"and {len(group) - 1:,} more like it"
    if amounts := [finding.amount for finding in group if finding.amount is not None]:
        words += f", by up to {amount(max(amounts), cell)}"
    return words if group[-1].line is None else f"{words}, the last at line {group[-1].line}"


def times_in(cell: Cell) -> str:
    return f"times in {cell.unit}" if cell.unit else ""
