from fractions import Fraction

import pytest

from celllang.language import parse_cell
from celllang.solvers.general import branching, rates
from celllang.solvers.general.bounds import raise_batch_bound, raise_bounds
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import work_alone
from celllang.solvers.variants import with_sets
from tests.support.cases import line_cell
from tests.support.real_cells import as_batch, random_real_cell, real_cell, real_optima

TWO_STEPS = line_cell([], more="part A route {\nM1 time 1\nM2 time 1\n}")


def tightened(cell, reached=None):
    ledger = Ledger(cell, 600)
    work_alone(ledger, rates.rate_task(ledger, reached))
    return ledger


@pytest.mark.parametrize(
    "name",
    ["dual-robot-bound", "buffer-unused", "track-there-and-back", "random-dual-1", "clean"],
)
def test_the_rate_is_met_where_more_sets_gain_nothing(name):
    assert tightened(real_cell(name)).rate_bound == real_optima()[name]


def test_the_rate_may_need_more_sets():
    """A stay and a round trip on each of two machines."""
    assert tightened(parse_cell(line_cell([50]))).rate_bound == Fraction(50 + 16, 2)


def test_a_robot_that_waits_for_short_stays_is_charged_for_them():
    """Sethi et al. (1992): the forward cycle takes 6 handlings, 6 steps and both stays."""
    assert tightened(parse_cell(TWO_STEPS)).rate_bound == 6 + 12 + 2


def test_a_batch_saves_only_the_last_way_back():
    batch = as_batch(parse_cell(TWO_STEPS), {"A": 100})
    assert 98 * 20 < tightened(batch).bound <= 100 * 20 - 6
    ledger = Ledger(batch, 600)
    raise_batch_bound(ledger, tightened(parse_cell(TWO_STEPS)))
    assert ledger.bound == 100 * 20 - 6


@pytest.mark.parametrize("seed", range(5, 25))
def test_no_plan_beats_a_rate_or_a_batch_bound(seed, monkeypatch):
    monkeypatch.setattr(rates, "MOST_EFFORT", 150_000)
    cell = parse_cell(random_real_cell(seed, max_moves=3, sets=False))
    twice = with_sets(cell, 2)
    for other in (cell, twice, as_batch(twice)):
        ledger = Ledger(other, 600)
        ledger.ceiling = Fraction(10**6)  # so that the attempt is short
        branching.prove_quickly(ledger)
        if ledger.best is not None:
            bounded = tightened(other) if other is not twice else Ledger(other, 600)
            raise_bounds(bounded)
            assert bounded.bound <= ledger.best


@pytest.mark.parametrize(("time", "rate"), [(50, Fraction(50 + 12, 3)), (5, 12)])
def test_like_machines_at_one_position_share_the_work(time, rate):
    """Each part takes the robot a round trip of 12, which is also its machine's refill."""
    text = line_cell([time], machines=3).replace("M[1..3]", "M[1..3] at 1")
    cell = parse_cell(text.replace("output O", "output O at 2"))
    assert tightened(cell).rate_bound == rate
