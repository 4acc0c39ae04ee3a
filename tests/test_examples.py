"""The examples, run as a user would."""

import runpy

import pytest

import celllang
from tests.support.cases import ROOT, line_cell
from tests.support.enumeration import least_time_per_set


@pytest.fixture
def printed(tmp_path, monkeypatch, capsys):
    def run(name):
        monkeypatch.chdir(tmp_path)
        runpy.run_path(str(ROOT / "examples" / name))
        return capsys.readouterr().out.splitlines()

    return run


def test_a_heuristic_of_ones_own(printed):
    header, monday, *_ = (line.split() for line in printed("own_heuristic.py"))
    assert header == ["day", "mine", "optimal"]
    # M1 makes 87 and 57, and each part costs it 4 eps + 6 delta more.
    assert monday[1] == str(87 + 57 + 2 * 16)
    assert monday[2] == str(least_time_per_set(celllang.parse(line_cell([87, 84, 57, 20]))))


def test_a_constraint_of_ones_own(printed):
    assert printed("own_constraint.py") == [
        "P3 never waits long: 173",
        f"P1 and P2 on M1 too: {87 + 84 + 2 * 16}",
        "valid: True",
    ]


def test_whether_a_second_gripper_pays(printed, tmp_path):
    one, two = (line.split()[2:7] for line in printed("second_gripper.py"))
    times = [10, 20, 40, 80, 160]
    # The lathe waits for four actions and a round trip, or for two actions and a swap.
    assert one == [str(round(3600 / (time + 12 + 8))) for time in times]
    assert two[1:] == [str(round(3600 / (time + 6 + 1))) for time in times[1:]]
    assert (tmp_path / "second_gripper.png").read_bytes().startswith(b"\x89PNG")
