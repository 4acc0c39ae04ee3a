"""Every view takes whatever the validator can make of a schedule."""

import random
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from celllang.formats import read_schedule
from celllang.language import parse_cell
from celllang.model.schedule import Move, Schedule
from celllang.report.headlines import headline_of
from celllang.report.page.html import report_html
from celllang.report.svg.gantt import gantt_svg
from celllang.report.terminal.answers import verdict_view
from celllang.validation import validate
from celllang.validation.run import validate_run
from tests.support.cases import CASES, line_cell
from tests.support.drawn import REAL_NAMES, printed
from tests.support.real_cells import real_cell

CELL = parse_cell(line_cell([5, 0], more="unit s"))
STATIONS = st.sampled_from(["I", "M1", "M2", "O"])
TIMES = st.integers(0, 120).map(lambda thirds: Fraction(thirds, 3))


def moves(start, end):
    move = st.builds(Move, st.sampled_from(["P1", "P2"]), STATIONS, STATIONS, start, end)
    return st.lists(move, min_size=1, max_size=8).map(tuple)


@settings(max_examples=150)
@given(moves(TIMES, st.none() | TIMES) | moves(st.none(), st.none()), st.none() | TIMES)
def test_every_view_names_every_broken_rule(listed, claim):
    check_views(validate(CELL, Schedule(moves=listed, cycle_time=claim)))


def damaged(name, seed):
    """A real cell's schedule with a move lost or shifted, as a cycle or as a run."""
    draw, cell = random.Random(seed), real_cell(name)
    schedule = read_schedule(cell, CASES / "real" / f"{name}.json")
    listed = list(schedule.moves)
    move = listed.pop(draw.randrange(len(listed)))
    if shift := draw.choice([0, -7, -1, Fraction(1, 3), 5, 400]):
        listed.append(replace(move, start=abs(move.start + shift), end=abs(move.end + shift)))
    judge = validate_run if cell.is_batch or draw.random() < 0.3 else validate
    return judge(cell, schedule.model_copy(update={"moves": tuple(listed)}))


@pytest.mark.parametrize("name", REAL_NAMES[::2])
def test_so_it_does_in_a_real_cell(name):
    check_views(damaged(name, seed=name))


def check_views(verdict):
    views = [
        printed(verdict_view(verdict, full=True), width=200),
        "".join(ElementTree.fromstring(gantt_svg(verdict, full=True)).itertext()),
        report_html(verdict, headline_of(verdict), None),
    ]
    for view in views:
        assert all(violation.rule in view for violation in verdict.violations)
