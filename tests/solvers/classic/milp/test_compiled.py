from fractions import Fraction

import highspy
import pytest
from pyscipopt import Model

from celllang.language import load_cell, parse_cell
from celllang.model.errors import InputError
from celllang.solvers.classic.milp import compile_milp
from celllang.validation import validate
from tests.support.cases import cell_path, line_cell, optima


def compiled(name, **options):
    return compile_milp(load_cell(cell_path(name)), **options)


def solved(milp):
    milp.model.optimize()
    return milp.result()


def highs_on(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs


@pytest.mark.parametrize(
    "name", ["example-1", "one-part-split-any", "tooling", "re-entry", "mixed-16", "mixed-21"]
)
def test_the_untouched_model_gives_the_optimum_but_claims_no_proof(name, capfd):
    result = solved(compiled(name))
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert result.time_per_set == optima()[name]
    assert validate(result.cell, result.schedule).valid
    assert capfd.readouterr() == ("", "")


def test_the_objective_is_the_cycle_time_of_the_sets_asked_for():
    assert solved(compiled("one-part-up-to-two-sets")).cycle_time == 2 * 58
    assert solved(compiled("one-part-up-to-two-sets", sets=1)).cycle_time == 116
    assert solved(compiled("one-part", sets=2)).cycle_time == 2 * 58


def test_keeping_every_part_off_a_machine_puts_them_end_to_end():
    milp = compiled("example-1")
    for part in ("P1", "p2", "P3"):
        milp.model.addCons(milp.visited[milp.node(part, "M2")] == 0)
    assert solved(milp).cycle_time == 87 + 84 + 57 + 3 * (4 * 1 + 6 * 2)


def test_a_constraint_on_times_is_not_lost_to_retiming():
    milp = compiled("one-part")
    milp.model.addCons(milp.time[milp.node("P1", "M1'")] >= 110.5)
    result = solved(milp)
    assert result.schedule.moves[1].start == Fraction(221, 2)
    assert result.cycle_time == Fraction(221, 2) + 6 + 6  # to O, and back to I


def test_a_constraint_on_a_real_share_is_kept():
    milp = compiled("one-part-split-any")
    milp.model.addCons(3 * milp.work[milp.node("P1", "M2")] == 100)
    shares = {move.target: move.work for move in solved(milp).schedule.moves}
    assert shares == {"M1": Fraction(203, 3), "M2": Fraction(100, 3), "O": None}


@pytest.mark.parametrize("machines", [("M1", "M2"), ("M2", "M1")])
def test_equal_parts_are_numbered_as_they_enter(machines):
    milp = compiled("one-part", sets=2)
    for number, machine in enumerate(machines, 1):
        milp.model.addCons(milp.visited[milp.node("P1", machine, number)] == 1)
    result = solved(milp)
    assert tuple(move.target for move in result.schedule.moves if move.source == "I") == machines
    assert result.cycle_time == 2 * 58


def test_a_cycle_beyond_the_horizon_is_said_to_be_so_and_a_longer_horizon_holds_it():
    results = []
    for horizon in (None, 1000):
        milp = compiled("one-part", horizon=horizon)
        milp.model.addCons(milp.cycle_time >= 900)
        results.append(solved(milp))
    assert (results[0].status, results[0].schedule) == ("unknown", None)
    assert "horizon" in results[0].reason
    assert results[1].cycle_time == 900


def test_an_unsolved_model_has_no_result_rather_than_zeros():
    result = compiled("example-1").result()
    assert (result.status, result.cycle_time) == ("unknown", None)


def test_a_node_that_is_missing_or_ambiguous_is_explained():
    milp = compiled("re-entry")
    assert milp.node("A", "M1", step=3).step == 3
    with pytest.raises(InputError, match="give step=1 or step=3"):
        milp.node("A", "M1")
    with pytest.raises(InputError, match='unknown station "M22"; did you mean "M2"'):
        milp.node("A", "M22")
    with pytest.raises(InputError, match='no node for "B" number 2'):
        milp.node("B", "M1", 2)


@pytest.mark.parametrize("options", [{"sets": 0}, {"sets": 1.5}, {"horizon": float("nan")}])
def test_senseless_options_are_refused(options):
    with pytest.raises(InputError):
        compiled("example-1", **options)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_highs_solves_the_exported_example_1(suffix, tmp_path):
    compiled("example-1").write(path := tmp_path / f"model{suffix}")
    assert highs_on(path).getObjectiveValue() == pytest.approx(173)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("name", ["no-cycle", "mixed-19", "mixed-23"])
def test_highs_finds_no_solution_for_a_cell_with_no_cycle(name, suffix, tmp_path):
    compiled(name).write(path := tmp_path / f"model{suffix}")
    assert highs_on(path).getModelStatus() == highspy.HighsModelStatus.kInfeasible


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_any_names_survive_export(suffix, tmp_path):
    long = "x" * 300
    text = f"""
        input "end"
        machine "x[1]", "x 1"
        output "歯車"
        handling 1
        travel line 2
        part "{long}a" time 100
        part "{long}b" operations {{
            "=1+1" time 0
            "11" time 0
        }}
    """
    milp = compile_milp(parse_cell(text))
    names = [each.name for each in (*milp.model.getVars(), *milp.model.getConss())]
    assert len({name.lower() for name in names}) == len(names)
    assert max(map(len, names)) < 255
    milp.write(path := tmp_path / f"model{suffix}")
    scip = Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    assert scip.getNVars() == milp.model.getNVars()
    # The long part alone takes 100 + 4ε + 6δ of one machine, and the other fits beside it.
    assert highs_on(path).getObjectiveValue() == pytest.approx(116)


def test_an_oversize_model_is_refused_before_anything_is_built(monkeypatch):
    monkeypatch.setattr("celllang.solvers.classic.milp.network.Node", None)
    with pytest.raises(InputError, match="too large"):
        compile_milp(parse_cell(line_cell([5])), sets=10**9)


@pytest.mark.parametrize("frees_it_first", [False, True])
def test_solve_change_and_solve_again(frees_it_first, capfd):
    milp = compiled("example-1")
    assert solved(milp).cycle_time == 173
    if frees_it_first:
        milp.model.freeTransform()
    for part in ("P1", "P2"):
        fixture = milp.model.addCons(milp.visited[milp.node(part, "M1")] == 1)
    assert (milp.result().status, milp.result().cycle_time) == ("unknown", None)
    assert "optimize() again" in milp.result().reason
    assert solved(milp).cycle_time == 87 + 84 + 2 * 16
    milp.model.delCons(fixture)
    assert solved(milp).cycle_time == 173
    milp.model.chgVarLb(milp.cycle_time, 180)
    assert solved(milp).cycle_time == 180
    assert solved(compiled("one-part")).cycle_time == 116
    assert capfd.readouterr() == ("", "")


def test_a_model_that_was_stopped_early_can_be_changed_too():
    milp = compiled("example-2")
    milp.model.setParam("limits/nodes", 1)
    milp.model.optimize()
    milp.model.addCons(milp.cycle_time <= 1)
    assert "no cycle" in solved(milp).reason


def test_an_mps_file_has_only_the_sections_that_every_solver_knows(tmp_path):
    compiled("example-1").write(path := tmp_path / "model.mps")
    sections = [line.split()[0] for line in path.read_text().splitlines() if line[:1].isalpha()]
    assert sections == ["NAME", "ROWS", "COLUMNS", "RHS", "BOUNDS", "ENDATA"]


def test_any_sets_needs_a_number():
    cell = load_cell(cell_path("one-part")).model_copy(update={"any_sets": True})
    with pytest.raises(InputError, match="--sets"):
        compile_milp(cell)
    assert compile_milp(cell, 2).sets == 2
