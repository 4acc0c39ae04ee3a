import re
from fractions import Fraction

import pytest
from rich.cells import cell_len

from celllang.formats import parse_schedule
from celllang.language import parse_cell
from celllang.model.result import Result
from celllang.report.terminal.answers import result_view, verdict_view
from celllang.validation import validate
from tests.support.cases import expected, line_cell
from tests.support.drawn import (
    case_verdict,
    oddly_named_verdict,
    one_machine_verdict,
    printed,
    real_verdict,
    tank_verdict,
)


def lines(view, **options):
    return [" ".join(line.split()) for line in printed(view, **options).splitlines()]


def result_lines(more="", **fields):
    cell = parse_cell(line_cell([87, 84, 57], more=more))
    return lines(result_view(Result(cell=cell, method="auto", **fields)))


def test_verdict_and_pace_come_first():
    first, *figures = lines(verdict_view(case_verdict()))
    assert first.startswith("example-1: valid")
    assert figures[:2] == ["Time per part 57.667", "Cycle time 173 for 1 set of 3 parts"]


def test_moves_waits_and_shares_of_time():
    shown = lines(verdict_view(one_machine_verdict(1)))
    assert "1 P1 I M1 4 6 0 4" in shown
    assert "2 P1 M1 O - 12 16 20" in shown
    assert "M1 10 (33%) 2 (7%) 18 (60%)" in shown
    assert "Robot 8 (27%) 4 (13%) 18 (60%)" in shown


def test_chart_is_to_scale_in_ascii():
    # 30 s over 60 columns.
    shown = printed(verdict_view(one_machine_verdict(1)), width=68, encoding="cp1252")
    assert f"Robot |=M1====={'.' * 24}=O======{'-' * 8}{'.' * 12}|" in shown
    assert f"M1    |{' ' * 8}#P1{'#' * 17}{'/' * 4}{' ' * 28}|" in shown
    assert shown.isascii()


def test_a_stay_that_wraps_is_drawn_at_both_ends():
    row = next(line for line in lines(verdict_view(case_verdict())) if line.startswith("M2 │"))
    assert row.startswith("M2 │█")
    assert row.endswith("█│")


@pytest.mark.parametrize(("unit", "hourly"), [("s", "60"), ("min", "1"), ("h", "0.017")])
def test_parts_per_hour(unit, hourly):
    shown = result_lines(f"unit {unit}", status="feasible", cycle_time=Fraction(360), sets=2)
    assert f"Time per set 180 {unit}" in shown
    assert f"Throughput {hourly} parts per hour" in shown


def test_no_throughput_without_a_unit_of_time():
    shown = result_lines("unit ticks", status="feasible", cycle_time=Fraction(173), sets=1)
    assert not any("per hour" in line for line in shown)


def test_a_rounded_time_is_also_given_exactly():
    shown = result_lines(status="feasible", cycle_time=Fraction(46, 3), sets=1)
    assert shown[2].startswith("Cycle time 15.333 (46/3)")


@pytest.mark.parametrize(("bound", "gap"), [(10**6, "0%"), (10**6 - 1, "0.01%"), (900000, "10%")])
def test_the_gap_is_zero_only_when_proved(bound, gap):
    times = {"cycle_time": Fraction(10**6), "lower_bound": Fraction(bound)}
    assert f"Lower bound {bound} per set, gap {gap}" in result_lines(
        status="feasible", sets=1, **times
    )


def test_reason_and_notes():
    shown = result_lines(status="infeasible", reason="P1 cannot leave M1", notes=("A note.",))
    assert shown[0].startswith("infeasible")
    assert shown[-2:] == ["Reason: P1 cannot leave M1", "A note."]


@pytest.mark.parametrize(
    ("schedule", "saying"),
    [
        ("slack.json", "would gain 7, or 4% (this order can run in 173)"),
        ("thesis-figure.json", "gains nothing for this order of moves"),
        ("early.json", "would mend it (this order can run in 173)"),
    ],
)
def test_what_retiming_would_gain(schedule, saying):
    assert f"Retiming {saying}" in lines(verdict_view(case_verdict(schedule=schedule)))


