import subprocess
import sys
from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import pytest

from celllang.language import parse_cell
from celllang.model.cell import OperationsPart, TimePart
from celllang.model.jobs import Job, Room, fit
from celllang.model.plan import PlannedMove, journeys
from celllang.timing.cycle import Clash, Timing, time_plan
from celllang.timing.schedules import schedule_of
from celllang.timing.shares import UndecidedError, best_timing, free_parts
from celllang.timing.shares.vertex import LinearRow, vertex
from celllang.validation import validate
from tests.support.cases import CASES, cell_path, line_cell
from tests.support.random_plans import planned_cells, random_plan

PIPELINE = [PlannedMove(0, 0, 1), PlannedMove(0, 2, 3), PlannedMove(0, 1, 2)]


@pytest.fixture(params=["cuts", "cvxpy"])
def either_way(request, monkeypatch):
    if request.param == "cvxpy":
        monkeypatch.setattr("celllang.timing.shares._FEW_SHARES", 0)


def without_choices(plan):
    return [move._replace(work=None, operations=None) for move in plan]


def every_way(cell, part, machines):
    """Each (work, operations) for each machine that the language allows."""
    if isinstance(part, OperationsPart):
        for homes in product(*(set(each.machines) & set(machines) for each in part.operations)):
            if set(homes) == set(machines):
                yield [(None, tuple(i for i, h in enumerate(homes) if h == m)) for m in machines]
        return
    multiples = [cell.split_step * n for n in range(part.time // cell.split_step + 1)]
    for odd, shares in product(range(len(machines)), product(multiples, repeat=len(machines) - 1)):
        if sum(shares) <= part.time:
            yield [(w, None) for w in (*shares[:odd], part.time - sum(shares), *shares[odd:])]


def least_by_trying_all(cell, plan, free):
    ways = [
        list(every_way(cell, cell.parts[plan[loads[0]].part], [plan[at].target for at in loads]))
        for loads in free
    ]
    if prod(map(len, ways)) > 150:
        return "too many"
    times = []
    for choice in product(*ways):
        tried = list(plan)
        for at, job in (
            each
            for loads, way in zip(free, choice, strict=True)
            for each in zip(loads, way, strict=True)
        ):
            tried[at] = PlannedMove(*plan[at][:3], *job)
        if isinstance(timing := time_plan(cell, tried), Timing):
            times.append(timing.cycle_time)
    return min(times, default=None)


def test_the_best_steps_and_operations_are_the_best_of_all(either_way):
    compared = 0
    for seed, _, cell, plan in planned_cells(200, splits=("step",), machines=(2, 3)):
        free = free_parts(cell, without_choices(plan))
        if not free or (expected := least_by_trying_all(cell, plan, free)) == "too many":
            continue
        compared += 1
        timing = best_timing(cell, without_choices(plan))
        assert (None if isinstance(timing, Clash) else timing.cycle_time) == expected, seed
    assert compared >= 50


def test_real_shares_beat_any_step_by_little_and_are_valid(either_way):
    compared = 0
    for seed, _, cell, plan in planned_cells(70, splits=("any",), machines=(2, 3)):
        plan = without_choices(plan)
        timing = best_timing(cell, plan)
        if not free_parts(cell, plan) or isinstance(timing, Clash):
            continue
        compared += 1
        assert validate(cell, schedule_of(cell, timing), retime=False).valid, seed
        assert time_plan(cell, timing.plan.moves) == timing, seed
        assert timing.cycle_time.denominator < 1000, seed
        stepped = cell.model_copy(update={"split": "step", "split_step": Fraction(1, 60)})
        assert 0 <= best_timing(stepped, plan).cycle_time - timing.cycle_time < 0.2, seed
    assert compared >= 25


@pytest.mark.parametrize("scale", [1, Fraction(1, 10**7), 10**9])
def test_real_shares_are_the_exact_vertex(scale):
    # Both machines take equally long, and each is reloaded in 4 eps + 4 delta.
    time, speed = Fraction(1000003, 7) * scale, Fraction(100003, 99991)
    text = line_cell([time], eps=scale, delta=2 * scale, more="split any")
    cell = parse_cell(text.replace("machine M[1..2]", f"machine M1\nmachine M2 speed {speed}"))
    assert best_timing(cell, PIPELINE).cycle_time == time / (1 + speed) + 12 * scale


def test_a_share_that_is_given_is_kept():
    cell = parse_cell(line_cell([100], more="split any"))
    timing = best_timing(cell, [PIPELINE[0]._replace(work=Fraction(30)), *PIPELINE[1:]])
    assert [move.work for move in timing.plan.moves] == [30, None, 70]
    assert timing.cycle_time == 82


def test_a_choice_that_is_not_proved_best_is_refused():
    random = Random(1)
    cell = parse_cell(
        line_cell([random.randint(50, 200) for _ in range(60)], 3, more="split step 7")
    )
    with pytest.raises(UndecidedError, match="was not proved"):
        best_timing(cell, without_choices(random_plan(cell, random)), time_limit=1e-6)


def test_a_fit_stretches_no_more_than_any_other_choice():
    compared = 0
    for seed, _, cell, plan in planned_cells(200, splits=("step",), machines=(2, 3)):
        random = Random(seed)
        for journey in (each for each in journeys(plan) if len(each) > 2):
            part, machines = (
                cell.parts[plan[journey[0]].part],
                [plan[at].target for at in journey[:-1]],
            )
            if not isinstance(part, TimePart | OperationsPart):
                continue
            rooms = [
                Room(Fraction(random.randint(0, 50), 2), random.random() < 0.5) for _ in machines
            ]

            def stretch(way, part=part, machines=machines, rooms=rooms, cell=cell):
                needs = [sum(part.operations[i].time for i in ops) if ops else w for w, ops in way]
                over = [
                    cell.duration(n, m) - r.length
                    for n, m, r in zip(needs, machines, rooms, strict=True)
                ]
                fits = all(room.stretches or by <= 0 for room, by in zip(rooms, over, strict=True))
                return max(0, *over) if fits else float("inf")

            if (
                isinstance(part, TimePart)
                and (part.time / cell.split_step) ** (len(machines) - 1) > 300
            ):
                continue
            ways = list(every_way(cell, part, machines))
            jobs = fit(cell, part, [Job(machine) for machine in machines], rooms)
            chosen = jobs and [job[1:] for job in jobs]
            assert not chosen or chosen in ways, seed
            assert (stretch(chosen) if chosen else float("inf")) == min(map(stretch, ways)), seed
            compared += 1
    assert compared >= 100


def test_a_vertex_passes_over_rows_that_add_nothing():
    rows = [({0: 1, 1: 1}, 3), ({0: 2, 1: 2}, 6), ({0: 1, 1: -2}, 1), ({0: 1}, 99)]
    exact = (
        LinearRow({c: Fraction(f) for c, f in terms.items()}, Fraction(b)) for terms, b in rows
    )
    assert vertex(exact, 2) == [Fraction(7, 3), Fraction(2, 3)]


def run_python(code):
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    return ran.returncode, ran.stdout, ran.stderr


def validating(schedule):
    return (
        "from celllang.language import load_cell\n"
        "from celllang.formats import read_schedule\n"
        "from celllang.validation import validate\n"
        f"cell = load_cell({str(cell_path('example-1-split'))!r})\n"
        f"print(validate(cell, read_schedule(cell, {str(CASES / schedule)!r})).cycle_time)\n"
    )


@pytest.mark.parametrize("first", ["", "import sys; sys.modules['ortools'] = None\n"])
def test_choosing_shares_prints_nothing_whether_or_not_ortools_is_installed(first):
    assert run_python(first + validating("schedules/shares-left-out.csv")) == (0, "142\n", "")


def test_given_shares_need_no_numerical_library():
    last = "import sys; print({'cvxpy', 'numpy'} & set(sys.modules))"
    assert run_python(validating("optima/example-1-split.json") + last) == (0, "142\nset()\n", "")
