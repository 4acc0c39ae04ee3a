import pickle
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import celllang
from tests.support.cases import CASES, cell_path, line_cell


def test_the_public_names():
    assert all(getattr(celllang, name) for name in celllang.__all__)
    assert {"load", "parse", "solve", "validate", "read_schedule", "compile_milp"} < {
        *dir(celllang)
    }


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
