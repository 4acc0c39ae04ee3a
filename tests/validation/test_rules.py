"""The rules' finer points, on schedules small enough to work out by hand."""

from fractions import Fraction

import pytest

from celllang.formats import parse_schedule
from celllang.language import load_cell, parse_cell
from celllang.model.errors import ScheduleError
from celllang.model.schedule import Move, Schedule
from celllang.validation import validate
from celllang.validation.rounding import unrounded
from tests.support.cases import cell_path, line_cell

EXAMPLE = parse_cell(line_cell([87, 84, 57], more="unit s"))
FIGURE = "P1 I M1 0; P2 M2 O 53; P3 I M2 63; P1 M1 O 91; P3 M2 O 126; P2 I M2 136"
ONE_PART = parse_cell(line_cell([100]))
TOOLING = load_cell(cell_path("tooling"))  # A: rough 40 on M1, drill 25, finish 30 on M2; B: 35
NO_WAIT = load_cell(cell_path("no-wait"))  # A: exactly 30 on M1, 12 on M2, 25 on M3


def moves(text):
    """`A I M1 0 work=3; ...`, where the start is optional."""
    listed = []
    for line, words in enumerate((each.split() for each in text.split(";")), 2):
        given = dict(word.split("=") if "=" in word else ("start", word) for word in words[3:])
        done = given.pop("operations", None)
        times = {name: Fraction(value) for name, value in given.items()}
        listed.append(Move(*words[:3], **times, operations=done and done.split("+"), line=line))
    return Schedule(moves=listed)


def check(cell, text, claim=None):
    return validate(cell, moves(text), cycle_time=claim)


def faults(cell, text, claim=None):
    return [(each.rule, each.move) for each in check(cell, text, claim).violations]


def with_parts(parts, machines=2):
    return parse_cell(line_cell([], machines, more=parts))


def test_a_violation_names_move_time_part_station_amount_and_line():
    (violation,) = check(EXAMPLE, FIGURE.replace("O 91", "O 88")).violations
    assert violation.message == "move 4 at 88: P1 leaves M1 3 s early (loaded at 4, needs 87)"
    assert (violation.time, violation.station, violation.line) == (88, "M1", 5)


def test_moves_are_counted_in_robot_order_and_timed_on_the_users_clock():
    (violation,) = check(ONE_PART, "P1 M1 O 1100; P1 I M1 1000").violations
    assert (violation.move, violation.line, violation.time) == (2, 2, 100)
    assert violation.message.startswith("move 2 at 1100: ")


def test_independent_faults_are_all_reported():
    text = FIGURE.replace("O 91", "O 88").replace("136", "135")
    assert faults(EXAMPLE, text, 170) == [
        ("cycle-time", 2),
        ("early-unload", 4),
        ("robot-overlap", 6),
    ]


def test_a_buffer_fault_hides_nothing_about_other_parts():
    text = FIGURE.replace("P1 M1 O", "P1 M1 I").replace("126", "125")
    assert faults(EXAMPLE, text) == [("place-on-input", 4), ("early-unload", 5)]
    assert faults(EXAMPLE, "P1 I M1; P1 M1 I; P2 I M1; P2 M1 O") == [
        ("place-on-input", 2),
        ("demand", None),
    ]


def test_a_part_that_never_enters_or_leaves_is_off_its_route():
    assert faults(ONE_PART, "P1 M1 M2 0; P1 M2 M1 200") == [("route", 1)]


def test_no_moves_make_no_set():
    assert [each.rule for each in validate(ONE_PART, Schedule(moves=())).violations] == ["demand"]


def test_any_whole_number_of_sets_is_accepted():
    verdict = check(ONE_PART, "P1 I M1; P1 M1 O; P1 I M2; P1 M2 O")
    assert (verdict.sets, verdict.time_per_set) == (2, 116)


def test_a_part_with_no_demand_may_not_be_made():
    cell = parse_cell(line_cell([5, 5], more="demand P1 1, P2 0"))
    assert faults(cell, "P1 I M1; P1 M1 O; P2 I M2; P2 M2 O") == [("demand", None)]


def test_an_unknown_name_is_bad_input():
    with pytest.raises(ScheduleError, match='3: unknown station "M9"'):
        check(ONE_PART, "P1 I M1; P1 M9 O")


