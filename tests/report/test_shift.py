"""The answer for a shift, on a run of ten cycles of 22 s with one stop of 600 s."""

from datetime import datetime
from fractions import Fraction
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import pytest

from celllang.report.axis import clock_ticks
from celllang.report.json import verdict_json
from celllang.report.svg.gantt import gantt_svg
from celllang.report.svg.shift import shift_svg
from celllang.report.terminal.answers import verdict_view
from tests.support.drawn import printed, shift_verdict


def lines(verdict, full=False):
    shown = printed(verdict_view(verdict, full), width=200)
    return [" ".join(line.split()) for line in shown.splitlines()]


def test_it_leads_with_the_rate_reached_against_the_design():
    # Ten parts in 9 * 22 + 18 = 216 s as designed, and in 816 s as run.
    shown = lines(shift_verdict())
    assert shown[1] == "Throughput 44.12 parts per hour, against 166.67 as designed"
    assert shown[2] == "Time lost 600 s (74% of the run)"
    assert "The longest stop was 10 min at M1, from 2026-03-17 08:17:04: Door <b>open." in shown
    assert shown[shown.index("Each cycle's time") + 1].startswith("22 22 22 22 22 622 22")


def test_the_ends_of_a_run_do_not_pass_for_its_steady_rate():
    steady = "Steady rate 163.64 parts per hour as designed, without the run's two ends"
    assert steady in lines(shift_verdict())  # a part in 22 s
    assert "Throughput not known (the run is too short for a rate)" in lines(
        shift_verdict(cycles=1)
    )


def test_a_run_as_designed_has_no_losses_to_list():
    shown = " ".join(lines(shift_verdict(cycles=5)))
    assert "Time lost none" in shown
    assert "stop" not in shown
    assert "waiting for work" not in shown


def test_a_move_that_is_always_slow_gets_the_entry_that_would_fit():
    shown = lines(shift_verdict(cycles=5, slower=2))
    assert "carry from M1 to O 5 4 6" in shown
    assert "The carry from M1 to O always takes 6 s or more, where the table says 4 s." in shown


def test_repeats_of_a_fault_are_grouped_and_a_tolerance_is_offered():
    verdict = shift_verdict(hasty=Fraction(1, 100))
    shown = " ".join(lines(verdict))
    assert shown.count("early-unload") == 1
    assert "and 8 more like it, by up to 0.01 s, the last at line 21" in shown
    assert "valid with `--tolerance 0.01`" in shown
    assert " ".join(lines(verdict, full=True)).count(": early-unload") == 9


def test_a_stop_in_json():
    run = verdict_json(shift_verdict())["run"]
    (stop,) = run["stops"]
    assert (run["lost"], run["median_cycle"], stop["duration"]) == (600, 22, 600)
    assert [(e["text"], e["clock"]) for e in stop["events"]] == [
        ("Door <b>open", "2026-03-17 08:17:10")
    ]


def test_the_stop_is_marked_at_its_clock_time():
    verdict = shift_verdict()
    texts = ElementTree.fromstring(shift_svg(verdict, verdict.run, 900)).findall(".//{*}text")
    x = {text.text: float(text.get("x")) for text in reversed(texts)}
    minutes = 16 + 10 * (x["1"] - x["08:16"]) / (x["08:26"] - x["08:16"])
    assert minutes == pytest.approx(22 + 4 / 60, abs=0.01)  # the middle of 08:17:04 to 08:27:04
    assert "↑ 622" in x


def test_the_picture_does_not_name_the_users_folders():
    svg = gantt_svg(shift_verdict(hasty=1))
    assert "shift.csv:3" in svg
    assert "someone" not in svg


def test_the_axis_follows_the_clock_when_summer_time_ends():
    verdict = shift_verdict(began=datetime(2026, 10, 25, 2, 52, tzinfo=ZoneInfo("Europe/Berlin")))
    assert clock_ticks(verdict, 0, 816, 3) == [(180, "02:55"), (480, "02:00"), (780, "02:05")]
