"""Why an order's cycle is no shorter, and what would change that."""

from fractions import Fraction
from typing import NamedTuple

from pydantic import Field

from celllang.model.base import Frozen
from celllang.model.cell import Cell


class Link(NamedTuple):
    """One step of the critical chain: move `after` starts `time` later than move `before`.

    `robot` is a carry and the empty trip after it, and `work` a carry and the stay after it.
    `no-wait` and `window` are their reverses, with a negative time.
    """

    kind: str
    before: int  # move numbers, from 1
    after: int
    part: str
    station: str
    time: Fraction
    text: str


class Slack(NamedTuple):
    """How much longer this one stay could need without lengthening the cycle."""

    part: str
    machine: str
    move: int  # the load
    time: Fraction


class WhatIf(Frozen):
    """The cell solved again with one statement changed, or as it is."""

    statement: str | None
    time_per_set: Fraction | None  # None where no cycle was found
    gain: Fraction  # per set, on the best known without the statement; never negative
    proved: bool  # or else the gain was only found


class Explanation(Frozen):
    """Of an order at its best timing. The chain's times add up to `laps` cycles."""

    cell: Cell = Field(repr=False)
    cycle_time: Fraction
    sets: int
    bottleneck: str
    critical: tuple[Link, ...]
    laps: int
    slack: tuple[Slack, ...] = ()
    sensitivity: dict[str, Fraction | None] = {}  # noqa: RUF012 (pydantic copies a default)
    without_sensitivity: dict[str, str] = {}  # noqa: RUF012 (why a parameter has none)
    what_if: tuple[WhatIf, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def time_per_set(self) -> Fraction:
        return self.cycle_time / self.sets
