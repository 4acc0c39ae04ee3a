"""Splitting a tour or a list of activities into its words, as papers print them."""

import re
from collections.abc import Iterator
from itertools import islice

from celllang.formats.fields import TOO_MANY
from celllang.formats.reading import Reading
from celllang.text.decoding import plain
from celllang.text.names import quoted

_HEAD = 20_000  # characters
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_GAP = re.compile(r"(?:(?<!\S)#.*|\\(?:to|rightarrow)|=>|[-\s,;./·>→⟶⇒➔➜|()\[\]{}$\"'])*+")
_LABEL = re.compile(r"[^:=\n]{1,80}[:=]")
_WORD = re.compile(r"[^\s,;]+")
_PROSE = re.compile(r"[^\W\d_]{3}")


def begins_with(token: re.Pattern[str], text: str) -> bool:
    return _start(token, plain(text[:_HEAD])) is not None


def tokens(
    reading: Reading, token: re.Pattern[str], text: str, example: str, most: int
) -> Iterator[tuple[re.Match[str], int, int]]:
    """Each match of `token` with its line and column. Any other word is an error.

    A match takes in the gap after it.
    """
    text = plain(text)
    at = _start(token, text[:_HEAD]) or 0
    size, step = len(text), re.compile(f"(?:{token.pattern}){_GAP.pattern}", token.flags).match
    # One huge field has no words in its middle, and is not searched through for them.
    may_be_too_many = size > 2 * most and token.search(text, size // 2, size // 2 + _HEAD)
    if may_be_too_many and next(islice(token.finditer(text, at), most, None), None):
        raise reading.refusal(TOO_MANY)
    at, line, line_start, line_end, strays = _after_gap(text, at), 0, 0, -1, 0
    while at < size:
        while line_end < at:
            line, line_start = line + 1, line_end + 1
            line_end = text.find("\n", line_start) % (size + 1)
        if match := step(text, at):
            yield match, line, at - line_start + 1
            at = match.end()
            continue
        if word := _WORD.match(text, at, at + _HEAD):
            reading.fail(f"{quoted(word[0])} is not {example}", line, at - line_start + 1)
            if (strays := strays + 1) > _HEAD or len(word[0]) == _HEAD:
                reading.check()
        at = _after_gap(text, word.end() if word else at + 1)


def index(digits: str) -> int:
    """A number that may be set in subscript."""
    return int(digits if digits.isascii() else digits.translate(_SUBSCRIPTS))


def _after_gap(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at


def _start(token: re.Pattern[str], head: str) -> int | None:
    """Where the list starts, after any title lines and a label such as `Tour:` or `S1 =`."""
    at = 0
    while (at := _after_gap(head, at)) < len(head):
        end = (head + "\n").index("\n", at)
        if token.match(head, at):
            return at
        label = _LABEL.match(head, at)
        if label and token.match(head, _after_gap(head, label.end())):
            return label.end()
        words = _WORD.findall(head, at, end)
        is_mistyped = 2 * sum(bool(token.match(word)) for word in words) > len(words)
        if is_mistyped or not _PROSE.search(head, at, end):
            return at if token.search(head, at) else None
        at = end
    return None
