"""The enumeration that judges the solvers is itself held to the known cases."""

from fractions import Fraction

import pytest

from celllang.language import load_cell, parse_cell
from celllang.model.cell import OperationsPart, RoutePart
from tests.support.cases import cell_path, line_cell, optima
from tests.support.enumeration import least_cycle_time, least_time_per_set
from tests.support.random_cells import random_cell

TOO_LARGE = {"eight-parts", "three-machines-six-parts", "example-1-split", "example-2"}


@pytest.mark.parametrize("name", sorted(optima().keys() - TOO_LARGE))
def test_enumeration_gives_the_known_optimum(name):
    assert least_time_per_set(load_cell(cell_path(name))) == optima()[name]


def test_any_share_may_be_the_one_off_the_step():
    # 7 on the fast machine and 4 on the slow one, whichever is declared first.
    for fast, slow in ("M1", "M2"), ("M2", "M1"):
        text = f"input I\nmachine {fast} speed 2\nmachine {slow}\noutput O\ntravel line 0\n"
        assert least_cycle_time(parse_cell(f"{text}part A time 11\nsplit step 4"), 1) == 4
    assert least_time_per_set(parse_cell(line_cell([11], eps=0, delta=0, more="split step 4"))) == 7


def test_scale_changes_only_the_times():
    for seed in range(40):
        plain = least_time_per_set(parse_cell(random_cell(seed)))
        scaled = least_time_per_set(parse_cell(random_cell(seed, scale=Fraction(7, 3))))
        assert scaled == (plain and plain * Fraction(7, 3))


@pytest.mark.parametrize("max_moves", [2, 4, 7, 30])
def test_random_cells_are_well_formed_and_keep_to_their_size(max_moves):
    def most_visits(cell, part):
        if isinstance(part, RoutePart):
            return len(part.steps)
        if isinstance(part, OperationsPart):
            return min(len(part.operations), len(cell.machines))
        return 1 if cell.split == "none" else len(part.machines)

    for seed in range(60):
        cell = parse_cell(random_cell(seed, max_moves=max_moves))
        moves = sum(part.count * (most_visits(cell, part) + 1) for part in cell.parts)
        assert moves * cell.max_sets <= max_moves
