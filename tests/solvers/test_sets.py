"""Any number of sets, the look for a better one, batches and starts."""

from fractions import Fraction

import pytest

import celllang
from celllang.solvers.sets import MORE_ALWAYS_GAIN
from tests.support.cases import cell_path, line_cell

AMPLE = 300


def chambers(*counts):
    """Stages of like chambers, each of which takes 90 a part and chamber. A reload takes 21."""
    lines = ["input I", "output O", "handling 3", "travel constant 3"]
    lines += [f"machine S{stage}x[1..{count}]" for stage, count in enumerate(counts)]
    steps = [f"S{stage}x[1..{count}] time {90 * count - 21}" for stage, count in enumerate(counts)]
    return celllang.parse("\n".join([*lines, "part wafer route {", *steps, "}"]))


@pytest.mark.parametrize("machines", [2, 3, 4])
def test_like_machines_take_turns(machines):
    cell = celllang.parse(line_cell([900], machines))
    alone = 900 + 4 * 1 + 2 * (machines + 1) * 2  # the work, and a reload round the whole line
    one, best = celllang.solve(cell), celllang.solve(cell, time_limit=AMPLE, sets="any")
    assert (one.status, one.time_per_set) == ("optimal", alone)
    assert (one.better.sets, one.better.time_per_set) == (machines, Fraction(alone, machines))
    assert (best.status, best.sets, best.lower_bound) == (
        "optimal",
        machines,
        one.better.time_per_set,
    )
    assert best.better is None


@pytest.mark.parametrize(("counts", "sets"), [((2, 3), 6), ((3, 4, 5), 60)])
def test_the_look_finds_where_stages_of_chambers_take_turns(counts, sets):
    better = celllang.solve(chambers(*counts), time_limit=AMPLE).better
    assert (better.sets, better.time_per_set) == (sets, 90)


def test_any_prefers_the_fewest_sets_among_equals():
    result = celllang.solve(celllang.parse(line_cell([0], 3)), time_limit=AMPLE, sets="any")
    assert (result.status, result.sets, result.time_per_set) == ("optimal", 1, 4 + 16)


def test_with_set_ups_it_stops_where_doubling_gains_under_one_percent():
    text = line_cell([100, 100], 1).replace("1..1]", "1..1] setup 108")
    result = celllang.solve(celllang.parse(text), time_limit=2, sets="any")

    def per_set(sets):  # A reload takes 12, and a change of type 110 in its place.
        return 224 + Fraction(2 * (110 - 12), sets)

    fewest = next(k for k in range(1, 999) if per_set(2 * k) > Fraction(99, 100) * per_set(k))
    assert (result.status, result.sets, result.time_per_set) == (
        "feasible",
        fewest,
        per_set(fewest),
    )
    assert result.lower_bound <= 224
    assert MORE_ALWAYS_GAIN in result.notes


def test_a_cell_with_no_cycle_of_any_length_is_infeasible():
    cell = celllang.load(cell_path("zones-no-handover", "real"))
    assert celllang.solve(cell, sets="any").status == "infeasible"


def test_many_sets_are_no_worse_than_a_short_cycle_repeated():
    cell = celllang.load(cell_path("example-1"))
    assert celllang.solve(cell, time_limit=AMPLE, sets=400).time_per_set == 138


@pytest.mark.parametrize("method", ["lpt", "stage1"])
def test_the_thesis_heuristics_take_any_sets(method):
    result = celllang.solve(celllang.parse(line_cell([900], 3)), method, sets="any")
    assert result.time_per_set == Fraction(900 + 4 + 16, 3)


def test_the_answer_is_never_worse_than_the_start():
    cell = celllang.load(cell_path("eight-parts"))
    start = cell_path("eight-parts").with_suffix(".json")
    assert celllang.solve(cell, "lpt").cycle_time > 378
    assert celllang.solve(cell, "lpt", start=start).cycle_time == 378


@pytest.mark.parametrize(
    ("moves", "why"),
    [
        ([("I", "M1", 0), ("M1", "O", 5)], "it is invalid"),
        ([("I", "M1", None), ("M1", "O", None)] * 2, "it makes 2 sets"),
    ],
)
def test_a_start_that_cannot_be_used_gets_a_note(moves, why):
    start = [{"part": "P1", "from": a, "to": b, "start": at} for a, b, at in moves]
    result = celllang.solve(celllang.parse(line_cell([50], 1)), start=start)
    assert (result.status, result.cycle_time) == ("optimal", 62)
    assert why in result.notes[0]


@pytest.mark.parametrize("parts", [1, 3, 200])
def test_a_batch_on_one_machine_takes_its_closed_form(parts):
    cell = celllang.parse(line_cell([50], 1))
    result = celllang.solve(cell, time_limit=AMPLE, batch=parts)
    # A cycle a part, less the last trip back to the input.
    assert (result.status, result.makespan) == ("optimal", 62 * parts - 4)
    assert (result.cycle_time, result.sets, result.time_per_set) == (None, None, None)
    assert celllang.validate(cell, result.schedule, run=True).run.parts_made == {"P1": parts}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"batch": 200}, "give 198 or 201"),
        ({"batch": {"P4": 1}}, 'unknown part "P4"'),
        ({"batch": {"P1": 0}}, "no parts"),
        ({"batch": {"P1": 1, "p1": 2}}, "twice"),
        ({"batch": 2.5}, "a number of parts"),
        ({"batch": 3 * 10**9}, "the limits are"),
        ({"batch": 3, "sets": 2}, "no number of sets"),
        ({"sets": 0}, "above 0"),
        ({"sets": "many"}, '"any"'),
        ({"sets": 10**9}, "the limits are"),
    ],
)
def test_a_question_that_cannot_be_asked_is_refused(options, words):
    with pytest.raises(celllang.InputError, match=words):
        celllang.solve(celllang.load(cell_path("example-1")), **options)


@pytest.mark.parametrize(
    ("unit", "rate"), [("s", 60), ("Seconds", 60), ("minutes", 1), ("ms", 60_000)]
)
def test_every_spelling_of_a_unit_gives_parts_per_hour(unit, rate):
    cell = celllang.parse(line_cell([48], 1, more=f"unit {unit}"))
    assert celllang.solve(cell).parts_per_hour == rate
