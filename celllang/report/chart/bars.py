"""Bars, and the lanes in which they lie."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import Literal, NamedTuple

Kind = Literal[
    "carrying",
    "handling",
    "travelling",
    "swapping",
    "waiting",
    "holding",
    "processing",
    "soaking",
    "blocked",
    "resting",
    "setup",
    "window",
]
KIND_NAMES: dict[Kind, str] = {
    "carrying": "carrying",
    "handling": "pick or place",  # of a robot that may pause with a part in hand
    "travelling": "travelling",
    "swapping": "gripper swap",
    "waiting": "waiting",
    "holding": "in hand",
    "processing": "processing",
    "soaking": "within its window",
    "blocked": "blocked",
    "resting": "in a buffer",
    "setup": "set-up",
    "window": "window",
}
AT_LIMIT = "stay at its limit"


class Bar(NamedTuple):
    """The piece from `start` to `end` of what lasts from `since` to `until`.

    They differ where that passes an end of the chart.
    """

    kind: Kind
    start: float
    end: float
    since: float
    until: float
    of: int  # the index of its move, its stay or its set-up
    part: str = ""
    number: int | None = None  # tells parts of one type apart
    source: str = ""  # where a robot is at `since`
    target: str = ""  # and at `until`
    is_place: bool = False  # It is a place action, or leads up to one.
    is_at_limit: bool = False  # The part leaves as this window closes.

    @property
    def label(self) -> str:
        return self.part if self.number is None else f"{self.part} #{self.number}"

    @property
    def labels(self) -> tuple[str, ...]:
        """What to write on it, the longest first."""
        if self.kind in ("carrying", "handling", "holding", "processing", "resting"):
            return (self.part,) if self.number is None else (self.label, f"#{self.number}")
        return ()

    @property
    def heading(self) -> str | None:
        """Where a robot's bar takes its part: to a station, or out of one and into its hand."""
        if self.kind == "carrying":
            return f"→{self.target}"
        if self.kind == "handling":
            return f"{'↓' if self.is_place else '↑'}{self.target}"
        return None


class Lane:
    """A robot, one of its grippers, or one place of a station."""

    def __init__(
        self,
        name: str,
        role: Literal["robot", "gripper", "place"],
        owner: str,
        bars: Iterable[Bar],
    ) -> None:
        self.name, self.role = name, role
        self.owner = owner  # the name of its robot or station
        self.bars = sorted(bars, key=lambda bar: bar.start)
        # Windows overlap their stays, and so do the bars of a faulty schedule.
        self._reach = list(accumulate((bar.end for bar in self.bars), max))

    def between(self, start: float, end: float) -> list[Bar]:
        first = bisect_right(self._reach, start)
        last = bisect_left(self.bars, end, key=lambda bar: bar.start)
        return [bar for bar in self.bars[first:last] if bar.end > start]
