"""Between the protocol's positions and ours.

Ours count from 1, in the text as the parser has tidied it: with no byte-order mark, with accents
joined to their letters, and with a few more characters that end a line.
"""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable

_THEIR_LINE_END = re.compile(r"\r\n|\r|\n")
_OUR_LINE_END = re.compile(r"\r\r\n|\r\n|[\r\n\x85\u2028\u2029]")


class Positions:
    """`units` measures a text as the client does."""

    def __init__(self, text: str, units: Callable[[str], int]) -> None:
        self._text = text
        self._units = units
        self._theirs = _spans(text, _THEIR_LINE_END, 0)
        self._ours = _spans(text, _OUR_LINE_END, len(text) - len(text.lstrip("\ufeff")))

    def ours(self, line: int, character: int) -> tuple[int, int]:
        start, end = self._theirs[min(line, len(self._theirs) - 1)]
        offset = start + _longest_prefix(self._text[start:end], self._units, character)
        index = max(0, bisect_right(self._ours, offset, key=lambda span: span[0]) - 1)
        return index + 1, _tidy_length(self._text[self._ours[index][0] : offset]) + 1

    def theirs(self, line: int, column: int) -> tuple[int, int]:
        """A column past the end of its line is that end."""
        start, end = self._ours[min(line, len(self._ours)) - 1]
        offset = start + _longest_prefix(self._text[start:end], _tidy_length, column - 1)
        index = bisect_right(self._theirs, offset, key=lambda span: span[0]) - 1
        return index, self._units(self._text[self._theirs[index][0] : offset])

    def their_end(self) -> tuple[int, int]:
        return len(self._theirs) - 1, self._units(self._text[self._theirs[-1][0] :])


def _spans(text: str, line_end: re.Pattern[str], first: int) -> list[tuple[int, int]]:
    edges = [first, *(at for match in line_end.finditer(text) for at in match.span()), len(text)]
    return list(zip(edges[::2], edges[1::2], strict=True))


def _tidy_length(text: str) -> int:
    return len(unicodedata.normalize("NFC", text))


def _longest_prefix(text: str, measure: Callable[[str], int], most: int) -> int:
    return bisect_right(range(len(text) + 1), most, key=lambda size: measure(text[:size])) - 1
