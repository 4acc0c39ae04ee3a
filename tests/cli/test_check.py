import subprocess
import sys

import pytest

from tests.support.cases import CASES, cell_path, line_cell
from tests.support.cell_texts import BASE, MODELS


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text):
        (tmp_path / "a.cell").write_text(text, encoding="utf-8")
        return "a.cell"

    return write


def squeezed(text):
    return [" ".join(line.split()) for line in text.splitlines()]


@pytest.mark.parametrize("path", MODELS + sorted(CASES.glob("syntax/*.cell")), ids=lambda p: p.stem)
def test_models_and_rare_syntax_pass_strictly(cli, path):
    status, _, err = cli("check", "--strict", path)
    assert (status, err) == (0, "")


def test_the_cell_as_understood(cli, file):
    lines = squeezed(cli("check", file(BASE + "part B time 2 on M2\ndemand A 60%, B 40%")).out)
    for line in ("Minimal part set: 3 A, 2 B", "3 M2 machine 2 1 6 M2'", "I X 4 6 X", "O 6 4 2 0"):
        assert line in lines
    assert lines[-1] == "B 2 time 2 on M2"


def test_json(cli, file):
    ran = cli("check", "--json", file(BASE + "let d = 1"), "--set", "d=1/2")
    assert (ran.status, ran.err, ran.json["errors"], ran.json["mps"]) == (0, "", [], {"A": 1})
    assert ran.json["parameters"] == {"d": 0.5}
    assert [(w["name"], w["line"], w["column"]) for w in ran.json["warnings"]] == [
        ("unused-parameter", 7, 5)
    ]


def test_strict_makes_warnings_errors(cli, file):
    path = file(BASE + "let d = 1")
    assert "a.cell:7:5: warning[unused-parameter]" in cli("check", path).err
    status, out, err = cli("check", "--strict", path)
    assert (status, out) == (2, "")
    assert "a.cell:7:5: error" in err
    ran = cli("check", "--strict", "--json", path)
    assert (ran.status, len(ran.json["errors"]), ran.json["warnings"]) == (2, 1, [])


def test_errors_exit_2_with_their_whole_message(cli, file):
    path = file(BASE + "conveyor 1")
    status, out, err = cli("check", path)
    [error] = cli("check", "--json", path).json["errors"]
    assert (status, out, error["file"], error["line"], error["column"]) == (2, "", "a.cell", 7, 1)
    assert error["message"] in err


def test_a_cell_with_no_cycle_is_no_bad_file(cli):
    ran = cli("check", "--json", cell_path("no-cycle"))
    assert (ran.status, [warning["name"] for warning in ran.json["warnings"]]) == (0, ["no-cycle"])
    assert "part A route {" in cli("check", cell_path("no-cycle")).err


def test_a_large_cell_fits_the_terminal(cli, file):
    path = file(line_cell(range(1, 801), machines=36))
    brief, full = (cli("check", path, *flag).out.splitlines() for flag in ([], ["--full"]))
    assert len(brief) < 70
    assert max(map(len, brief + full)) <= 80
    assert squeezed(full[-1]) == ["P800 1 time 800"]
    input_rows = [line.split()[1:] for line in full if line.startswith("I ")]
    entries = [entry for row in input_rows for entry in row]
    assert entries[:38] == ["X", *(str(2 + 2 * gap) for gap in range(1, 37)), "X"]


def test_names_stay_text(cli, file):
    out = cli("check", file(BASE + 'cell "[red]\x1b[2J"\npart ":smile:" time 1')).out
    assert "[red]\\x1b[2J" in out
    assert ":smile:" in out


def test_check_imports_no_heavy_library():
    code = (
        f"import sys; from celllang.cli.main import run; run(['check', {str(MODELS[0])!r}]);"
        "sys.exit(len({'numpy', 'numba', 'cvxpy', 'pyscipopt', 'openpyxl'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_a_note_is_shown_but_strict_lets_it_pass(cli, file):
    status, _, err = cli("check", "--strict", file(BASE + "demand A 200"))
    assert (status, "note[lone-demand]" in err) == (0, True)
    [note] = cli("check", "--json", "a.cell").json["warnings"]
    assert note["note"] is True


def test_equipment_is_shown_and_a_buffer_has_no_node(cli, file):
    path = file(BASE + "buffer S holds 2 after M2\nrobot R grippers 2\nsetup M1 { A -> A = 4 }")
    lines = squeezed(cli("check", path).out)
    for line in ("3 M2 machine 2 1 6 M2'", "S buffer 2", "R grippers 2 swap 0", "M1 A A 4"):
        assert line in lines
    data = cli("check", "--json", path).json
    assert (data["stations"][4]["after"], data["robots"][0]["grippers"]) == (["M2"], 2)


def test_fmt_expands_a_pattern_that_the_shell_left(cli, file, tmp_path):
    file("INPUT   I")
    assert cli("fmt", "*.cell").status == 0
    assert (tmp_path / "a.cell").read_text() == "input I\n"
    assert cli("fmt", "*.absent").status == 2
