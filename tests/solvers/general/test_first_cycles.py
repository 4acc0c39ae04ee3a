"""First cycles are optimal on regular cells, and there is one for nearly any cell."""

import subprocess
import sys
from fractions import Fraction
from math import lcm
from random import Random

import pytest

from celllang.language import parse_cell
from celllang.solvers.checking import result_of
from celllang.solvers.general.first_cycles import offer_first_cycles
from celllang.solvers.runtime.ledger import Ledger
from tests.solvers.runtime.test_ticks import of_mixed_magnitudes
from tests.support.cases import line_cell
from tests.support.real_cells import real_cell, real_optima

EPS, DELTA, SWAP = 3, 2, 1


def first(cell):
    ledger = Ledger(cell, 60)
    offer_first_cycles(ledger)
    return ledger


def cluster_tool(widths, times, more=""):
    names = "ABCDE"[: len(widths)]
    machines = "".join(f"machine {name}[1..{n}]\n" for name, n in zip(names, widths, strict=True))
    steps = "".join(f"{s}[1..{n}] time {t}\n" for s, n, t in zip(names, widths, times, strict=True))
    return parse_cell(
        f"input I\n{machines}output O\nhandling {EPS}\ntravel constant {DELTA}\n"
        f"part wafer route {{\n{steps}}}\ncycle {lcm(*widths)} sets\n{more}"
    )


TOOLS = [((3,), (200,)), ((2, 3), (170, 280)), ((1, 2, 1), (57, 165, 69))]
TOOLS += [((3, 4, 5), (300, 390, 520))]


@pytest.mark.parametrize(("widths", "times"), TOOLS)
def test_one_gripper_refills_the_busiest_chambers_by_the_backward_order(widths, times):
    refill = 4 * EPS + 3 * DELTA
    least = max(Fraction(time + refill, width) for width, time in zip(widths, times, strict=True))
    assert first(cluster_tool(widths, times)).best == least


@pytest.mark.parametrize(("widths", "times"), TOOLS)
def test_two_grippers_refill_them_by_a_swap(widths, times):
    refill = 2 * EPS + SWAP
    least = max(Fraction(time + refill, width) for width, time in zip(widths, times, strict=True))
    assert first(cluster_tool(widths, times, f"robot R grippers 2 swap {SWAP}")).best == least


def test_like_types_run_together_where_there_are_set_ups():
    cell = parse_cell(
        "input I\nmachine M setup 500\noutput O\nhandling 1\ntravel constant 2\n"
        "part A time 20\npart B time 30\ncycle 10 sets"
    )
    one_part_at_a_time = 10 * (20 + 30 + 2 * (4 + 6))
    assert first(cell).best * 10 <= one_part_at_a_time + 2 * 500


@pytest.mark.parametrize(("name", "optimum"), real_optima().items())
def test_each_known_cell_gets_a_cycle_or_batch_if_it_has_one(name, optimum):
    result = result_of(first(real_cell(name)), "first")  # It refuses an invalid schedule.
    found = result.makespan or result.time_per_set
    assert found is None if optimum is None else found >= optimum


def test_a_long_mixed_cycle_need_not_go_from_the_output_to_the_input():
    draw = Random(1)
    routes = "".join(
        f"part R{number} route {{\nM{one} time {draw.randint(10, 60)}\nM{other} time 30\n}}\n"
        for number in range(100)
        for one, other in [draw.sample(range(1, 6), 2)]
    )
    times = [draw.randint(10, 100) for _ in range(100)]
    cell = parse_cell(line_cell(times, 5, more=routes + "cost empty {\nO -> I = X\n}"))
    assert result_of(first(cell), "first").verdict.valid


def test_parts_overlap_although_their_windows_are_exact():
    route = "part A route {\nM1 time 50..50\nM2 time 70..70\nM3 time 50..50\n}"
    ledger = first(parse_cell(line_cell([], 3, more=route)))
    assert ledger.best < 50 + 70 + 50


def test_times_too_far_apart_for_floats_give_no_invalid_cycle():
    for seed in range(20, 30):
        result = result_of(first(of_mixed_magnitudes(seed)), "first")
        assert result.schedule is None or result.verdict.valid


def test_no_heavy_library_is_loaded():
    script = (
        "import sys, celllang.solvers.general.first_cycles;"
        "assert not {'numpy', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
