"""The branching alone, and with no bound or start from elsewhere."""

import time
from fractions import Fraction
from random import Random

import pytest

from celllang.language import load_cell, parse_cell
from celllang.solvers.classic.branching import sequence, steps
from celllang.solvers.classic.branching.proofs import Proofs
from celllang.solvers.classic.branching.prover import Pieces, Prover
from celllang.solvers.classic.branching.sequence import Piece
from celllang.solvers.general import branching as general
from celllang.solvers.general.bounds import raise_bounds
from celllang.solvers.runtime.compiling import as_arrays, zero_array
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import work_together
from tests.support.cases import cell_path, line_cell, optima
from tests.support.enumeration import least_time_per_set
from tests.support.random_cells import random_cell


def prove(cell, *, compiled=True, climb=True, must_compile=False, bits=2):
    """The best time per set, which must have met the bound, and every bound on the way."""
    bounds = []
    ledger = Ledger(cell, 600, on_progress=lambda progress: bounds.append(progress.bound))
    if model := Proofs(ledger).model:
        for sets in cell.set_counts:
            prover = Prover(ledger, model, sets, None if climb else Pieces(bits))
            assert prover.can_compile or not must_compile
            while compiled and prover.can_compile and not prover.compile():
                time.sleep(0.1)
            while not prover.is_done:
                prover.advance()
    assert ledger.best == ledger.bound
    return ledger.best, bounds


def by_general_branching(cell):
    ledger = Ledger(cell, 600)
    while not general.is_compiled():
        time.sleep(0.1)
    raise_bounds(ledger)
    work_together(ledger, general.proof_tasks(ledger))
    assert ledger.best == ledger.bound
    return ledger.best


def test_the_known_optima_are_proved():
    assert {name: prove(load_cell(cell_path(name)))[0] for name in optima()} == optima()


@pytest.mark.parametrize("seeds", [range(start, start + 60) for start in range(0, 240, 60)])
def test_a_proof_agrees_with_enumeration_and_no_bound_passes_it(seeds):
    for seed in seeds:
        cell = parse_cell(random_cell(seed))
        least = least_time_per_set(cell)
        best, bounds = prove(cell, compiled=seed % 3 > 0, climb=seed % 2 > 0)
        assert best == least, seed
        assert least is None or max(bounds) <= least, seed


def test_the_general_branching_agrees_on_cells_too_large_to_enumerate():
    for seed in range(40):
        text = random_cell(seed, max_moves=10, machines=(2, 3), splits=["none"], zero_times=False)
        cell = parse_cell(text)
        assert prove(cell)[0] == by_general_branching(cell), seed


@pytest.mark.parametrize("kinds", [("time",), ("time", "route", "operations"), ("route",)])
def test_parts_that_enter_unnamed_lose_no_cycle(kinds, monkeypatch):
    monkeypatch.setattr(steps, "FEWEST_KINDS_UNNAMED", 1)
    plain = {"splits": ["none"], "windows": False, "wait_zeros": False}
    for seed in range(40):
        cell = parse_cell(random_cell(seed, max_moves=8, kinds=kinds, machines=(2, 3), **plain))
        assert prove(cell, climb=False)[0] == least_time_per_set(cell), seed


def test_nor_do_they_where_memory_and_trading_places_prune_most():
    for seed in range(12):
        random = Random(seed)
        cell = parse_cell(line_cell([random.randint(1, 110) for _ in range(6)], 3, 1, 3))
        assert prove(cell, climb=False, bits=3)[0] == by_general_branching(cell), seed


def test_a_share_may_be_done_while_the_robot_is_away():
    for seed in range(30):
        random = Random(seed)
        times = [random.randint(30, 120), random.randint(1, 30)]
        cell = parse_cell(line_cell(times, more="split any"))
        assert prove(cell)[0] == least_time_per_set(cell), seed


def test_a_proof_waits_for_every_piece():
    ledger, pieces = Ledger(load_cell(cell_path("example-1")), 600), Pieces(2)
    model = Proofs(ledger).model
    slow, quick = (Prover(ledger, model, 1, pieces) for _ in range(2))
    for prover, bound in (quick, 0), (slow, 173):
        while not prover.is_done:
            prover.advance()
        assert ledger.bound == bound


def tank_line(seed):
    """Tight windows that overlap, in tanks that are taken in any order and now and then twice."""
    random = Random(seed)
    tanks = [f"T{number}" for number in random.sample(range(1, 7), 5)]
    tanks += tanks[1:2] * random.randint(0, 1)
    leasts = [random.randint(5, 45) for _ in tanks]
    steps = "".join(
        f"{tank} time {least}..{least + random.choice((0, 4, 12, 30))}\n"
        for tank, least in zip(tanks, leasts, strict=True)
    )
    line = "input I\nmachine T[1..6]\noutput O\nhandling 1\ntravel line 1\n"
    return f"{line}part A route {{\n{steps}}}"


def test_no_order_that_keeps_its_windows_is_cut_off():
    for seed in range(40):
        cell = parse_cell(tank_line(seed))
        assert prove(cell, climb=seed % 2 > 0)[0] == least_time_per_set(cell), seed


def test_times_too_fine_for_compiled_code_are_still_exact():
    tiny = Fraction(1, 10**20)
    cell = parse_cell(line_cell(["87", "84 + 1e-20", "57"]))
    ledger = Ledger(cell, 60)
    assert not Prover(ledger, Proofs(ledger).model, 1).compile()
    # M2 makes the parts of 84 and 57, and needs 16 to change each.
    assert prove(cell, compiled=False)[0] == 84 + tiny + 57 + 2 * 16


@pytest.mark.parametrize("parts", [61, 62, 64, 70])
def test_tasks_are_never_coded_in_a_number_that_overflows(parts):
    model = Proofs(Ledger(parse_cell(line_cell(range(1, parts + 1))), 60)).model
    tables = tuple(map(as_arrays, sequence.tables_for(model, False)))
    digits = sequence.plant(model, tables, 1, Piece(0, 0), zero_array, 0).prefixes.task_digit
    assert list(digits) == [2**task * (parts < 62) for task in range(parts)]


def test_every_cycle_opens_at_one_station_even_where_a_step_has_a_choice(monkeypatch):
    monkeypatch.setattr(steps, "FEWEST_KINDS_UNNAMED", 1)
    for first in ("M1 time 9", "M1 time 9 or M2 time 9"):
        route = f"part A route {{\n{first}\nM3 time 5\nM4 time 7\n}}\ncycle 2 sets"
        cell = parse_cell(line_cell([], machines=4, more=route))
        net, _, found = sequence.tables_for(Proofs(Ledger(cell, 60)).model, False)
        assert len({net.source[found.move[step]] for step in range(*found.opening)}) == 1
        assert prove(cell, climb=False)[0] == least_time_per_set(cell)
