"""Results and verdicts in the terminal: the answer first, then the detail."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from celllang.model.cell import Cell
from celllang.model.explanation import Explanation
from celllang.model.features import GENERAL
from celllang.model.result import Result
from celllang.model.support import supports
from celllang.model.verdict import Finding, Verdict, repeats_grouped
from celllang.report.chart.lanes import Chart
from celllang.report.figures import Headline
from celllang.report.headlines import headline_of
from celllang.report.tables import moves_table, time_tables
from celllang.report.terminal.gantt import STRIP_MOVES, TerminalGantt
from celllang.report.terminal.grid import spaced
from celllang.report.terminal.run import run_sections
from celllang.report.words import counted, line_of, printable, repeats_of

_MOST_MOVES = 40  # a longer schedule is summarised
_MOST_FINDINGS = 10
_STATUS_STYLES = {
    "optimal": "green",
    "valid": "green",
    "feasible": "cyan",
    "unknown": "yellow",
    "infeasible": "red",
    "invalid": "red",
}


@supports(GENERAL, "the terminal's report")
def result_view(
    result: Result, full: bool = False, explanation: Explanation | None = None
) -> RenderableType:
    detail = _detail(result.verdict, full) if result.verdict else ()
    return spaced([headline_view(result.cell, headline_of(result, explanation)), *detail])


@supports(GENERAL, "the terminal's report")
def verdict_view(
    verdict: Verdict, full: bool = False, explanation: Explanation | None = None
) -> RenderableType:
    headline = headline_view(verdict.cell, headline_of(verdict, explanation, full))
    if verdict.run and not verdict.cell.is_batch:
        detail = [*run_sections(verdict, verdict.run, full), *time_tables(verdict)]
        if full and verdict.timeline and verdict.timeline.moves:
            detail.append(moves_table(verdict, verdict.timeline.moves))
    else:
        detail = list(_detail(verdict, full))
    return spaced([headline, *findings_section(verdict, full), *detail])


def headline_view(cell: Cell, headline: Headline) -> RenderableType:
    title = f"{printable(cell.title)}: " if cell.title else ""
    status = (headline.status, f"bold {_STATUS_STYLES[headline.status]}")
    lines = [Text.assemble((title, "bold"), status, f" ({headline.meaning})")]
    width = max((len(figure.name) for figure in headline.figures), default=0)
    for figure in headline.figures:
        style = "bold yellow" if figure.role == "better" else "bold"
        line = Text.assemble(f"{figure.name:{width}}  ", (printable(figure.value), style))
        lines.append(line.append(f" {printable(figure.remark)}") if figure.remark else line)
    texts = (headline.limit, *headline.notes, *headline.asides)
    lines += [Text(printable(text)) for text in texts if text]
    return Group(*lines)


def findings_section(verdict: Verdict, full: bool) -> Iterator[RenderableType]:
    """One section, or none if there is nothing to say."""
    if verdict.violations or verdict.warnings:
        yield Group(
            *_findings(verdict, verdict.violations, "violation", "bold red", full),
            *_findings(verdict, verdict.warnings, "warning", "bold yellow", full),
        )


def _findings(
    verdict: Verdict, findings: Sequence[Finding], noun: str, style: str, full: bool
) -> Iterator[RenderableType]:
    groups = [[finding] for finding in findings] if full else repeats_grouped(findings)
    shown = groups if full else groups[:_MOST_FINDINGS]
    for group in shown:
        first = group[0]
        rule = first.rule if noun == "violation" else f"{noun} {first.rule}"
        place = "" if first.line is None else f"{printable(line_of(verdict.file, first.line))}: "
        yield Text.assemble(place, (rule, style))
        again = [f"... {repeats_of(group, verdict.cell)}"] if group[1:] else []
        for text in (first.message, *again):
            yield Padding(Text(printable(text)), (0, 0, 0, 2), expand=False)
    if rest := [finding.rule for group in groups[len(shown) :] for finding in group]:
        tally = ", ".join(f"{count:,} {rule}" for rule, count in Counter(rest).most_common())
        yield Text(f"... and {counted(len(rest), f'more {noun}')} ({tally}); --full lists all.")


def _detail(verdict: Verdict, full: bool) -> Iterator[RenderableType]:
    total = verdict.move_count
    chart = Chart.of(verdict, None if full or total <= _MOST_MOVES else STRIP_MOVES)
    if chart and chart.moves:
        if not chart.is_whole:
            yield Text(f"The first {STRIP_MOVES} of {total:,} moves; --full shows all.", "italic")
        if chart.length > 0:
            yield TerminalGantt(chart, verdict.violations, full)
        yield moves_table(verdict, chart.moves)
    yield from time_tables(verdict)
