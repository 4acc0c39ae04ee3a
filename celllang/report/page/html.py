"""One page that works offline: the figures, the animated cell, the charts and the tables."""

from collections.abc import Iterator, Sequence
from functools import partial
from importlib.resources import files
from string import Template

from celllang.analysis.explain.chain import MOST_MOVES_AT_A_GLANCE
from celllang.model.explanation import Explanation
from celllang.model.features import GENERAL
from celllang.model.numbers import show
from celllang.model.support import supports
from celllang.model.verdict import Finding, Run, Verdict, repeats_grouped
from celllang.report.chart.bars import AT_LIMIT, KIND_NAMES, Kind
from celllang.report.chart.faults import moment
from celllang.report.chart.lanes import Chart
from celllang.report.drawing import Markup, element, join
from celllang.report.figures import NO_TIMELINE, Headline
from celllang.report.page.data import page_data
from celllang.report.page.inputs import inputs_section
from celllang.report.page.markup import section, table
from celllang.report.page.summary import details, heading
from celllang.report.shift import cycles_table, run_tables
from celllang.report.svg.shift import has_shift, shift_svg
from celllang.report.tables import moves_table, time_tables, windows_table
from celllang.report.terminal.grid import Grid
from celllang.report.words import (
    counted,
    per_hour,
    repeats_of,
    rounded_amount,
    short_line_of,
    times_in,
)

_RUN_MOVES = 5000  # of a batch or a run; a cycle is drawn whole
_MOST_TYPES = 12  # that get a rate each
_SCRIPTS = ("common", "robots", "chart", "gantt", "time-way", "layouts", "cell", "player")
_decimals = partial(show, places=2)


@supports(GENERAL, "the page")
def report_html(verdict: Verdict, headline: Headline, explanation: Explanation | None) -> str:
    subject = "batch" if verdict.cell.is_batch else "run" if verdict.run else "cycle"
    title = verdict.cell.title or f"Robot {subject}"
    chart = Chart.of(verdict, _RUN_MOVES if verdict.run else None)
    body = [*heading(title, headline, explanation)]
    body += _findings("Violations", verdict.violations, verdict, chart)
    body += _rates_by_type(verdict)
    if verdict.run and not verdict.cell.is_batch:
        body += _shift(verdict, verdict.run)
    body += _findings("Warnings", verdict.warnings, verdict, chart)
    scripts = ["tables"]
    if chart is None:
        body.append(element("section", NO_TIMELINE))
    elif chart.length > 0 and chart.moves:
        body += _pictures(verdict, chart, explanation, subject)
        scripts += _SCRIPTS
    else:
        body += _tables(verdict, chart, None)
    return Template(_asset("page.html")).substitute(
        title=join([f"{title}: {headline.status}"]),
        style=_asset("page.css") + _asset("pictures.css"),
        body=join([*body, inputs_section(verdict.cell), *details(headline)]),
        script="\n".join(_asset(f"{name}.js") for name in scripts),
    )


def _asset(name: str) -> str:
    return (files("celllang.report") / "page" / name).read_text(encoding="utf-8")


def _findings(
    name: str, findings: Sequence[Finding], verdict: Verdict, chart: Chart | None
) -> Iterator[Markup]:
    rows, times = [], []
    for number, group in enumerate(repeats_grouped(findings), 1):
        first = group[0]
        times.append(moment(first, chart) if chart and chart.length else None)
        again = f" … {repeats_of(group, verdict.cell)}" if group[1:] else ""
        where = "" if first.line is None else short_line_of(verdict.file, first.line)
        button = "" if times[-1] is None else element("button", "Show")
        rows.append([str(number), first.rule, first.message + again, where, button])
    headers = ["No.", "Rule", "What happens", "Where", ""]
    if rows:
        yield section(name, table(Grid(headers, rows, left=headers[:4]), times), id=name.lower())


def _rates_by_type(verdict: Verdict) -> Iterator[Markup]:
    mix, time = verdict.cell.mps, verdict.time_per_set
    sets = per_hour(1 / time, verdict.cell) if time and verdict.valid else None
    if sets and 1 < len(mix) <= _MOST_TYPES:
        rates = ", ".join(f"{_decimals(sets * count)} {name}" for name, count in mix.items())
        yield section("Parts per hour, by type", element("p", rates), id="types")


