from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from celllang.language import load_cell, parse_cell
from celllang.solvers.general.bounds import raise_bounds
from celllang.solvers.general.bounds.packing import busiest_load
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.variants import with_sets
from tests.support.cases import cell_path, line_cell, optima
from tests.support.enumeration import least_cycle_time
from tests.support.random_cells import random_cell
from tests.support.real_cells import as_batch, random_real_cell, real_cell, real_optima
from tests.support.real_enumeration import least_time


def bounded(cell):
    ledger = Ledger(cell, 60)
    raise_bounds(ledger)
    return ledger


def bound(text):
    return bounded(parse_cell(text)).bound


@pytest.mark.parametrize(("name", "optimum"), [item for item in optima().items() if item[1]])
def test_no_bound_passes_a_known_optimum(name, optimum):
    assert 0 < bounded(load_cell(cell_path(name))).bound <= optimum


@pytest.mark.parametrize("seed", range(120))
def test_no_cycle_of_any_number_of_sets_beats_its_bound(seed):
    cell = parse_cell(random_cell(seed, max_moves=6))
    ledger = bounded(cell)
    for sets in cell.set_counts:
        assert least_cycle_time(cell, sets, below=ledger.bound_of(sets) * sets) is None


@pytest.mark.parametrize(("name", "optimum"), [item for item in optima().items() if item[1]])
def test_a_bound_is_the_same_after_another_number_of_sets(name, optimum):
    cell = load_cell(cell_path(name))
    ledger = bounded(with_sets(cell, cell.max_sets + 1))
    rungs = {sets: ledger.for_other_sets(sets) for sets in cell.set_counts}
    for sets, rung in rungs.items():
        raise_bounds(rung)
        assert rung.bound == bounded(with_sets(cell, sets)).bound
    assert min(rung.bound for rung in rungs.values()) <= optimum


@pytest.mark.parametrize(("name", "optimum"), [item for item in real_optima().items() if item[1]])
def test_no_bound_passes_a_real_optimum(name, optimum):
    assert 0 < bounded(real_cell(name)).bound <= optimum


@pytest.mark.parametrize("seed", range(104, 130))
def test_no_plan_of_a_real_cell_beats_its_bound(seed):
    cell = parse_cell(random_real_cell(seed, max_moves=3, splits=["none", "step"], buffers=False))
    cell = as_batch(cell) if seed % 3 == 0 else cell
    assert least_time(cell, 1, below=bounded(cell).bound_of(1)) is None


@pytest.mark.parametrize(
    ("more", "rate"),
    [
        ("machine M[1..3]\npart A time 200", Fraction(200 + 4 * 3 + 3 * 4, 3)),
        ("machine M[1..3]\npart A time 200\nrobot R grippers 2 swap 1", Fraction(200 + 7, 3)),
        ("machine M holds 4\npart A time 200", Fraction(200 + 4 * 3 + 3 * 4, 4)),
        ("machine M clean 30\npart A time 200", 200 + 6 + 30),
        ("machine M[1..9]\npart A time 200\ncarriers 2", Fraction(200 + 4 * 3 + 3 * 4, 2)),
        # One machine makes a part in 224, and the other in 124.
        (
            "machine M\nmachine N speed 2\npart A time 200",
            1 / (1 / Fraction(224) + 1 / Fraction(124)),
        ),
    ],
)
def test_the_rate_is_a_pools_work_over_its_tokens(more, rate):
    cell = parse_cell(f"input I\noutput O\nhandling 3\ntravel constant 4\n{more}")
    assert bounded(cell).rate_bound == rate


def test_two_grippers_travel_and_swap_at_each_machine():
    """The swap order makes four trips between chambers, and one to the input from the output."""
    route = "\n".join(f"M{number} time 9" for number in (1, 2, 3))
    text = line_cell([], machines=3, eps=3, more=f"part A route {{\n{route}\n}}")
    swap_order = 8 * 3 + 5 * 2 + 3 * 2
    assert bound(text.replace("line", "constant") + "robot R grippers 2 swap 2") == swap_order


