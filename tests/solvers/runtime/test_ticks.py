"""No magnitude of time makes a proof false, compiled or not."""

import re
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from celllang import solve
from celllang.language import load_cell, parse_cell
from celllang.solvers.runtime.ticks import Ticks, fits_kernel
from tests.solvers.classic.branching.test_branching import prove
from tests.support.cases import cell_path
from tests.support.enumeration import least_time_per_set
from tests.support.random_cells import random_cell


def test_the_guard_sees_every_number_at_any_depth():
    rows = ([1, None], (np.array([[3, -(2**60)]]), np.zeros(0)))
    assert fits_kernel(5, rows, terms=7)
    assert not fits_kernel(5, rows, terms=8)
    assert not fits_kernel(5, rows, terms=2, factor=4)
    assert not fits_kernel([[0], [10**20]], terms=1)


def test_only_a_window_end_out_of_reach_is_dropped():
    ticks = Ticks(load_cell(cell_path("huge-window", "faults")))
    assert ticks.window_end(Fraction(10**18), 1, moves=15) is None
    assert ticks.window_end(Fraction(30), 1, moves=15) == 30 * ticks.per_unit


@pytest.mark.parametrize("never", ["1e9", "1e18", "5e18", "1e20", "1e29"])
@pytest.mark.parametrize("name", ["huge-window", "huge-window-called-infeasible"])
def test_a_window_end_that_stands_for_no_limit_is_none_and_is_compiled(name, never):
    text = re.sub("never = .*", f"never = {never}", cell_path(name, "faults").read_text())
    unlimited = prove(parse_cell(text.replace("..never", "")))[0]
    assert unlimited == {"huge-window": Fraction(17, 2)}.get(name, unlimited or 0)
    assert prove(parse_cell(text), must_compile=True)[0] == unlimited


def of_mixed_magnitudes(seed):
    """Some times of a small cell are stretched or shrunk, each window by its end or as a whole."""
    random = Random(seed)
    factors = [
        "1",
        "1",
        *random.sample(["1e-18", "1e-9", "1e6", "1e11", "1e14", "1e18", "1e22"], 1),
    ]

    def scaled(match):
        factor = random.choice(factors)
        if not match[3]:
            return f"{match[1]}({match[2]} * {factor})"
        wider = random.choice(["0", "0", "1e15", "1e18", "1e20"]) if float(factor) >= 1 else "0"
        return f"{match[1]}({match[2]} * {factor})..({match[3]} * {factor} + {wider})"

    text = random_cell(seed, max_moves=6, kinds=("time", "route", "route"), splits=["none"])
    return parse_cell(
        re.sub(r"(time |= (?=.*[1-9]))([\d/]+)(?:\.\.([\d/]+))?(?<!= 0)", scaled, text)
    )


@pytest.mark.parametrize("compiled", [True, False])
def test_proofs_agree_with_enumeration_at_any_magnitude(compiled):
    for seed in range(70):
        cell = of_mixed_magnitudes(seed)
        best = prove(cell, compiled=compiled, climb=False)[0]
        assert best == least_time_per_set(cell), seed


def test_the_search_and_its_bounds_hold_at_any_magnitude():
    for seed in range(40):
        cell = of_mixed_magnitudes(seed)
        result = solve(cell, "search", 600, iterations=2000)
        if (least := least_time_per_set(cell)) is None:
            assert result.cycle_time is None, seed
        else:
            assert result.lower_bound <= least <= result.cycle_time / result.sets, seed
