"""Marks, laid out from the top down."""

from textwrap import wrap

from celllang.report.drawing import INK, MUTED, Markup, element, line, text_width
from celllang.report.words import printable

WIDTH = 900
MARGIN = 20


class Sheet:
    def __init__(self, width: float = WIDTH) -> None:
        self.marks: list[Markup] = []
        self.width = width
        self.y: float = MARGIN - 6

    def text(self, text: str, x: float, y: float, **looks: str | float) -> None:
        self.marks.append(element("text", text, x=x, y=y, **looks))

    def write(self, text: str, indent: float = 0, size: int = 12, **looks: str | float) -> None:
        """A paragraph."""
        text = printable(text)
        room = (self.width - 2 * MARGIN - indent) / (text_width(text, size) or 1)
        for piece in wrap(text, max(int(len(text) * room), 1), break_on_hyphens=False):
            self.y += size * 1.5
            self.text(piece, MARGIN + indent, self.y - size * 0.3, font_size=size, **looks)

    def axis(self, left: float, right: float, ticks: list[tuple[float, str]]) -> None:
        """Each tick is a place and a label."""
        self.marks.append(line(left, self.y, right, self.y, stroke=INK))
        for x, label in ticks:
            self.marks.append(line(x, self.y, x, self.y + 4, stroke=INK))
            if label and x + text_width(label) / 2 < self.width:
                self.text(label, x, self.y + 17, text_anchor="middle", fill=MUTED)
        self.y += 28

    def legend(self, keys: list[tuple[Markup, str]], axis_name: str) -> None:
        """Each key is drawn about the line from 0, 0 to 24, 0."""
        self.text(axis_name, self.width - MARGIN, self.y + 6, text_anchor="end", fill=MUTED)
        x, right = float(MARGIN), self.width - MARGIN - text_width(axis_name) - 8
        self.y += 2
        for key, name in keys:
            if x + 30 + text_width(name) > right and x > MARGIN:
                x, right = MARGIN, self.width - MARGIN
                self.y += 20
            self.marks.append(element("g", key, transform=f"translate({x:.1f} {self.y:.1f})"))
            self.text(name, x + 30, self.y + 4)
            x += 42 + text_width(name)
        self.y += 14
