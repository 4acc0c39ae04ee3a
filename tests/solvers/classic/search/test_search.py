import time
from random import Random

import pytest

import celllang
from celllang.solvers.classic.first_cycles import best_plan, offer_first_cycles
from celllang.solvers.classic.search.annealing import CURRENT, anneal, new_chain
from celllang.solvers.classic.search.encoding import Encoding
from celllang.solvers.methods import solve
from celllang.solvers.runtime.compiling import compiled
from celllang.solvers.runtime.ledger import Ledger
from celllang.timing.cycle import time_plan
from celllang.timing.schedules import schedule_of
from tests.support.cases import cell_path, line_cell, optima
from tests.support.random_cells import random_cell


def long_cell(parts, machines, more=""):
    random = Random(parts)
    return celllang.parse(
        line_cell([random.randint(1, 90) for _ in range(parts)], machines, more=more)
    )


def assert_priced_exactly(cell, sets):
    """Hot walks reach odd plans. Each must be valid, at the very time that the kernel gave it."""
    ledger = Ledger(cell, 600)
    offer_first_cycles(ledger)
    plan = best_plan(ledger, sets)
    if plan is None:
        return 0
    start = time_plan(cell, plan).cycle_time
    encoding = Encoding(cell, ledger.ticks, 4 * start)
    most_moves = sets * cell.parts_per_set * (encoding.tables.most_visits + 1)
    chain = new_chain(encoding.tables, encoding.encode(plan), most_moves)
    while not (kernel := compiled(anneal, encoding.tables, chain, 0, 0, 0.0)):
        time.sleep(0.1)
    for seed in range(4):
        kernel(encoding.tables, chain, seed, 3000, float(start / len(plan) * encoding.per_unit))
        plan = encoding.decode(chain.plans[CURRENT][: chain.size[CURRENT]])
        timing = time_plan(cell, plan)
        assert celllang.validate(cell, schedule_of(cell, timing)).violations == ()
        price = chain.cycle_time[CURRENT] / float(encoding.per_unit)
        assert price == pytest.approx(float(timing.cycle_time), rel=1e-6, abs=1e-6)
    return 1


def test_plans_of_every_kind_are_valid_and_priced_exactly():
    cells = [
        celllang.parse(random_cell(seed, max_moves=16, machines=(2, 3, 4))) for seed in range(150)
    ]
    assert sum(assert_priced_exactly(cell, cell.max_sets) for cell in cells) > 100


@pytest.mark.parametrize(("machines", "more"), [(2, ""), (5, ""), (3, "split step 2")])
def test_folding_a_long_cycle_keeps_its_price_exact(machines, more):
    assert assert_priced_exactly(long_cell(150, machines, more), 1)


def test_folding_keeps_routes_and_operations_whole():
    text = random_cell(0, max_moves=16, machines=[3], windows=False, wait_zeros=False, sets=False)
    assert assert_priced_exactly(celllang.parse(text + "cycle 40 sets"), 40)


@pytest.mark.parametrize(
    "name",
    [
        "example-1-split",
        "example-1-two-sets",
        "example-2",
        "tooling",
        "re-entry",
        "parallel-stage",
        "flow-shop-mixed",
        "one-part-split-any",
        "no-wait",
        "mixed-27",
    ],
)
def test_it_finds_a_known_optimum(name):
    result = celllang.solve(celllang.load(cell_path(name)), "search", 600, iterations=600_000)
    assert result.time_per_set == optima()[name]


def test_a_seed_and_an_iteration_limit_repeat_on_any_number_of_cores():
    cell = long_cell(40, 3)
    one, two, other = (
        solve(cell, "search", 600, seed, threads=threads, iterations=20_000).schedule
        for seed, threads in ((5, 1), (5, 2), (6, 2))
    )
    assert one == two
    assert one != other


def test_an_iteration_limit_is_refused_for_other_methods():
    with pytest.raises(celllang.InputError, match="for the method search"):
        celllang.solve(long_cell(3, 2), iterations=10)
