from dataclasses import replace
from fractions import Fraction

import pytest

import celllang
from celllang.analysis.explain import explain
from celllang.analysis.explain.slack import slack_of
from celllang.formats import parse_schedule
from celllang.language import Source
from celllang.model.numbers import percent
from celllang.model.plan import as_plan
from celllang.model.schedule import Schedule
from celllang.timing.constraints import constraints
from celllang.timing.cycle import Clash, time_constraints, time_plan
from celllang.timing.schedules import schedule_of
from celllang.validation import validate
from tests.support.cases import CASES, cell_path, expected, line_cell
from tests.support.random_plans import planned_cells

FLOW_SHOP = line_cell(
    [], more="let a = 30\nlet b = 12\npart A route {\nM1 time a\nM2 time b\n}"
)  # A0 A2 A1 takes max(6 eps + 8 delta, max(a, b) + 4 eps + 4 delta)


def explained(text, order, **settings):
    cell = celllang.parse(text, **settings)
    schedule = parse_schedule(cell, order) if isinstance(order, str) else order
    return explain(schedule, validate(cell, schedule, retime=False))


@pytest.mark.parametrize(
    ("settings", "slopes", "bottleneck"),
    [
        (
            {},
            {"eps": 4, "delta": 4, "a": 1, "b": 0},
            # 30 of work, 4 delta and 4 eps in 42
            "Shortening work on M1 would pay most (71% of the cycle), ahead of travel (19%) and "
            "handling (10%).",
        ),
        ({"A": 1, "b": 2}, {"eps": 6, "delta": 8, "a": 0, "b": 0}, "The robot is the bottleneck"),
        ({"a": 10, "b": 10}, {"eps": 6, "delta": 8, "a": 1, "b": 1}, "The robot is"),
    ],
    ids=["machine", "robot", "all three tie"],
)
def test_the_cost_of_a_rise_is_the_slope_of_the_closed_form(settings, slopes, bottleneck):
    explanation = explained(FLOW_SHOP, "A0 A2 A1", **settings)
    assert explanation.sensitivity == slopes
    assert explanation.bottleneck.startswith(bottleneck)


def test_work_on_the_chain_does_not_make_a_blocked_machine_the_bottleneck():
    # The robot waits 1 at M2, and M1 is done long before it comes back.
    explanation = explained(line_cell([2, 1]), "L1:P1 L2:P2 U2 U1")
    assert "work" in {link.kind for link in explanation.critical}
    assert explanation.bottleneck.startswith("Shortening travel would pay most")


def test_slack_is_what_the_closed_form_leaves():
    slack = explained(FLOW_SHOP, "A0 A2 A1").slack
    assert [(each.machine, each.time) for each in slack] == [("M1", 0), ("M2", 18)]


def test_costs_are_per_set_and_follow_expressions_and_speeds():
    text = line_cell(["2 t"], more="let t = u * u\nlet u = 5\nlet v = 3").replace(
        "2]", "2] speed v"
    )
    slopes = explained(text, "L1 U1 L1 U1").sensitivity  # 2 u² / v + 4 eps + 6 delta
    assert slopes == {
        "eps": 4,
        "delta": 6,
        "t": Fraction(2, 3),
        "u": Fraction(20, 3),
        "v": Fraction(-50, 9),
    }


@pytest.mark.parametrize(
    ("split", "time", "slope"),
    [("any", 101, Fraction(1, 2)), ("step 1", 101, 0), ("step 1", 100, 1)],
)
def test_shares_are_chosen_again(split, time, slope):
    text = line_cell(["t"], more=f"let t = {time}\nsplit {split}")
    assert explained(text, "A0 A2 A1").sensitivity["t"] == slope


def test_a_speed_moves_real_shares():
    text = line_cell([100], more="let v = 1\nsplit any").replace(
        "M[1..2]", "M1\nmachine M2 speed v"
    )
    assert explained(text, "A0 A2 A1").sensitivity["v"] == -25  # 100 / (1 + v)


def test_a_count_and_a_rise_that_leaves_no_timing_have_no_cost():
    part = "let m = 2\nlet most = 10\npart A route {\nM1 time 0..most\n}\npart B time 1"
    explanation = explained(line_cell([], "m", more=part), "L1:A L2:B U1 U2")  # away for 10
    assert explanation.sensitivity == {"eps": None, "delta": None, "m": None, "most": 0}
    assert explanation.without_sensitivity["m"] == "sets a count"


