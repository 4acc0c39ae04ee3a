import csv
import json
import os
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import pytest

from celllang.analysis.design import cell_text, draw
from tests.support.cases import line_cell


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "a.cell").write_text(line_cell([30], machines="m", more="let m = 1"))
    return tmp_path


def test_every_point_of_the_grid_has_its_row_in_every_output(cli, folder):
    varied = ("--vary", "DELTA=1..2:0.5,9", "--vary", "eps=0,2")
    ran = cli(
        "sweep", "a.cell", *varied, "--method=lpt", "--json", "-oa.csv", "-oa.json", "-oa.svg"
    )
    rows = ran.json["rows"]
    assert [(row["delta"], row["eps"], row["time_per_set"]) for row in rows] == [
        (delta, eps, 30 + 4 * eps + 4 * delta) for delta in (1, 1.5, 2, 9) for eps in (0, 2)
    ]
    assert json.loads((folder / "a.json").read_text()) == ran.json
    written = csv.DictReader((folder / "a.csv").read_text().splitlines())
    assert [float(row["time_per_set"]) for row in written] == [row["time_per_set"] for row in rows]
    assert ElementTree.parse(folder / "a.svg").getroot().tag.endswith("svg")
    assert not list((folder / "cache" / "celllang").iterdir())


def test_a_slow_robot_becomes_the_bottleneck(cli, folder):
    # Serving two machines by turns takes the robot 8 eps + 14 delta, and each 30 + 4 eps + 6 delta.
    (folder / "a.cell").write_text(line_cell([30, 30]))
    rows = cli("sweep", "a.cell", "--vary", "delta=3,4", "--method", "lpt", "--json").json["rows"]
    found = [(row["time_per_set"], row["robot_work"], row["bottleneck"]) for row in rows]
    assert found == [(52, 50, "machine"), (64, 64, "robot")]


def test_a_point_that_is_no_cell_costs_only_its_rows(cli):
    ran = cli("sweep", "a.cell", "--vary", "m=0..1", "--method", "lpt,stage2")
    lines = [" ".join(line.split()) for line in ran.out.splitlines()]
    assert ran.status == 0
    assert lines[1:5] == [
        "0 lpt error",
        "0 stage2 error",
        "1 lpt optimal 42 29% machine",
        "1 stage2 n/a",
    ]
    assert "m = 0, lpt (and 1 more): a.cell:4:" in ran.out


def test_a_parameter_may_have_the_name_of_a_column(cli, folder):
    (folder / "a.cell").write_text(line_cell([30], 1, more="let gap = 1\npart B time gap"))
    (row,) = cli("sweep", "a.cell", "--vary", "gap=5", "--method", "lpt", "--json").json["rows"]
    assert (row["let gap"], row["gap"]) == (5, 0)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--vary delt=1", 'did you mean "delta"'),
        ("--vary delta", "write NAME=1..9"),
        ("--vary delta=3..1", "a range goes up"),
        ("--vary delta=1..3:0", "a step above 0"),
        ("--vary delta=fast", "not a number"),
        ("--vary delta=1..999999999999", "limited to 100,000"),
        ("--vary delta=1..1000 --vary eps=1..1000", "1,000,000 points"),
        ("--vary delta=1 --set Delta=2", "already"),
        ("--vary delta=1 --method stag1", 'did you mean "stage1"'),
        ("--vary delta=1 --method stage2", "allows no split"),
        ("--vary delta=1 --time-limit nan", "above 0"),
        ("--vary delta=1 -o a.cell", "must end in .csv"),
        ("--vary delta=1 -o nowhere/a.csv", "folder does not exist"),
        ("--vary delta=1 -o a.json --journal a.json", "this is the journal"),
        ("--vary delta=1 --journal a.cell", "not a celllang journal"),
    ],
)
def test_bad_usage_names_its_cause(cli, arguments, cause):
    ran = cli("sweep", "a.cell", *arguments.split(), "--json")
    assert ran.status == 2
    assert cause in ran.json["errors"][0]["message"]


def test_a_better_number_of_sets_is_in_every_output(cli, folder):
    # One part a cycle leaves one of the two machines idle.
    arguments = ("sweep", "a.cell", "--vary", "m=2", "--journal", "journal")
    assert "--sets any" in cli(*arguments, "-o", "a.csv", "-o", "a.svg").out.splitlines()[0]
    assert cli(*arguments, "--json").json["rows"][0]["better"] == {"sets": 2, "time_per_set": 23}
    (written,) = csv.DictReader((folder / "a.csv").read_text().splitlines())
    assert written["better"] == "23 with 2 sets"
    assert "--sets any" in (folder / "a.svg").read_text()
    assert cli(*arguments, "--sets", "any", "--json").json["rows"][0]["time_per_set"] == 23


@pytest.mark.skipif(not hasattr(os, "killpg"), reason="needs process groups")
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_stopped_sweep_resumes_with_nothing_lost_or_repeated(cli, folder, stop):
    (folder / "a.cell").write_text(cell_text(draw("31222", 1)))
    arguments = ["sweep", "a.cell", "--vary", "delta=1..24", "--method=lpt", "--jobs=1", "--json"]

    def recorded():
        text = "".join(path.read_text() for path in folder.glob("cache/celllang/*"))
        return [json.loads(line)["outcome"] for line in text.split("\n")[1:-1]]

    with subprocess.Popen(
        [sys.executable, "-m", "celllang", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while len(recorded()) < 2:
            assert process.poll() is None
            time.sleep(0.005)
        os.killpg(process.pid, getattr(signal, stop))
        said = process.communicate()[1].strip()
    if stop == "SIGINT":
        assert (process.returncode, said) == (130, "Interrupted. The same command resumes.")
    before = recorded()
    ran = cli(*arguments)
    assert f"Resuming: {len(before)} of 24 runs" in ran.err
    assert [row["delta"] for row in ran.json["rows"] if row["time_per_set"]] == list(range(1, 25))
    kept = [row["seconds"] for row in ran.json["rows"][: len(before)]]
    assert kept == [outcome["seconds"] for outcome in before]