@pytest.mark.parametrize(("start", "is_valid"), [("103.999999", True), ("103.999998", False)])
def test_times_are_compared_within_a_millionth(start, is_valid):
    assert check(ONE_PART, f"P1 I M1 0; P1 M1 O {start}").valid == is_valid


def test_starts_that_tie_within_the_tolerance_stay_as_listed():
    cell = parse_cell(line_cell([0], eps=0, delta=0))
    assert check(cell, "P1 I M1 5.0000001; P1 M1 O 5").timeline.moves[0].source == "I"


def test_starts_are_never_reduced_modulo_the_claim():
    (violation,) = check(ONE_PART, "P1 I M1 0; P1 M1 O 220", 116).violations
    assert violation.rule == "cycle-time"
    assert violation.message.endswith("the least that works is 232")


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        ("15.333333333333334", "46/3"),
        ("15.333333", "46/3"),
        ("172.99999999999997", "173"),
        ("15.333", "15.333"),
        ("1234567/99991", "1234567/99991"),
    ],
)
def test_a_rounded_decimal_is_read_as_its_fraction(value, exact):
    assert unrounded(Fraction(value)) == Fraction(exact)


def test_a_long_decimal_of_the_cells_own_is_no_rounding():
    cell = parse_cell(line_cell(["0.3333333"]))
    assert check(cell, "P1 I M1; P1 M1 O").cycle_time == Fraction("16.3333333")


def test_a_slow_move_is_a_warning_and_the_replay_uses_it():
    verdict = check(ONE_PART, "P1 I M1 0 end=9; P1 M1 O 109")
    assert verdict.valid
    assert [each.rule for each in verdict.warnings] == ["slow-move"]
    assert (verdict.cycle_time, verdict.best_cycle_time, verdict.robot.carrying) == (121, 116, 15)
    assert faults(ONE_PART, "P1 I M1 0 end=9; P1 M1 O 104") == [("early-unload", 2)]


def test_a_slow_move_can_fit_windows_that_no_retiming_fits():
    cell = with_parts(
        "part A route {\nM1 time 0..0\n}\npart B time 30\nwait {\nM2 -> O = 0\nI -> M1 = 0\n}"
    )
    verdict = check(cell, "B I M2 0; A I M1 10 end=28; A M1 O 28; B M2 O 36")
    assert verdict.valid
    assert verdict.best_cycle_time is None


def test_idle_time_across_the_cycles_end_belongs_to_move_one():
    cell = parse_cell(line_cell([100], more="wait {\nI -> M1 = 0\n}"))
    assert faults(cell, "P1 I M1 0; P1 M1 O 104", 116) == []
    assert faults(cell, "P1 I M1 0; P1 M1 O 104", 117) == [("forbidden-wait", 1)]


def test_a_claim_too_long_for_a_window_is_a_late_unload():
    cell = with_parts("part A route {\nM1 time 20..30\n}")
    assert faults(cell, "A M1 O 0; A I M1 12", 46) == []
    assert faults(cell, "A M1 O 0; A I M1 12", 47) == [("late-unload", 1)]


def test_an_untimed_order_is_timed_to_its_claim():
    cell = with_parts("part A route {\nM1 time 20..30\n}")
    verdict = check(cell, "A M1 O; A I M1", 100)
    assert (verdict.valid, verdict.cycle_time, verdict.best_cycle_time) == (True, 100, 36)
    assert faults(cell, "A M1 O; A I M1", 35) == [("cycle-time", 1)]
    rigid = with_parts("part A route {\nM1 time 20..30\n}\nwait {\nI -> M1 = 0\n}")
    assert faults(rigid, "A M1 O; A I M1", 47) == [("late-unload", 1)]


def test_no_timing_names_both_limits_on_the_cycle_time():
    (violation,) = validate(NO_WAIT, parse_schedule(NO_WAIT, "A0 A1 A3 A2")).violations
    assert "at least 60" in violation.message  # 30 + 12 + 6 eps + 6 delta
    assert "A may stay 25 on M3" in violation.message


