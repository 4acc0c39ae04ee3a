import pytest
from pyscipopt import Model

from tests.support.cases import cell_path, line_cell


def optimum_of(path):
    model = Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model


@pytest.mark.parametrize("file", ["model.lp", "MODEL.MPS"])
def test_compile_solve_elsewhere_and_validate(cli, tmp_path, file):
    ran = cli("compile", cell_path("one-part"), "-o", tmp_path / file, "--set", "delta=3")
    assert ran.status == 0
    assert "the cycle time of 1 set," in ran.out
    model = optimum_of((tmp_path / file).rename(tmp_path / file.lower()))
    assert model.getObjVal() == pytest.approx(100 + 4 * 1 + 6 * 3)
    model.writeBestSol(str(tmp_path / "best.sol"))
    verdict = cli("validate", cell_path("one-part"), tmp_path / "best.sol", "--json").json
    assert (verdict["valid"], verdict["cycle_time"]) == (True, 116)


def test_json_describes_the_file(cli, tmp_path):
    path = tmp_path / "two.lp"
    told = cli("compile", cell_path("one-part"), "-o", path, "--sets", 2, "--json").json
    model = optimum_of(path)
    assert (told["file"], told["sets"]) == (str(path), 2)
    assert told["variables"] == model.getNVars(transformed=False)
    assert model.getObjVal() == pytest.approx(2 * 58)


@pytest.mark.parametrize(
    ("more", "output", "message"),
    [
        ("", "model.txt", ".lp or .mps"),
        ("", "missing/model.lp", "cannot write"),
        ("cycle up to 500 sets", "model.lp", "too large"),
    ],
)
def test_a_refusal_leaves_the_folder_as_it_was(cli, tmp_path, more, output, message):
    (cell := tmp_path / "cell.lp").write_text(text := line_cell([5], more=more))
    ran = cli("compile", cell, "-o", tmp_path / output, "--json")
    assert ran.status == 2
    assert message in ran.json["errors"][0]["message"]
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(cell, text)]
