"""A run's cycle times along its clock, with the stops marked."""

from statistics import quantiles

from celllang.model.verdict import Run, Verdict
from celllang.report.axis import axis_name, clock_ticks, tick_label, ticks
from celllang.report.drawing import (
    INK,
    MUTED,
    RULE,
    Markup,
    coordinate,
    element,
    line,
    picture,
    text_width,
)
from celllang.report.svg.bars import FAULT, STOP, badge
from celllang.report.svg.sheet import MARGIN, Sheet
from celllang.report.words import rounded

_HEIGHT = 170
_ON_TIME = "#9cc2ea"
_LATE = "#f2b545"


def shift_svg(verdict: Verdict, run: Run, width: float) -> Markup:
    sheet = Sheet(width)
    draw_shift(sheet, verdict, run)
    return picture(width, sheet.y + 4, "Cycle times over the run", *sheet.marks)


def has_shift(verdict: Verdict) -> bool:
    """A batch is a run too, but one that was planned, with nothing lost to show."""
    run = verdict.run
    return bool(run and run.duration and (run.cycles or run.stops) and not verdict.cell.is_batch)


def draw_shift(sheet: Sheet, verdict: Verdict, run: Run) -> None:
    plot = _Plot(sheet, run)
    unit = verdict.cell.unit
    if run.cycles:
        sheet.text(
            f"cycle time ({unit})" if unit else "cycle time", MARGIN, sheet.y + 12, fill=MUTED
        )
    keys = [*plot.draw_cycles(), *plot.draw_stops()]
    spots = {round(plot.x(float(f.time))) for f in verdict.violations if f.time is not None}
    if spots:
        strokes = "".join(f"M{x} {coordinate(plot.bottom)}v-9" for x in sorted(spots))
        sheet.marks.append(element("path", d=strokes, stroke=FAULT, stroke_width=2))
        keys.append((line(12, -5, 12, 5, stroke=FAULT, stroke_width=2), "violation"))
    sheet.y = plot.bottom
    marked = clock_ticks(verdict, 0, plot.length, int(plot.right - plot.left) // 70)
    sheet.axis(plot.left, plot.right, [(plot.x(time), label) for time, label in marked])
    sheet.y += 6
    sheet.legend(keys, axis_name(verdict))


class _Plot:
    def __init__(self, sheet: Sheet, run: Run) -> None:
        self.sheet, self.run = sheet, run
        self.length = float(run.duration or 1)
        self.times = [float(time) for time in run.cycles]
        best = run.repeat and run.repeat.best_cycle_time
        self.designed = float(best) if best else None
        # One long stop would flatten every other cycle, so what towers is cut and labelled.
        usual = quantiles(self.times, n=4, method="inclusive")[2] if self.times[1:] else None
        highest = max([*self.times, self.designed or 0]) or 1
        self.ceiling = 1.1 * (min(highest, 2 * usual) if usual else highest)
        self.levels = ticks(0, self.ceiling, 5) if self.times else []
        widest = max((text_width(tick_label(level)) for level in self.levels), default=0)
        self.left, self.right = MARGIN + widest + 8, sheet.width - MARGIN
        self.top = sheet.y + 40
        self.bottom = self.top + (_HEIGHT if self.times else 30)

    def x(self, time: float) -> float:
        return self.left + min(max(time / self.length, 0), 1) * (self.right - self.left)

    def y(self, time: float) -> float:
        return self.bottom - min(time / self.ceiling, 1) * (self.bottom - self.top)

    def draw_stops(self) -> list[tuple[Markup, str]]:
        badges: list[float] = []
        for number, stop in enumerate(self.run.stops, 1):
            left, right = self.x(float(stop.start)), self.x(float(stop.start + stop.duration))
            band = _box(left, max(right, left + 1.5), self.top - 14, self.bottom)
            self.sheet.marks.append(element("path", d=band, fill=STOP, fill_opacity=0.25))
            middle = (left + right) / 2
            if all(abs(middle - other) > 18 for other in badges):
                badges.append(middle)
                self.sheet.marks.append(badge(str(number), middle, self.top - 14, STOP))
        return [(badge("1", 12, 0, STOP), "stop")] if badges else []

    def draw_cycles(self) -> list[tuple[Markup, str]]:
        sheet = self.sheet
        for level in self.levels:
            y = self.y(level)
            sheet.marks.append(line(self.left, y, self.right, y, stroke=RULE))
            sheet.text(tick_label(level), self.left - 6, y + 4, text_anchor="end", fill=MUTED)
        on_time, late, labels, free_from = [], [], [], 0.0
        for left, right, time in self._columns():
            right -= min((right - left) / 8, 2) if right - left > 4 else 0
            due = self.y(min(time, self.designed or time))
            on_time.append(_box(left, right, due, self.bottom))
            if self.y(time) < due:
                late.append(_box(left, right, self.y(time), due))
            label, middle = f"↑ {rounded(time)}", (left + right) / 2
            room = text_width(label, 11) / 2
            if time > self.ceiling and free_from < middle - room < sheet.width - 2 * room:
                free_from = middle + room + 4
                labels.append(element("text", label, x=middle, y=self.top + 14))
        sheet.marks += [
            element("path", d="".join(on_time), fill=_ON_TIME),
            element("path", d="".join(late), fill=_LATE),
            element("g", *labels, text_anchor="middle", font_size=11, font_weight="bold"),
        ]
        keys = [(_rect(0, 24, -7, 7, _ON_TIME), "cycle")] if on_time else []
        if late:
            keys.append((_rect(0, 24, -7, 7, _LATE), "beyond the design"))
        if self.designed and on_time:
            y = self.y(self.designed)
            sheet.marks.append(
                line(self.left, y, self.right, y, stroke=INK, stroke_dasharray="5 3")
            )
            key = line(0, 0, 24, 0, stroke=INK, stroke_dasharray="5 3")
            keys.append((key, f"as designed, {rounded(self.designed)}"))
        return keys

    def _columns(self) -> list[tuple[float, float, float]]:
        """Each cycle's sides and time. Cycles too narrow to see share a column with the longest."""
        columns: list[tuple[float, float, float]] = []
        for start, time in zip(map(float, self.run.cycle_starts), self.times, strict=True):
            left, right = self.x(start), self.x(start + time)
            if columns and max(columns[-1][1], left) - columns[-1][0] < 2 and right - left < 2:
                first, _, longest = columns.pop()
                left, time = first, max(time, longest)
            columns.append((left, right, time))
        return columns


def _box(left: float, right: float, top: float, bottom: float) -> str:
    x1, x2, y1, y2 = map(coordinate, (left, right, top, bottom))
    return f"M{x1} {y1}H{x2}V{y2}H{x1}z"


def _rect(left: float, right: float, top: float, bottom: float, fill: str) -> Markup:
    return element("path", d=_box(left, right, top, bottom), fill=fill)
