import time
from fractions import Fraction
from random import Random

import pytest

from celllang.language import load_cell, parse_cell
from celllang.model.errors import MethodError
from celllang.solvers.checking import result_of
from celllang.solvers.parallel import search
from celllang.solvers.parallel.annealing import anneal_order, compiled_annealing
from celllang.solvers.parallel.bank import Bank, gaps_between_calls
from celllang.solvers.parallel.dispatch import dispatch
from celllang.solvers.parallel.search import Run, is_a_bank, offer_dispatched, search_tasks
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import work_together
from celllang.solvers.runtime.ticks import Ticks
from tests.support.cases import ROOT, cell_path, line_cell
from tests.support.random_cells import random_cell

LARGE = ROOT / "benchmarks" / "cases" / "large"
ROBOTS = ["", "robot R grippers 2 swap 3", "robot R grippers 3 dedicated swap 20"]


def cooled(cell, kernel, steps, laps, sets=1):
    """The ledger after one run, and the length that the run gives its order."""
    ledger, draw = Ledger(cell, 600), Random(1)
    bank = Bank(ledger, sets, 1000)
    if (order := dispatch(bank, draw)) is None:
        return ledger, None
    run = Run(bank, order, draw)
    lengths = [run.cool(kernel, step / steps, laps) for step in range(steps + 1)]
    calls = list(run.order.calls)
    trips = sum(bank.gaps[calls[at - 1]][call] for at, call in enumerate(calls))
    assert lengths[-1] == trips + sum(run.order.waits)
    ledger.offer(bank.plan(run.order))
    return ledger, lengths[-1]


def ready_kernel():
    while not (kernel := compiled_annealing()):
        time.sleep(0.1)
    return kernel


@pytest.mark.parametrize(
    ("robot", "per_part"),
    # Four actions and a lap of the line; a swap takes its own time, and may outlast a trip.
    [("", 4 + 16), ("robot R grippers 2 swap 1", 4 + 16 + 1), (ROBOTS[2], 4 + 4 * 20)],
)
def test_the_gaps_of_a_reload_add_up_to_the_robots_work(robot, per_part):
    cell = parse_cell(line_cell([5], machines=3, more=robot))
    gaps = gaps_between_calls(cell, Ticks(cell))
    assert gaps[2][3] + gaps[3][2] == per_part


@pytest.mark.parametrize("seed", range(30))
def test_an_annealed_order_is_a_valid_cycle_with_any_tables_speeds_and_lists(seed):
    robot = ROBOTS[seed % 3]
    options = {"kinds": ["time"], "splits": ["none"], "sets": False, "wait_zeros": False}
    text = random_cell(seed, max_moves=20, machines=[2, 3, 5], tables=not robot, **options)
    cell = parse_cell(f"{text}{robot}\ncycle 3 sets")
    ledger, length = cooled(cell, anneal_order, steps=3, laps=1, sets=3)
    assert length is not None or "X" in text
    assert length is None or result_of(ledger, "search").verdict.valid


@pytest.mark.parametrize("robot", ROBOTS[:2])
@pytest.mark.parametrize("parts", [60, 67])
def test_hands_are_joined_into_one_cycle_of_all_the_parts(monkeypatch, robot, parts):
    monkeypatch.setattr(search, "LARGEST_HAND", 20)
    cell = parse_cell(line_cell(range(100, 100 + parts), machines=3, more=robot))
    ledger = Ledger(cell, 60)
    assert Bank(ledger, 1, 20).hands >= 3
    offer_dispatched(ledger)
    machine_work = sum(range(120, 120 + parts)) / 3
    assert result_of(ledger, "search").cycle_time < 1.2 * machine_work


@pytest.mark.parametrize(
    ("name", "optimum"), [("machines-6-parts-800", 32671), ("dual-machines-4-parts-200", 5838)]
)
def test_a_run_of_a_fixed_length_comes_near_a_known_optimum(name, optimum):
    ledger, _ = cooled(load_cell(LARGE / f"{name}.cell"), ready_kernel(), steps=100, laps=6)
    assert optimum <= result_of(ledger, "search").cycle_time <= 1.005 * optimum


def test_the_search_ends_when_it_meets_the_bound():
    ready_kernel()
    ledger = Ledger(load_cell(LARGE / "dual-machines-2-parts-12.cell"), 600, threads=2)
    ledger.raise_bound(Fraction(268))
    work_together(ledger, [(task, 1) for task in search_tasks(ledger)])
    assert ledger.best == 268


@pytest.mark.parametrize("scale", ["1e20", "1e-20", "0"])
def test_the_size_of_the_times_does_not_matter(scale):
    times = [f"{time} * {scale}" for time in range(40, 64)]
    cell = parse_cell(line_cell(times, 3, eps=scale, delta=f"2 * {scale}"))
    ledger, _ = cooled(cell, anneal_order, steps=2, laps=1)
    assert ledger.best <= 2 * 24 * 24 * Fraction(scale)


def test_routes_and_set_ups_are_left_to_others():
    with_setups = line_cell(range(20), 3).replace("M[1..3]", "M[1..3] setup 4")
    for cell in load_cell(cell_path("flow-shop")), parse_cell(with_setups):
        assert not is_a_bank(cell)
        with pytest.raises(MethodError):
            offer_dispatched(Ledger(cell, 1))
