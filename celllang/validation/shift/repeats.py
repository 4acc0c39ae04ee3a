"""Finds the stretch of a sequence that repeats itself for longest."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

_ANCHORS = 8
_NO_ITEM = "\0"


class Stretch(NamedTuple):
    first: int
    period: int
    length: int  # at least two periods


def as_text(items: Sequence[Hashable]) -> str:
    """A character for each item, since text is searched far faster than a list."""
    codes = {item: chr(code) for code, item in enumerate(set(items), 1)}
    return "".join(map(codes.__getitem__, items))


def longest_repeat(text: str) -> Stretch | None:
    """The longest stretch with two or more periods, of those that pass an anchor.

    The anchors are evenly spread. A stretch with one in it is found whole, so none that is a
    quarter of the sequence is missed, wherever a start-up or an upset lies.
    """
    anchors = {len(text) * step // _ANCHORS for step in range(_ANCHORS + 1)}
    found: list[Stretch] = []
    for anchor in sorted(anchors, key=lambda at: abs(2 * at - len(text))):
        best = max((each.length for each in found), default=0)
        if 2 * best <= len(text):
            found += _through(text, anchor)
    return max(found, key=lambda each: (each.length, -each.period), default=None)


def occurrences(text: str, stretch: Stretch) -> list[int]:
    """Where the stretch's period comes in all the text, and where the last one ends."""
    first, period, _ = stretch
    pattern, found = text[first : first + period], [first]
    # Going back from the stretch keeps the cycles before it in step with it.
    while (at := text.rfind(pattern, 0, found[-1])) >= 0:
        found.append(at)
    found.reverse()
    while (at := text.find(pattern, found[-1] + period)) >= 0:
        found.append(at)
    after = found[-1] + period
    return found + [after] * text.startswith(pattern[0], after)


def _through(text: str, anchor: int) -> list[Stretch]:
    """The stretches that hold a whole period just after `anchor`, or just before it."""
    size = len(text)
    mirrored = [
        Stretch(size - first - length, period, length)
        for first, period, length in _after(text[::-1], size - anchor)
    ]
    return _after(text, anchor) + mirrored


def _after(text: str, anchor: int) -> list[Stretch]:
    """Main and Lorentz's step: extend each period both ways from the anchor."""
    size = len(text)
    forward = _matches(text[anchor:])
    behind = _matches(text[:anchor][::-1] + _NO_ITEM + text[::-1]) if anchor else {}
    backward = {size + 1 - at: length for at, length in behind.items() if anchor < at <= size}
    best = None
    for period in sorted(forward.keys() | backward.keys()):
        left, right = backward.get(period, 0), forward.get(period, 0)
        if left + right >= period and (best is None or left + right + period > best.length):
            best = Stretch(anchor - left, period, left + right + period)
    return [best] if best else []


def _matches(text: str) -> dict[int, int]:
    """The Z algorithm: by position, how far the text from there matches its own start."""
    size, match = len(text), dict[int, int]()
    at = low = high = 0
    while text and (at := text.find(text[0], at + 1)) > 0:
        length = min(match[at - low], high - at) if at < high else 0
        while at + length < size and text[length] == text[at + length]:
            length += 1
        match[at] = length
        if at + length > high:
            low, high = at, at + length
    return match
