import json
import os
import signal
import subprocess
import sys
from random import Random

import pytest

from tests.support.cases import cell_path, line_cell

EXAMPLE = cell_path("example-1")


def test_json_has_the_promised_keys_and_an_exact_fraction(cli):
    ran = cli("solve", cell_path("three-unit-cycle"), "--json", "--time-limit", 300)
    figures = {key: ran.json[key] for key in ("status", "method", "cycle_time", "sets", "exact")}
    assert ran.status == 0
    assert figures == {
        "status": "optimal",
        "method": "auto",
        "cycle_time": 46,
        "sets": 3,
        "exact": "46/3",
    }
    assert ran.json["time_per_set"] == ran.json["lower_bound"] == pytest.approx(46 / 3, abs=1e-9)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_the_written_schedule_validates_at_the_optimum(cli, tmp_path, suffix):
    path = tmp_path / f"cycle.{suffix}"
    assert cli("solve", EXAMPLE, "-o", path).status == 0
    assert cli("validate", EXAMPLE, path, "--json").json["cycle_time"] == 173


def test_set_overrides_a_parameter(cli):
    # M2 makes 84 and 57, and needs 4 eps + 6 delta to change each.
    assert cli("solve", EXAMPLE, "--set", "delta=1", "--json").json["cycle_time"] == 141 + 2 * 10


def test_no_cycle_is_status_1_and_writes_nothing(cli, tmp_path):
    ran = cli("solve", cell_path("no-cycle"), "--json", "-o", tmp_path / "cycle.json")
    assert (ran.status, ran.json["status"], ran.json["schedule"]) == (1, "infeasible", None)
    assert list(tmp_path.iterdir()) == []


def test_nothing_found_is_status_3(cli):
    ran = cli("solve", cell_path("mixed-27"), "--time-limit", "1e-9", "--json")
    assert (ran.status, ran.json["status"]) == (3, "unknown")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere.cell"], "nowhere.cell"),
        ([EXAMPLE, "--method", "guess"], "guess"),
        ([EXAMPLE, "--method", "stage2"], "split"),
        ([EXAMPLE, "--time-limit", "-1"], "time limit"),
        ([EXAMPLE, "--time-limit", "nan"], "time limit"),
        ([EXAMPLE, "--set", "delta"], "NAME=VALUE"),
        ([EXAMPLE, "-o", EXAMPLE], "example-1.cell"),
    ],
)
def test_bad_input_is_status_2_with_its_cause_in_text_or_json(cli, arguments, cause):
    plain, as_json = cli("solve", *arguments), cli("solve", *arguments, "--json")
    assert (plain.status, plain.out, as_json.status) == (2, "", 2)
    assert cause in plain.err
    (error,) = as_json.json["errors"]
    assert cause in f"{error['file']} {error['message']}"


def test_a_small_cell_loads_no_heavy_library():
    script = (
        "import sys; from celllang.cli.main import run; run(['solve', sys.argv[1]]);"
        "print({'numba', 'numpy', 'cvxpy', 'pyscipopt', 'highspy'} & set(sys.modules))"
    )
    out = subprocess.check_output([sys.executable, "-c", script, EXAMPLE], encoding="utf-8")
    assert "173" in out
    assert out.endswith("set()\n")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal and SIGINT")
def test_progress_shows_live_and_ctrl_c_gives_the_best_so_far(tmp_path):
    random = Random(0)
    path = tmp_path / "hard.cell"
    path.write_text(line_cell([random.randint(5, 400) for _ in range(200)], 6, 3, 2))
    terminal, stderr = os.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "celllang", "solve", path, "--json", "--time-limit", "300"],
        stdout=subprocess.PIPE,
        stderr=stderr,
        env={**os.environ, "TERM": "xterm", "TTY_INTERACTIVE": "1"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        os.close(stderr)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    os.close(terminal)
    assert (process.returncode, result["status"]) == (0, "feasible")
    assert "Interrupted" in result["notes"][0]


def test_a_batchs_file_is_never_taken_for_a_cycle(cli, tmp_path):
    cell, path = cell_path("example-1"), tmp_path / "batch.json"
    found = cli(
        "solve", cell, "--batch", "P1=2,P3=1", "--time-limit", 300, "-o", path, "--json"
    ).json
    assert (found["status"], found["cycle_time"]) == ("optimal", None)
    for flags in ([], ["--run"]):
        verdict = cli("validate", cell, path, "--json", *flags).json
        assert (verdict["valid"], verdict["run"]["duration"]) == (True, found["makespan"])
    assert (
        cli("explain", cell, path, "--time-limit", 0.1, "--json").json["makespan"]
        == found["makespan"]
    )
    assert "Makespan" in cli("report", cell, path, "-o", tmp_path / "batch.html").out
    assert "needs a cycle" in cli("program", cell, path).err