def test_no_timing_names_a_window_that_the_robot_cannot_meet():
    cell = with_parts("part A route {\nM1 time 1..2\n}\npart B time 1")
    (violation,) = check(cell, "A I M1; B I M2; A M1 O; B M2 O").violations
    assert violation.rule == "no-timing"
    assert "miss each other by 8: A may stay 2 on M1" in violation.message  # 2 + 6 + 2 away


def test_windows_scale_with_speed():
    text = line_cell([], more="part A route {\nM1 time 20..30\n}")
    cell = parse_cell(text.replace("machine M[1..2]", "machine M1 speed 2"))
    rules = [faults(cell, f"A I M1 0; A M1 O {4 + stay}") for stay in (9, 10, 15, 16)]
    assert rules == [[("early-unload", 2)], [], [], [("late-unload", 2)]]


def through_three(first, second, third, works=("", "", "")):
    """One part through M1, M2 and M3, with these stays."""
    starts = [0, first + 4, first + second + 8, first + second + third + 12]
    a, b, c = (work and f"work={work}" for work in works)
    trips = (f"I M1 {a}", f"M1 M2 {b}", f"M2 M3 {c}", "M3 O")
    return "; ".join(f"P1 {trip} {start}" for trip, start in zip(trips, starts, strict=True))


@pytest.mark.parametrize(
    ("split", "stays", "works", "rules"),
    [
        ("any", (9, 9, 5), ("", "", ""), []),
        ("any", (9, 9, 4), ("", "", ""), ["early-unload"]),
        ("step 5", (9, 9, 9), ("", "", ""), ["early-unload"]),  # 5 + 5 + 8 at most
        ("step 5", (10, 9, 8), ("", "", ""), []),
        ("step 5", (10, 10, 3), ("", "", ""), []),
        ("step 5", (20, 20, 20), ("3", "", ""), []),
        ("step 5", (20, 20, 20), ("4", "", ""), ["work"]),
        ("step 5", (20, 20, 20), ("4", "4", ""), ["work"]),
        ("step 5", (20, 9, 9), ("5", "", ""), ["early-unload"]),
        ("step 5", (30, 0, 0), ("23", "0", "0"), []),
        ("any", (30, 30, 30), ("20", "5", ""), ["work"]),
        ("any", (30, 30, 30), ("24", "-1", "0"), ["work"]),
        ("any", (8, 8, 8), ("7.666666667", "7.666666667", "7.666666667"), []),
        ("none", (1, 1, 1), ("", "", ""), ["route"]),
    ],
)
def test_shares_left_out_are_valid_when_some_choice_fits(split, stays, works, rules):
    cell = parse_cell(line_cell([23], 3, more=f"split {split}"))
    assert [rule for rule, _ in faults(cell, through_three(*stays, works))] == rules


@pytest.mark.parametrize(("split", "least"), [("any", "62.5"), ("step 1", "63"), ("step 20", "72")])
def test_with_no_claim_free_shares_close_the_cycle_soonest(split, least):
    # M1 holds the part for 50.5, and M2 for the cycle time less 12.
    cell = parse_cell(line_cell([101], more=f"split {split}"))
    text = "P1 I M1 0; P1 M2 O 46.5; P1 M1 M2 54.5"
    expected = Fraction(least)
    assert check(cell, text).cycle_time == expected
    assert [rule for rule, _ in faults(cell, text, expected - Fraction(1, 10))] == ["cycle-time"]


def test_a_second_visit_is_off_the_route():
    cell = parse_cell(line_cell([9], more="split any"))
    assert faults(cell, "P1 I M1; P1 M1 M2; P1 M2 M1; P1 M1 O") == [("route", 3)]


def test_retiming_keeps_the_shares_that_are_given():
    cell = parse_cell(line_cell([100], more="split any"))
    verdict = check(cell, "P1 I M1 0 work=30; P1 M2 O 200; P1 M1 M2 300 work=70")
    assert verdict.best_cycle_time == 82
    assert [move.work for move in verdict.retimed.moves] == [30, None, 70]