def test_a_violation_has_its_file_line_and_mark():
    cell = parse_cell(line_cell([10], machines=1))
    text = "part,from,to,start\nP1,I,M1,0\nP1,M1,O,12\n"
    verdict = validate(cell, parse_schedule(cell, text, file="mine.csv"))
    shown = printed(verdict_view(verdict), width=88)
    assert "mine.csv:3: early-unload\n  move 2 at 12" in shown
    assert f"\n{' ' * (7 + 48)}^\n" in shown  # 12 of 20, over 80 columns
    assert "2 P1 M1 O - 8 12 16 early-unload" in lines(verdict_view(verdict))


def test_a_clock_that_does_not_start_at_zero_is_explained():
    cell = parse_cell(line_cell([10], machines=1))
    schedule = parse_schedule(cell, "part,from,to,start\nP1,I,M1,900\nP1,M1,O,914\n")
    shown = lines(verdict_view(validate(cell, schedule)))
    assert "Time 0 in the chart is 900 on the schedule's own clock." in shown
    assert "2 P1 M1 O - 10 14 18" in shown


def test_a_long_schedule_is_summarised_and_says_so():
    verdict = one_machine_verdict(100, time=13)
    summary, whole = (" ".join(lines(verdict_view(verdict, full))) for full in (False, True))
    assert "The first 16 of 200 moves; --full shows all." in summary
    assert "90 more violations (90 early-unload)" in summary
    assert "P100" not in summary
    assert "--full" not in whole
    assert whole.count("early-unload") == 2 * 100  # in the list, and on its move
    assert whole.count("^") - 1 == 100
    assert len(re.findall(r" P\d+ (I M1|M1 O) ", whole)) == 200


def test_names_stay_text():
    shown = printed(verdict_view(oddly_named_verdict()), width=200)
    assert "\x1b" not in shown
    assert shown.count(r"<b>[red]:smile:\x1b[2J") == 4  # the violation, the chart, two moves


def test_long_names_are_folded_not_cut():
    cell = parse_cell(
        f"input I\nmachine {'Z' * 90}\noutput O\ntravel line 1\npart {'Q' * 90} time 1"
    )
    shown = printed(verdict_view(validate(cell, parse_schedule(cell, "A0 A1"))))
    assert shown.count("Q") == 2 * 90
    assert shown.count("Z") == 4 * 90  # the chart, two moves, its shares of time


@pytest.mark.parametrize("row", expected("schedules"), ids=lambda row: row["schedule"])
def test_every_known_schedule_fits_80_columns(row):
    shown = printed(verdict_view(case_verdict(row["cell"], row["schedule"])))
    assert (row["rule"] or f" {row['cycle_time']} ") in shown
    assert max(map(cell_len, shown.splitlines())) <= 80


def test_a_cycle_that_takes_no_time():
    cell = parse_cell(line_cell([0], machines=1, eps=0, delta=0, more="unit s"))
    shown = lines(verdict_view(validate(cell, parse_schedule(cell, "A0 A1"))))
    assert shown[2] == "Cycle time 0 s for 1 set of 1 part"


def test_a_stay_that_leaves_as_its_window_closes_is_marked():
    # 50 over 50 columns: in at 4, ready at 24, out at 34.
    shown = printed(verdict_view(tank_verdict(stay=30)), width=58, encoding="ascii")
    assert f"M1    |    #A{'#' * 18}{'~' * 9}!{' ' * 16}|" in shown
    assert "/ blocked" not in shown


@pytest.mark.parametrize(
    ("name", "lanes", "column"),
    [
        ("zones-dual", ["Left", "gripper 1", "gripper 2", "Right"], "Gripper"),
        ("oven", ["M2 (1)", "M2 (2)"], "places)"),
        ("track-of-two", ["H1", "H2"], "Move Robot Part"),
        ("setup", ["M1", "M2"], "Of it set-up"),
        ("buffer-of-two", ["M1", "Shelf (1)", "Shelf (2)", "M2"], "in a buffer"),
    ],
)
def test_a_real_cell_shows_its_equipment(name, lanes, column):
    shown = lines(verdict_view(real_verdict(name)))
    drawn = [line.partition(" │")[0] for line in shown if "│" in line]
    assert any(drawn[at : at + len(lanes)] == lanes for at in range(len(drawn)))
    assert any(column in line for line in shown)
