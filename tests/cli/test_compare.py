import pytest

from celllang.analysis import compare
from celllang.solvers import methods, portfolio, sets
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


def test_a_row_that_lacked_its_compiled_code_is_solved_again(cli, monkeypatch):
    compiling, runs = iter([True, True, False, False]), []
    for module in (compare, methods):
        monkeypatch.setattr(module, "is_compiling", lambda: next(compiling))
    monkeypatch.setattr(portfolio, "run_search", runs.append)
    monkeypatch.setattr(sets, "look_for_better", lambda *_: None)
    (row,) = cli("compare", EXAMPLE_2, "--method", "search", "--json").json["rows"]
    assert (len(runs), row["notes"]) == (2, [])


def test_several_cells_stand_side_by_side(cli):
    paths = [cell_path("example-1"), cell_path("dual-example-1", "real")]
    rows = cli("compare", *paths, "--time-limit", 300, "--json").json["rows"]
    assert [(row["cell"], row["time_per_set"]) for row in rows] == [
        (str(paths[0]), 173),
        (str(paths[1]), 147),
    ]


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
