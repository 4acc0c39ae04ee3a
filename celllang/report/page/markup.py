"""The page's sections, notes and tables."""

from collections.abc import Sequence

from celllang.report.drawing import Markup, element, join
from celllang.report.tables import FAULT_COLUMN
from celllang.report.terminal.grid import Grid
from celllang.report.words import split_at_code

_PAGE_ROWS = 100  # tables.js knows it too
_NARROW_COLUMNS = 5  # A phone sets a row of more in two lines, the words above the numbers.


def section(heading: str, *children: str, id: str, remark: str = "") -> Markup:
    aside = [element("span", remark, class_="muted")] if remark else []
    return element("section", element("h2", heading, " ", *aside), *children, id=id)


def paragraph(note: str) -> Markup:
    pieces = enumerate(split_at_code(note))
    return element("p", *(element("code", text) if at % 2 else text for at, text in pieces))


def table(grid: Grid, times: Sequence[float | None] = ()) -> Markup:
    """A row with a time leads to that moment. A long table is cut into bodies, one a page."""
    is_stacked = len(grid.headers) > _NARROW_COLUMNS and bool(grid.left)
    is_left = [header in grid.left for header in grid.headers]
    is_left[0] |= is_stacked
    looks = ["left" if each else None for each in is_left]
    has_faults = grid.headers[-1] == FAULT_COLUMN

    def row(tag: str, texts: Sequence[str], time: float | None = None) -> Markup:
        cells = (element(tag, text, class_=look) for text, look in zip(texts, looks, strict=True))
        fault = "faulty" if has_faults and tag == "td" and texts[-1] else None
        return element("tr", *cells, data_time=None if time is None else repr(time), class_=fault)

    rows = [row("td", texts, times[at] if times else None) for at, texts in enumerate(grid.rows)]
    bodies = [_body(rows, first) for first in range(0, len(rows), _PAGE_ROWS)]
    words = sum(is_left)
    whole = element(
        "table",
        element("thead", row("th", grid.headers)),
        *bodies,
        class_="stacked" if is_stacked else None,
        style=f"--words:{words};--numbers:{len(is_left) - words}" if is_stacked else None,
    )
    frame = element("div", whole, class_="rows", tabindex=0)
    if len(bodies) <= 1:
        return frame
    controls = element("button", "Previous"), element("span"), element("button", "Next")
    return join([frame, element("div", *controls, class_="pager")])


def _body(rows: Sequence[Markup], first: int) -> Markup:
    """Later pages wait in a comment, which costs the browser nothing. Escaped text has no `>`."""
    page = join(rows[first : first + _PAGE_ROWS])
    return element(
        "tbody",
        Markup(f"<!--{page}-->") if first else page,
        hidden="" if first else None,
        data_rows=f"{first + 1:,} to {min(first + _PAGE_ROWS, len(rows)):,} of {len(rows):,}",
    )
