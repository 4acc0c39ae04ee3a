import pytest

from celllang.language import load_cell
from tests.support.cell_texts import MODELS


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_list_has_a_line_for_each_model(cli):
    _header, *lines = cli("new").out.splitlines()
    assert [line.split()[0] for line in lines] == sorted(path.stem for path in MODELS)


def test_a_copy_loads(cli):
    assert cli("new", "demand-mix").status == 0
    assert load_cell("demand-mix.cell").mps == {"A": 8, "B": 7, "C": 5}


def test_nothing_is_overwritten(cli, tmp_path):
    (tmp_path / "mine.cell").write_text("mine")
    assert cli("new", "example-1", "-o", "mine.cell").status == 2
    assert (tmp_path / "mine.cell").read_text() == "mine"


def test_an_unknown_model_gets_a_suggestion(cli):
    status, _, err = cli("new", "flowshop")
    assert status == 2
    assert 'did you mean "flow-shop"?' in err
