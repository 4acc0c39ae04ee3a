from fractions import Fraction
from random import Random

import pytest

import celllang
from celllang.solvers.classic.first_cycles import offer_first_cycles
from celllang.solvers.methods import solve
from celllang.solvers.runtime.ledger import Ledger
from tests.support.cases import HOIST, HOIST_OPTIMA, cell_path, line_cell, needs_hoist, optima
from tests.support.enumeration import least_time_per_set
from tests.support.random_cells import random_cell

# Long enough for a slow computer to compile the kernels. No test waits for it to run out.
AMPLE = 300


def proved(text, method="exact"):
    result = celllang.solve(celllang.parse(text), method, AMPLE)
    assert result.status in ("optimal", "infeasible")
    return result.time_per_set


def is_no_worse(wider, narrower):
    return narrower is None or (wider is not None and wider <= narrower)


@pytest.mark.parametrize(
    ("folder", "name"),
    [(folder, name) for folder in ("optima", "syntax") for name in optima(folder)],
)
def test_auto_proves_each_known_optimum(folder, name):
    result = celllang.solve(celllang.load(cell_path(name, folder)), time_limit=AMPLE)
    least = optima(folder)[name]
    assert result.status == ("infeasible" if least is None else "optimal")
    assert result.time_per_set == result.lower_bound == least


@needs_hoist
@pytest.mark.parametrize(("name", "least"), HOIST_OPTIMA.items())
def test_auto_proves_the_published_hoist_lines(name, least):
    result = celllang.solve(celllang.load(HOIST / f"{name}.cell"), time_limit=AMPLE)
    assert (result.status, result.cycle_time) == ("optimal", least)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_random_cells_agree_with_enumeration(method):
    first = 1000 if method == "auto" else 2000
    for seed in range(first, first + 100):
        text = random_cell(seed)
        assert proved(text, method) == least_time_per_set(celllang.parse(text)), seed


def test_allowing_a_split_or_more_sets_never_makes_the_optimum_worse():
    gains = 0
    for seed in range(40):
        text = random_cell(seed, max_moves=4, machines=[2], splits=["none"], sets=False)
        plain, stepped, free, doubled = (
            proved(text + more) for more in ("", "split step 2", "split any", "cycle up to 2 sets")
        )
        assert is_no_worse(stepped, plain), seed
        assert is_no_worse(free, stepped), seed
        assert is_no_worse(doubled, plain), seed
        gains += (free != plain) + (doubled != plain)
    assert gains


@pytest.mark.parametrize("scale", [Fraction(1, 7), 1000])
def test_scaling_every_time_scales_the_optimum(scale):
    for seed in range(40):
        plain = proved(random_cell(seed))
        assert proved(random_cell(seed, scale=scale)) == (plain and plain * scale), seed


def test_one_core_is_enough_for_a_proof():
    result = solve(celllang.load(cell_path("eight-parts")), "auto", AMPLE, threads=1)
    assert (result.status, result.cycle_time) == ("optimal", 378)


def test_auto_says_when_more_sets_would_pay():
    better = celllang.solve(celllang.load(cell_path("example-1")), time_limit=AMPLE).better
    assert (better.sets, better.time_per_set) == (2, 138)


def test_auto_says_nothing_of_sets_where_the_robot_never_waits():
    assert celllang.solve(celllang.parse(line_cell([0, 0], machines=3))).better is None


def test_running_out_of_time_is_not_infeasible():
    result = celllang.solve(celllang.load(cell_path("mixed-27")), time_limit=1e-9)
    assert (result.status, result.schedule) == ("unknown", None)


def test_a_part_with_too_many_ways_to_list_is_left_to_the_milp():
    operations = "\n".join(f"op{number} time {2**number}" for number in range(16))
    text = line_cell([], eps=0, delta=1, more=f"part A operations {{\n{operations}\n}}")
    # The longest operation alone, and the four steps that it takes to change the part.
    assert proved(text, "auto") == 2**15 + 4


@pytest.mark.parametrize(
    "more",
    [
        "wait {\nM1 -> O = 0\nM2 -> O = 0\n}",
        "cost carry {\nI -> M2 = X\nI -> M3 = X\nM1 -> O = X\n}\nsplit any",
        "part R route {\nM3 time 5..5\nM1 time 7..9 or M2 time 3\nM3 time 1\n}",
        "part T operations {\na time 4 on M1\nb time 9\nc time 2 on M3\n}",
    ],
)
def test_a_large_cell_with_an_easy_cycle_has_one_before_any_search(more):
    random = Random(0)
    cell = celllang.parse(line_cell([random.randint(1, 99) for _ in range(300)], 3, more=more))
    ledger = Ledger(cell, AMPLE)
    offer_first_cycles(ledger)
    assert ledger.best is not None


NO_WAY_BACK = "cost empty {\nO -> I = X\n}\nsplit step 1\n"


def test_a_large_cell_whose_parts_must_overlap_gets_a_cycle():
    cell = celllang.parse(line_cell(range(1, 100), 3, more=NO_WAY_BACK))
    assert celllang.solve(cell, "search", AMPLE, iterations=1).verdict.valid


def test_a_large_cell_with_no_order_is_proved_infeasible():
    # Each delivery needs a carry between machines to get back by, and Z gives none.
    text = line_cell(range(1, 40), more=NO_WAY_BACK + "part Z time 5 on M1")
    assert proved(text, "auto") is None


def test_an_interrupt_keeps_the_best_so_far():
    def interrupt(progress):
        if progress.best and not seen:
            seen.append(progress.best)
            raise KeyboardInterrupt

    seen = []
    result = solve(celllang.load(cell_path("example-2")), on_progress=interrupt)
    assert (result.status, [result.time_per_set]) == ("feasible", seen)
    assert "Interrupted" in result.notes[0]
