"""A Gantt chart in characters, which needs neither colour nor Unicode."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import ceil

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from celllang.model.cell import Cell
from celllang.model.verdict import Finding, Timeline
from celllang.report.axis import tick_label, ticks
from celllang.report.lanes import Bar, Kind, Lane, faults, lanes
from celllang.report.words import printable

STRIP_MOVES = 16  # about as many as can be told apart in 80 columns

_LOOKS: dict[Kind, tuple[str, str, str]] = {  # in Unicode, in ASCII, and the style
    "carrying": ("■", "=", "cyan"),
    "travelling": ("─", "-", "cyan"),
    "waiting": ("·", ".", "dim"),
    "processing": ("█", "#", "green"),
    "blocked": ("░", "/", "yellow"),
}
_FAULT = "bold red"


@dataclass(frozen=True)
class TerminalGantt:
    """A whole cycle in strips of up to `STRIP_MOVES` moves, or a cycle's opening in one."""

    cell: Cell
    timeline: Timeline
    violations: Sequence[Finding]
    is_whole: bool

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        moves = self.timeline.moves
        if self.is_whole:
            strips = ceil(len(moves) / STRIP_MOVES)
            starts = (moves[len(moves) * index // strips].start for index in range(1, strips))
            edges = [0.0, *map(float, starts), float(self.timeline.length)]
        else:
            edges = [0.0, float(moves[-1].start)]
        moments = [fault.time for fault in faults(self.violations, self.timeline)]
        chart = _Chart(lanes(self.cell, self.timeline), moments, options)
        for start, end in pairwise(edges):
            if start < end:
                yield from chart.strip(start, end, is_last=end == edges[-1])
        yield chart.legend()


class _Chart:
    def __init__(self, drawn: list[Lane], moments: list[float], options: ConsoleOptions) -> None:
        self.lanes = drawn
        self.moments = moments  # of the violations
        self.has_marked = False
        self.is_ascii = options.ascii_only
        longest = max(cell_len(printable(lane.name)) for lane in drawn)
        self.margin = min(longest, options.max_width // 4) + 1
        self.columns = max(options.max_width - self.margin - 2, 1)
        self.edge = "|" if self.is_ascii else "│"

    def strip(self, start: float, end: float, is_last: bool) -> Iterator[Text]:
        for lane in self.lanes:
            row = self._row(lane.between(start, end), start, end)
            name = printable(lane.name)
            if cell_len(name) >= self.margin:
                yield Text(name, overflow="fold")
                name = ""
            yield Text.assemble(name, " " * (self.margin - cell_len(name)), *row)
        last = (bisect_right if is_last else bisect_left)(self.moments, end)
        if moments := self.moments[bisect_left(self.moments, start) : last]:
            self.has_marked = True
            marked = {self._column(time, start, end) for time in moments}
            marks = "".join("^" if at in marked else " " for at in range(max(marked) + 1))
            yield Text(" " * (self.margin + 1) + marks, _FAULT)
        yield self._axis(start, end)

    def legend(self) -> Text:
        keys = [
            Text.assemble((looks[self.is_ascii], looks[2]), f" {kind}")
            for kind, looks in _LOOKS.items()
        ]
        if self.has_marked:
            keys.append(Text.assemble(("^", _FAULT), " violation"))
        return Text("  ").join(keys)

    def _column(self, time: float, start: float, end: float) -> int:
        return min(int((time - start) / (end - start) * self.columns), self.columns - 1)

    def _row(self, bars: list[Bar], start: float, end: float) -> Iterator[tuple[str, str]]:
        yield self.edge, "dim"
        for bar, run in groupby(self._fill(bars, start, end)):
            width = len(list(run))
            if bar is None:
                yield " " * width, ""
                continue
            looks = _LOOKS[bar.kind]
            name = printable(bar.part)
            if bar.kind == "processing" and cell_len(name) + 2 <= width:
                yield looks[self.is_ascii], looks[2]
                yield name, looks[2] if self.is_ascii else f"reverse {looks[2]}"
                width -= cell_len(name) + 1
            yield looks[self.is_ascii] * width, looks[2]
        yield self.edge, "dim"

    def _fill(self, bars: list[Bar], start: float, end: float) -> Iterator[Bar | None]:
        """For each column, the bar that takes most of it, unless most of it is free."""
        scale = self.columns / (end - start)
        cover: list[dict[Bar, float]] = [{} for _ in range(self.columns)]
        for bar in bars:
            left, right = (bar.start - start) * scale, (bar.end - start) * scale
            for at in range(max(int(left), 0), min(ceil(right), self.columns)):
                cover[at][bar] = min(right, at + 1) - max(left, at)
        for taken in cover:
            yield max(taken, key=taken.__getitem__) if sum(taken.values()) >= 0.5 else None

    def _axis(self, start: float, end: float) -> Text:
        line = ""
        room = len(tick_label(round(end))) + 4
        for tick in ticks(start, end, self.columns // room):
            at, label = self._column(tick, start, end), tick_label(tick)
            if (not line or at > len(line)) and at + len(label) <= self.columns + 1:
                line = line.ljust(at) + label
        return Text(" " * (self.margin + 1) + line, "dim")
