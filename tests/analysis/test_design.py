from hashlib import sha256
from statistics import fmean

import pytest

from celllang.analysis.design import COMBINATIONS, cell_text, draw, matching
from celllang.language import parse_cell
from celllang.model.errors import InputError


def test_there_are_162_combinations_and_x_stands_for_every_level():
    assert len(set(COMBINATIONS)) == len(matching("xxxxx")) == 162
    assert matching("3X113") == ["31113", "32113"]


@pytest.mark.parametrize("levels", ["13111", "2133", "213333", "41111", ""])
def test_other_levels_are_refused(levels):
    for read in matching, lambda text: draw(text, 1):
        with pytest.raises(InputError, match="five digits"):
            read(levels)


def test_each_cell_lies_in_the_levels_of_table_6_1():
    for levels in COMBINATIONS:
        parts, mean, span, eps, delta = (int(digit) - 1 for digit in levels)
        drawn = draw(levels, 1)
        assert (1, 11, 100)[parts] <= len(drawn.times) <= (10, 99, 800)[parts]
        assert ((drawn.eps - 1) // 3, (drawn.delta - 1) // 3) == (eps, delta)
        assert min(drawn.times) >= 1
        assert max(drawn.times) - min(drawn.times) <= (139, 149, 640)[span]
        if len(drawn.times) > 400:  # the sample's mean is then near the one drawn
            assert (0, 40)[mean] < fmean(drawn.times) < (62, 4830)[mean]


def test_a_seed_gives_the_same_cell_on_every_platform():
    # Published rows name their cells by levels and seed, so this digest may never change.
    text = "".join(cell_text(draw(levels, 7)) for levels in COMBINATIONS[::7])
    assert sha256(text.encode()).hexdigest()[:16] == "e506431cdf852780"


def test_more_machines_get_the_same_parts():
    two, five = (parse_cell(cell_text(draw("21333", 4), machines)) for machines in (2, 5))
    assert len(five.machines) == 5
    assert [part.time for part in two.parts] == [part.time for part in five.parts]
