"""The marks of a Gantt chart. Each kind of time has a shape of its own, for print in grey.

Nothing here has an id or a class, so any number of charts can share a page.
"""

from colorsys import hls_to_rgb
from functools import cache
from math import ceil

from celllang.report.chart.bars import Kind
from celllang.report.drawing import (
    INK,
    PAPER,
    PART_HUES,
    Markup,
    coordinate,
    element,
    join,
    line,
    text_width,
)

FAULT = "#c62828"
ALERT = "#8a5300"
STOP = "#55606f"

_ROBOT = "#1f3a5f"
_BLOCKED = ("#fff3d9", "#b06f00")  # fill and outline
_SETUP = ("#e3e6ea", "#6b7686")
_HATCH_GAP = 6


def shape(
    kind: Kind, left: float, right: float, middle: float, height: float, colour: int = 0
) -> Markup:
    """`colour` is the part's."""
    place = left, right, middle, height
    dark, edge, light, pale = shades(colour)
    match kind:
        case "carrying" | "handling":
            return _box(*place, dark, PAPER)
        case "processing":
            return _box(*place, light, edge)
        case "soaking":
            return _box(*place, pale, edge)
        case "holding":
            return _box(*place, light, edge, rx=min(height, right - left) / 2)
        case "resting":
            return _box(*place, pale, edge, stroke_dasharray="3 2")
        case "blocked":
            return join([_box(*place, *_BLOCKED), _hatching(*place)])
        case "setup":
            return join([_box(*place, *_SETUP), _grating(*place)])
        case "travelling":
            return line(left, middle, right, middle, stroke=_ROBOT, stroke_width=4)
        case "swapping":
            return _box(left, right, middle, height / 2, PAPER, _ROBOT)
        case "waiting":
            return line(left, middle, right, middle, stroke=_ROBOT, stroke_dasharray="1 3")
        case "window":
            return window(left, right, middle, has_left=True, has_right=True)


def window(left: float, right: float, y: float, has_left: bool, has_right: bool) -> Markup:
    """A bracket, which is open where the window goes on beyond what is drawn."""
    ends = [x for x, is_closed in ((left, has_left), (right, has_right)) if is_closed]
    strokes = [f"M{coordinate(left)} {coordinate(y)}H{coordinate(right)}"]
    strokes += [f"M{coordinate(x)} {coordinate(y + 2)}v-6" for x in ends]
    return element("path", d="".join(strokes), stroke=INK, fill="none")


def limit_mark(x: float, y: float) -> Markup:
    top = f"{coordinate(x)} {coordinate(y - 5.5)}"
    return element("path", d=f"M{top}l5.5 5.5l-5.5 5.5l-5.5-5.5z", fill=INK, stroke=PAPER)


def label(kind: Kind, texts: tuple[str, ...], left: float, right: float, middle: float) -> Markup:
    """The first of `texts` that fits inside a bar."""
    is_dark = kind in ("carrying", "handling")
    size = 10 if is_dark or kind == "holding" else 12
    for text in texts:
        if text_width(text, size) + 2 <= right - left:
            place = {"x": (left + right) / 2, "y": middle + size * 0.35}
            fill = PAPER if is_dark else None
            return element("text", text, **place, text_anchor="middle", font_size=size, fill=fill)
    return Markup()


def wrap_arrow(left: float, middle: float) -> Markup:
    corner = f"{coordinate(left)} {coordinate(middle - 5)}"
    return element("path", d=f"M{corner}l7 5l-7 5z", fill=_SETUP[1])


def badge(text: str, x: float, y: float, fill: str = FAULT) -> Markup:
    width = max(16, text_width(text, 10) + 6)
    pill = element("rect", x=x - width / 2, y=y - 8, width=width, height=16, rx=8, fill=fill)
    words = element("text", text, x=x, y=y + 3.5, text_anchor="middle", fill=PAPER)
    return element("g", pill, words, font_size=10, font_weight="bold")


@cache
def shades(colour: int) -> tuple[str, ...]:
    """As on the page, from dark to pale."""
    hue = PART_HUES[colour % len(PART_HUES)] / 360
    tones = [(0.28, 0.55), (0.42, 0.48), (0.85, 0.65), (0.96, 0.65)]  # lightness and saturation
    channels = (hls_to_rgb(hue, *tone) for tone in tones)
    return tuple("#" + bytes(round(255 * each) for each in rgb).hex() for rgb in channels)


def _box(
    left: float,
    right: float,
    middle: float,
    height: float,
    fill: str,
    outline: str,
    **looks: str | float,
) -> Markup:
    return element(
        "rect",
        x=left,
        y=middle - height / 2,
        width=right - left or 2,  # A part may pass through a station in no time.
        height=height,
        fill=fill,
        stroke=outline,
        stroke_width=min(0.8, (right - left) / 4) or 0.8,
        **looks,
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


def _grating(left: float, right: float, middle: float, height: float) -> Markup:
    top = coordinate(middle - height / 2)
    places = range(ceil(left / 4) * 4, ceil(right), 4)
    strokes = "".join(f"M{x} {top}v{coordinate(height)}" for x in places)
    return element("path", d=strokes, stroke=_SETUP[1], stroke_width=0.6, fill="none")
