"""One page that works offline: the figures, the animated cell, the charts and the tables."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from string import Template

from celllang.model.explanation import Explanation
from celllang.model.numbers import show
from celllang.model.verdict import Finding, Timeline, Verdict
from celllang.report.drawing import Markup, element, join
from celllang.report.figures import NO_TIMELINE, Headline
from celllang.report.lanes import moment
from celllang.report.page.data import page_data
from celllang.report.tables import machines_table, moves_table, robot_table
from celllang.report.terminal.grid import Grid
from celllang.report.words import counted, exact_amount, line_of

_PAGE_ROWS = 100
_CHART_SCRIPTS = ("common.js", "charts.js", "cell.js", "player.js")


def report_html(verdict: Verdict, headline: Headline, explanation: Explanation | None) -> str:
    title = verdict.cell.title or "Robot cycle"
    timeline = verdict.timeline
    body = [*_heading(title, headline, explanation), *_findings(verdict)]
    scripts = ["tables.js"]
    if timeline is None:
        body.append(element("section", NO_TIMELINE))
    elif timeline.length > 0 and timeline.moves:
        body += _cycle(verdict, timeline, explanation)
        scripts += _CHART_SCRIPTS
    else:
        body.append(_tables(verdict, timeline, None))
    return Template(_asset("page.html")).substitute(
        title=join([f"{title}: {headline.status}"]),
        style=_asset("page.css"),
        body=join(body),
        script="\n".join(map(_asset, scripts)),
    )


def _asset(name: str) -> str:
    return (files("celllang.report") / "page" / name).read_text(encoding="utf-8")


def _heading(title: str, headline: Headline, explanation: Explanation | None) -> Iterator[Markup]:
    yield element(
        "header",
        element("h1", title),
        element("span", headline.status, class_=f"status {headline.status}"),
        element("span", headline.meaning, class_="muted"),
    )
    cards = (
        element(
            "div", element("dt", name), element("dd", value, class_="value"), element("dd", remark)
        )
        for name, value, remark, *_ in headline.figures
    )
    yield element("dl", *cards, class_="figures")
    if notes := [*([explanation.bottleneck] if explanation else []), *headline.notes]:
        yield element("section", *(element("p", note) for note in notes), id="notes")


def _findings(verdict: Verdict) -> Iterator[Markup]:
    for name, findings in (("Violations", verdict.violations), ("Warnings", verdict.warnings)):
        if findings:
            yield _section(name, _findings_table(verdict, findings), id=name.lower())


def _findings_table(verdict: Verdict, findings: Sequence[Finding]) -> Markup:
    timeline = verdict.timeline
    times = [moment(f, timeline) if timeline and timeline.length else None for f in findings]
    rows = [
        [
            str(number),
            finding.rule,
            finding.message,
            "" if finding.line is None else line_of(verdict.file, finding.line),
            "" if time is None else element("button", "Show"),
        ]
        for number, (finding, time) in enumerate(zip(findings, times, strict=True), 1)
    ]
    headers = ["No.", "Rule", "What happens", "Where", ""]
    return _table(Grid(headers, rows, left=headers[:4]), times)


def _cycle(verdict: Verdict, timeline: Timeline, explanation: Explanation | None) -> list[Markup]:
    charts = Template(_asset("cycle.html")).substitute(
        length=float(timeline.length),
        hidden_without_chain="" if explanation else "hidden",
        tables=_tables(verdict, timeline, explanation),
    )
    data = page_data(verdict, timeline, explanation.critical if explanation else ())
    return [Markup(charts), element("script", data, type="application/json", id="cycle")]


def _tables(verdict: Verdict, timeline: Timeline, explanation: Explanation | None) -> Markup:
    starts = [float(move.start) for move in timeline.moves]
    beside = [_section("Moves", _table(moves_table(timeline.moves), starts), id="moves")]
    if explanation:
        beside.append(_critical_chain(explanation, starts))
    rows = [element("div", *beside, class_="columns")]
    if verdict.machines and verdict.robot:
        tables = _table(machines_table(verdict.machines)), _table(robot_table(verdict.robot))
        columns = element("div", *tables, class_="columns")
        rows.append(_section("Where the time goes", columns, id="time"))
    return join(rows)


def _critical_chain(explanation: Explanation, starts: Sequence[float]) -> Markup:
    links, laps = explanation.critical, explanation.laps
    cycle_time = exact_amount(explanation.cycle_time, explanation.cell)
    summary = (
        f"At this order’s best timing these add up to {counted(laps, 'cycle')} of {cycle_time}."
    )
    rows = [[str(link.before), link.text, show(link.time)] for link in links]
    grid = Grid(["Move", "What happens", "Time"], rows, left={"What happens"})
    table = _table(grid, [starts[link.before - 1] for link in links])
    return _section("Critical chain", element("p", summary, class_="muted"), table, id="critical")


def _section(heading: str, *children: str, id: str) -> Markup:
    return element("section", element("h2", heading), *children, id=id)


def _table(grid: Grid, times: Sequence[float | None] = ()) -> Markup:
    """A row with a time leads to that moment. A long table is cut into bodies, one a page."""
    looks = ["left" if header in grid.left else None for header in grid.headers]

    def row(tag: str, texts: Sequence[str], time: float | None = None) -> Markup:
        cells = (element(tag, text, class_=look) for text, look in zip(texts, looks, strict=True))
        return element("tr", *cells, data_time=None if time is None else repr(time))

    rows = [row("td", texts, times[at] if times else None) for at, texts in enumerate(grid.rows)]
    bodies = [
        element(
            "tbody",
            *rows[first : first + _PAGE_ROWS],
            hidden="" if first else None,
            data_rows=f"{first + 1:,} to {min(first + _PAGE_ROWS, len(rows)):,} of {len(rows):,}",
        )
        for first in range(0, len(rows), _PAGE_ROWS)
    ]
    table = element("table", element("thead", row("th", grid.headers)), *bodies)
    frame = element("div", table, class_="rows", tabindex=0)
    if len(bodies) <= 1:
        return frame
    controls = element("button", "Previous"), element("span"), element("button", "Next")
    return join([frame, element("div", *controls, class_="pager")])
