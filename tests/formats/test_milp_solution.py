from functools import cache

import highspy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from celllang.formats import parse_schedule, read_schedule
from celllang.formats.milp_solution import is_solution, read_solution
from celllang.language import load_cell
from celllang.model.errors import ScheduleError
from celllang.solvers.classic.milp import compile_milp
from celllang.validation import validate
from tests.support.cases import CASES, cell_path, optima

CELLS = ["one-part-split", "one-part-split-any", "mixed-29", "mixed-20", "one-part-up-to-two-sets"]
HIGHS_STYLES = {"raw": 0, "pretty": 1, "sparse": 4}

# In the layout of Gurobi's .sol files: comments, then every name with its value.
GUROBI = """# Solution for model celllang
# Objective value = 1.16e+02
cycle_time 1.16e+02
arc.P1_1_I.P1_1_M1 -0
arc.P1_1_I.P1_1_M2 9.9999999e-01
arc.P1_1_M2.P1_1_M2_copy 1
arc.P1_1_M2_copy.P1_1_O 1
arc.P1_1_O.P1_1_I 1
arc.P1_1_O.P1_1_M1_copy 1e-09
"""


@cache
def cell_of(name):
    return load_cell(cell_path(name))


def assert_optimal(name, path):
    verdict = validate(cell_of(name), read_schedule(cell_of(name), path))
    assert verdict.valid
    assert verdict.time_per_set == optima()[name]


@pytest.mark.parametrize("name", CELLS)
def test_scips_file_is_the_optimal_schedule(name, tmp_path):
    model = compile_milp(cell_of(name)).model
    model.optimize()
    for write_zeros in (False, True):
        model.writeBestSol(str(tmp_path / "scip.sol"), write_zeros=write_zeros)
        assert_optimal(name, tmp_path / "scip.sol")


@pytest.mark.parametrize("name", CELLS)
def test_highs_file_is_the_optimal_schedule_in_each_style(name, tmp_path):
    compile_milp(cell_of(name)).write(tmp_path / "model.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    for style, number in HIGHS_STYLES.items():
        highs.writeSolution(str(tmp_path / style), number)
        assert_optimal(name, tmp_path / style)


def test_gurobis_layout_is_read_and_each_move_knows_its_line():
    moves = parse_schedule(cell_of("one-part"), GUROBI).moves
    assert [(m.part, m.source, m.target, m.start, m.line) for m in moves] == [
        ("P1", "I", "M2", None, 5),
        ("P1", "M2", "O", None, 7),
    ]


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("solution status: infeasible\nno solution available\n", "holds no solution", None),
        (GUROBI.replace("arc.P1_1_O.P1_1_I 1\n", ""), "breaks off at node P1_1_O", 7),
        (GUROBI.replace("1e-09", "1"), "breaks off", 9),
        (GUROBI + "arc.P1_2_I.P1_2_M1 1\n", "not on the tour", 10),
        (GUROBI.replace("P1", "Gear"), "not an arc of this cell", 5),
        (GUROBI.replace("-0", "nan"), "no number", 4),
    ],
)
def test_a_file_without_a_whole_tour_says_where(text, message, line):
    with pytest.raises(ScheduleError, match=message) as caught:
        parse_schedule(cell_of("one-part"), text, file="x.sol")
    assert caught.value.diagnostics[0].line == line


def test_no_other_form_is_taken_for_a_solution():
    assert not any(is_solution(p.read_bytes().decode("latin-1")) for p in CASES.glob("schedules/*"))


_NODES = st.sampled_from(["P1_1_I", "P1_1_M1", "P1_1_M1_copy", "P1_1_O", "P1_2_M2", "_", "P1_1"])
_LINES = st.builds(
    "{}.{}.{} {}".format,
    st.sampled_from(["arc", "arc", "arc", "steps", "does"]),
    _NODES,
    _NODES,
    st.sampled_from(["1", "1", "1", "0", "1e300", "", "x"]),
)


@given(st.lists(_LINES | st.text(max_size=20), max_size=8))
def test_any_text_is_read_or_refused_with_a_message(lines):
    try:
        assert read_solution(cell_of("one-part-split"), "\n".join(lines), None).moves
    except ScheduleError as error:
        assert error.diagnostics[0].message


@pytest.mark.parametrize("solver", ["cbc.sol", "cplex.sol", "glpk.txt", "gurobi.json"])
def test_the_files_of_other_solvers_give_the_thesis_optimum(solver):
    cell = cell_of("example-1")
    schedule = read_schedule(cell, CASES / "faults" / f"example-1.{solver}")
    assert validate(cell, schedule).cycle_time == 173


@pytest.mark.parametrize(
    ("solver", "status"),
    [("cbc.sol", ("Optimal", "Infeasible")), ("glpk.txt", ("OPTIMAL", "EMPTY"))],
)
def test_values_that_the_solver_calls_no_solution_are_refused(solver, status):
    text = (CASES / "faults" / f"example-1.{solver}").read_text().replace(*status)
    with pytest.raises(ScheduleError, match="holds no solution"):
        parse_schedule(cell_of("example-1"), text)
