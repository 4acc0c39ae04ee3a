"""The marks of a Gantt chart. Each kind of time has a shape of its own, for print in grey.

Nothing here has an id or a class, so any number of charts can share a page.
"""

from math import ceil

from celllang.report.drawing import PAPER, Markup, coordinate, element, join, line, text_width
from celllang.report.lanes import Kind

FAULT = "#c62828"

_ROBOT = "#1f3a5f"
_PROCESSING = ("#cfe3f7", "#3f78b5")  # fill and outline
_BLOCKED = ("#fff3d9", "#b06f00")
_HATCH_GAP = 6


def shape(kind: Kind, left: float, right: float, middle: float, height: float = 22) -> Markup:
    match kind:
        case "carrying":
            return _box(left, right, middle, height, _ROBOT, PAPER)
        case "processing":
            return _box(left, right, middle, height, *_PROCESSING)
        case "blocked":
            box = _box(left, right, middle, height, *_BLOCKED)
            return join([box, _hatching(left, right, middle, height)])
        case "travelling":
            return line(left, middle, right, middle, stroke=_ROBOT, stroke_width=4)
        case "waiting":
            return line(left, middle, right, middle, stroke=_ROBOT, stroke_dasharray="1 3")


def label(kind: Kind, text: str, left: float, right: float, middle: float) -> Markup | None:
    """The text inside a bar, if it fits."""
    size = 12 if kind == "processing" else 10
    if text_width(text, size) + 2 > right - left:
        return None
    return element(
        "text",
        text,
        x=(left + right) / 2,
        y=middle + size * 0.35,
        text_anchor="middle",
        font_size=size,
        fill=PAPER if kind == "carrying" else None,
    )


def wrap_arrow(left: float, middle: float) -> Markup:
    corner = f"{coordinate(left)} {coordinate(middle - 5)}"
    return element("path", d=f"M{corner}l7 5l-7 5z", fill=_PROCESSING[1])


def badge(text: str, x: float, y: float) -> Markup:
    width = max(16, text_width(text, 10) + 6)
    pill = element("rect", x=x - width / 2, y=y - 8, width=width, height=16, rx=8, fill=FAULT)
    words = element("text", text, x=x, y=y + 3.5, text_anchor="middle", fill=PAPER)
    return element("g", pill, words, font_size=10, font_weight="bold")


def _box(
    left: float, right: float, middle: float, height: float, fill: str, outline: str
) -> Markup:
    return element(
        "rect",
        x=left,
        y=middle - height / 2,
        width=right - left,
        height=height,
        fill=fill,
        stroke=outline,
        stroke_width=min(0.8, (right - left) / 4),
    )


def _hatching(left: float, right: float, middle: float, height: float) -> Markup:
    """Real lines: a pattern would need an id, and many PDF converters turn one into pixels."""
    bottom = middle + height / 2
    strokes = []
    for index in range(ceil((left - height) / _HATCH_GAP), ceil(right / _HATCH_GAP)):
        foot = index * _HATCH_GAP
        x1, x2 = max(foot, left), min(foot + height, right)
        x, y, run = map(coordinate, (x1, bottom - (x1 - foot), x2 - x1))
        strokes.append(f"M{x} {y}l{run}-{run}")
    return element("path", d="".join(strokes), stroke=_BLOCKED[1], stroke_width=0.8, fill="none")
