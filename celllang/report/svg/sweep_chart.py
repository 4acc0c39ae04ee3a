"""A sweep's time per set against one parameter, with a line for each setting of the others."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import cycle, groupby
from typing import NamedTuple

from celllang.analysis.runs import Outcome, Row
from celllang.model.cell import Cell
from celllang.report.axis import tick_label, ticks
from celllang.report.drawing import (
    INK,
    MUTED,
    PAPER,
    RULE,
    Markup,
    coordinate,
    element,
    line,
    picture,
    text_width,
)
from celllang.report.terminal.rows import settings_text, value_text

# Okabe and Ito's colours. Each line also carries its name, so none relies on colour.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", INK)
_TOP, _PLOT_WIDTH, _PLOT_HEIGHT, _LINE_HEIGHT = 68, 560, 320, 15


class _Point(NamedTuple):
    value: float
    outcome: Outcome
    caption: str


class _Frame(NamedTuple):
    """Where the plot is, and the values that it spans. Times start at 0."""

    left: float
    height: float
    low: float
    high: float
    longest: float

    def x(self, value: float) -> float:
        along = (value - self.low) / (self.high - self.low) if self.high > self.low else 0.5
        return self.left + 12 + along * (_PLOT_WIDTH - 24)

    def y(self, time: Fraction | float) -> float:
        return _TOP + self.height * (1 - float(time) / self.longest)


def sweep_svg(rows: Sequence[Row], cell: Cell) -> str:
    """The parameter with the most values runs along the bottom; the first, in a tie."""
    across = max(rows[0].parameters, key=lambda name: len({row.parameters[name] for row in rows}))
    lines = _lines(rows, across)
    values = sorted({float(row.parameters[across]) for row in rows})
    longest = 1.05 * float(max(row.outcome.objective or 0 for row in rows)) or 1.0
    left = 44 + max(text_width(tick_label(tick)) for tick in ticks(0, longest, 8))
    height = max(_PLOT_HEIGHT, _LINE_HEIGHT * len(lines))
    frame = _Frame(left, height, values[0], values[-1], longest)
    measure = "makespan" if cell.is_batch else "time per set"
    title = f"{cell.title}: {measure}" if cell.title else measure.capitalize()
    if any(row.outcome.better for row in rows):
        title += "; more sets would do better (--sets any)"
    width = left + max(
        _PLOT_WIDTH + 36 + max(map(text_width, lines), default=0), text_width(title, 16) + 16
    )
    colours = dict(zip(lines, cycle(_COLOURS), strict=False))
    return picture(
        width,
        _TOP + height + 52,
        title,
        element("text", title, x=left, y=26, font_size=15, font_weight="bold"),
        *_key(left, 48),
        *_axes(frame, values, across, f"{measure} ({cell.unit})" if cell.unit else measure),
        *(piece for name, points in lines.items() for piece in _plot(frame, points, colours[name])),
        *_names(frame, lines, colours),
    )


def _lines(rows: Sequence[Row], across: str) -> dict[str, list[_Point]]:
    """By name. A line with no cycle anywhere is left out."""
    has_methods = len({row.method for row in rows}) > 1
    lines: dict[str, list[_Point]] = {}
    for parameters, method, outcome in sorted(rows, key=lambda row: row.parameters[across]):
        others = settings_text({k: value for k, value in parameters.items() if k != across})
        name = ", ".join(filter(None, (others, method if has_methods or not others else "")))
        time = f"{value_text(outcome.objective)} ({outcome.status})"
        caption = f"{settings_text(parameters)}, {method}: {time}"
        lines.setdefault(name, []).append(_Point(float(parameters[across]), outcome, caption))
    return {name: points for name, points in lines.items() if any(map(_has_cycle, points))}


def _has_cycle(point: _Point) -> bool:
    return point.outcome.objective is not None


def _axes(frame: _Frame, values: list[float], across: str, upwards: str) -> Iterator[Markup]:
    right, bottom = frame.left + _PLOT_WIDTH, frame.y(0)
    for tick in ticks(0, frame.longest, 8):
        y = frame.y(tick)
        yield line(frame.left, y, right, y, stroke=RULE if tick else MUTED)
        label = tick_label(tick)
        yield element("text", label, x=frame.left - 8, y=y + 4, text_anchor="end", fill=MUTED)
    marks = ticks(frame.low, frame.high, 12)
    if all(value.is_integer() for value in values):  # such as machines, of which 2.5 is no number
        marks = [mark for mark in marks if mark.is_integer()]
    for mark in marks:
        x, label = frame.x(mark), tick_label(mark)
        yield line(x, bottom, x, bottom + 5, stroke=MUTED)
        yield element("text", label, x=x, y=bottom + 19, text_anchor="middle", fill=MUTED)
    yield element("text", across, x=(frame.left + right) / 2, y=bottom + 40, text_anchor="middle")
    turned = f"translate(22 {coordinate(_TOP + frame.height / 2)}) rotate(-90)"
    yield element("text", upwards, transform=turned, text_anchor="middle")


def _plot(frame: _Frame, series: list[_Point], colour: str) -> Iterator[Markup]:
    """A point with no cycle breaks the line."""
    for has_cycle, stretch in groupby(series, key=_has_cycle):
        if not has_cycle:
            continue
        points = list(stretch)
        robot = [(frame.x(p.value), frame.y(p.outcome.robot_work or 0)) for p in points]
        times = [(frame.x(p.value), frame.y(p.outcome.objective or 0)) for p in points]
        yield _stroke(robot, colour, dashed=True)
        yield _stroke(times, colour, dashed=False)
        for point, (x, y) in zip(points, times, strict=True):
            yield _marker(x, y, colour, point.outcome.bottleneck == "robot", point.caption)


def _stroke(points: list[tuple[float, float]], colour: str, dashed: bool) -> Markup:
    return element(
        "polyline",
        points=" ".join(f"{coordinate(x)},{coordinate(y)}" for x, y in points),
        fill="none",
        stroke=colour,
        stroke_width=1 if dashed else 2,
        stroke_dasharray="4 3" if dashed else None,
    )


def _marker(x: float, y: float, colour: str, is_robot: bool, caption: str) -> Markup:
    tip = element("title", caption)
    if is_robot:
        return element("rect", tip, x=x - 4.5, y=y - 4.5, width=9, height=9, fill=colour)
    return element("circle", tip, cx=x, cy=y, r=3.5, fill=PAPER, stroke=colour, stroke_width=1.5)


def _key(x: float, y: float) -> Iterator[Markup]:
    for is_robot, text in (False, "a machine is the bottleneck"), (True, "the robot is"):
        yield _marker(x + 5, y - 4, INK, is_robot, text)
        yield element("text", text, x=x + 16, y=y, fill=MUTED)
        x += 26 + text_width(text)
    yield _stroke([(x, y - 4), (x + 25, y - 4)], INK, dashed=True)
    yield element("text", "the robot's working time", x=x + 32, y=y, fill=MUTED)


def _names(
    frame: _Frame, lines: dict[str, list[_Point]], colours: dict[str, str]
) -> Iterator[Markup]:
    """Each beside its line's end, and pushed apart where they would meet."""
    last = {name: [*filter(_has_cycle, points)][-1] for name, points in lines.items()}
    ends = sorted((frame.y(point.outcome.objective or 0), name) for name, point in last.items())
    x, y = frame.left + _PLOT_WIDTH + 16, float(_TOP - _LINE_HEIGHT)
    for index, (end, name) in enumerate(ends):
        lowest = frame.y(0) - _LINE_HEIGHT * (len(ends) - 1 - index)
        y = min(max(end, y + _LINE_HEIGHT), lowest)
        start = frame.x(last[name].value) + 7
        yield line(start, end, x - 3, y, stroke=RULE)
        yield element("text", name, x=x, y=y + 4, fill=colours[name])
