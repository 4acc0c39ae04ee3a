"""A Gantt chart in characters, which needs neither colour nor Unicode."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import ceil

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from celllang.model.verdict import Finding
from celllang.report.axis import tick_label, ticks
from celllang.report.chart.bars import AT_LIMIT, KIND_NAMES, Bar, Kind, Lane
from celllang.report.chart.faults import faults
from celllang.report.chart.lanes import Chart
from celllang.report.words import counted, printable

STRIP_MOVES = 16  # about as many as can be told apart in 80 columns
_MOST_PLACES = 8  # of one station, unless all are asked for

_LOOKS: dict[Kind, tuple[str, str, str]] = {  # in Unicode, in ASCII, and the style
    "carrying": ("■", "=", "cyan"),
    "handling": ("■", "=", "cyan"),
    "travelling": ("─", "-", "cyan"),
    "swapping": ("↔", "x", "cyan"),
    "waiting": ("·", ".", "dim"),
    "holding": ("═", "+", "cyan"),
    "processing": ("█", "#", "green"),
    "soaking": ("▒", "~", "green"),
    "blocked": ("░", "/", "yellow"),
    "resting": ("▄", "_", "blue"),
    "setup": ("≡", "s", "magenta"),
}
_LIMIT = ("!", "bold yellow")
_FAULT = "bold red"


@dataclass(frozen=True)
class TerminalGantt:
    """In strips of up to `STRIP_MOVES` moves."""

    chart: Chart
    violations: Sequence[Finding]
    full: bool

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        chart, moves = self.chart, self.chart.moves
        strips = ceil(len(moves) / STRIP_MOVES)
        starts = (moves[len(moves) * index // strips].start for index in range(1, strips))
        edges = [0.0, *map(float, starts), chart.length]
        places = [list(own) for _, own in groupby(chart.lanes, lambda x: (x.role, x.owner))]
        most = None if self.full else _MOST_PLACES
        shown = [lane for own in places for lane in own[:most]]
        moments = [fault.time for fault in faults(self.violations, chart)]
        strip = _Strips(shown, moments, options)
        for start, end in pairwise(edges):
            if start < end:
                yield from strip.strip(start, end, is_last=end == edges[-1])
        yield from strip.legend(chart)
        if rest := len(chart.lanes) - len(shown):
            yield Text(f"... and {counted(rest, 'more place')}; --full shows all.", "italic")


class _Strips:
    def __init__(self, drawn: list[Lane], moments: list[float], options: ConsoleOptions) -> None:
        self.lanes = drawn
        self.moments = moments  # of the violations
        self.has_marked = False
        self.is_ascii = options.ascii_only
        self.width = options.max_width
        longest = max(cell_len(_name(lane)) for lane in drawn)
        self.margin = min(longest, options.max_width // 4) + 1
        self.columns = max(options.max_width - self.margin - 2, 1)
        self.edge = "|" if self.is_ascii else "│"

    def strip(self, start: float, end: float, is_last: bool) -> Iterator[Text]:
        for lane in self.lanes:
            row = self._row(lane.between(start, end), start, end)
            name = _name(lane)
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

    def legend(self, chart: Chart) -> Iterator[Text]:
        keys = [
            Text.assemble((_LOOKS[kind][self.is_ascii], _LOOKS[kind][2]), f" {KIND_NAMES[kind]}")
            for kind in chart.kinds
            if kind in _LOOKS
        ]
        if chart.has_limits:
            keys.append(Text.assemble(_LIMIT, f" {AT_LIMIT}"))
        if self.has_marked:
            keys.append(Text.assemble(("^", _FAULT), " violation"))
        row: list[Text] = []
        for key in keys:
            if row and sum(len(each) + 2 for each in row) + len(key) > self.width:
                yield Text("  ").join(row)
                row = []
            row.append(key)
        yield Text("  ").join(row)

    def _column(self, time: float, start: float, end: float) -> int:
        return min(int((time - start) / (end - start) * self.columns), self.columns - 1)

    def _row(self, bars: list[Bar], start: float, end: float) -> Iterator[tuple[str, str]]:
        limits = {
            self._column(bar.end - (end - start) / self.columns / 2, start, end)
            for bar in bars
            if bar.is_at_limit and bar.end <= end
        }
        filled = self._fill([bar for bar in bars if bar.kind in _LOOKS], start, end)
        columns = [(None, True) if at in limits else (bar, False) for at, bar in enumerate(filled)]
        yield self.edge, "dim"
        for (bar, is_limit), run in groupby(columns):
            width = len(list(run))
            if bar is None:
                yield (_LIMIT[0] * width, _LIMIT[1]) if is_limit else (" " * width, "")
                continue
            *fills, style = _LOOKS[bar.kind]
            # In ASCII, # is the fill.
            texts = (bar.part,) if self.is_ascii and bar.labels else bar.labels
            labels = [bar.target] if bar.heading else texts
            name = next((n for n in map(printable, labels) if cell_len(n) + 2 <= width), None)
            if name:
                yield fills[self.is_ascii], style
                is_solid = bar.kind == "processing" and not self.is_ascii
                yield name, f"reverse {style}" if is_solid else style
                width -= cell_len(name) + 1
            yield fills[self.is_ascii] * width, style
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


def _name(lane: Lane) -> str:
    return " " * (lane.role == "gripper") + printable(lane.name)
