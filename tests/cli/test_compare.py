import pytest

from celllang.analysis import compare
from celllang.solvers import portfolio
from celllang.solvers.classic import thesis
from tests.support.cases import cell_path

EXAMPLE_2 = cell_path("example-2")


def test_gains_are_over_lpt_and_a_method_that_does_not_apply_says_so(cli):
    ran = cli("compare", EXAMPLE_2, "--method", "lpt,stage1,stage2", "--json")
    lpt, stage1, stage2 = ran.json["rows"]
    assert (ran.status, lpt["time_per_set"], stage1["time_per_set"]) == (0, 339, 295)
    assert stage1["gain_over_lpt"] == pytest.approx(44 / 339)
    assert (stage2["status"], stage2["time_per_set"]) == ("not-applicable", None)

    shown = cli("compare", EXAMPLE_2, "--method", "lpt,stage1,stage2").out
    assert "13.0%" in shown
    assert "stage2 does not apply" in shown


def test_every_method_is_compared_by_default(cli):
    rows = cli("compare", cell_path("one-part-split"), "--time-limit", 1, "--json").json["rows"]
    times = {row["method"]: row["time_per_set"] for row in rows}
    assert (len(times), times["lpt"], times["auto"]) == (8, 117, 63)


def test_the_search_starts_only_once_its_kernels_are_ready(cli, monkeypatch):
    events = []
    monkeypatch.setattr(compare, "wait_for_kernels", lambda: events.append("ready"))
    monkeypatch.setattr(thesis, "run_lpt", lambda _: events.append("lpt"))
    monkeypatch.setattr(portfolio, "run_search", lambda _: events.append("search"))
    cli("compare", EXAMPLE_2, "--method", "lpt,search")
    assert events == ["lpt", "ready", "search"]


def test_a_cell_with_no_cycle_exits_1(cli):
    assert cli("compare", cell_path("no-cycle"), "--method", "lpt,auto").status == 1


def test_ctrl_c_keeps_the_rows_so_far(cli, monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(thesis, "run_stage1", interrupted)
    rows = cli("compare", EXAMPLE_2, "--method", "lpt,stage1,auto", "--json").json["rows"]
    assert [(row["method"], row["time_per_set"]) for row in rows] == [
        ("lpt", 339),
        ("stage1", None),
    ]
