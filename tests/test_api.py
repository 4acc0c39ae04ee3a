import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import celllang
from tests.support.cases import CASES, cell_path, line_cell


def test_the_public_names():
    assert all(getattr(celllang, name) for name in celllang.__all__)
    assert dir(celllang) == sorted(celllang.__all__)
    assert " ".join(celllang.__all__) == (
        "Cell CellError Explanation InputError Milp Model Move Progress Result Schedule "
        "ScheduleError Verdict compile_milp draw dumps explain generate load parse read_schedule "
        "solve sweep validate write_schedule"
    )


def test_load_solve_and_validate_print_nothing_and_are_exact(capfd):
    cell = celllang.load(cell_path("example-1"), delta=Fraction(1, 3))
    result = celllang.solve(cell, method="auto", time_limit=10, seed=0)
    verdict = celllang.validate(cell, result.schedule)
    assert result.cycle_time == verdict.cycle_time == 84 + 57 + 2 * (4 + 2)
    assert type(result.time_per_set) is type(verdict.robot.waiting) is Fraction
    assert capfd.readouterr() == ("", "")


def test_a_bad_cell_raises_with_its_diagnostics():
    with pytest.raises(celllang.CellError) as caught:
        celllang.parse(line_cell([5], more="part B time 3 on M3"))
    assert [diagnostic.line for diagnostic in caught.value.diagnostics] == [9]


def test_a_schedule_from_a_file_or_a_dict_and_a_claim():
    cell = celllang.load(cell_path("example-1"))
    schedule = celllang.read_schedule(cell, CASES / "schedules" / "moves.csv")
    moves = [{"part": move.part, "from": move.source, "to": move.target} for move in schedule.moves]
    assert celllang.validate(cell, {"moves": moves}).cycle_time == 173
    (violation,) = celllang.validate(cell, schedule, cycle_time=172.5).violations
    assert violation.rule == "cycle-time"


def test_validating_a_result_without_a_schedule_says_so():
    cell = celllang.load(cell_path("no-cycle"))
    with pytest.raises(celllang.ScheduleError, match="no schedule"):
        celllang.validate(cell, celllang.solve(cell).schedule)


def test_results_cross_to_other_processes_and_show_in_notebooks():
    cell = celllang.load(cell_path("example-1"))
    result = celllang.solve(cell)
    for shown in (result, celllang.validate(cell, result.schedule)):
        copy = pickle.loads(pickle.dumps(shown))
        assert copy == shown
        assert "173" in "".join(ElementTree.fromstring(copy._repr_svg_()).itertext())


def test_a_schedule_is_taken_in_every_shape(tmp_path):
    cell = celllang.load(cell_path("example-1"))
    result = celllang.solve(cell)
    records = result.schedule.to_records()
    assert celllang.write_schedule(cell, result, tmp_path / "cycle.json") == []
    shapes = [
        result,
        result.schedule.moves,
        records,
        pd.DataFrame(records),
        tmp_path / "cycle.json",
    ]
    for shape in shapes:
        assert celllang.validate(cell, shape).cycle_time == 173
        assert celllang.explain(cell, shape, what_if=False).sensitivity == {"eps": 8, "delta": 12}
        assert celllang.solve(cell, "lpt", start=shape).cycle_time == 173


def test_to_dict_is_the_commands_json(cli):
    path, moves = cell_path("example-1"), CASES / "schedules" / "moves.csv"
    cell = celllang.load(path)
    answers = {
        ("solve", path, "--method", "lpt"): celllang.solve(cell, "lpt"),
        ("validate", path, moves): celllang.validate(cell, moves),
        ("validate", path, moves, "--run"): celllang.validate(cell, moves, run=True),
    }
    for arguments, answer in answers.items():
        assert answer.to_dict() | {"seconds": 0} == cli(*arguments, "--json").json | {"seconds": 0}
    why = celllang.explain(cell, moves, what_if=False).to_dict()
    assert json.loads(json.dumps(why)) == why


def test_a_heuristic_reads_the_times_by_name():
    more = "part R route {\nM1 time 8..12 or M2 time 6\n}"
    cell = celllang.parse(line_cell([9], more=more).replace("M[1..2]", "M1 speed 2\nmachine M2"))
    assert cell.machine_names == ["M1", "M2"]
    assert (cell.carry_time("I", "m2"), cell.carry_time("O", "I")) == (1 + 4 + 1, None)
    assert cell.empty_time("O", "I") == 6
    assert (cell.part("P1").time, cell.part("P1").steps) == (9, [{"M1": 4.5, "M2": 9}])
    assert (cell.part("R").steps, cell.part("R").longest) == ([{"M1": 4, "M2": 6}], [{"M1": 6}])
    with pytest.raises(celllang.InputError, match="it has P1, R"):
        cell.part("Q")


@pytest.mark.parametrize("is_loaded", [False, True])
def test_a_sweep_gives_plain_rows(is_loaded):
    path = cell_path("example-1")
    rows = celllang.sweep(celllang.load(path) if is_loaded else path, {"delta": np.arange(1, 3)})
    assert [(row["delta"], row["time_per_set"]) for row in rows] == [(1, 161), (2, 173)]
    assert rows[1]["better"] == {"sets": 2, "time_per_set": 138}
    assert json.loads(json.dumps(rows)) == rows


def test_generate_gives_the_commands_cell(cli):
    text = cli("generate", "--levels", "21333", "--seed", 4).out
    assert celllang.generate("21333", seed=4) == celllang.parse(text)


@pytest.mark.parametrize(
    ("call", "taken"),
    [
        (lambda cell: celllang.solve("a.cell"), "a Cell, from celllang.load"),
        (lambda cell: celllang.solve(cell, time_limit="long"), "a number of seconds"),
        (lambda cell: celllang.solve(cell, workers=1.5), "a whole number of threads"),
        (lambda cell: celllang.solve(cell, progress=True), "a function"),
        (lambda cell: celllang.load(7), "a file's name"),
        (lambda cell: celllang.parse(cell_path("example-1")), "celllang.load reads a file"),
        (lambda cell: celllang.sweep(cell, ["delta"]), "a dict"),
        (lambda cell: celllang.draw(cell, "a.svg"), "what solve or validate gave"),
        (lambda cell: celllang.validate(cell, 7), "DataFrame"),
    ],
)
def test_a_wrong_type_is_told_what_is_taken(call, taken):
    with pytest.raises(celllang.InputError, match=taken):
        call(celllang.load(cell_path("example-1")))


@pytest.mark.parametrize("has_processes", [False, True])
def test_solves_run_side_by_side(has_processes):
    deltas = [1, 2, 3, 4]
    cells = [celllang.load(cell_path("example-1"), delta=delta) for delta in deltas]
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(2, spawn) if has_processes else ThreadPoolExecutor(4) as pool:
        results = list(pool.map(celllang.solve, cells))
    assert [each.cycle_time for each in results] == [141 + 8 + 12 * delta for delta in deltas]


def test_progress_ends_at_the_result():
    seen = []
    result = celllang.solve(celllang.load(cell_path("example-1")), progress=seen.append)
    assert (seen[-1].best, seen[-1].bound) == (result.time_per_set, result.lower_bound)
