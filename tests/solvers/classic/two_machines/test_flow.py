import json
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from highspy import Highs

from celllang.language import load_cell, parse_cell
from celllang.solvers.classic.two_machines import covers, covers_splitting, run_flow, splitting_flow
from celllang.solvers.classic.two_machines.master import Master
from celllang.solvers.classic.two_machines.network import States
from celllang.solvers.classic.two_machines.openings import odd_cycle_bound
from celllang.solvers.classic.two_machines.pair import Pair
from celllang.solvers.classic.two_machines.polish import lookup_of, surplus_of, wander
from celllang.solvers.classic.two_machines.tree import branch_and_price
from celllang.solvers.classic.two_machines.walks import closed_walks
from celllang.solvers.methods import result_of
from celllang.solvers.runtime.ledger import Ledger
from tests.support.cases import ROOT, cell_path, line_cell, optima
from tests.support.enumeration import least_cycle_time, least_time_per_set
from tests.support.random_cells import random_cell

with (ROOT / "benchmarks" / "cases" / "two-machines.jsonl").open(encoding="utf-8") as file:
    STUDY = {case["name"]: case for case in map(json.loads, file)}


def solved(cell):
    ledger = Ledger(cell, 60)
    run_flow(ledger)
    return result_of(ledger, "auto", 0)


def whole_parts(seed, **options):
    text = random_cell(seed, max_moves=8, machines=[2], kinds=["time"], splits=["none"], **options)
    return parse_cell(text)


@pytest.mark.parametrize("name", ["example-1", "example-1-two-sets", "example-2", "eight-parts"])
def test_a_known_optimum_is_found_and_proved(name):
    result = solved(load_cell(cell_path(name)))
    assert (result.status, result.time_per_set) == ("optimal", optima()[name])


@pytest.mark.parametrize("name", ["example-1-split", "three-machines", "flow-shop", "tooling"])
def test_only_whole_parts_on_two_machines_are_covered(name):
    assert not covers(load_cell(cell_path(name)))


@pytest.mark.parametrize("seed", range(60))
def test_the_flow_agrees_with_enumeration(seed):
    cell = whole_parts(seed, wait_zeros=False)
    result, optimum = solved(cell), least_time_per_set(cell)
    assert result.time_per_set == optimum
    assert optimum is None or result.status == "optimal"


@pytest.mark.parametrize("seed", range(100, 130))
def test_bounds_hold_where_the_robot_may_not_wait(seed):
    cell = whole_parts(seed)
    cell = cell.model_copy(update={"wait": (cell.wait[0], (False,) * 4, *cell.wait[2:])})
    assert least_cycle_time(cell, cell.min_sets, solved(cell).lower_bound * cell.min_sets) is None


@pytest.mark.parametrize("seed", range(40))
def test_an_odd_cycle_of_long_parts_idles_as_much_as_its_bound_says(seed):
    draw = Random(seed)
    times = [60 + draw.randint(0, draw.choice((3, 30))) for _ in range(3)]
    cell = parse_cell(line_cell(times, eps=draw.randint(0, 4), delta=draw.randint(1, 6)))
    pair = Pair(Ledger(cell, 60))
    bound = pair.per_set(odd_cycle_bound(pair, 1), 1)
    assert pair.per_set(pair.serial_length, 1) / 2 <= bound <= least_time_per_set(cell)


def test_times_too_fine_for_the_network_are_rounded_down():
    times = [Fraction(10**9 * time + 1, 10**9 + 7 * time) for time in (97, 23, 4, 18)]
    cell = parse_cell(line_cell(times, eps=4, delta=4))
    ledger = Ledger(cell, 60)
    branch_and_price(Pair(ledger), ledger.raise_bound)
    optimum = least_time_per_set(cell)
    assert optimum * 0.9 < ledger.bound <= optimum <= ledger.best < optimum * 1.02


