"""What the validator finds. Views draw it and compute nothing more."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pydantic import Field

from celllang.model.base import Frozen
from celllang.model.cell import Cell
from celllang.model.schedule import Schedule, SkippedEvent, WallClock


class Finding(Frozen):
    """A violation or a warning."""

    rule: str
    message: str
    move: int | None = None  # counted from 1, in robot order
    time: Fraction | None = None  # on the timeline
    station: str | None = None
    line: int | None = None  # the line or row of the user's file
    amount: Fraction | None = None  # by how much a time is missed
    subject: str | None = None  # what repeats of one fault share: a stay, a trip, a station


def repeats_grouped(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Each fault with its repeats, in the order in which they first occur."""
    groups: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        groups.setdefault((finding.rule, finding.subject or finding.message), []).append(finding)
    return list(groups.values())


class MachineTime(Frozen):
    """Summed over its places, so that the first three add up to `holds` cycle times."""

    busy: Fraction
    blocked: Fraction
    empty: Fraction
    setup: Fraction = Fraction(0)  # a part of `empty`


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
    robot: str = "robot"
    journey: int = 0  # the same for all moves and stays of one part, counted from 0
    lap: int = 0  # the cycle's ends that the part has seen since its first pick
    gripper: int = 0  # counted from 0


class ReplayedAction(NamedTuple):
    """The robot travels, or turns a gripper, then waits, and then acts from `start` to `end`.

    A place that falls beyond the cycle's end is given where it falls in the next cycle.
    """

    robot: str
    move: int  # from 1
    is_place: bool
    station: str
    travel: Fraction  # the time that it needs after the robot's last action
    is_swap: bool  # That time is a swap's, which takes longer than the trip.
    wait: Fraction
    start: Fraction
    end: Fraction


class Setup(NamedTuple):
    """From the end of a pick. One that wraps round passes the cycle time."""

    machine: str
    leaving: str
    coming: str
    start: Fraction
    end: Fraction


class Stay(NamedTuple):
    """A part on a machine or in a buffer: busy from `start` to `ready`, then blocked until `end`.

    In a stay that wraps round, these times pass the cycle time. In a run, a stay that began
    before it has its unload for a load, and one that outlasts it has its load for an unload.
    """

    machine: str
    part: str
    load: int  # move numbers, from 1
    unload: int
    start: Fraction
    ready: Fraction
    end: Fraction
    latest: Fraction | None = None  # when its window closes
    place: int = 0  # of the station's places, counted from 0; a later cycle may use another


class Timeline(NamedTuple):
    """The replay, with the first start at 0. A faulty schedule has one too, if it has times."""

    length: Fraction
    moves: tuple[ReplayedMove, ...]
    stays: tuple[Stay, ...]
    actions: tuple[ReplayedAction, ...] = ()  # by start, and in each robot's own order
    setups: tuple[Setup, ...] = ()


class Repeat(Frozen):
    """The longest stretch of a run in which one order of moves comes round again and again."""

    first_move: int
    moves: int  # in one cycle
    cycles: int
    parts: dict[str, int]  # made in one cycle
    cycle_time: Fraction | None = None  # the mean
    best_cycle_time: Fraction | None = None


class Loss(Frozen):
    """Time that the robot spent beyond the tables' own, summed over a run."""

    cause: str
    station: str
    time: Fraction
    moves: int


class Stop(Frozen):
    """A stretch in which a run fell behind its best timing, by `duration`."""

    start: Fraction  # on the timeline
    duration: Fraction
    clock: str | None  # when it began, if the log has clock times
    move: int  # the move that came late, from 1
    station: str
    line: int | None = None
    events: tuple[SkippedEvent, ...] = ()  # inside it, timed on the file's clock


class SlowEntry(Frozen):
    """A carry, an empty trip or a part's work that always takes longer than the cell says."""

    table: str  # "carry", "empty", or "work", whose machine is both source and target
    source: str
    target: str
    entry: Fraction
    fits: Fraction  # the least that was seen, which leaves the run valid
    moves: int
    part: str | None = None  # of work


class Run(Frozen):
    """What a finite run did. An untimed one has no times."""

    parts_made: dict[str, int]
    held_at_start: dict[str, str]  # machine to part
    held_at_end: dict[str, str]
    duration: Fraction | None = None
    losses: tuple[Loss, ...] = ()  # the largest first
    repeat: Repeat | None = None
    lost: Fraction | None = None  # beyond what the same order needs at its best timing
    cycles: tuple[Fraction, ...] = ()  # the time of each
    cycle_starts: tuple[Fraction, ...] = ()  # on the timeline
    median_cycle: Fraction | None = None
    stops: tuple[Stop, ...] = ()  # the longest few, the longest first
    slow_entries: tuple[SlowEntry, ...] = ()  # the costliest first

    @property
    def throughput(self) -> Fraction | None:
        """Parts made in one unit of time."""
        return sum(self.parts_made.values()) / self.duration if self.duration else None

    @property
    def designed_throughput(self) -> Fraction | None:
        """Parts in one unit of time, had no time been lost."""
        if self.duration is None or self.lost is None or self.duration == self.lost:
            return None
        return sum(self.parts_made.values()) / (self.duration - self.lost)


class Verdict(Frozen):
    """`machines` and `robot` are given for a valid schedule only."""

    cell: Cell = Field(repr=False)
    file: str | None = None  # the schedule's
    violations: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()
    cycle_time: Fraction | None = None
    sets: int | None = None
    move_count: int = 0
    origin: Fraction = Fraction(0)  # where the timeline starts on the clock of file and messages
    clock: WallClock | None = None  # `clock.show(origin + t)` is the timeline's `t`
    clearing_tolerance: Fraction | None = None  # a small one with which no violation is left
    is_valid_as_run: bool = False  # It is no whole cycle, and nothing else is wrong with it.
    unused: tuple[str, ...] = ()  # the machines that no move visits
    best_cycle_time: Fraction | None = None
    machines: dict[str, MachineTime] | None = None
    robot: RobotTime | None = None  # the first of `robots`
    robots: dict[str, RobotTime] | None = None
    run: Run | None = None  # in place of a cycle
    # These take longer to build than a long schedule takes to check, and few callers need them.
    make_retimed: Callable[[], Schedule] | None = Field(default=None, repr=False, exclude=True)
    make_timeline: Callable[[int], Timeline] | None = Field(default=None, repr=False, exclude=True)

    def __eq__(self, other: object) -> bool:
        """Two functions are never equal, so what they make is compared."""
        if not isinstance(other, Verdict):
            return NotImplemented
        names = (name.removeprefix("make_") for name in Verdict.model_fields)
        return all(getattr(self, name) == getattr(other, name) for name in names)

    @cached_property
    def retimed(self) -> Schedule | None:
        """The order at its best timing."""
        return self.make_retimed() if self.make_retimed else None

    @cached_property
    def timeline(self) -> Timeline | None:
        return self.opening(self.move_count)

    def opening(self, moves: int) -> Timeline | None:
        """The timeline's first moves, with the stays that they begin and those that wrap round."""
        return self.make_timeline(moves) if self.make_timeline else None

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def time_per_set(self) -> Fraction | None:
        if self.cycle_time is None or not self.sets:
            return None
        return self.cycle_time / self.sets
