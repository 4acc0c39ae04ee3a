import csv
import re
import time
from collections import Counter
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from celllang.language import load_cell, parse_cell
from celllang.model.errors import MethodError
from celllang.solvers.parallel import bounds
from celllang.solvers.parallel.ages import legs_of, network
from celllang.solvers.parallel.bounds import bound_by_ages, has_few_like_machines
from celllang.solvers.parallel.policy import compiled_improvement
from celllang.solvers.parallel.pricing import most_earned, rising_bounds
from celllang.solvers.runtime.ledger import Ledger
from tests.support.cases import ROOT, line_cell
from tests.support.enumeration import least_time_per_set
from tests.support.random_cells import random_cell

LARGE = ROOT / "benchmarks" / "cases" / "large"
with (LARGE / "expected.csv").open(encoding="utf-8") as file:
    OPTIMA = {row["cell"]: Fraction(row["optimum"]) for row in csv.DictReader(file)}


@pytest.fixture(autouse=True)
def small_networks(monkeypatch):
    monkeypatch.setattr(bounds, "MOST_STATES", 5000)
    while not compiled_improvement():
        time.sleep(0.1)


def bound_of(cell):
    ledger = Ledger(cell, 600)
    for _ in bound_by_ages(ledger):
        pass
    return ledger.rate_bound


@pytest.mark.parametrize("seed", range(25))
def test_it_holds_with_any_tables_speeds_lists_and_sets(seed):
    text = random_cell(seed, max_moves=6, machines=[2, 3, 4], kinds=["time"], splits=["none"])
    cell = parse_cell(text)
    optimum = least_time_per_set(cell)
    assert optimum is None or bound_of(cell) <= optimum


@pytest.mark.parametrize("seed", range(6))
def test_it_holds_where_robot_and_machines_have_equal_work(seed):
    draw = Random(seed)
    delta = draw.choice([1, 2, "1.37"])
    cell = parse_cell(line_cell([draw.randint(1, 40) for _ in range(4)], 3, 1, delta))
    assert 0.9 * 4 * (4 + 8 * Fraction(delta)) < bound_of(cell) <= least_time_per_set(cell)


@pytest.mark.parametrize("name", [n for n in OPTIMA if re.match("machines-[346]-", n)])
def test_it_comes_up_to_a_known_optimum_and_no_further(name, monkeypatch):
    monkeypatch.setattr(bounds, "MOST_STATES", 15_000)
    assert 0.999 * OPTIMA[name] < bound_of(load_cell(LARGE / f"{name}.cell")) <= OPTIMA[name]


def test_it_rises_above_both_work_bounds():
    # The robot and each machine have 28 a part. Going round them in turn adds 4 of travel.
    assert 28 < bound_of(parse_cell(line_cell([56], 3, 1, 3))) <= 32


def test_the_rate_is_proved_whatever_values_the_states_are_given():
    # One machine, and a reload of 5. A stay of 2 or more earns 21, so the best rate is 3.
    net = network(legs_of([0, 1], [2], [9, 3]), 2, 100)
    prices, draw = np.array([0, 0, 21, 0]), np.random.default_rng(1)
    rates = [most_earned(net, prices, draw.integers(-9, 9, len(net.head))) for _ in range(200)]
    assert min(rates) >= 3
    assert max(rising_bounds(net, 2, Counter({2: 10}), compiled_improvement(), 0)) == 70


@pytest.mark.parametrize("more", ["robot R grippers 2", "split any", "buffer B at 1"])
def test_it_refuses_a_cell_that_can_do_more(more):
    cell = parse_cell(line_cell([20, 30], 3, more=more))
    assert not has_few_like_machines(cell)
    with pytest.raises(MethodError):
        bound_by_ages(Ledger(cell, 1))
