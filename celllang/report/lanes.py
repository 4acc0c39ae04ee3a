"""A timeline as the bars of a Gantt chart, which the terminal, the picture and the page draw."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

from celllang.model.cell import Cell
from celllang.model.verdict import Finding, Timeline

Kind = Literal["processing", "blocked", "carrying", "travelling", "waiting"]


class Bar(NamedTuple):
    kind: Kind
    start: float
    end: float
    part: str
    of: int  # the index of its move (in the robot's lane) or its stay
    from_last_cycle: bool = False
    into_next_cycle: bool = False


class Lane(NamedTuple):
    name: str
    bars: list[Bar]  # by start, within the cycle


def lanes(cell: Cell, timeline: Timeline, moves: int | None = None) -> list[Lane]:
    """The robot's lane, then one a machine. With `moves`, only up to the end of that many."""
    length = float(timeline.length)
    robot = Lane("Robot", [])
    for index, move in enumerate(timeline.moves[:moves]):
        arrival = move.start - move.wait
        robot.bars.extend(
            _within(length, "travelling", arrival - move.travel, arrival, move.part, index)
        )
        robot.bars.extend(_within(length, "waiting", arrival, move.start, move.part, index))
        robot.bars.extend(_within(length, "carrying", move.start, move.end, move.part, index))

    machines: dict[str, list[Bar]] = {cell.stations[index].name: [] for index in cell.machines}
    for index, stay in enumerate(timeline.stays):
        if moves is None or min(stay.load, stay.unload) <= moves or stay.unload <= stay.load:
            bars = machines[stay.machine]
            ready = min(stay.ready, stay.end)
            bars.extend(_within(length, "processing", stay.start, ready, stay.part, index))
            bars.extend(_within(length, "blocked", ready, stay.end, stay.part, index))

    found = [robot, *(Lane(name, bars) for name, bars in machines.items())]
    for lane in found:
        lane.bars.sort(key=lambda bar: bar.start)
    return found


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
    return None if time is None else float(min(max(time, Fraction(0)), timeline.length))
