"""What the rules of time have in common."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from celllang.model.verdict import Finding
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.replay import Replay

Gap = tuple[int, int, Ticks, int, Ticks]
"""`(before, after, slack, laps, limit)`: it holds if `slack + laps * cycle_time >= 0`.

`before` and `after` are actions, and a later `after` has more slack. `limit` is the trip, the work
or the window from which the slack is measured.
"""


class TimeRule(NamedTuple):
    gaps: Callable[[Replay], Iterable[Gap]]
    fault: Callable[[Replay, Gap, Ticks], Finding | None]  # given by how much the gap is missed
    # What is late, for a rule that becomes `cycle-time` across the cycle's end.
    not_ready: Callable[[Replay, Gap], str] | None = None
