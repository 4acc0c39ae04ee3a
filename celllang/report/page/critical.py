"""The bars that the critical chain runs through."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from celllang.model.explanation import Link
from celllang.model.verdict import ReplayedAction
from celllang.report.chart.bars import Kind
from celllang.report.chart.lanes import Chart

BarKey = tuple[Kind, int, bool]
"""A bar's `kind`, `of` and `is_place`."""


def critical_bars(chart: Chart, chain: Sequence[Link]) -> set[BarKey]:
    return set(_bars(chart, chain)) if chain else set()


def _bars(chart: Chart, chain: Sequence[Link]) -> Iterator[BarKey]:
    timeline = chart.timeline
    stay_after = {stay.load: index for index, stay in enumerate(timeline.stays)}
    steps = _steps_of_pausing_robots(chart)
    for link in chain:
        is_reverse = link.kind in ("no-wait", "window")
        earlier, later = (link.after, link.before) if is_reverse else (link.before, link.after)
        if earlier > len(chart.moves):
            continue
        if link.kind in ("setup", "place"):
            yield "handling", earlier - 1, False
        if link.kind != "setup":
            yield "carrying", earlier - 1, False
        if link.kind in ("robot", "swap", "no-wait"):
            if step := steps.get((earlier, later)):
                # Two moves can follow each other twice, and only a step with no wait binds.
                first, second = min(step, key=lambda pair: pair[1].wait)
                yield "handling", earlier - 1, first.is_place
                yield "swapping" if second.is_swap else "travelling", later - 1, second.is_place
            else:
                yield "travelling", later - 1, False
        elif link.kind in ("work", "window") and earlier in stay_after:
            yield "processing", stay_after[earlier], False
            yield "handling", earlier - 1, True
            if is_reverse:
                yield "soaking", stay_after[earlier], False
        elif link.kind == "carry":
            yield "holding", earlier - 1, False
        elif link.kind == "setup" and timeline.length:
            yield from _setup_after(chart, earlier)


def _steps_of_pausing_robots(
    chart: Chart,
) -> dict[tuple[int, int], list[tuple[ReplayedAction, ReplayedAction]]]:
    """Two actions in a row, by their moves."""
    steps = defaultdict(list)
    for robot in chart.cell.robots:
        own = [a for a in chart.timeline.actions if a.robot == robot.name] * robot.may_pause
        for first, second in pairwise(own + own[:1]):
            steps[first.move, second.move].append((first, second))
    return steps


def _setup_after(chart: Chart, unload: int) -> Iterator[BarKey]:
    move, length = chart.moves[unload - 1], chart.timeline.length
    delays = {
        index: (setup.start - move.start) % length
        for index, setup in enumerate(chart.timeline.setups)
        if setup.machine == move.source
    }
    if delays:
        yield "setup", min(delays, key=delays.__getitem__), False
