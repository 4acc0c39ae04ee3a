"""A headline must not mislead someone who reads nothing else, in any view."""

import re
from fractions import Fraction
from html import unescape

import pytest

from celllang.analysis.explain.chain import explain_order
from celllang.formats import parse_schedule
from celllang.language import parse_cell
from celllang.model.errors import InputError
from celllang.model.result import Better, Result
from celllang.model.schedule import Move, Schedule
from celllang.report.figures import result_headline, verdict_headline
from celllang.report.files import draw, notebook_svg
from celllang.report.headlines import headline_of
from celllang.report.json import result_json
from celllang.report.words import long_amount, rounded
from celllang.solvers.methods import STILL_COMPILING
from celllang.solvers.variants import as_batch
from celllang.validation import validate
from celllang.validation.run import validate_run
from tests.support.cases import line_cell
from tests.support.drawn import real_verdict


def one_of_three_machines(**fields):
    """In 4, work 48, out 8 and back 8: a part every 68 s."""
    cell = parse_cell(line_cell([48], machines=3, more="unit s"))
    verdict = validate(cell, parse_schedule(cell, "part,from,to\nP1,I,M1\nP1,M1,O\n"))
    found = {"cycle_time": Fraction(68), "sets": 1, "lower_bound": Fraction(68)}
    return Result(cell=cell, status="optimal", method="auto", verdict=verdict, **found | fields)


def test_a_better_number_of_sets_follows_the_rate():
    result = one_of_three_machines(better=Better(sets=3, time_per_set=Fraction(36)))
    headline = result_headline(result)
    assert headline.meaning == "among cycles of 1 set; 3 sets do better"
    assert [figure[:2] for figure in headline.figures[:3]] == [
        ("Throughput", "52.94"),
        ("With --sets 3", "100"),
        ("Time per part", "68 s"),
    ]
    assert headline.notes == ("M2 and M3 are never used.",)
    assert result_json(result)["better"] == {"sets": 3, "time_per_set": 36}


@pytest.mark.parametrize(
    ("allowed", "among"),
    [
        ({"min_sets": 2, "max_sets": 2}, "2 sets"),
        ({"max_sets": 4}, "up to 4 sets"),
        ({"any_sets": True}, "any number of sets"),
    ],
)
def test_optimal_says_what_it_is_among(allowed, among):
    result = one_of_three_machines()
    result = result.model_copy(update={"cell": result.cell.model_copy(update=allowed)})
    assert result_headline(result).meaning == f"among cycles of {among}"


def test_a_machine_that_is_passed_in_no_time_is_used():
    cell = parse_cell(line_cell([0], machines=2))
    verdict = validate(cell, parse_schedule(cell, "part,from,to\nP1,I,M1\nP1,M1,O\n"))
    assert verdict_headline(verdict).notes == ("M2 is never used.",)


def test_a_batch_leads_with_its_makespan():
    cell = parse_cell(line_cell([10, 20], more="unit s")).model_copy(update={"is_batch": True})
    times = {"makespan": Fraction(7500), "lower_bound": Fraction(7500)}
    result = Result(cell=cell, status="optimal", method="auto", **times)
    first, second, *_ = result_headline(result).figures
    assert first[:3] == ("Makespan", "7500 s", "(2 h 5 min) for 2 parts, from empty to empty")
    assert second.value == "0.96"
    found = result_json(result)
    assert (found["makespan"], found["gap"]) == (7500, 0)
    assert found["cycle_time"] is found["sets"] is found["time_per_set"] is None


@pytest.mark.parametrize("name", ["a.svg", "a.html"])
def test_a_picture_has_the_whole_headline(name, tmp_path):
    better, notes = Better(sets=3, time_per_set=Fraction(36)), ("Try `cycle any sets`.",)
    result = one_of_three_machines(better=better, notes=notes)
    explanation = explain_order(result.cell, result.verdict.retimed)
    draw(result, tmp_path / name, explanation)
    written = (tmp_path / name).read_text(encoding="utf-8").partition("<script")[0]
    shown = " ".join(unescape(re.sub("<[^>]*>", " ", written)).split())
    assert re.search(r"among cycles of 1 set.*52\.94 parts per hour.*--sets 3:? 100 parts", shown)
    assert explanation.bottleneck in shown
    assert "M2 and M3 are never used." in shown
    assert "cycle any sets" in shown
    assert "`" not in shown


@pytest.mark.parametrize("name", ["a.svg", "a.html"])
def test_the_note_on_compiling_is_not_for_a_pictures_reader(name, tmp_path):
    draw(one_of_three_machines(notes=(STILL_COMPILING,)), tmp_path / name)
    top, _, details = (tmp_path / name).read_text(encoding="utf-8").partition('id="details"')
    assert "being compiled" not in top
    assert ("being compiled" in details) == (name == "a.html")


def test_the_page_gives_the_rate_of_each_type(tmp_path):
    """Each part takes 4 in, its work, 4 out and 4 back: both in 72 s."""
    cell = parse_cell(line_cell([20, 28], machines=1, more="unit s"))
    draw(validate(cell, parse_schedule(cell, "L1:P1 U1 L1:P2 U1")), tmp_path / "a.html")
    assert "50 P1, 50 P2" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.html or \.svg"):
        draw(one_of_three_machines(), tmp_path / "a.pdf")
    assert list(tmp_path.iterdir()) == []


def test_a_result_with_no_schedule_is_not_drawn(tmp_path):
    result = Result(cell=one_of_three_machines().cell, status="infeasible", method="auto")
    assert notebook_svg(result) is None
    with pytest.raises(InputError, match="the cell has no cycle"):
        draw(result, tmp_path / "a.svg")


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("641/3", "213.7"),
        ("173/3", "57.67"),
        ("100", "100"),
        ("1/8", "0.125"),
        ("39033.4", "39,033"),
    ],
)
def test_sensible_decimals(value, shown):
    assert rounded(Fraction(value)) == shown


@pytest.mark.parametrize(
    ("unit", "time", "shown"),
    [("s", 605, "10 min 5 s"), ("s", 7199, "2 h"), ("min", 125, "2 h 5 min"), ("s", 90, None)],
)
def test_long_times_are_spelt_out(unit, time, shown):
    assert long_amount(Fraction(time), parse_cell(line_cell([1], more=f"unit {unit}"))) == shown


def test_a_batchs_verdict_leads_with_its_makespan_too():
    first, *_ = headline_of(real_verdict("batch-dual")).figures
    assert first[:3] == ("Makespan", "113", "for 3 parts, from empty to empty")


@pytest.mark.parametrize(("name", "shown"), [("a.svg", "480"), ("a.html", "5,000")])
def test_a_long_batch_is_drawn_from_its_start_and_says_so(name, shown, tmp_path, monkeypatch):
    monkeypatch.setattr("celllang.report.page.html.MOST_MOVES_AT_A_GLANCE", 5000)
    cell = as_batch(parse_cell(line_cell([10], machines=1)), 2600)
    moves = [
        Move("P1", *way, start + 22 * part)
        for part in range(2600)
        for *way, start in (("I", "M1", 0), ("M1", "O", 14))
    ]
    draw(validate_run(cell, Schedule(moves=tuple(moves)), analyse=False), tmp_path / name)
    written = (tmp_path / name).read_text(encoding="utf-8")
    assert f"first {shown} of 5,200 moves" in written
    assert ("no critical chain for more than 5,000 moves" in written) == (name == "a.html")
    assert "57,196" in written
