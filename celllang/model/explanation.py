"""Why an order's cycle is no shorter, and what would change that."""

from fractions import Fraction
from typing import Literal, NamedTuple

from pydantic import Field

from celllang.model.base import Frozen
from celllang.model.cell import Cell


class Link(NamedTuple):
    """One step of the critical chain: move `after` starts `time` later than move `before`.

    `kind` is that of the timing's constraint. Where a robot may pause with a part in hand, a link
    may begin or end with a move's place.
    """

    kind: str
    before: int  # move numbers, from 1
    after: int
    part: str
    station: str
    time: Fraction
    text: str


Cause = Literal["work", "handling", "travel", "swap", "set-up", "window"]


class Share(NamedTuple):
    """Shortening all of one cause by 1% shortens the critical chain by `share` of 1%."""

    cause: Cause
    time: Fraction  # negative for windows, which shorten the chain as they widen
    share: Fraction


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
    """Of an order at its best timing. The chain's times add up to `laps` cycles.

    A batch counts as one cycle of one set, whose time is the makespan.
    """

    cell: Cell = Field(repr=False)
    cycle_time: Fraction
    sets: int
    bottleneck: str
    critical: tuple[Link, ...]
    laps: int
    shares: tuple[Share, ...] = ()  # the largest first
    slack: tuple[Slack, ...] = ()
    sensitivity: dict[str, Fraction | None] = {}  # noqa: RUF012 (pydantic copies a default)
    without_sensitivity: dict[str, str] = {}  # noqa: RUF012 (why a parameter has none)
    what_if: tuple[WhatIf, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def time_per_set(self) -> Fraction:
        return self.cycle_time / self.sets

    @property
    def makespan(self) -> Fraction | None:
        return self.cycle_time if self.cell.is_batch else None
