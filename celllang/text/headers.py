"""Finding the columns of a table by what its header calls them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from celllang.model.limits import MAX_MOVES
from celllang.model.numbers import SECONDS

_REMARK = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"[^\W_]+|%")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")


class Heading(NamedTuple):
    """`Start time (s)` has the key `starttime` and the unit `s`."""

    key: str
    unit: str | None


class Layout(NamedTuple):
    """A kind of table: each column's name with its synonyms, the most telling first."""

    columns: Mapping[str, Sequence[str]]
    required: tuple[str, ...]
    most_rows: int = MAX_MOVES
    caption: re.Pattern[str] | None = None  # a row above or below; its cells are joined by tabs
    chosen: Mapping[str, str] = MappingProxyType({})  # the headings that the user gave for columns

    def match(self, cells: Sequence[str]) -> dict[str, list[int]]:
        """For each column that this header has, where the best of its names stands."""
        places: dict[str, list[int]] = {}
        for index, cell in enumerate(cells):
            places.setdefault(heading(cell).key, []).append(index)
        found = {}
        for name, text in self.chosen.items():
            if own := places_of(text, cells):
                found[name] = own
                others = ((key, [at for at in ats if at not in own]) for key, ats in places.items())
                places = {key: ats for key, ats in others if ats}
        for name, synonyms in self.columns.items():
            keys = () if name in found else _keys(name, *synonyms)
            if key := next(filter(places.__contains__, keys), None):
                found[name] = places.pop(key)
        return found

    def is_spelt_out(self, cells: Sequence[str]) -> bool:
        """Whether this header has every required column by its own name, not by a synonym."""
        return {heading(cell).key for cell in cells} >= set(self.required)


def places_of(text: str, cells: Sequence[str]) -> list[int]:
    """Where a header has this very heading, or else one that differs in spelling or unit."""
    same = [at for at, cell in enumerate(cells) if cell.strip().casefold() == text.casefold()]
    key = heading(text).key
    return same or [at for at, cell in enumerate(cells) if key and heading(cell).key == key]


@lru_cache(maxsize=256)
def _keys(*names: str) -> tuple[str, ...]:
    return tuple(re.sub("[ _:]", "", name) for name in names)


def heading(text: str) -> Heading:
    return _heading(text[:200])


@lru_cache(maxsize=4096)
def _heading(text: str) -> Heading:
    text = unicodedata.normalize("NFKC", text)
    remarks = [remark.strip().casefold() for remark in _REMARK.findall(text)]
    unit = next((remark for remark in remarks if remark in SECONDS or remark == "%"), None)
    words = words_of(_REMARK.sub(" ", text))
    if len(words) > 1 and (words[-1] in SECONDS or words[-1] == "%"):
        unit = words.pop()
        if len(words) > 1 and words[-1] == "in":
            words.pop()
    return Heading("".join(words), unit)


def words_of(text: str) -> list[str]:
    """In lower case, from `Start time`, `start_time` or `startTime`."""
    return _WORD.findall(_HUMP.sub(" ", text).casefold())


def misspells(word: str, right: str) -> bool:
    if abs(len(word) - len(right)) > 1:
        return False
    return sorted(word) == sorted(right) or SequenceMatcher(None, word, right).ratio() > 0.85
