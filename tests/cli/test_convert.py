import json

import pytest

from tests.support.cases import CASES, cell_path

SCHEDULES = CASES / "schedules"
EXAMPLE = cell_path("example-1")
FIGURE = SCHEDULES / "thesis-figure.json"


@pytest.mark.parametrize(
    ("form", "twin", "warning"),
    [("csv", "moves.csv", "cycle_time"), ("activities", "load-unload.txt", "start, cycle_time")],
)
def test_the_thesis_figure_becomes_its_twin_with_a_word_on_what_is_lost(cli, form, twin, warning):
    ran = cli("convert", EXAMPLE, FIGURE, "--to", form)
    assert ran == (0, (SCHEDULES / twin).read_text(), f"warning: the {form} form drops {warning}\n")


def test_a_tour_loads_at_the_machine_and_unloads_at_its_copy(cli):
    ran = cli("convert", EXAMPLE, SCHEDULES / "load-unload.txt", "--to", "tour")
    assert ran == (0, (SCHEDULES / "figure-tour.txt").read_text(), "")


def test_an_untimed_schedule_is_timed_for_a_log(cli):
    ran = cli("convert", cell_path("one-part"), SCHEDULES / "waiting-tour.txt", "--to", "log")
    assert (ran.status, ran.out) == (0, (SCHEDULES / "controller.csv").read_text())
    assert "best timing" in ran.err
    assert "drops" not in ran.err


@pytest.mark.parametrize(
    ("cell", "schedule", "form", "cause"),
    [
        ("re-entry", CASES / "optima" / "re-entry.json", "activities", "from M2 to M1"),
        ("no-wait", SCHEDULES / "cannot-be-timed.txt", "log", "cannot be timed"),
        ("one-part", SCHEDULES / "two-picks.csv", "json", "part of no move"),
        ("example-1", SCHEDULES / "from-output.json", "log", "forbidden"),
    ],
)
def test_moves_that_a_form_cannot_hold_are_refused(cli, tmp_path, cell, schedule, form, cause):
    ran = cli("convert", cell_path(cell), schedule, "--to", form, "-o", tmp_path / "out")
    assert (ran.status, ran.out, list(tmp_path.iterdir())) == (2, "", [])
    assert cause in " ".join(ran.err.split())


def test_a_workbook_goes_out_and_comes_back(cli, tmp_path):
    assert cli("convert", EXAMPLE, FIGURE, "--to", "log", "-o", tmp_path / "a.xlsx").status == 0
    ran = cli("convert", EXAMPLE, tmp_path / "a.xlsx", "--to", "json")
    assert ran.json["moves"] == json.loads(FIGURE.read_text())["moves"]
