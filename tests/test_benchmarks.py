"""Each benchmark still runs, on a scrap of its work. Nothing here looks at a time."""

import sys
from importlib import import_module
from importlib.util import find_spec
from random import Random

import pytest

import celllang
from tests.support.cases import ROOT, cell_path

FOLDER = ROOT / "benchmarks"
needs_peer = pytest.mark.skipif(not find_spec("ortools"), reason="needs the extra `peer`")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="they read memory as Unix gives it")


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)

    def imported(name, *arguments, **smaller):
        module = import_module(name)
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
        for constant, value in smaller.items():
            monkeypatch.setattr(module, constant, value)
        if hasattr(module, "warm_up"):
            monkeypatch.setattr(module, "warm_up", lambda: None)
        return module

    return imported


def test_every_script_has_a_test_here():
    tested = {name.removeprefix("test_") for name in globals()}
    assert {path.stem for path in FOLDER.glob("*.py")} - tested == {
        "support",
        "cpsat",
        "cpsat_real",
    }


@pytest.mark.parametrize("peer", [["--no-peer"], pytest.param([], marks=needs_peer)])
def test_engine(peer, script, capsys):
    script("engine", "two-machines", "--every", 999, "--split", *peer).main()
    assert "worse on 0" in capsys.readouterr().out


def test_proofs(script, capsys):
    arguments = ("--only", "reach", "--only", "equal", "--limit", 5)
    script("proofs", *arguments, SIZES=[2], EQUAL_WORK=[(3, 2)]).main()
    assert "flow shop of 3" in capsys.readouterr().out


def test_peer(script):
    _, asked = script("peer").question(celllang.load(cell_path("flow-shop")))
    assert asked["bound"] <= 42 <= asked["hint_cycle"]


@needs_peer
def test_peer_with_cp_sat(script, capsys):
    cells = (cell_path(name, "real") for name in ("track-of-two", "dual-example-1"))
    script("peer", "--only-given", "--limit", 300, *cells).main()
    hoists, grippers = (line.split() for line in capsys.readouterr().out.splitlines()[1:])
    assert (hoists[1], hoists[3], grippers[1], grippers[3]) == ("26*", "26*", "147*", "147*")


def test_heuristics(script, capsys):
    script("heuristics", SIZES=[(10, 2)]).main()
    assert capsys.readouterr().out.count("( 1.0x)") == 4


def test_milp(script):
    assert celllang.solve(script("milp").generated(2, 2, "", 0), "milp").status == "optimal"


def test_runner(script):
    assert script("runner", COMBINATIONS=["11111"]).seconds_for(1, processes=1) > 0


def test_startup(script, tmp_path):
    startup = script("startup")
    assert startup.measure(startup.commands(tmp_path)["validate"])[0] > 0


def test_reading(script, capsys):
    script("reading", SHORT=10, LONG=100).main()
    assert "dated log" in capsys.readouterr().out


def test_validation(script, tmp_path):
    validation = script("validation")
    (tmp_path / "a.cell").write_text(validation.cell_text(Random(0)))
    cell = celllang.load(tmp_path / "a.cell")
    moves = [move.named(cell) for move in validation.random_plan(100, Random(0))]
    celllang.write_schedule(cell, moves, tmp_path / "a.json")
    assert min(validation.measure(tmp_path / "a.cell", tmp_path / "a.json")) > 0


def test_page(script, tmp_path):
    pytest.importorskip("playwright")
    script("page").write_page(3, tmp_path / "page.html")
    assert "<svg" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_interrupts(script, capsys):
    script("interrupts").main(1)
    assert capsys.readouterr().out.startswith("1 of 1")


def test_real(script, capsys):
    script("real", MODELS=["cluster-tool"]).batches([2])
    assert "2 parts 0.00%" in capsys.readouterr().out
