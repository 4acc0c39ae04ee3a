from fractions import Fraction

from celllang.formats import parse_schedule
from celllang.language import parse_cell
from celllang.model.result import Result
from celllang.report.json import result_json, verdict_json
from celllang.validation import validate
from tests.support.cases import line_cell
from tests.support.drawn import one_machine_verdict

CELL = parse_cell(line_cell([10], machines=1))


def test_a_result_with_no_cycle_has_every_key():
    found = result_json(Result(cell=CELL, status="infeasible", method="auto", reason="why"))
    absent = "cycle_time", "sets", "time_per_set", "exact", "lower_bound", "gap", "schedule"
    assert found == dict.fromkeys((*absent, "makespan", "better", "parts_per_hour")) | {
        "status": "infeasible",
        "method": "auto",
        "reason": "why",
        "notes": [],
        "seconds": 0,
    }


def test_a_result_is_per_set():
    times = {"cycle_time": Fraction(46), "sets": 3, "lower_bound": Fraction(23, 2)}
    schedule = parse_schedule(CELL, "A0 A1")
    found = result_json(
        Result(cell=CELL, status="feasible", method="lpt", schedule=schedule, **times)
    )
    assert (found["exact"], found["gap"]) == ("46/3", Fraction(1, 4))
    assert [move["to"] for move in found["schedule"]["moves"]] == ["M1", "O"]


def test_a_valid_verdict():
    assert verdict_json(one_machine_verdict(1)) == {
        "valid": True,
        "violations": [],
        "warnings": [],
        "cycle_time": 30,
        "sets": 1,
        "time_per_set": 30,
        "best_cycle_time": 22,
        "machines": {"M1": {"busy": 10, "blocked": 2, "empty": 18, "setup": 0}},
        "robot": {"carrying": 8, "travelling": 4, "waiting": 18},
        "robots": {"robot": {"carrying": 8, "travelling": 4, "waiting": 18}},
        "unused": [],
        "clearing_tolerance": None,
    }


def test_a_violation_has_its_line():
    schedule = parse_schedule(CELL, "part,from,to,start\nP1,I,M1,0\nP1,M1,O,12\n")
    (violation,) = verdict_json(validate(CELL, schedule))["violations"]
    assert (violation["rule"], violation["move"], violation["line"]) == ("early-unload", 2, 3)
