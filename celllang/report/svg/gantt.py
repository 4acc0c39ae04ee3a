"""A picture fit for a paper: the headline, the chart, and what is at fault."""

from celllang.model.features import GENERAL
from celllang.model.support import supports
from celllang.model.verdict import Verdict, repeats_grouped
from celllang.report.chart.lanes import Chart
from celllang.report.drawing import INK, MUTED, picture, text_width
from celllang.report.figures import NO_TIMELINE, Figure, Headline
from celllang.report.headlines import headline_of
from celllang.report.shift import describe_slow_entry, describe_stop
from celllang.report.svg.bars import ALERT, FAULT, STOP, badge
from celllang.report.svg.sheet import MARGIN, Sheet
from celllang.report.svg.shift import draw_shift, has_shift
from celllang.report.svg.strips import STRIP_MOVES, draw_strips
from celllang.report.words import counted, repeats_of, short_line_of, split_at_code

_SUMMARY_MOVES = 3 * STRIP_MOVES
_SUMMARY_VIOLATIONS = 10
_BATCH_MOVES = 10 * STRIP_MOVES


@supports(GENERAL, "the chart")
def gantt_svg(verdict: Verdict, headline: Headline | None = None, full: bool = False) -> str:
    """Unless `full`, a long cycle or list of violations is cut short, and the picture says so."""
    headline = headline or headline_of(verdict)
    title = f"{verdict.cell.title}: {headline.status}" if verdict.cell.title else headline.status
    sheet = Sheet()
    _write_headline(sheet, title if verdict.cell.title else title.capitalize(), headline)
    if verdict.run and has_shift(verdict):
        draw_shift(sheet, verdict, verdict.run)
        _list_stops(sheet, verdict)
        _draw_moves(sheet, verdict, STRIP_MOVES)
    elif verdict.run:
        _draw_moves(sheet, verdict, _BATCH_MOVES if full else _SUMMARY_MOVES)
    else:
        _draw_moves(sheet, verdict, None if full else _SUMMARY_MOVES)
    _list_violations(sheet, verdict, full)
    return str(picture(sheet.width, sheet.y + MARGIN - 6, title, *sheet.marks))


def _write_headline(sheet: Sheet, title: str, headline: Headline) -> None:
    sheet.write(f"{title} ({headline.meaning})", size=16, font_weight="bold")
    lead = [_phrase(figure) for figure in headline.figures if figure.role == "lead"]
    row: list[str] = []
    for phrase in lead:  # A line is broken between figures, if it can be.
        if row and text_width(" · ".join([*row, phrase]), 13) > sheet.width - 2 * MARGIN:
            sheet.write(" · ".join(row), size=13)
            row = []
        row.append(phrase)
    sheet.write(" · ".join(row), size=13)
    for figure in headline.figures:
        if figure.role == "better":
            sheet.write(_phrase(figure), size=13, fill=ALERT, font_weight="bold")
    if headline.limit:
        sheet.write(headline.limit, fill=INK)
    for note in headline.notes:
        pieces = enumerate(split_at_code(note))
        sheet.write("".join(f"“{text}”" if at % 2 else text for at, text in pieces), fill=MUTED)
    sheet.y += 8


def _phrase(figure: Figure) -> str:
    name = f"{figure.name}:" if figure.role == "better" else figure.name
    return f"{name} {figure.rounded or figure.value} {figure.remark}".strip()


def _draw_moves(sheet: Sheet, verdict: Verdict, most: int | None) -> None:
    chart = Chart.of(verdict, most)
    if chart is None:
        sheet.write(NO_TIMELINE, fill=MUTED)
    elif chart.length > 0:
        if not chart.is_whole:
            more = "; celllang report draws all" if chart.is_cycle else ""
            sheet.write(f"The first {most:,} of {verdict.move_count:,} moves{more}.", fill=MUTED)
        draw_strips(sheet, verdict, chart)


def _list_stops(sheet: Sheet, verdict: Verdict) -> None:
    assert verdict.run
    for number, stop in enumerate(verdict.run.stops, 1):
        _write_numbered(sheet, number, f"Stop of {describe_stop(stop, verdict.cell)}", 30, STOP)
    for slow in verdict.run.slow_entries[:_SUMMARY_VIOLATIONS]:
        sheet.write(describe_slow_entry(slow, verdict.cell))
    sheet.y += 10


def _list_violations(sheet: Sheet, verdict: Verdict, full: bool) -> None:
    groups = repeats_grouped(verdict.violations)
    shown = groups if full else groups[:_SUMMARY_VIOLATIONS]
    indent = text_width(str(len(shown)), 10) + 18
    for number, group in enumerate(shown, 1):
        first = group[0]
        place = "" if first.line is None else f"{short_line_of(verdict.file, first.line)}: "
        again = f" … {repeats_of(group, verdict.cell)}" if group[1:] else ""
        _write_numbered(
            sheet, number, f"{place}{first.rule}: {first.message}{again}", indent, FAULT
        )
    if rest := sum(map(len, groups[len(shown) :])):
        sheet.write(f"... and {counted(rest, 'more violation')}", indent, fill=MUTED)


def _write_numbered(sheet: Sheet, number: int, text: str, indent: float, colour: str) -> None:
    sheet.y += 4
    sheet.marks.append(badge(str(number), MARGIN + indent / 2 - 4, sheet.y + 10, colour))
    sheet.write(text, indent)
