from fractions import Fraction
from random import Random

import numpy as np
import pytest
from scipy.optimize import linprog

from celllang.formats import parse_schedule
from celllang.language import parse_cell
from celllang.model.cell import INPUT, OperationsPart, RoutePart
from celllang.timing.cycle import Clash, ratio, time_plan
from celllang.validation import validate
from tests.support.random_plans import planned_cells

# The literature's cycle times for one part in a flow shop, with handling e and travel d.
CLOSED_FORMS = {
    "A0 A1 A2": lambda e, d, a, b: 6 * e + 6 * d + a + b,
    "A0 A2 A1": lambda e, d, a, b: max(6 * e + 8 * d, max(a, b) + 4 * e + 4 * d),
    "A0 A1 A2 A3": lambda e, d, a, b, c: 8 * e + 8 * d + a + b + c,
    "A0 A2 A1 A3": lambda e, d, a, b, c: max(
        8 * e + 12 * d,
        max(a, c) + 6 * e + 8 * d,
        b + 4 * e + 4 * d,
        (a + b + c) / 2 + 4 * e + 4 * d,
    ),
    "A0 A1 A3 A2": lambda e, d, a, b, c: max(
        a + 8 * e + 10 * d, a + b + 6 * e + 6 * d, c + 4 * e + 4 * d
    ),
    "A0 A3 A1 A2": lambda e, d, a, b, c: max(b + 8 * e + 12 * d, b + max(a, c) + 6 * e + 6 * d),
    "A0 A2 A3 A1": lambda e, d, a, b, c: max(
        c + 8 * e + 10 * d, b + c + 6 * e + 6 * d, a + 4 * e + 4 * d
    ),
    "A0 A3 A2 A1": lambda e, d, a, b, c: max(8 * e + 12 * d, max(a, b, c) + 4 * e + 4 * d),
}


def flow_shop(eps, delta, *times):
    steps = "\n".join(f"M{number} time {time}" for number, time in enumerate(times, 1))
    return parse_cell(
        f"input I\nmachine M[1..{len(times)}]\noutput O\nhandling {eps}\ntravel line {delta}\n"
        f"part A route {{\n{steps}\n}}"
    )


@pytest.mark.parametrize("order", CLOSED_FORMS)
def test_a_flow_shop_order_takes_its_closed_form(order):
    random = Random(order)
    for _ in range(40):
        limits = [4, 4, *[random.choice((10, 120))] * (len(order.split()) - 1)]
        times = [Fraction(random.randint(0, most), random.choice((1, 1, 3, 4))) for most in limits]
        cell = flow_shop(*times)
        verdict = validate(cell, parse_schedule(cell, order))
        assert verdict.valid
        assert verdict.cycle_time == CLOSED_FORMS[order](*times), times


def stay_limits(cell, plan, load, step):
    part, move = cell.parts[plan[load].part], plan[load]
    if isinstance(part, RoutePart):
        (choice,) = (each for each in part.steps[step] if each.machine == move.target)
        return choice.time, choice.longest
    if isinstance(part, OperationsPart):
        return sum(part.operations[index].time for index in move.operations), None
    return part.time if move.work is None else move.work, None


def least_by_lp(cell, plan):
    """Columns are the starts and then the cycle time. Move `n + k` is move `k` a cycle later."""
    size, rows, limits = len(plan), [], []

    def between(first, second, least, most):
        row = np.zeros(size + 1)
        row[first] -= 1
        row[second % size] += 1
        row[size] += second // size
        rows.extend([-row, row])
        limits.extend([-float(least), 1e7 if most is None else float(most)])

    for at, move in enumerate(plan):
        following = plan[(at + 1) % size]
        trip = cell.carry[move.source][move.target] + cell.empty[move.target][following.source]
        between(at, at + 1, trip, None if cell.wait[following.source][following.target] else trip)
    for load in (at for at, move in enumerate(plan) if move.source == INPUT):
        step = 0
        while (machine := plan[load].target) != cell.output:
            unload = next(k for k in range(load, 2 * size) if plan[k % size].source == machine)
            carry, speed = cell.carry[plan[load].source][machine], cell.stations[machine].speed
            least, most = stay_limits(cell, plan, load, step)
            between(
                load, unload, carry + least / speed, None if most is None else carry + most / speed
            )
            load, step = unload % size, step + 1
    return linprog([0] * size + [1], A_ub=rows, b_ub=limits).fun


def test_a_plan_takes_what_a_linear_programme_says():
    clashes = 0
    for seed, _, cell, plan in planned_cells(300):
        timing, expected = time_plan(cell, plan), least_by_lp(cell, plan)
        if expected is None:
            clashes += 1
            assert isinstance(timing, Clash), seed
        else:
            assert float(timing.cycle_time) == pytest.approx(expected, abs=1e-6), seed
    assert clashes >= 10


def is_loop(chain):
    return [link.after for link in chain] == [link.before for link in (*chain[1:], chain[0])]


def test_chains_close_and_prove_what_they_claim():
    for seed, _, cell, plan in planned_cells(300):
        timing = time_plan(cell, plan)
        if not isinstance(timing, Clash):
            assert is_loop(timing.critical), seed
            assert ratio(timing.critical) == timing.cycle_time, seed
        elif timing.needs:
            assert is_loop(timing.chain), seed
            assert ratio(timing.chain) < ratio(timing.needs), seed
        else:
            assert sum(link.laps for link in timing.chain) == 0, seed
            assert sum(link.length for link in timing.chain) > 0, seed
