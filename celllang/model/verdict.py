"""What the validator finds. Views draw it and compute nothing more."""

from fractions import Fraction
from typing import NamedTuple

from pydantic import Field

from celllang.model.base import Frozen
from celllang.model.cell import Cell
from celllang.model.schedule import Schedule


class Finding(Frozen):
    """A violation or a warning."""

    rule: str
    message: str
    move: int | None = None  # counted from 1, in robot order
    time: Fraction | None = None  # on the timeline
    station: str | None = None
    line: int | None = None  # the line or row of the user's file


class MachineTime(Frozen):
    busy: Fraction
    blocked: Fraction
    empty: Fraction


class RobotTime(Frozen):
    carrying: Fraction
    travelling: Fraction
    waiting: Fraction


class ReplayedMove(NamedTuple):
    """The robot travels empty, waits, and then carries from `start` to `end`.

    The first move's travel and wait lie across the cycle's end.
    """

    part: str
    source: str
    target: str
    travel: Fraction
    wait: Fraction
    start: Fraction
    end: Fraction
    work: Fraction | None = None
    operations: tuple[str, ...] | None = None


class Stay(NamedTuple):
    """A part on a machine: busy from `start` to `ready`, then blocked until `end`.

    In a stay that wraps round, these times pass the cycle time.
    """

    machine: str
    part: str
    load: int  # move numbers, from 1
    unload: int
    start: Fraction
    ready: Fraction
    end: Fraction


class Timeline(NamedTuple):
    """The replay, with the first start at 0. A faulty schedule has one too, if it has times."""

    length: Fraction
    moves: tuple[ReplayedMove, ...]
    stays: tuple[Stay, ...]


class Verdict(Frozen):
    cell: Cell = Field(repr=False)
    violations: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()
    cycle_time: Fraction | None = None
    sets: int | None = None
    best_cycle_time: Fraction | None = None
    machines: dict[str, MachineTime] | None = None
    robot: RobotTime | None = None
    retimed: Schedule | None = Field(default=None, repr=False)  # the order at its best timing
    timeline: Timeline | None = Field(default=None, repr=False)

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def time_per_set(self) -> Fraction | None:
        if self.cycle_time is None or not self.sets:
            return None
        return self.cycle_time / self.sets
