"""A timeline as the bars of a Gantt chart, which the terminal, the picture and the page draw."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import accumulate
from typing import Literal, NamedTuple

from celllang.model.cell import Cell
from celllang.model.verdict import Finding, Timeline

Kind = Literal["carrying", "travelling", "waiting", "processing", "blocked"]


class Bar(NamedTuple):
    kind: Kind
    start: float
    end: float
    part: str
    of: int  # the index of its move (in the robot's lane) or its stay
    from_last_cycle: bool = False
    into_next_cycle: bool = False


class Lane:
    def __init__(self, name: str, bars: Iterable[Bar]) -> None:
        self.name = name
        self.bars = sorted(bars, key=lambda bar: bar.start)
        # In a faulty schedule bars overlap, so their ends are not in order.
        self._reach = list(accumulate((bar.end for bar in self.bars), max))

    def between(self, start: float, end: float) -> list[Bar]:
        first = bisect_right(self._reach, start)
        last = bisect_left(self.bars, end, key=lambda bar: bar.start)
        return [bar for bar in self.bars[first:last] if bar.end > start]


def lanes(cell: Cell, timeline: Timeline) -> list[Lane]:
    """The robot's lane, then one a machine."""
    length = float(timeline.length)
    robot: list[Bar] = []
    for index, move in enumerate(timeline.moves):
        arrival = move.start - move.wait
        robot.extend(
            _within(length, "travelling", arrival - move.travel, arrival, move.part, index)
        )
        robot.extend(_within(length, "waiting", arrival, move.start, move.part, index))
        robot.extend(_within(length, "carrying", move.start, move.end, move.part, index))

    machines: dict[str, list[Bar]] = {cell.stations[index].name: [] for index in cell.machines}
    for index, stay in enumerate(timeline.stays):
        bars = machines[stay.machine]
        bars.extend(_within(length, "processing", stay.start, stay.ready, stay.part, index))
        bars.extend(_within(length, "blocked", stay.ready, stay.end, stay.part, index))

    return [Lane("Robot", robot), *(Lane(name, bars) for name, bars in machines.items())]


def _within(
    length: float, kind: Kind, since: Fraction, until: Fraction, part: str, of: int
) -> Iterator[Bar]:
    """The bar, or its two pieces where it passes the cycle's end."""
    if until <= since or length <= 0:
        return
    start = float(since) % length
    end = start + float(until - since)
    if end <= length * (1 + 1e-12):
        yield Bar(kind, start, min(end, length), part, of)
    else:
        yield Bar(kind, start, length, part, of, into_next_cycle=True)
        yield Bar(kind, 0.0, min(end - length, length), part, of, from_last_cycle=True)


def moment(finding: Finding, timeline: Timeline) -> float | None:
    """Where on the chart a finding belongs. One about the whole cycle has no place."""
    time = finding.time
    if time is None and finding.move and finding.move <= len(timeline.moves):
        time = timeline.moves[finding.move - 1].start
    return None if time is None else min(max(float(time), 0.0), float(timeline.length))


class Fault(NamedTuple):
    time: float
    number: int  # from 1, as the violations are listed
    finding: Finding


def faults(violations: Iterable[Finding], timeline: Timeline) -> list[Fault]:
    """The violations that have a place on the chart, in order of time."""
    return sorted(
        Fault(time, number, finding)
        for number, finding in enumerate(violations, 1)
        if (time := moment(finding, timeline)) is not None
    )
