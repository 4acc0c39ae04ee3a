"""The lanes of a Gantt chart. A long one runs on over several strips, at one scale."""

from collections import defaultdict
from math import ceil

from celllang.model.verdict import Verdict
from celllang.report.axis import axis_name, clock_ticks
from celllang.report.chart.bars import AT_LIMIT, KIND_NAMES, Bar, Lane
from celllang.report.chart.faults import Fault, faults
from celllang.report.chart.lanes import Chart
from celllang.report.drawing import INK, MUTED, RULE, element, line, text_width
from celllang.report.svg.bars import (
    FAULT,
    badge,
    label,
    limit_mark,
    shades,
    shape,
    window,
    wrap_arrow,
)
from celllang.report.svg.sheet import MARGIN, WIDTH, Sheet
from celllang.report.words import rounded

STRIP_MOVES = 48
_SIZES = {"robot": (14, 22, 4), "gripper": (2, 14, 4), "place": (3, 22, 10)}  # above, bar, below


def draw_strips(sheet: Sheet, verdict: Verdict, chart: Chart) -> None:
    count = max(ceil(len(chart.moves) / STRIP_MOVES), 1)
    span = chart.length / count
    faults_in: dict[int, list[Fault]] = defaultdict(list)
    for fault in faults(verdict.violations, chart):
        faults_in[min(int(fault.time / span), count - 1)].append(fault)
    for index in range(count):
        is_last = index == count - 1
        strip = _Strip(sheet, chart, span * index, chart.length if is_last else span * (index + 1))
        ticks = [(strip.x(t), text) for t, text in clock_ticks(verdict, strip.start, strip.end, 12)]
        strip.draw([x for x, _ in ticks], faults_in[index])
        if is_last and chart.is_whole and axis_name(verdict) != "clock time":
            ticks = strip.with_its_end(ticks, rounded(chart.length))
        sheet.axis(strip.left, strip.right, ticks)

    keys = [(shape(kind, 0, 24, 0, 14), KIND_NAMES[kind]) for kind in chart.kinds]
    if chart.has_limits:
        keys.append((limit_mark(16, 0), AT_LIMIT))
    if chart.has_wraps:
        keys.append((wrap_arrow(14, 0), "runs on into the next cycle"))
    sheet.y += 6
    sheet.legend(keys, axis_name(verdict))


class _Strip:
    """The lanes from `start` to `end`."""

    def __init__(self, sheet: Sheet, chart: Chart, start: float, end: float) -> None:
        self.sheet, self.chart, self.start, self.end = sheet, chart, start, end
        self.left = MARGIN + max(text_width(lane.name) for lane in chart.lanes) + 14
        sheet.width = max(WIDTH, self.left + WIDTH * 0.75)
        self.right = sheet.width - MARGIN - 10

    def x(self, time: float) -> float:
        share = (time - self.start) / (self.end - self.start)
        return self.left + min(max(share, 0), 1) * (self.right - self.left)

    def draw(self, rules: list[float], marked: list[Fault]) -> None:
        sheet = self.sheet
        y = top = sheet.y + (24 if marked else 4)
        sheet.y = top + sum(sum(_SIZES[lane.role]) for lane in self.chart.lanes)
        sheet.marks += [line(x, top, x, sheet.y, stroke=RULE) for x in (*rules, self.right)]
        middles: dict[str | None, float] = {}
        for lane in self.chart.lanes:
            above, height, below = _SIZES[lane.role]
            middle, y = y + above + height / 2, y + above + height + below
            middles.setdefault(lane.owner if lane.role == "place" else None, middle)
            ink = MUTED if lane.role == "gripper" else INK
            sheet.text(lane.name, self.left - 14, middle + 4, text_anchor="end", fill=ink)
            self._draw_lane(lane, middle, height)
        self._draw_faults(marked, top, middles)

    def with_its_end(self, ticks: list[tuple[float, str]], end: str) -> list[tuple[float, str]]:
        sheet, width = self.sheet, text_width(end)
        x = min(self.right, sheet.width - 4 - width / 2)
        sheet.text(end, x, sheet.y + 17, text_anchor="middle", font_weight="bold")
        kept = [(x, text if x <= self.right - width - 24 else "") for x, text in ticks]
        return [*kept, (self.right, "")]

    def _draw_lane(self, lane: Lane, middle: float, height: float) -> None:
        marks, free_from = self.sheet.marks, 0.0
        for bar in sorted(lane.between(self.start, self.end), key=lambda b: b.kind == "window"):
            left, right = self.x(bar.start), self.x(bar.end)
            if bar.kind == "window":
                self._draw_window(bar, middle + height / 2 + 4)
                continue
            colour = self.chart.colour(bar.part, bar.number)
            marks.append(shape(bar.kind, left, right, middle, height, colour))
            marks.append(label(bar.kind, bar.labels, left, right, middle))
            if bar.heading and bar.start >= self.start:
                width = text_width(bar.heading, 10)
                x = min(max(left, free_from), self.sheet.width - 2 - width)
                if free_from <= x <= (left + right) / 2:
                    y, ink = middle - height / 2 - 3, shades(colour)[0]
                    self.sheet.text(bar.heading, x, y, font_size=10, fill=ink)
                    free_from = x + width + 2
            if lane.role != "robot" and self.chart.is_cycle:
                if bar.start == self.start == 0 and bar.since < 0:
                    marks.append(wrap_arrow(left - 9, middle))
                if bar.end == self.end == self.chart.period < bar.until:
                    marks.append(wrap_arrow(right + 2, middle))

    def _draw_window(self, bar: Bar, y: float) -> None:
        has_left, has_right = self.start <= bar.since, bar.end == bar.until <= self.end
        self.sheet.marks.append(window(self.x(bar.start), self.x(bar.end), y, has_left, has_right))
        if bar.is_at_limit and has_right:
            self.sheet.marks.append(limit_mark(self.x(bar.end), y))

    def _draw_faults(
        self, marked: list[Fault], top: float, middles: dict[str | None, float]
    ) -> None:
        """Violations that are too close for a badge each share one."""
        groups: list[tuple[float, set[int]]] = []
        for time, number, finding in marked:
            x, y = self.x(time), middles.get(finding.station, middles[None])
            self.sheet.marks += [
                line(x, top - 6, x, self.sheet.y, stroke=FAULT, stroke_width=1.5),
                element("circle", cx=x, cy=y, r=4.5, fill="white", stroke=FAULT, stroke_width=2),
            ]
            if not groups or x - groups[-1][0] > 12 * (len(str(number)) + 1):
                groups.append((x, set()))
            groups[-1][1].add(number)
        for x, numbers in groups:
            self.sheet.marks.append(badge(f"{min(numbers)}{'+' * (len(numbers) > 1)}", x, top - 12))
