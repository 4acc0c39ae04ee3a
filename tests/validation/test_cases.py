"""The schedules whose verdict is known from a separate checker, or is published."""

import pickle
from dataclasses import replace
from fractions import Fraction

import pytest

from celllang.formats import read_schedule
from celllang.language import load_cell
from celllang.model.schedule import Schedule
from celllang.validation import validate
from tests.support.cases import CASES, HOIST, HOIST_OPTIMA, cell_path, expected, needs_hoist, optima

SOLVED = {name: time for name, time in optima().items() if time is not None}


@pytest.mark.parametrize("case", expected("schedules"), ids=lambda case: case["schedule"])
def test_a_known_schedule_gets_its_verdict(case):
    cell = load_cell(cell_path(case["cell"]))
    verdict = validate(cell, read_schedule(cell, CASES / "schedules" / case["schedule"]))
    if case["rule"]:
        assert [violation.rule for violation in verdict.violations] == [case["rule"]]
    else:
        assert verdict.valid
        assert verdict.cycle_time == Fraction(case["cycle_time"])


def optimum(name):
    cell = load_cell(cell_path(name))
    return cell, read_schedule(cell, CASES / "optima" / f"{name}.json")


def without(schedule, *fields):
    return Schedule(moves=tuple(replace(m, **dict.fromkeys(fields)) for m in schedule.moves))


@pytest.mark.parametrize("name", SOLVED)
def test_an_optimum_is_valid_at_its_time_whatever_is_left_out(name):
    cell, schedule = optimum(name)
    choices = ("work", "operations")
    for told in (
        schedule,
        *(without(schedule, *f) for f in (choices, ["start"], ["start", *choices])),
    ):
        verdict = validate(cell, told)
        assert verdict.valid
        assert verdict.time_per_set == SOLVED[name]
        assert verdict.best_cycle_time == verdict.cycle_time
        for times in (verdict.robot, *verdict.machines.values()):
            assert sum(dict(times).values()) == verdict.cycle_time
            assert min(dict(times).values()) >= 0


@needs_hoist
@pytest.mark.parametrize("name", HOIST_OPTIMA)
def test_a_published_hoist_schedule_is_valid(name):
    cell = load_cell(HOIST / f"{name}.cell")
    verdict = validate(cell, read_schedule(cell, HOIST / f"{name}.json"))
    assert verdict.valid
    assert verdict.cycle_time == verdict.best_cycle_time == HOIST_OPTIMA[name]


def test_a_verdict_can_cross_to_another_process():
    verdict = validate(*optimum("example-1-split"))
    assert pickle.loads(pickle.dumps(verdict)) == verdict == validate(*optimum("example-1-split"))
    assert verdict != validate(*optimum("example-1-split"), cycle_time=150)
