import json
import threading
from fractions import Fraction

import pytest

from celllang.language import load_cell, parse_cell
from celllang.model.errors import MethodError
from celllang.solvers.classic.milp import run_milp, solving
from celllang.solvers.classic.milp.solving import Proof
from celllang.solvers.methods import result_of, solve
from celllang.solvers.runtime.ledger import Ledger
from tests.support.cases import cell_path, line_cell, optima
from tests.support.enumeration import least_time_per_set
from tests.support.random_cells import random_cell

EIGHT_PARTS = line_cell([97, 123, 4, 18, 20, 26, 50, 61], eps=4, delta=4)


def is_small(name):
    path = cell_path(name).with_suffix(".json")
    return not path.exists() or len(json.loads(path.read_text())["moves"]) <= 7


def unaided(cell):
    """SCIP alone: no bound, no obstacle check and no first cycle to hide a fault in the model."""
    ledger = Ledger(cell, 120)
    for sets in cell.set_counts:
        Proof(ledger, sets).run()
    return result_of(ledger, "milp", 0)


def assert_proved(result, least):
    assert (result.status, result.time_per_set) == (
        "infeasible" if least is None else "optimal",
        least,
    )


@pytest.mark.parametrize(
    ("folder", "name"),
    [("optima", name) for name in optima() if is_small(name)]
    + [("syntax", name) for name in optima("syntax")],
)
def test_known_optima_are_proved(folder, name):
    assert_proved(solve(load_cell(cell_path(name, folder)), "milp"), optima(folder)[name])


def test_example_2_is_proved():
    assert_proved(solve(load_cell(cell_path("example-2")), "milp", time_limit=600), 287)


@pytest.mark.parametrize("seed", range(40))
def test_the_model_alone_equals_the_enumeration(seed):
    cell = parse_cell(random_cell(seed))
    assert_proved(unaided(cell), least_time_per_set(cell))


@pytest.mark.parametrize("seed", range(100, 130))
def test_so_does_the_model_that_follows_each_stay(seed, monkeypatch):
    monkeypatch.setattr(solving, "_LIGHT_NODES", 0)
    cell = parse_cell(random_cell(seed))
    assert_proved(unaided(cell), least_time_per_set(cell))


def test_moves_that_take_no_time_allow_no_subtour_or_false_wrap():
    # The robot is free, so the busier machine decides: 4 + 3 against 5.
    assert_proved(unaided(parse_cell(line_cell([5, 4, 3], eps=0, delta=0))), 7)


def test_a_cell_in_which_nothing_takes_time_has_a_cycle_of_zero():
    assert_proved(unaided(parse_cell(line_cell([0, 0], eps=0, delta=0))), 0)


def test_a_part_cannot_leave_its_work_to_a_loop_of_other_machines():
    # Only M1 can be reached, so the part takes 90 + 4ε + 8δ there.
    closed = "".join(f"{a} -> {b} = X\n" for a in ("I", "M1") for b in ("M2", "M3"))
    text = line_cell([90], 3, eps=1, delta=1, more=f"split step 1\ncost carry {{\n{closed}}}")
    assert_proved(unaided(parse_cell(text)), 102)


@pytest.mark.parametrize("scale", [Fraction(1, 10**7), 10**9])
def test_the_unit_of_time_does_not_matter(scale):
    text = line_cell([87 * scale, 84 * scale, 57 * scale], eps=scale, delta=2 * scale)
    assert_proved(unaided(parse_cell(text)), 173 * scale)


@pytest.mark.parametrize(
    "text",
    [
        line_cell([10**6, "1e6 + 0.001"], eps="0.001", delta="0.002"),
        line_cell([87, 84, 57], more="cost empty {\nO -> M1 = 1e12\n}"),
        line_cell([], eps="0.001", delta="0.001")
        + "part A route {\nM1 time 1e6..1e6\nM2 time 0.002..0.003\n}",
        # The robot needs 0.002 to come back to M1, which the window misses by a hair.
        line_cell([], eps=0, delta="0.001")
        + "part A route {\nM1 time 0.001..0.001999\nM2 time 1e6\n}\nwait {\nM1 -> M2 = 0\n}",
    ],
    ids=["long work", "one huge trip", "narrow windows", "no cycle"],
)
def test_badly_scaled_cells_get_the_exact_answer(text):
    cell = parse_cell(text)
    assert_proved(unaided(cell), least_time_per_set(cell))


def test_progress_is_streamed_and_no_bound_passes_the_optimum():
    seen = []
    solve(load_cell(cell_path("flow-shop-mixed")), "milp", on_progress=seen.append)
    during = [progress for progress in seen if progress.activity == "MILP of 1 set"]
    assert during[0].bound < during[-1].bound == during[-1].best == 119
    assert all(progress.bound <= 119 for progress in seen)


def test_an_interrupt_keeps_the_best_cycle_and_stops_scip(monkeypatch, capfd):
    def interrupted(model, seconds, _):
        def ctrl_c():
            raise KeyboardInterrupt

        return optimize(model, seconds, ctrl_c)

    optimize, threads = solving.optimize, set(threading.enumerate())
    monkeypatch.setattr(solving, "optimize", interrupted)
    result = solve(parse_cell(EIGHT_PARTS), "milp", time_limit=float("inf"))
    assert result.status == "feasible"
    assert result.lower_bound <= 378 <= result.time_per_set
    for thread in set(threading.enumerate()) - threads:
        thread.join(60)
        assert not thread.is_alive()
    assert capfd.readouterr() == ("", "")


def test_building_stops_with_the_ledger(monkeypatch):
    def stop_at_the_milp(progress):
        if progress.activity.startswith("MILP"):
            ledger.stop()

    monkeypatch.setattr(solving, "optimize", None)
    ledger = Ledger(parse_cell(EIGHT_PARTS), 600, on_progress=stop_at_the_milp)
    run_milp(ledger)
    assert result_of(ledger, "milp", 0).status == "feasible"


def test_running_out_of_time_is_not_infeasible():
    ledger = Ledger(load_cell(cell_path("mixed-05")), 0)
    with pytest.raises(solving.OutOfTimeError):
        Proof(ledger, 1).run()
    assert result_of(ledger, "milp", 0).status == "unknown"


def test_an_oversize_milp_is_refused_and_another_method_named():
    with pytest.raises(MethodError, match=r"800 parts .* too large.* method auto"):
        solve(parse_cell(line_cell([5, 7], more="demand P1 399, P2 401")), "milp")


def test_numbers_of_sets_too_large_to_build_leave_the_optimum_unproved(monkeypatch):
    monkeypatch.setattr(solving, "MAX_MILP_ARCS", 30)
    result = solve(load_cell(cell_path("three-unit-cycle")), "milp")
    assert result.status == "feasible"
    assert "too large" in result.notes[-1]


def test_real_shares_are_closed_exactly_or_not_at_all(monkeypatch):
    cell = load_cell(cell_path("one-part-split-any"))
    assert_proved(unaided(cell), optima()["one-part-split-any"])
    monkeypatch.setattr(solving.Proofs, "settle", lambda proofs, _: proofs.ledger.stop())
    ledger = Ledger(cell, 120)
    with pytest.raises(solving.OutOfTimeError):
        Proof(ledger, 1).run()
    assert ledger.bound < ledger.best == optima()["one-part-split-any"]
