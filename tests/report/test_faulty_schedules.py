"""Every view takes whatever the validator can make of a schedule."""

from fractions import Fraction
from xml.etree import ElementTree

from hypothesis import given, settings
from hypothesis import strategies as st

from celllang.language import parse_cell
from celllang.model.schedule import Move, Schedule
from celllang.report.figures import verdict_headline
from celllang.report.page.html import report_html
from celllang.report.svg.gantt import gantt_svg
from celllang.report.terminal.answers import verdict_view
from celllang.validation import validate
from tests.support.cases import line_cell
from tests.support.drawn import printed

CELL = parse_cell(line_cell([5, 0], more="unit s"))
STATIONS = st.sampled_from(["I", "M1", "M2", "O"])
TIMES = st.integers(0, 120).map(lambda thirds: Fraction(thirds, 3))


def moves(start, end):
    move = st.builds(Move, st.sampled_from(["P1", "P2"]), STATIONS, STATIONS, start, end)
    return st.lists(move, min_size=1, max_size=8).map(tuple)


@settings(max_examples=150)
@given(moves(TIMES, st.none() | TIMES) | moves(st.none(), st.none()), st.none() | TIMES)
def test_every_view_names_every_broken_rule(listed, claim):
    verdict = validate(CELL, Schedule(moves=listed, cycle_time=claim))
    views = [
        printed(verdict_view(verdict, full=True), width=200),
        "".join(ElementTree.fromstring(gantt_svg(verdict, full=True)).itertext()),
        report_html(verdict, verdict_headline(verdict), None),
    ]
    for view in views:
        assert all(violation.rule in view for violation in verdict.violations)