@pytest.mark.parametrize(
    ("first", "second", "stays", "rules"),
    [
        ("", "", (65, 30), []),
        ("", "", (40, 55), []),
        ("", "", (64, 54), ["early-unload"]),
        ("operations=rough", "", (65, 30), ["early-unload"]),
        ("work=40", "", (65, 30), ["early-unload"]),
        ("work=41", "", (99, 99), ["work"]),
        ("operations=rough", "operations=finish", (99, 99), ["work"]),
        ("operations=rough+drill", "operations=drill+finish", (65, 30), ["work"]),
        ("operations=rough+finish", "operations=drill", (99, 99), ["route"]),
        ("operations=rough+polish", "", (99, 99), ["work"]),
    ],
)
def test_operations_left_out_are_valid_when_some_choice_fits(first, second, stays, rules):
    text = (
        f"B I M1 -100; B M1 O -50; A I M1 0 {first}; "
        f"A M1 M2 {4 + stays[0]} {second}; A M2 O {8 + sum(stays)}"
    )
    assert [rule for rule, _ in faults(TOOLING, text)] == rules


def test_each_visit_needs_an_operation_and_each_operation_a_visit():
    assert faults(TOOLING, "A I M1; A M1 O; B I M1; B M1 O") == [("route", 1)]
    cell = with_parts("part A operations {\ndrill time 5\n}")
    assert faults(cell, "A I M1; A M1 M2; A M2 O") == [("route", 2)]


def test_many_operations_are_fitted_to_tight_stays():
    operations = "\n".join(f"op{time} time {time}" for time in range(11, 41))  # 765 in all
    cell = with_parts(f"part P1 operations {{\n{operations}\n}}", machines=3)
    assert validate(cell, moves(through_three(254, 255, 256)), retime=False).valid


def test_the_time_of_each_machine_and_of_the_robot_is_accounted_for():
    verdict = check(EXAMPLE, FIGURE, 180)
    assert dict(verdict.machines["M2"]) == {"busy": 141, "blocked": 7, "empty": 32, "setup": 0}
    assert dict(verdict.robot) == {"carrying": 30, "travelling": 22, "waiting": 128}
    wrapping = verdict.timeline.stays[-1]
    assert wrapping[:7] == ("M2", "P2", 6, 2, 142, 226, 233)
    assert verdict.opening(1).stays == (verdict.timeline.stays[0], wrapping)


def test_a_log_whose_place_names_another_part_has_one_wrong_part():
    rows = "0,pick,I,P1\n4,place,M1,P2\n104,pick,M1,P2\n110,place,O,P2"
    cell = parse_cell(line_cell([100, 100]))
    verdict = validate(cell, parse_schedule(cell, f"time,action,station,part\n{rows}"))
    assert [(each.rule, each.move, each.line) for each in verdict.violations] == [
        ("wrong-part", 1, 3)
    ]


def test_a_verdict_stands_where_its_retiming_is_not_proved(monkeypatch):
    monkeypatch.setattr("celllang.timing.shares._MOST_MOVES", 2)
    monkeypatch.setattr("celllang.timing.shares._FEW_SHARES", 0)
    cell = parse_cell(line_cell([101], more="split any"))
    verdict = check(cell, "P1 I M1 0; P1 M2 O 46.5; P1 M1 M2 54.5")
    assert (verdict.valid, verdict.best_cycle_time) == (True, None)
    assert [each.rule for each in verdict.warnings] == ["not-retimed"]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("part,from,to,start\nP1,I,O,0", "forbidden-move"),
        ("part,from,to,start\nP1,I,M1,0\nP1,I,M1,9\nP1,M1,O,113", "double-load"),
        ("time,action,station\n0,pick,I\n4,place,M1\n104,pick,M1", "robot-holding"),
    ],
)
def test_a_fault_that_hides_a_length_leaves_only_a_claimed_cycle_time(text, rule):
    schedule = parse_schedule(ONE_PART, text)
    verdict = validate(ONE_PART, schedule)
    assert [each.rule for each in verdict.violations] == [rule]
    assert (verdict.cycle_time, verdict.time_per_set) == (None, None)
    assert validate(ONE_PART, schedule, cycle_time=200).cycle_time == 200


def test_a_fault_in_the_times_alone_leaves_the_cycle_time():
    verdict = check(ONE_PART, "P1 I M1 0; P1 M1 O 100")
    assert (verdict.valid, verdict.cycle_time) == (False, 100 + 6 + 6)
