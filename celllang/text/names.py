"""Names as users type them: in any letter case, and sometimes misspelt."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice

from celllang.text.decoding import plain

_LONGEST_SHOWN = 60
_MOST_LISTED = 8
_MOST_COMPARED = 2000


def name_key(name: str) -> str:
    """Equal for two spellings of one name: letter case, padding and typography aside."""
    return " ".join(plain(unicodedata.normalize("NFC", name)).casefold().split())


def quoted(text: str) -> str:
    """Users' text inside a message: on one line, and not too long."""
    if len(text) > _LONGEST_SHOWN:
        text = text[: _LONGEST_SHOWN - 3] + "..."
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text) + '"'


def listed(words: Iterable[str], joiner: str = "or", most: int = _MOST_LISTED) -> str:
    """`a, b or c`, or `a, b, ... and 5 more`."""
    *others, last = words
    if len(others) >= most:
        return f"{', '.join(others[:most])} {joiner} {len(others) + 1 - most} more"
    return f"{', '.join(others)} {joiner} {last}" if others else last


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` most likely misspells."""
    by_key = {name_key(other)[:_LONGEST_SHOWN]: other for other in islice(known, _MOST_COMPARED)}
    matches = get_close_matches(name_key(name)[:_LONGEST_SHOWN], by_key, n=1, cutoff=0.5)
    return by_key[matches[0]] if matches else None


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """`unknown machine "M3"; did you mean "M2"?`"""
    names = list(islice(known, _MOST_COMPARED))
    message = f"unknown {kind} {quoted(name)}"
    if match := closest(name, names):
        return f"{message}; did you mean {quoted(match)}?"
    if 0 < len(names) <= _MOST_LISTED:
        return f"{message}; choose from {', '.join(map(quoted, names))}"
    return message