@pytest.mark.parametrize("name", ["21133", "21223", "22132", "22213", "31123", "32121"])
def test_a_large_cell_is_proved_within_what_was_known_of_it(name):
    case = STUDY[name]
    result = solved(parse_cell(line_cell(case["times"], eps=case["eps"], delta=case["delta"])))
    assert result.status == "optimal"
    assert case["lower_bound"] <= result.cycle_time <= case["best_known"]


def test_a_stopped_solve_leaves_the_ledger_alone():
    ledger = Ledger(parse_cell(line_cell([97, 123, 4, 18, 20, 26])), 60)
    pair = Pair(ledger)
    ledger.stop()
    branch_and_price(pair, ledger.raise_bound)
    assert (ledger.best, ledger.bound) == (None, 0)


def test_polishing_keeps_the_parts_and_gains_what_it_says():
    draw = Random(1)
    cell = parse_cell(line_cell([draw.randint(40, 70) for _ in range(20)]))
    master = Master(States(Pair(Ledger(cell, 60))))
    master.pose(1, master.all_arcs, [])
    arcs, lookup = master.all_arcs, lookup_of(master)
    kinds = np.repeat(np.arange(len(master.demand)), master.demand.astype(int))
    by_turns = [master.states.first[turn % 2] + draw.randint(0, 30) for turn in range(20)]
    used = lookup.arc[kinds, 1, by_turns]
    before = closed_walks(arcs.take(used))[1]
    gain = wander(lookup, used, surplus_of(lookup, used), master.states.first[1], 1, 3000)
    assert 0 < gain == before - closed_walks(arcs.take(used))[1]
    assert arcs.kind[used].tolist() == kinds.tolist()


def solved_with_splits(cell):
    ledger = Ledger(cell, 60)
    whole = ledger.restricted_to(cell.model_copy(update={"split": "none", "split_step": None}))
    run_flow(whole)
    next(splitting_flow(ledger, whole), None)
    return result_of(ledger, "auto")


def test_the_thesis_example_with_splitting_is_found_and_proved():
    result = solved_with_splits(load_cell(cell_path("example-1-split")))
    assert (result.status, result.time_per_set) == ("optimal", 142)


@pytest.mark.parametrize("seed", range(45))
def test_the_flow_with_splits_agrees_with_enumeration(seed):
    options = {"speeds": False, "on": False, "wait_zeros": False, "splits": ["step", "any"]}
    cell = parse_cell(random_cell(seed, max_moves=7, machines=[2], kinds=["time"], **options))
    if not covers_splitting(cell):
        assert next(splitting_flow(Ledger(cell, 60), Ledger(cell, 60)), None) is None
    elif (optimum := least_time_per_set(cell)) is not None:
        result = solved_with_splits(cell)
        assert result.lower_bound <= optimum <= (result.time_per_set or optimum)
        if cell.split == "any" and result.time_per_set:
            assert result.lower_bound == optimum


def test_a_transfer_costs_two_long_parts_what_the_closed_form_says():
    # The machines stand empty for 4 eps + 2 delta more than with whole parts, between them.
    result = solved_with_splits(parse_cell(line_cell([9000] * 21, 2, 3, 4, "split step 1")))
    assert (result.status, result.cycle_time) == ("optimal", (21 * (9000 + 36) + 20) / 2)


def test_the_flow_bounds_every_number_of_sets():
    # One part a set takes turns with itself only in an even number of sets.
    ledger = Ledger(parse_cell(line_cell([15])), 60)
    branch_and_price(Pair(ledger), ledger.raise_bound)
    two_sets = least_time_per_set(parse_cell(line_cell([15], more="cycle 2 sets")))
    assert ledger.rate_bound == two_sets < ledger.bound


def test_the_flow_runs_where_highs_already_has_more_threads():
    def solve_after_the_user():
        highs = Highs()
        highs.silent()
        highs.setOptionValue("threads", 2)
        highs.addVar(0, 1)
        highs.run()
        return solved(load_cell(cell_path("example-2")))

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(solve_after_the_user).result().status == "optimal"
