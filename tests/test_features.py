"""A feature that nothing has been taught reaches no engine, bound, obstacle, writer or view."""

from importlib import import_module
from types import SimpleNamespace

import pytest

import celllang
from celllang.model.cell import Cell
from celllang.model.errors import MethodError
from celllang.model.features import CLASSIC, Feature
from celllang.model.support import DECLARED
from celllang.solvers.methods import METHODS
from tests.support.cases import ROOT, line_cell

TEXT = line_cell([87, 84, 57], more="split step 1")
UNKNOWN = "a conveyor"


@pytest.fixture
def solved_then_changed(monkeypatch):
    """A result, whose cell, like every other, now has a feature from the future."""
    result = celllang.solve(celllang.parse(line_cell([87, 84, 57])), "lpt")
    known = Cell.features.func
    monkeypatch.setattr(Cell, "features", property(lambda cell: known(cell) | {UNKNOWN}))
    return result


def test_whatever_declares_its_features_refuses_another(solved_then_changed):
    for path in (ROOT / "celllang").rglob("*.py"):
        if path.stem != "__main__":
            import_module(
                ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            )
    packages = {function.__module__.split(".")[1] for function in DECLARED}
    assert packages >= {"timing", "solvers", "formats", "report", "validation"}
    for function in DECLARED:
        with pytest.raises(MethodError, match=UNKNOWN):
            function(SimpleNamespace(cell=solved_then_changed.cell))


@pytest.mark.parametrize("method", METHODS)
def test_no_method_takes_it(method, solved_then_changed):
    with pytest.raises(MethodError, match=UNKNOWN):
        celllang.solve(celllang.parse(TEXT), method)


@pytest.mark.parametrize(
    "suffix", ["json", "csv", "xlsx", "log", "tour", "activities", "svg", "html"]
)
def test_no_file_is_written_for_it(suffix, solved_then_changed, tmp_path):
    result, path = solved_then_changed, tmp_path / f"cycle.{suffix}"
    with pytest.raises(MethodError, match=UNKNOWN):
        if suffix in ("svg", "html"):
            celllang.draw(result, path)
        else:
            celllang.write_schedule(result.cell, result, path)
    assert not path.exists()


def test_nothing_is_said_of_it(solved_then_changed):
    result = solved_then_changed
    for question in (celllang.validate, celllang.explain):
        with pytest.raises(MethodError, match=UNKNOWN):
            question(result.cell, result.schedule)
    with pytest.raises(MethodError, match=UNKNOWN):
        celllang.compile_milp(result.cell)


@pytest.mark.parametrize(
    ("words", "features"),
    [
        ("robot Arm grippers 1 swap 2 reach I, M1, M2, O", set()),
        ("robot Arm grippers 2 waits loaded", {Feature.GRIPPERS}),
        ("robot Arm waits loaded", {Feature.WAITS_LOADED}),
        ("robot A, B\ntrack A, B", {Feature.ROBOTS, Feature.TRACK}),
        ("robot A reach I, M1, O", {Feature.REACH}),
        ("buffer Shelf at 1", {Feature.BUFFERS}),
        ("setup M1 {\nP1 -> P2 = 3\n}", {Feature.SETUPS}),
        ("carriers 2", {Feature.CARRIERS}),
    ],
)
def test_a_cell_knows_its_features(words, features):
    assert celllang.parse(line_cell([5, 6], more=words)).features - CLASSIC == features