def test_a_jump_has_no_cost():
    text = line_cell([9], more="let p = 0").replace("line", "constant").replace("2]", "2] at p")
    assert explained(text, "L1 U1").sensitivity["p"] is None


def test_costs_agree_with_finite_differences():
    rise, compared = Fraction(1, 1024), 0
    for seed, text, cell, plan in planned_cells(70):
        if isinstance(timing := time_plan(cell, plan), Clash):
            continue
        schedule, source = schedule_of(cell, timing), Source(text)
        order = Schedule(
            moves=[replace(m, start=None, work=None, operations=None) for m in schedule.moves]
        )
        explanation, before = explained(text, schedule), validate(cell, order).time_per_set
        assert (
            sum(link.time for link in explanation.critical) == explanation.laps * timing.cycle_time
        )
        for name, value in cell.parameters.items():
            after = validate(source.resolve({name: value + rise}).cell, order).time_per_set
            assert explanation.sensitivity[name] == (after and (after - before) / rise), seed
            compared += 1
    assert compared >= 100


def test_a_stay_can_grow_by_its_slack_and_no_more():
    compared = 0
    for seed, _, cell, plan in planned_cells(150):
        if isinstance(timing := time_plan(cell, plan), Clash):
            continue
        links = constraints(cell, plan)
        for slack in slack_of(cell, timing):
            (at,) = (i for i, link in enumerate(links) if link[:2] == ("work", slack.move - 1))
            for more in (0, Fraction(1, 100)):
                grown = links[at]._replace(length=links[at].length + slack.time + more)
                after = time_constraints(as_plan(plan), [*links[:at], grown, *links[at + 1 :]])
                is_same = not isinstance(after, Clash) and after.cycle_time == timing.cycle_time
                assert is_same == (not more), seed
                compared += 1
    assert compared >= 100


REAL = [row["cell"] for row in expected("real") if row["optimum"] and not row["batch"]]


@pytest.mark.parametrize("name", REAL)
def test_the_causes_add_up_to_the_cycle_and_agree_with_the_sentence(name):
    cell = celllang.load(cell_path(name, "real"))
    why = celllang.explain(cell, CASES / "real" / f"{name}.json", what_if=False)
    assert sum(each.time for each in why.shares) == why.laps * why.cycle_time
    assert sum(link.time for link in why.critical) == why.laps * why.cycle_time
    assert all(f"({percent(each.share)}" in why.bottleneck for each in why.shares)
    assert min(each.time for each in why.slack) >= 0


@pytest.mark.parametrize(
    ("name", "causes"),
    [
        # One machine: its work, and between two parts a pick, a swap and a place.
        ("machine M1\nrobot R grippers 2 swap 3", {"work": 60, "handling": 4, "swap": 3}),
        ("machine M1 clean 50", {"work": 60, "set-up": 50, "handling": 4}),
        ("machine M1\nrobot A\nrobot B", {"work": 60, "handling": 4}),
    ],
)
def test_the_causes_are_those_of_the_closed_form(name, causes):
    cell = celllang.parse(f"input I\n{name}\noutput O\nhandling 2\ntravel line 1\npart A time 60")
    why = celllang.explain(cell, time_limit=300, what_if=False)
    assert {each.cause: each.time / why.laps for each in why.shares} == causes


def test_more_equipment_is_priced_as_if_it_were_written():
    text = line_cell([], more="part A route {\nM1 time 30\nM2 time 12\n}")
    gains = {w.statement: w for w in celllang.explain(celllang.parse(text), time_limit=900).what_if}
    written = {
        "robot robot grippers 2": text + "robot robot grippers 2",
        "machine M1 holds 2": text.replace("M[1..2]", "M1 holds 2\nmachine M2"),
        "buffer Shelf at 1 handling 1": text + "buffer Shelf at 1 handling 1",
    }
    assert gains["robot robot grippers 2"].time_per_set == 30 + 2
    for statement, richer in written.items():
        result = celllang.solve(celllang.parse(richer), time_limit=300)
        assert (gains[statement].time_per_set, gains[statement].proved) == (
            result.time_per_set,
            True,
        )
