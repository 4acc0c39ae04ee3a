"""The general search reaches known optima, and prices each plan as `timing` does."""

from random import Random

import pytest

from celllang.language import parse_cell
from celllang.solvers.checking import result_of
from celllang.solvers.general.first_cycles import offer_first_cycles
from celllang.solvers.general.search import compile_search, search_repeatably, search_tasks
from celllang.solvers.general.search.runs import Run
from celllang.solvers.general.stops import Stops
from celllang.solvers.runtime.ledger import Ledger
from tests.support.cases import HOIST, line_cell, needs_hoist
from tests.support.real_cells import as_batch, random_real_cell, real_cell, real_optima
from tests.support.real_enumeration import least_time

SOLVABLE = {name: optimum for name, optimum in real_optima().items() if optimum}


def searched(cell, iterations, *, threads=1, seed=0, known=None):
    """From no cycle at all. A `known` optimum only ends it early."""
    ledger = Ledger(cell, 600, threads=threads, seed=seed)
    for tries in (iterations // 20, iterations):
        if ledger.best is None or ledger.best != known:
            search_repeatably(ledger, tries)
    return ledger


@pytest.mark.parametrize(("name", "optimum"), SOLVABLE.items())
def test_it_reaches_each_known_optimum(name, optimum):
    ledger = searched(real_cell(name), 100_000, known=optimum)
    assert ledger.best == optimum
    assert result_of(ledger, "search").verdict.valid


@pytest.mark.parametrize("is_batch", [False, True])
def test_it_finds_what_enumeration_finds(is_batch):
    for seed in range(16):
        cell = parse_cell(random_real_cell(seed, max_moves=3, buffers=False, splits=["none"]))
        cell = as_batch(cell) if is_batch else cell.model_copy(update={"max_sets": cell.min_sets})
        least = least_time(cell, cell.min_sets)
        per_set = least and least / cell.min_sets
        assert searched(cell, 40_000, known=per_set).best == per_set, seed


def test_its_price_is_the_exact_cycle_time_compiled_or_not():
    assert searched(real_cell("oven"), 100).best  # This waits for the kernel.
    for seed in range(25):
        ledger = Ledger(parse_cell(random_real_cell(seed, max_moves=10)), 600)
        offer_first_cycles(ledger)
        for sets, start in list(ledger.best_of.items())[:1]:
            stops = Stops(ledger.cell, ledger.ticks, breadth=8)
            slow, fast = (Run(ledger, stops, sets, start.plan, Random(seed)) for _ in range(2))
            assert fast.compile()
            list(slow.cool(100, seconds=1e9)), list(fast.cool(100, seconds=1e9))
            assert slow.time_per_set == fast.time_per_set
            exact = ledger.offer(fast.best_plan()).cycle_time / sets
            assert fast.time_per_set == pytest.approx(float(exact)), seed


def test_a_seed_gives_one_result_on_any_number_of_cores():
    cell = parse_cell(line_cell([87, 84, 57, 30, 41, 66], 3, more="robot R grippers 2 swap 1"))
    one, two = (searched(cell, 4000, threads=threads, seed=5) for threads in (1, 2))
    assert one.best_of[1] == two.best_of[1]


def test_a_task_ends_when_the_time_is_up():
    ledger = Ledger(real_cell("oven"), 600)
    (task,) = search_tasks(ledger)
    next(task)
    ledger.stop()
    assert len(list(task)) <= 1


def test_the_kernel_can_be_made_ready_beforehand():
    searched(real_cell("oven"), 100)
    assert compile_search(Ledger(real_cell("batch-track"), 0))


@needs_hoist
def test_two_hoists_reach_the_published_cycle():
    cell = parse_cell((HOIST / "several" / "x1-hoists-2-holds-1.cell").read_text(encoding="utf-8"))
    assert searched(cell, 200_000, known=251).best == 251
