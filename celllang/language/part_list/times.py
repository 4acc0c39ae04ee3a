"""A part list's times, in the cell's unit."""

import re
from collections.abc import Callable, Container
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from celllang.language.part_list.listing import Listing
from celllang.language.part_list.units import (
    TimeUnit,
    UnitError,
    clock_unit,
    heading_unit,
    named_unit,
)
from celllang.model.numbers import SECONDS
from celllang.text.names import quoted
from celllang.text.numbers import clock_seconds
from celllang.text.sheets import format_codes, format_literals

_WITH_UNIT = re.compile(rf"(.*\d)\s*({'|'.join(SECONDS)})\.?((?:\s*/| per ).*)?", re.IGNORECASE)
_CLOCK = re.compile(r"\d+:\d+(?::\d+)?(?:[.,]\d+)?")
_SPELT_OUT = re.compile(
    r"(?:pt)?(?:(\d+) ?h(?:rs?|ours?)? ?)?(?:(\d+) ?m(?:ins?|inutes?)? ?)?"
    r"(?:(\d+(?:\.\d+)?) ?s(?:ecs?|econds?)?)?"
)
_named_unit = lru_cache(maxsize=256)(named_unit)


class Scaled(NamedTuple):
    """A time is its text, a number or a formula, times the factor."""

    text: str
    factor: Fraction


class TimeReader:
    """Its methods raise UnitError and NumberError."""

    def __init__(self, listing: Listing, seconds: Fraction | None, parameters: Container[str]):
        """`seconds` is the cell's unit, if that is a time."""
        self._seconds = seconds
        self._parameters = parameters
        self.read = lru_cache(maxsize=4096)(self._read)  # A long list repeats its times.
        self._first: Fraction | None = None  # the unit of the first row that has one
        self.has_hours_and_minutes = False  # in a format that a spreadsheet chose for `1:27`
        self.heading = self._understood(heading_unit, listing.heading(listing.places["time"]))
        if below := SECONDS.get(listing.table.units.get("time", "")):
            self.heading = self.heading._replace(seconds=below)

    def _read(self, text: str, unit_cell: str | None, number_format: str) -> Scaled:
        """`unit_cell` is None where the list has no such column."""
        if seconds := _spelt_out(text):
            return self._scaled(str(seconds), TimeUnit(Fraction(1), self.heading.pieces))
        if (own := _WITH_UNIT.fullmatch(text[:200])) and own[2].lower() not in self._parameters:
            text, unit = own[1].strip(), _named_unit(own[2].lower() + (own[3] or ""))
            unit = unit._replace(pieces=max(unit.pieces, self.heading.pieces))
        else:
            literals = "" if ":" in text else format_literals(number_format)
            unit = self._declared(unit_cell, literals)
        if _CLOCK.fullmatch(text):
            return self._clock(text, unit, format_codes(number_format).lower())
        if unit_cell is not None and text and self._seconds and not unit.seconds:
            raise UnitError(
                f"{quoted(unit_cell)} is no unit of time" if unit_cell else "it has no unit"
            )
        if unit.is_clock:
            if not text.isdecimal() and text[:1].isdecimal():
                raise UnitError(f"{quoted(text)} does not fit its heading; write it as 1:30")
            unit = TimeUnit()
        return self._scaled(text, unit)

    def _understood(self, read: Callable[[str], TimeUnit], text: str) -> TimeUnit:
        try:
            return read(text)
        except UnitError:
            if self._seconds:
                raise
            return TimeUnit(strange=True)  # There is nothing to convert it to.

    def _declared(self, unit_cell: str | None, literals: str) -> TimeUnit:
        """What the heading, the unit column and the number format agree on."""
        units = [
            self.heading,
            *(self._understood(_named_unit, t) for t in (unit_cell, literals) if t),
        ]
        named = [unit for unit in units if unit.seconds]
        if len({unit.seconds for unit in named}) > 1:
            sources = "the heading, the unit column and the number format"
            raise UnitError(f"it has two units; make {sources} agree")
        return (named or units)[-1]._replace(pieces=max(unit.pieces for unit in units))

    def _clock(self, text: str, unit: TimeUnit, codes: str) -> Scaled:
        if self._seconds is None:
            raise UnitError(f"{quoted(text)} needs the cell to have a unit of time, as in `unit s`")
        shown = clock_unit(codes)
        if shown and shown.seconds == SECONDS["h"] and "s" not in codes:
            if unit.seconds not in (None, SECONDS["h"]):
                advice = "type a minute and a half as 0:01:30, and format it as mm:ss"
                raise UnitError(f"the sheet holds hours and minutes, against its heading; {advice}")
            self.has_hours_and_minutes |= unit.seconds is None
            unit = unit._replace(seconds=shown.seconds)
        first = 3600 if unit.seconds == SECONDS["h"] else 60
        seconds = clock_seconds(text.replace(",", "."), first)
        return self._scaled(str(seconds), TimeUnit(Fraction(1), unit.pieces))

    def _scaled(self, text: str, unit: TimeUnit) -> Scaled:
        if unit.seconds and self._seconds:
            return Scaled(text, unit.seconds / self._seconds / unit.pieces)
        self._first = self._first or unit.seconds
        if unit.seconds not in (None, self._first):
            raise UnitError("the times are in several units; give the cell one, as in `unit s`")
        return Scaled(text, Fraction(1, unit.pieces))


def _spelt_out(text: str) -> Fraction | None:
    """The seconds in `1 min 30 s`, `1h30m` or `PT90S`."""
    match = _SPELT_OUT.fullmatch(text[:40].lower())
    if not match or (match.groups().count(None) > 1 and not text.startswith("PT")):
        return None
    hours, minutes, seconds = map(Fraction, match.groups("0"))
    return 3600 * hours + 60 * minutes + seconds
