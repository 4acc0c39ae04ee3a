import pytest

from celllang.language import load_cell, parse_cell
from celllang.solvers.general.obstacles import find_obstacle, rule_out_obstacles
from celllang.solvers.runtime.ledger import Ledger
from tests.support.cases import cell_path, line_cell, optima
from tests.support.enumeration import least_time_per_set
from tests.support.random_cells import random_cell
from tests.support.real_cells import as_batch, real_cell, real_optima

CULPRITS = {
    "no-cycle": ["part A", "M1 at step 1", "wait M1 -> M2 is 0", "at least 10", "5..6"],
    "mixed-01": ["empty trip O -> I is forbidden"],
    "mixed-05": ["part A", "wait M2 -> M1 is 0", "2..2"],
    "mixed-19": ["part B", "the carry I -> M1 is forbidden"],
    "mixed-23": ["part A", "step 1", "I -> M2"],
}


@pytest.mark.parametrize(("name", "optimum"), optima().items())
def test_exactly_the_known_cells_without_a_cycle_are_ruled_out(name, optimum):
    ledger = Ledger(load_cell(cell_path(name)), 60)
    rule_out_obstacles(ledger)
    assert (ledger.bound is not None) == (optimum is not None)
    for words in CULPRITS.get(name, []):
        assert words in ledger.reasons[0]


def test_a_cell_that_is_ruled_out_has_no_cycle():
    cells = [parse_cell(random_cell(seed, max_moves=6)) for seed in range(300)]
    ruled_out = [cell for cell in cells if find_obstacle(cell)]
    assert len(ruled_out) > 5
    assert all(least_time_per_set(cell) is None for cell in ruled_out)


@pytest.mark.parametrize(
    ("name", "part", "station"),
    [("no-cycle", "A", "M1"), ("mixed-01", None, "O"), ("mixed-19", "B", None)],
)
def test_the_culprit_is_given_as_data(name, part, station):
    cell = load_cell(cell_path(name))
    assert find_obstacle(cell)[1:] == (cell.part_index.get(part), cell.station_index.get(station))


def test_a_lone_machine_must_be_waited_for():
    cell = parse_cell(line_cell([5], machines=1, more="wait {\nM1 -> O = 0\n}"))
    assert "no other move" in find_obstacle(cell).reason


def test_a_part_that_takes_no_time_needs_no_wait():
    cell = parse_cell(line_cell([0], machines=1, more="wait {\nM1 -> O = 0\n}"))
    assert find_obstacle(cell) is None


def test_a_carry_between_machines_leads_round_a_forbidden_return():
    cell = parse_cell(line_cell([9, 9], more="split any\ncost empty {\nO -> I = X\n}"))
    assert find_obstacle(cell) is None


def test_many_forbidden_carries_are_counted():
    barred = "\n".join(f"M{number} -> O = X" for number in range(1, 7))
    cell = parse_cell(line_cell([5], machines=6, more=f"cost carry {{\n{barred}\n}}"))
    assert "M1 -> O, M2 -> O, M3 -> O and 3 more are forbidden" in find_obstacle(cell).reason


def test_of_the_real_cells_only_that_without_a_hand_over_is_ruled_out():
    found = {name: find_obstacle(real_cell(name)) for name in real_optima()}
    assert [name for name in found if found[name]] == ["zones-no-handover"]
    assert "no robot reaches both ends of M1 -> M2" in found["zones-no-handover"].reason


def test_a_buffer_leads_round_a_forbidden_carry():
    text = line_cell([5], machines=1, more="cost carry {\nM1 -> O = X\n}")
    assert find_obstacle(parse_cell(text + "buffer B after I"))
    assert find_obstacle(parse_cell(text + "buffer B after M1")) is None


def test_a_batch_of_one_needs_no_way_back():
    cell = parse_cell(line_cell([5], more="cost empty {\nO -> I = X\n}"))
    assert find_obstacle(cell)
    assert find_obstacle(as_batch(cell)) is None
