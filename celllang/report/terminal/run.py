"""What only a run has to show in the terminal: its cycles, its stops and its slow moves."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil

from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.text import Text

from celllang.model.numbers import show
from celllang.model.verdict import Run, Verdict
from celllang.report.shift import cycles_table, run_tables
from celllang.report.terminal.grid import Grid
from celllang.report.words import counted, rounded

_MOST_ROWS = 8
_MOST_CYCLES = 40  # More are drawn, and not listed.


def run_sections(verdict: Verdict, run: Run, full: bool) -> Iterator[RenderableType]:
    if run.cycles:
        yield Group(Text("Each cycle's time", "bold"), _cycles(verdict, run, full))
    for title, grid in run_tables(verdict, run).items():
        rest = 0 if full else max(len(grid.rows) - _MOST_ROWS, 0)
        shown = Grid(grid.headers, grid.rows[: len(grid.rows) - rest], grid.left)
        more = [Text(f"... and {counted(rest, 'more row')}; --full lists all.")] if rest else []
        yield Group(Text(title, "bold"), shown, *more)


def _cycles(verdict: Verdict, run: Run, full: bool) -> RenderableType:
    if full:
        return cycles_table(verdict, run)
    if run.cycles[1:] and min(run.cycles) == max(run.cycles):
        return Text(f"{show(run.cycles[0])}, all {len(run.cycles):,} times")
    if len(run.cycles) <= _MOST_CYCLES:
        return Text("  ".join(map(show, run.cycles)))
    return _Skyline([float(time) for time in run.cycles])


@dataclass(frozen=True)
class _Skyline:
    """The cycles in their order, each column as high as the longest in it."""

    times: list[float]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        levels = "_.-=#" if options.ascii_only else "▁▂▃▄▅▆▇█"
        step = ceil(len(self.times) / options.max_width)
        least, most = min(self.times), max(self.times)
        # Jitter is not blown up to look like trouble.
        span = max(most - least, least / 10) or 1
        peaks = (max(self.times[at : at + step]) for at in range(0, len(self.times), step))
        heights = (round((peak - least) / span * (len(levels) - 1)) for peak in peaks)
        yield Text("".join(levels[height] for height in heights), "cyan")
        each = "one cycle" if step == 1 else f"the longest of {step:,} cycles"
        scale = f"from {rounded(least)} to {rounded(least + span)}"
        yield Text(f"A column is {each}, {scale}; --full lists all.", "dim")
