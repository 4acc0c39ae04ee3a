"""Units of time as a heading, a unit column or a number format gives them."""

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from celllang.model.numbers import SECONDS
from celllang.text.names import quoted


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SECONDS = {
    **SECONDS,
    "millisecond": SECONDS["ms"],
    **dict.fromkeys(_words("sek sekunden secondes segundos secondi"), SECONDS["s"]),
    **dict.fromkeys(_words("minuten minutos minuti"), SECONDS["min"]),
    **dict.fromkeys(_words("stunden heures horas"), SECONDS["h"]),
}
_PIECES = _words(
    "pc pcs pce piece pieces part parts unit units ea each item items cycle cyc stk st wafer"
)
_COUNTS = {"hundred": 100, "thousand": 1000}
# Times that we cannot convert: a day may have 8 hours or 24.
_OTHER_TIMES = _words("day days week weeks wk shift shifts tmu cmin dmh tick ticks beats μs us ns")
_LIKE_A_TIME = re.compile(r"[dm]|(?:centi|deci|milli|micro)?(?:min|sec|sek|hour|hr)(?!imum).*")
_REMARKS = _words(
    "in per / of std standard decimal dec est estimated approx avg average mean total net gross"
    " planned actual measured nominal time"
)
_TOKEN = re.compile(r"per(?=\d)|[^\W\d_][^\W_]*(?:['’]\w+)?|\d+(?:[,.]\d{3})*|/")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_IN_BRACKETS = re.compile(r"[(\[].*")
_HOURS_FIRST = re.compile(r"\b(?:hh?|hrs?|hours?)\]?:(?:mm?|mins?|minutes)\b")
_MINUTES_FIRST = re.compile(r"\b(?:mm?|mins?|minutes)\]?:(?:ss?|secs?|seconds)\b")


class UnitError(ValueError):
    """The message says why, and the caller says where."""


class TimeUnit(NamedTuple):
    seconds: Fraction | None = None  # None where no unit is named
    pieces: int = 1  # that the time is for
    is_clock: bool = False  # as in `mm:ss`, where `seconds` is that of the first field
    strange: bool = False  # It stands beside words that were not understood.


def clock_unit(text: str) -> TimeUnit | None:
    """Of a heading or a number format such as `mm:ss`."""
    for pattern, unit in ((_HOURS_FIRST, "h"), (_MINUTES_FIRST, "min")):
        if pattern.search(text.lower()):
            return TimeUnit(SECONDS[unit], is_clock=True)
    return None


def heading_unit(text: str) -> TimeUnit:
    """Of `time (min/pc)`. Outside its brackets, a heading has only words that we know."""
    remark = _IN_BRACKETS.search(text)
    return _unit(text, _tokens(remark[0] if remark else ""))


def named_unit(text: str) -> TimeUnit:
    """Of `min`, `std min` or `hrs/100`."""
    return _unit(text, _tokens(text))


def names_a_time(text: str) -> bool:
    """Whether it is a unit of time, even one that we cannot convert. `pcs/h` is none."""
    tokens = _tokens(text)
    is_time = any(token in _SECONDS or token in _OTHER_TIMES for token in tokens)
    return is_time and not _is_rate(tokens)


def _tokens(text: str) -> list[str]:
    return _TOKEN.findall(unicodedata.normalize("NFKC", _HUMP.sub(" ", text[:200])).casefold())


def _unit(text: str, doubtful: list[str]) -> TimeUnit:
    if clock := clock_unit(text):
        return clock
    tokens = _tokens(text)
    units = {_SECONDS[token] for token in tokens if token in _SECONDS}
    known = (_SECONDS, _PIECES, _COUNTS, _REMARKS)
    strange = [t for t in doubtful if t.isalpha() and not any(t in words for words in known)]
    is_other_time = any(t in _OTHER_TIMES or _LIKE_A_TIME.fullmatch(t) for t in strange)
    is_plural = not units and len(doubtful) == len(strange) == 1 and strange[0].endswith("s")
    pieces = _pieces(tokens)
    if len(units) > 1 or is_other_time or is_plural or _is_rate(tokens) or not pieces:
        advice = "give the time of one part in s, min or h"
        raise UnitError(f"the unit in {quoted(text)} is not understood; {advice}")
    return TimeUnit(next(iter(units), None), pieces, strange=bool(strange))


def _is_rate(tokens: list[str]) -> bool:
    triples = zip(tokens, tokens[1:], tokens[2:], strict=False)
    return any(
        a in _PIECES and per in ("/", "per") and (b in _SECONDS or b in _OTHER_TIMES)
        for a, per, b in triples
    )


def _pieces(tokens: list[str]) -> int:
    """100 for `h/100`. 0 where it cannot be told: `min per batch`, `1/100 min`, `h for 100 pcs`."""
    triples = list(zip(["", *tokens], tokens, tokens[1:], strict=False))
    for before, number, what in triples:
        counts_pieces = what in _PIECES and before not in ("/", "per")
        if number[0].isdecimal() and (what in _SECONDS or counts_pieces):
            return 0
    for before, per, what in triples:
        is_per = per == "per" or (per == "/" and (before in _SECONDS or before == "time"))
        if is_per and what not in _SECONDS and what not in _PIECES:
            digits = re.sub("[,.]", "", what)
            return int(digits) if digits.isdecimal() else _COUNTS.get(what, 0)
    return 1
