"""Finds the stretch of a sequence that repeats itself for longest."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

_ANCHORS = 8


class Stretch(NamedTuple):
    first: int
    period: int
    length: int  # at least two periods


def longest_repeat(items: Sequence[Hashable]) -> Stretch | None:
    """The longest stretch with two or more periods, of those that pass an anchor.

    The anchors are evenly spread. A stretch with one in it is found whole, so none that is a
    quarter of the sequence is missed, wherever a start-up or an upset lies.
    """
    codes: dict[Hashable, int] = {}
    text = [codes.setdefault(item, len(codes)) for item in items]
    anchors = {len(text) * step // _ANCHORS for step in range(_ANCHORS + 1)}
    found: list[Stretch] = []
    for anchor in sorted(anchors, key=lambda at: abs(2 * at - len(text))):
        best = max((each.length for each in found), default=0)
        if 2 * best <= len(text):
            found += _through(text, anchor)
    return max(found, key=lambda each: (each.length, -each.period), default=None)


def _through(text: list[int], anchor: int) -> list[Stretch]:
    """The stretches that hold a whole period just after `anchor`, or just before it."""
    size = len(text)
    mirrored = [
        Stretch(size - first - length, period, length)
        for first, period, length in _after(text[::-1], size - anchor)
    ]
    return _after(text, anchor) + mirrored


def _after(text: list[int], anchor: int) -> list[Stretch]:
    """Main and Lorentz's step: extend each period both ways from the anchor."""
    size = len(text)
    forward = _matches(text[anchor:])
    before = text[:anchor][::-1]
    backward = _matches([*before, -1, *reversed(text)])
    best = None
    for period in range(1, size - anchor + 1):
        right = forward[period] if anchor + period < size else 0
        left = backward[size + 1 - period]
        if left + right >= period and (best is None or left + right + period > best.length):
            best = Stretch(anchor - left, period, left + right + period)
    return [best] if best else []


def _matches(text: list[int]) -> list[int]:
    """The Z algorithm: for each position, how far the text from there matches its own start."""
    size = len(text)
    match = [0] * size
    low = high = 0
    for at in [at for at in range(1, size) if text[at] == text[0]]:
        length = min(match[at - low], high - at) if at < high else 0
        while at + length < size and text[length] == text[at + length]:
            length += 1
        match[at] = length
        if at + length > high:
            low, high = at, at + length
    return match


def occurrences(items: list[int], stretch: Stretch) -> list[int]:
    """Where the stretch's period comes in all the items, and where the last one ends."""
    first, period, _ = stretch
    codes = {item: chr(1 + code) for code, item in enumerate(set(items[first : first + period]))}
    text = "".join([codes.get(item, "\0") for item in items])
    pattern, found = text[first : first + period], [first]
    # Going back from the stretch keeps the cycles before it in step with it.
    while (at := text.rfind(pattern, 0, found[-1])) >= 0:
        found.append(at)
    found.reverse()
    while (at := text.find(pattern, found[-1] + period)) >= 0:
        found.append(at)
    after = found[-1] + period
    return found + [after] * text.startswith(pattern[0], after)