def test_a_machine_changes_over_once_for_each_type_however_many_sets():
    text = line_cell([20, 25], machines=1, more="cycle 3 sets").replace("M[1..1]", "M1 setup 40")
    round_trip, changeover = 4 + 8, 2 + 40
    assert bound(text) * 3 == 3 * (20 + 25) + 4 * round_trip + 2 * changeover


def test_a_batch_has_a_head_and_a_tail_but_no_last_way_back():
    batch = as_batch(parse_cell(line_cell([50], machines=1)), {"P1": 10})
    assert bounded(batch).bound == 10 * (50 + 4 + 8) - 4


def test_each_part_costs_the_robot_a_round_trip():
    assert bound(line_cell([1] * 5, machines=4, eps=1, delta=2)) == 5 * (4 * 1 + 2 * 5 * 2)


def test_two_machines_share_the_parts_as_evenly_as_they_can():
    assert bound(line_cell([87, 84, 57])) == 84 + 57 + 2 * 16


def test_more_sets_share_more_evenly():
    ledger = bounded(parse_cell(line_cell([87, 84, 57], more="cycle up to 2 sets")))
    assert (ledger.bound_of(1), ledger.bound_of(2)) == (173, 138)


def test_a_flow_shop_machine_is_reloaded_from_its_neighbours():
    route = "part A route {\nM1 time 5\nM2 time 90\nM3 time 5\n}"
    assert bound(line_cell([], machines=3, more=route)) == 90 + 4 * 1 + 4 * 2


def test_a_faster_machine_takes_more():
    text = line_cell([600] * 3, eps=0, delta=0).replace("M[1..2]", "M1\nmachine M2 speed 2")
    assert bound(text) == 600


@pytest.mark.parametrize(("split", "expected"), [("any", Fraction(117, 2)), ("step 1", 59)])
def test_a_load_is_rounded_up_only_where_shares_are_whole(split, expected):
    assert bound(line_cell([101], more=f"split {split}")) == expected


def test_a_detour_that_beats_the_direct_trip_lowers_the_robots_work():
    text = line_cell([0, 0], eps=0, delta=1, more="split any\ncost empty {\nO -> I = 100\n}")
    assert bound(text) < 100


@pytest.mark.parametrize("seed", range(60))
def test_few_jobs_are_packed_exactly(seed):
    draw = Random(seed)
    machines = range(draw.randint(1, 3))
    jobs = []
    for _ in range(draw.randint(1, 6)):
        size = draw.randint(0, 30)
        able = draw.sample(machines, draw.randint(1, len(machines))) if seed % 2 else machines
        jobs.append(tuple((at, size + seed % 2 * draw.randint(0, 9)) for at in able))
    least = min(
        max(sum(time for at, time in choice if at == machine) for machine in machines)
        for choice in product(*jobs)
    )
    assert busiest_load({job: jobs.count(job) for job in jobs}) == least


def test_one_of_four_machines_takes_eleven_of_41_jobs():
    assert busiest_load({tuple((at, 1001 + n) for at in range(4)): 1 for n in range(41)}) == sum(
        range(1001, 1012)
    )


@pytest.mark.parametrize("effort", [1, 0.001])
def test_filling_like_machines_finds_the_least_load_or_stays_below_it(effort):
    for seed in range(8):
        random = Random(seed)
        sizes = [random.randint(0, 30) for _ in range(16)]
        loads = {(0, 0, 0)}
        for size in sizes:
            loads = {
                tuple(sorted((*old[:at], old[at] + size, *old[at + 1 :])))
                for old in loads
                for at in range(3)
            }
        least = min(map(max, loads))
        found = busiest_load(
            Counter(tuple((at, size) for at in range(3)) for size in sizes), effort
        )
        assert found == least if effort == 1 else found <= least
