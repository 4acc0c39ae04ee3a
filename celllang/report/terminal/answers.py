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
from celllang.model.verdict import Finding, Verdict
from celllang.report.figures import Headline, result_headline, verdict_headline
from celllang.report.tables import machines_table, moves_table, robot_table
from celllang.report.terminal.gantt import STRIP_MOVES, TerminalGantt
from celllang.report.terminal.grid import spaced
from celllang.report.words import counted, line_of, printable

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
    return spaced([headline_view(result.cell, result_headline(result, explanation)), *detail])


@supports(GENERAL, "the terminal's report")
def verdict_view(
    verdict: Verdict, full: bool = False, explanation: Explanation | None = None
) -> RenderableType:
    headline = headline_view(verdict.cell, verdict_headline(verdict, explanation))
    return spaced([headline, *findings_section(verdict, full), *_detail(verdict, full)])


def headline_view(cell: Cell, headline: Headline) -> RenderableType:
    title = f"{printable(cell.title)}: " if cell.title else ""
    status = (headline.status, f"bold {_STATUS_STYLES[headline.status]}")
    lines = [Text.assemble((title, "bold"), status, f" ({headline.meaning})")]
    width = max((len(figure.name) for figure in headline.figures), default=0)
    for figure in headline.figures:
        style = "bold yellow" if figure.role == "better" else "bold"
        line = Text.assemble(f"{figure.name:{width}}  ", (printable(figure.value), style))
        lines.append(line.append(f" {printable(figure.remark)}") if figure.remark else line)
    lines += [Text(printable(text)) for text in (headline.limit, *headline.notes) if text]
    return Group(*lines)


def findings_section(verdict: Verdict, full: bool) -> Iterator[RenderableType]:
    """One section, or none if there is nothing to say."""
    if verdict.violations or verdict.warnings:
        yield Group(
            *_findings(verdict.violations, "violation", "bold red", verdict.file, full),
            *_findings(verdict.warnings, "warning", "bold yellow", verdict.file, full),
        )


def _findings(
    findings: Sequence[Finding], noun: str, style: str, file: str | None, full: bool
) -> Iterator[RenderableType]:
    shown = findings if full else findings[:_MOST_FINDINGS]
    for finding in shown:
        rule = finding.rule if noun == "violation" else f"{noun} {finding.rule}"
        place = "" if finding.line is None else f"{printable(line_of(file, finding.line))}: "
        yield Text.assemble(place, (rule, style))
        yield Padding(Text(printable(finding.message)), (0, 0, 0, 2), expand=False)
    if rest := findings[len(shown) :]:
        rules = Counter(finding.rule for finding in rest).most_common()
        tally = ", ".join(f"{count:,} {rule}" for rule, count in rules)
        yield Text(f"... and {counted(len(rest), f'more {noun}')} ({tally}); --full lists all.")


def _detail(verdict: Verdict, full: bool) -> Iterator[RenderableType]:
    total = verdict.move_count
    is_whole = full or total <= _MOST_MOVES
    # The chart ends where the move after the last one shown starts.
    timeline = verdict.timeline if is_whole else verdict.opening(STRIP_MOVES + 1)
    if timeline and timeline.moves:
        if not is_whole:
            yield Text(f"The first {STRIP_MOVES} of {total:,} moves; --full shows all.", "italic")
        if timeline.length > 0:
            yield TerminalGantt(verdict.cell, timeline, verdict.violations, is_whole)
        yield moves_table(timeline.moves if is_whole else timeline.moves[:STRIP_MOVES])
    if verdict.machines:
        yield machines_table(verdict.machines)
    if verdict.robot:
        yield robot_table(verdict.robot)
