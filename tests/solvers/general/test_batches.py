"""A batch made of repeated cycles has the parts asked for, and times that break nothing."""

from random import Random

import pytest

from celllang.language import parse_cell
from celllang.solvers.checking import result_of
from celllang.solvers.general.batches import mix_of, offer_batch_from, offer_first_batches
from celllang.solvers.general.first_cycles import offer_first_cycles
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.variants import as_batch, with_sets
from tests.support.cases import line_cell
from tests.support.real_cells import random_real_cell

ONE_MACHINE = "input I\nmachine M {}\noutput O\nhandling 1\ntravel constant 2\n"


def first_batch(cell, counts):
    ledger = Ledger(as_batch(cell, counts), 60)
    offer_first_batches(ledger)
    return ledger


def assert_is_sound(ledger):
    verdict = result_of(ledger, "batch").verdict
    assert verdict.valid and verdict.run.parts_made == ledger.cell.mps


def test_one_machine_takes_a_round_trip_a_part_but_for_the_last_return():
    cell = parse_cell(ONE_MACHINE.format("") + "part A time 20")
    assert first_batch(cell, 5000).best == 5000 * (20 + 4 + 4 + 2) - 2


def test_with_set_ups_each_type_is_made_in_one_run():
    cell = parse_cell(ONE_MACHINE.format("setup 500") + "part A time 20\npart B time 30")
    without_set_ups = 3001 * 30 + 2000 * 40 - 2
    round_trip = 3 * 2 + 2  # of the robot, during which the machine is set up
    assert first_batch(cell, {"A": 3001, "B": 2000}).best == without_set_ups + 500 - round_trip


def test_a_cycle_of_other_ratios_is_thinned_when_a_type_runs_out():
    cell = parse_cell(line_cell([87, 84, 57]))
    cycle = Ledger(with_sets(cell, 2), 60)
    offer_first_cycles(cycle)
    ledger = Ledger(as_batch(cell, {"P1": 301, "P2": 100, "P3": 7}), 60)
    offer_batch_from(ledger, cycle.cell, cycle.best_of[2])
    assert_is_sound(ledger)


@pytest.mark.parametrize(
    ("counts", "mix"),
    [
        ({"P1": 120, "P2": 80}, {"P1": 3, "P2": 2}),
        ({"P1": 1001, "P2": 2000}, {"P1": 1, "P2": 2}),
        ({"P1": 1000, "P2": 1}, {"P1": 1}),
        ({"P1": 1, "P2": 1}, None),
    ],
)
def test_the_mix_is_small_and_repeats_into_most_of_the_batch(counts, mix):
    found = mix_of(as_batch(parse_cell(line_cell([87, 84])), counts))
    assert (found and found.mps) == mix


def test_the_cycles_that_are_not_timed_fit_between_those_that_are():
    found = 0
    for seed in range(12):
        cell, draw = parse_cell(random_real_cell(seed)), Random(seed)
        ledger = first_batch(cell, {name: draw.randint(30, 80) for name in cell.mps})
        if ledger.best_of:
            assert_is_sound(ledger)
            found += not ledger.best_of[1].critical
    assert found >= 4
