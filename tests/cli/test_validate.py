import io
import re

import pytest

from tests.support.cases import CASES, ROOT, cell_path, line_cell

CELL = ROOT / "models" / "example-1.cell"
EXAMPLES = ROOT / "examples" / "schedules"
LISTED = re.findall(
    r"`(good\.\w+)` \| (\d+) \| `(faulty\.\w+)` \| `([\w-]+)`", (EXAMPLES / "README.md").read_text()
)


def test_every_example_is_listed():
    listed = {name for row in LISTED for name in row[::2]}
    assert listed | {"README.md", "shift.log"} == {path.name for path in EXAMPLES.iterdir()}


@pytest.mark.parametrize(("good", "cycle_time", "faulty", "rule"), LISTED)
def test_the_examples_get_the_verdicts_that_they_list(cli, good, cycle_time, faulty, rule):
    ran = cli("validate", CELL, EXAMPLES / good, "--json")
    assert (ran.status, ran.json["valid"], ran.json["cycle_time"]) == (0, True, int(cycle_time))
    ran = cli("validate", CELL, EXAMPLES / faulty, "--json")
    assert (ran.status, [each["rule"] for each in ran.json["violations"]]) == (1, [rule])
    assert rule in cli("validate", CELL, EXAMPLES / faulty, "--full").out


def test_a_violation_points_to_the_users_line(cli):
    assert (
        cli("validate", CELL, EXAMPLES / "faulty.csv", "--json").json["violations"][0]["line"] == 4
    )


def test_a_dash_reads_standard_input(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("L1:P1 U2 L2:P3 U1 U2 L2:P2"))
    assert cli("validate", CELL, "-", "--json").json["cycle_time"] == 173


def test_a_claim_on_the_command_line_overrides_the_files(cli):
    assert cli("validate", CELL, EXAMPLES / "good.json", "--cycle-time", "526/3").status == 0
    ran = cli("validate", CELL, EXAMPLES / "good.json", "--cycle-time", "174", "--json")
    assert ran.json["violations"][0]["message"].endswith("the least that works is 175")


@pytest.mark.parametrize(
    "flags",
    [
        *(["--cycle-time", time] for time in ("soon", "-1", "nan", "1e999999999")),
        ["--format", "log"],
        ["--run", "--cycle-time", "9"],
        ["--run", "--fix", "a.json"],
        ["--fix", "-"],
    ],
)
def test_bad_usage_is_refused_as_json_too(cli, flags):
    ran = cli("validate", CELL, EXAMPLES / "good.json", *flags, "--json")
    assert ran.status == 2
    assert ran.json["errors"][0]["message"]


@pytest.mark.parametrize(("given", "status"), [("good.json", 0), ("faulty.json", 1)])
@pytest.mark.parametrize("name", ["fixed.json", "fixed.csv"])
def test_fix_writes_the_best_timing(cli, tmp_path, given, status, name):
    ran = cli("validate", CELL, EXAMPLES / given, "--fix", tmp_path / name, "--json")
    assert (ran.status, ran.json["best_cycle_time"]) == (status, 173)
    fixed = cli("validate", CELL, tmp_path / name, "--json").json
    assert (fixed["valid"], fixed["cycle_time"]) == (True, 173)


@pytest.mark.parametrize(
    ("cell", "schedule"),
    [
        ("example-1", "loads-twice.json"),
        ("example-1", "part-missing.json"),
        ("no-wait", "cannot-be-timed.txt"),
    ],
)
def test_fix_writes_nothing_where_the_order_is_at_fault(cli, tmp_path, cell, schedule):
    ran = cli(
        "validate", cell_path(cell), CASES / "schedules" / schedule, "--fix", tmp_path / "a.json"
    )
    assert ran.status == 1
    assert "the order itself is at fault" in " ".join(ran.err.split())
    assert not list(tmp_path.iterdir())


def test_a_shift_is_a_run_and_no_cycle(cli):
    assert cli("validate", CELL, EXAMPLES / "shift.log").status == 1
    ran = cli("validate", CELL, EXAMPLES / "shift.log", "--run", "--json")
    run = ran.json["run"]
    assert (ran.status, run["duration"]) == (0, 3 * 173 + 40 + 130 - 53)
    assert run["parts_made"] == {"P1": 4, "P2": 4, "P3": 4}
    assert run["parts_per_hour"] == pytest.approx(12 * 3600 / run["duration"])
    assert run["held_at_start"] == {"M1": "P1", "M2": "P2"}
    assert run["repeat"]["best_cycle_time"] == 173
    assert "Parts made" in cli("validate", CELL, EXAMPLES / "shift.log", "--run", "--full").out


def test_names_stay_text_in_a_run(cli, tmp_path):
    (tmp_path / "a.cell").write_text(line_cell([], more='part "[red]:fire:" time 5'))
    (tmp_path / "a.csv").write_text("part,from,to,start\n[red]:fire:,M1,O,0\n")
    assert (
        "[red]:fire: on M1" in cli("validate", tmp_path / "a.cell", tmp_path / "a.csv", "--run").out
    )
