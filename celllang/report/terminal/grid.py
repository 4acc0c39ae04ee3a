"""Terminal layout: a table that loses no text, and sections with a line between."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.segment import Segment
from rich.style import Style
from rich.text import Text

from celllang.report.words import printable

_GUTTER = 2
_HEADER = Style(bold=True)


@dataclass(frozen=True)
class Grid:
    """Columns are set flush right, but for those whose header is in `left`."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Collection[str] = ()

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        rows = [[printable(text) for text in row] for row in (self.headers, *self.rows)]
        widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
        if sum(widths) + _GUTTER * (len(widths) - 1) <= options.max_width:
            yield from self._aligned(rows, widths)
        else:
            yield self._folded(rows)

    def _aligned(self, rows: list[list[str]], widths: list[int]) -> Iterator[Segment]:
        """Plain lines, since rich's own table is slow with thousands of rows."""
        flush_left = [header in self.left for header in self.headers]
        for index, row in enumerate(rows):
            cells = []
            for text, width, is_left in zip(row, widths, flush_left, strict=True):
                padding = " " * (width - cell_len(text))
                cells.append(text + padding if is_left else padding + text)
            yield Segment((" " * _GUTTER).join(cells).rstrip(), None if index else _HEADER)
            yield Segment.line()

    def _folded(self, rows: list[list[str]]) -> RenderableType:
        from rich.table import Table

        table = Table(box=None, pad_edge=False, header_style=_HEADER)
        for header, shown in zip(self.headers, rows[0], strict=True):
            is_left = header in self.left
            table.add_column(Text(shown), justify="left" if is_left else "right", overflow="fold")
        for row in rows[1:]:
            table.add_row(*map(Text, row))
        return table


def spaced(sections: Iterable[RenderableType]) -> RenderableType:
    return Group(*[piece for section in sections for piece in (Text(), section)][1:])