def _shift(verdict: Verdict, run: Run) -> Iterator[Markup]:
    if has_shift(verdict):
        # Text must not shrink with the picture, so each kind of screen gets its own.
        sizes = {"broad": 1160, "middling": 700, "narrow": 360}.items()
        drawn = (element("div", shift_svg(verdict, run, w), class_=look) for look, w in sizes)
        name = f"The first {_RUN_MOVES:,} cycles" if run.cycles[_RUN_MOVES:] else "Each cycle"
        listed = element("summary", name), table(cycles_table(verdict, run, _decimals, _RUN_MOVES))
        folded = [element("details", *listed)] if run.cycles else []
        yield section("Cycle times over the run", *drawn, *folded, id="shift")
    grids = run_tables(verdict, run, _decimals)
    remark = times_in(verdict.cell)
    sections = [
        section(title, table(grid), id=title.lower().replace(" ", "-"), remark=remark)
        for title, grid in grids.items()
    ]
    yield element("div", *sections, class_="columns")


def _pictures(
    verdict: Verdict, chart: Chart, explanation: Explanation | None, subject: str
) -> list[Markup]:
    opening = f"The charts and moves below are the first {len(chart.moves):,}"
    cut = element("section", f"{opening} of {verdict.move_count:,} moves.", id="cut")
    pictures = Template(_asset("cycle.html")).substitute(
        cut="" if chart.is_whole else cut,
        length=chart.length,
        whole=f"Whole {subject}" if chart.is_whole else "Zoom right out",
        legend=join(_legend(chart)),
        hidden_without_chain="" if explanation else "hidden",
        tables=join(_tables(verdict, chart, explanation)),
    )
    data = page_data(verdict, chart, explanation.critical if explanation else ())
    return [Markup(pictures), element("script", data, type="application/json", id="cycle")]


def _legend(chart: Chart) -> Iterator[Markup]:
    outlines: dict[Kind, str] = {
        "travelling": "M0 7h22",
        "waiting": "M0 7h22",
        "swapping": "M.5 3h21v8h-21z",
        "holding": "M6 2h10a5 5 0 0 1 0 10h-10a5 5 0 0 1 0-10z",
        "window": "M1 3v8M1 7h20M21 3v8",
    }
    keys: list[tuple[str, str, str]] = [
        (kind, outlines.get(kind, "M.5 .5h21v13h-21z"), KIND_NAMES[kind]) for kind in chart.kinds
    ]
    if chart.has_limits:
        keys.append(("limit", "M15 1l6 6l-6 6l-6-6z", AT_LIMIT))
    if chart.has_wraps:
        keys.append(("wrap", "M14 2l7 5l-7 5z", "into the next cycle"))
    for look, outline, name in keys:
        key = element("svg", element("path", class_=look, d=outline), width=22, height=14)
        yield element("span", key, name)


def _tables(verdict: Verdict, chart: Chart, explanation: Explanation | None) -> Iterator[Markup]:
    remark = times_in(verdict.cell)
    if grids := time_tables(verdict, _decimals):
        blocks = (element("div", table(grid), class_="block") for grid in grids)
        columns = element("div", *blocks, class_="columns")
        yield section("Where the time goes", columns, id="time", remark=remark)
    beside = []
    starts = [float(move.start) for move in chart.moves]
    if starts:
        moves = table(moves_table(verdict, chart.moves, _decimals), starts)
        beside.append(section("Moves", moves, id="moves", remark=remark))
    if explanation:
        beside.append(_critical_chain(explanation, starts))
    elif verdict.move_count > MOST_MOVES_AT_A_GLANCE and (verdict.cell.is_batch or not verdict.run):
        why = f"The page has no critical chain for more than {MOST_MOVES_AT_A_GLANCE:,} moves."
        beside.append(section("Critical chain", element("p", why, class_="muted"), id="no-chain"))
    # The stays at the two ends of a run are cut short, and say nothing of their windows.
    stays = [s for s in chart.timeline.stays if s.latest is not None and s.load != s.unload]
    if stays and verdict.valid and chart.length:
        times = [float(stay.end) % chart.period for stay in stays]
        windows = table(windows_table(stays, _decimals), times)
        beside.append(section("Windows", windows, id="windows", remark=remark))
    yield element("div", *beside, class_="columns")


def _critical_chain(explanation: Explanation, starts: Sequence[float]) -> Markup:
    cell, time = explanation.cell, rounded_amount(explanation.cycle_time, explanation.cell)
    whole = (
        f"the makespan, {time}"
        if cell.is_batch
        else f"{counted(explanation.laps, 'cycle')} of {time}"
    )
    summary = element("p", f"At this order’s best timing these add up to {whole}.", class_="muted")
    links = [link for link in explanation.critical if link.before <= len(starts)]
    rows = [[str(link.before), link.text, _decimals(link.time)] for link in links]
    grid = Grid(["Move", "What happens", "Time"], rows, left={"What happens"})
    chain = table(grid, [starts[link.before - 1] for link in links])
    return section("Critical chain", summary, chain, id="critical", remark=times_in(cell))
