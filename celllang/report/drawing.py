"""Building SVG and HTML in which users' text stays text."""

from collections.abc import Iterable
from html import escape

from rich.cells import cell_len

from celllang.report.words import printable

FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"
INK = "#1c2430"
MUTED = "#5b6675"
RULE = "#dde2e8"
PAPER = "#ffffff"
# Neighbours differ much, and none is the amber of blocked time.
PART_HUES = (212, 140, 280, 20, 182, 325, 80)


class Markup(str):
    """Text that is markup already. Any other string is escaped where it is used."""


def join(children: Iterable[str]) -> Markup:
    return Markup("".join(c if isinstance(c, Markup) else escape(printable(c)) for c in children))


def element(tag: str, /, *children: str, **attributes: str | float | None) -> Markup:
    """`text_anchor="end"` gives `text-anchor="end"`, `class_` gives `class`, None gives nothing."""
    written = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{tag}{written}>{join(children)}</{tag}>")


def line(x1: float, y1: float, x2: float, y2: float, **looks: str | float) -> Markup:
    return element("line", x1=x1, y1=y1, x2=x2, y2=y2, **looks)


def _value(value: str | float) -> str:
    return escape(printable(value)) if isinstance(value, str) else coordinate(value)


def coordinate(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def picture(width: float, height: float, title: str, *children: str) -> Markup:
    """A whole SVG, on paper of its own so that it can be read on a dark page."""
    return element(
        "svg",
        element("title", title),
        element("rect", width=width, height=height, rx=6, fill=PAPER),
        *children,
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 0 {coordinate(width)} {coordinate(height)}",
        role="img",
        font_family=FONT,
        font_size=12,
        fill=INK,
        style="max-width:100%;height:auto",
    )


def text_width(text: str, size: float = 12) -> float:
    """An estimate on the wide side, since the reader's font is not known."""
    shown = printable(text)
    wide = sum(letter.isupper() + 2 * (letter in "mwMW%@") for letter in shown)
    return size * (0.55 * cell_len(shown) + 0.14 * wide)
