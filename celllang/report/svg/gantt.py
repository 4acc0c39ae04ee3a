"""A Gantt chart fit for a paper. A long cycle runs on over several strips, at one scale."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from math import ceil
from textwrap import wrap
from typing import get_args

from celllang.model.numbers import show
from celllang.model.verdict import Timeline, Verdict
from celllang.report.axis import tick_label, ticks
from celllang.report.drawing import INK, MUTED, RULE, Markup, element, line, picture, text_width
from celllang.report.figures import (
    NO_TIMELINE,
    Headline,
    origin_note,
    verdict_headline,
)
from celllang.report.lanes import Bar, Fault, Kind, Lane, faults, lanes
from celllang.report.svg.bars import FAULT, badge, label, shape, wrap_arrow
from celllang.report.words import counted, line_of, printable

_WIDTH = 900
_MARGIN = 20
_LANE_HEIGHT = 32
_STRIP_MOVES = 48
_SUMMARY_STRIPS = 3
_SUMMARY_VIOLATIONS = 10


def gantt_svg(verdict: Verdict, headline: Headline | None = None, full: bool = False) -> str:
    """Unless `full`, a long cycle or list of violations is cut short, and the picture says so."""
    headline = headline or verdict_headline(verdict)
    title = f"{verdict.cell.title}: {headline.status}" if verdict.cell.title else headline.status
    sheet = _Sheet()
    sheet.write(title if verdict.cell.title else title.capitalize(), size=16, font_weight="bold")
    figures = (" ".join(each[:3]) for each in headline.figures if each.role != "detail")
    sheet.write(" · ".join(figures) or headline.meaning, fill=MUTED)
    for note in origin_note(verdict):
        sheet.write(note, fill=MUTED)
    sheet.y += 8
    if verdict.timeline is None:
        sheet.write(NO_TIMELINE, fill=MUTED)
    elif verdict.timeline.length > 0:
        _draw_cycle(sheet, verdict, verdict.timeline, full)
    _list_violations(sheet, verdict, full)
    return str(picture(sheet.width, sheet.y + _MARGIN - 6, title, *sheet.marks))


class _Sheet:
    """Marks, laid out from the top down."""

    def __init__(self) -> None:
        self.marks: list[Markup] = []
        self.width: float = _WIDTH
        self.y: float = _MARGIN - 6

    def text(self, text: str, x: float, y: float, **looks: str | float) -> None:
        self.marks.append(element("text", text, x=x, y=y, **looks))

    def write(self, text: str, indent: float = 0, size: int = 12, **looks: str | float) -> None:
        text = printable(text)
        room = (_WIDTH - 2 * _MARGIN - indent) / (text_width(text, size) or 1)
        for piece in wrap(text, max(int(len(text) * room), 1)):
            self.y += size * 1.5
            self.text(piece, _MARGIN + indent, self.y - size * 0.3, font_size=size, **looks)


def _draw_cycle(sheet: _Sheet, verdict: Verdict, timeline: Timeline, full: bool) -> None:
    count = max(ceil(len(timeline.moves) / _STRIP_MOVES), 1)
    shown = count if full else min(count, _SUMMARY_STRIPS)
    span = timeline.length / count
    drawn = lanes(verdict.cell, timeline)

    faults_in: dict[int, list[Fault]] = defaultdict(list)
    for fault in faults(verdict.violations, timeline):
        faults_in[min(int(fault.time / span), count - 1)].append(fault)

    for index in range(shown):
        strip = _Strip(sheet, drawn, float(span * index), float(span * (index + 1)))
        strip.draw(faults_in[index])
        strip.draw_axis(show(timeline.length) if index == count - 1 else None)
    has_wraps = any(bar.from_last_cycle for lane in drawn[1:] for bar in lane.bars)
    _draw_legend(sheet, verdict.cell.unit, has_wraps)
    if shown < count:
        moves = bisect_left(timeline.moves, span * shown, key=lambda move: move.start)
        sheet.write(
            f"The first {moves:,} of {len(timeline.moves):,} moves; celllang report draws all.",
            fill=MUTED,
        )


class _Strip:
    """The lanes from `start` to `end`."""

    def __init__(self, sheet: _Sheet, drawn: Sequence[Lane], start: float, end: float) -> None:
        self.sheet, self.lanes, self.start, self.end = sheet, drawn, start, end
        self.left = _MARGIN + max(text_width(lane.name) for lane in drawn) + 14
        sheet.width = max(_WIDTH, self.left + _WIDTH * 0.75)
        self.right = sheet.width - _MARGIN - 10
        self.ticks = ticks(start, end, 12)

    def x(self, time: float) -> float:
        share = (time - self.start) / (self.end - self.start)
        return self.left + min(max(share, 0), 1) * (self.right - self.left)

    def draw(self, marked: list[Fault]) -> None:
        sheet = self.sheet
        top = sheet.y + (24 if marked else 4)
        sheet.y = top + _LANE_HEIGHT * len(self.lanes)
        for x in (*map(self.x, self.ticks), self.right):
            sheet.marks.append(line(x, top, x, sheet.y, stroke=RULE))
        middles = {}
        for index, lane in enumerate(self.lanes):
            middles[lane.name] = middle = top + _LANE_HEIGHT * (index + 0.5)
            sheet.text(lane.name, self.left - 14, middle + 4, text_anchor="end")
            for bar in lane.between(self.start, self.end):
                self._draw_bar(bar, middle, is_stay=index > 0)
        self._draw_faults(marked, top, middles)

    def _draw_bar(self, bar: Bar, middle: float, is_stay: bool) -> None:
        left, right = self.x(bar.start), self.x(bar.end)
        marks = self.sheet.marks
        marks.append(shape(bar.kind, left, right, middle))
        if bar.kind in ("processing", "carrying") and (
            text := label(bar.kind, bar.part, left, right, middle)
        ):
            marks.append(text)
        if is_stay and bar.from_last_cycle and left == self.left:
            marks.append(wrap_arrow(left - 9, middle))
        if is_stay and bar.into_next_cycle and right == self.right:
            marks.append(wrap_arrow(right + 2, middle))

    def _draw_faults(self, marked: list[Fault], top: float, middles: dict[str, float]) -> None:
        """Violations that are too close for a badge each share one."""
        groups: list[tuple[float, list[int]]] = []
        for time, number, finding in marked:
            x = self.x(time)
            y = middles.get(finding.station or "", top + _LANE_HEIGHT / 2)
            self.sheet.marks += [
                line(x, top - 6, x, self.sheet.y, stroke=FAULT, stroke_width=1.5),
                element("circle", cx=x, cy=y, r=4.5, fill="white", stroke=FAULT, stroke_width=2),
            ]
            if not groups or x - groups[-1][0] > 12 * (len(str(number)) + 1):
                groups.append((x, []))
            groups[-1][1].append(number)
        for x, numbers in groups:
            self.sheet.marks.append(badge(f"{min(numbers)}{'+' * (len(numbers) > 1)}", x, top - 12))

    def draw_axis(self, cycle_time: str | None) -> None:
        sheet, y = self.sheet, self.sheet.y
        sheet.marks.append(line(self.left, y, self.right, y, stroke=INK))
        free_until = self.right - (text_width(cycle_time) + 24 if cycle_time else 0)
        for tick in self.ticks:
            x = self.x(tick)
            sheet.marks.append(line(x, y, x, y + 4, stroke=INK))
            if x <= free_until:
                sheet.text(tick_label(tick), x, y + 17, text_anchor="middle", fill=MUTED)
        if cycle_time:
            x = min(self.right, sheet.width - 4 - text_width(cycle_time) / 2)
            sheet.marks.append(line(self.right, y, self.right, y + 4, stroke=INK))
            sheet.text(cycle_time, x, y + 17, text_anchor="middle", font_weight="bold")
        sheet.y += 28


def _draw_legend(sheet: _Sheet, unit: str | None, has_wraps: bool) -> None:
    x, middle = float(_MARGIN), sheet.y + 12
    for kind in get_args(Kind):
        sheet.marks.append(shape(kind, x, x + 24, middle, height=14))
        sheet.text(kind, x + 30, middle + 4)
        x += 42 + text_width(kind)
    if has_wraps:
        sheet.marks.append(wrap_arrow(x, middle))
        sheet.text("runs on into the next cycle", x + 13, middle + 4)
    axis = f"time ({unit})" if unit else "time"
    sheet.text(axis, sheet.width - _MARGIN, middle + 4, text_anchor="end", fill=MUTED)
    sheet.y += 24


def _list_violations(sheet: _Sheet, verdict: Verdict, full: bool) -> None:
    shown = verdict.violations if full else verdict.violations[:_SUMMARY_VIOLATIONS]
    indent = text_width(str(len(shown)), 10) + 18
    for number, finding in enumerate(shown, 1):
        sheet.y += 4
        sheet.marks.append(badge(str(number), _MARGIN + indent / 2 - 4, sheet.y + 10))
        place = "" if finding.line is None else f"{line_of(verdict.file, finding.line)}: "
        sheet.write(f"{place}{finding.rule}: {finding.message}", indent)
    if rest := len(verdict.violations) - len(shown):
        sheet.write(f"... and {counted(rest, 'more violation')}", indent, fill=MUTED)
