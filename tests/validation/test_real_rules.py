"""The finer points of real cells, on schedules small enough to work out by hand."""

from itertools import pairwise

import pytest

from celllang.formats import parse_schedule
from celllang.language import parse_cell
from celllang.model.errors import ScheduleError
from celllang.validation import validate
from celllang.validation.run import validate_run

MOVES = "part from to start"
LOG = "time action station"


def cell_of(machines, rest, handling=1):
    """A trip to a neighbour takes 2, so with handling 1 a carry takes 4."""
    lines = ["input I", *machines.split(";"), "output O", f"handling {handling}", "travel line 2"]
    return parse_cell("\n".join([*lines, *rest.split(";")]))


def table(cell, header, rows):
    lines = (",".join(row.split()) for row in (header, *rows.split(";")))
    return parse_schedule(cell, "\n".join(lines))


def check(cell, header, rows, claim=None):
    return validate(cell, table(cell, header, rows), cycle_time=claim)


def rules(verdict):
    return [each.rule for each in verdict.violations]


OVEN = cell_of("machine M holds 4", "part A time 100")
DUAL = cell_of("machine M", "robot R grippers 2 swap 3;part A time 20")
# Pick I, 2 on, pick M, swap, place M, 2 and so a swap, place O, 4 back.
SWAP = "0 pick I; 4 pick M; 9 place M; 13 place O"
PAIR = cell_of("machine M", "robot L;robot R;part A time 0", handling=0)


@pytest.mark.parametrize(("claim", "broken"), [(32, []), (31, ["cycle-time"]), (120, [])])
def test_without_laps_an_oven_holds_as_many_as_fit(claim, broken):
    # Loaded at 4 and picked at 8, three cycles later at most: 4 + 3 * 32 = 100.
    assert rules(check(OVEN, MOVES, "A I M 0; A M O 8", claim)) == broken


def test_with_no_claim_the_laps_are_those_that_close_the_cycle_soonest():
    verdict = check(OVEN, MOVES, "A I M 0; A M O 8")
    assert verdict.cycle_time == 32
    assert dict(verdict.machines["M"]) == {"busy": 100, "blocked": 0, "empty": 28, "setup": 0}
    assert [move.lap for move in verdict.timeline.moves] == [0, 3]


@pytest.mark.parametrize(("lap", "broken"), [(2, ["cycle-time"]), (3, []), (4, ["double-load"])])
def test_a_lap_tells_how_long_a_stay_is(lap, broken):
    assert rules(check(OVEN, f"{MOVES} serial lap", f"A I M 0 x 0; A M O 8 x {lap}", 32)) == broken


def test_an_untimed_order_fills_the_oven():
    # Four parts share the stay, the two carries and the trip back: (100 + 12) / 4.
    assert check(OVEN, "part from to", "A M O; A I M").cycle_time == 28


def test_parts_without_serials_leave_first_in_first_out():
    cell = cell_of("machine M holds 2", "part A route {;M time 10..30;};carriers 2")
    rows = "A I M 0 a; A I M 6 b; A M O 22 b; A M O 28 a"
    assert validate_run(cell, table(cell, f"{MOVES} serial", rows)).valid
    rows = "A I M 0 a; A I M 6 b; A M O 14 b; A M O 28 a"
    assert rules(validate_run(cell, table(cell, f"{MOVES} serial", rows))) == ["early-unload"]
    assert validate_run(cell, table(cell, f"{MOVES} note", rows)).valid


def test_in_one_cycle_of_a_log_one_serial_leaves_and_another_enters():
    rows = "0 pick I 8; 4 pick M 7; 9 place M 8; 13 place O 7"
    assert check(DUAL, f"{LOG} serial", rows).cycle_time == 25
    rows = "A I M 0 12; A M O 8 9"
    assert check(OVEN, f"{MOVES} serial", rows).cycle_time == 32


@pytest.mark.parametrize("cell", [OVEN, cell_of("machine M", "robot R;part A time 100")])
def test_a_serial_is_picked_only_where_it_is(cell):
    rows = "A I M 0 a; A M O 104 a; A I M 112 b; A M O 216 a"
    assert rules(validate_run(cell, table(cell, f"{MOVES} serial", rows))) == ["wrong-part"]


@pytest.mark.parametrize("first", range(4))
def test_a_log_of_two_grippers_may_begin_at_any_action(first):
    events = [row.split() for row in SWAP.split(";")]
    rows = [f"{int(t) + 25 * (at < first)} {a} {s}" for at, (t, a, s) in enumerate(events)]
    verdict = check(DUAL, LOG, ";".join(rows[first:] + rows[:first]), 25)
    assert (verdict.valid, verdict.best_cycle_time) == (True, 25)
    untimed = [row.split(" ", 1)[1] for row in rows[first:] + rows[:first]]
    assert check(DUAL, "action station", ";".join(untimed)).cycle_time == 25


def test_a_swap_is_needed_between_two_grippers():
    (fault,) = check(DUAL, LOG, SWAP.replace("9", "8"), 25).violations
    assert (fault.rule, fault.time, fault.station, fault.amount) == ("robot-overlap", 7, "M", 1)
    assert fault.message.endswith("and the swap takes 3)")


def test_a_pause_with_a_part_in_hand_is_waiting_and_no_slow_move():
    verdict = check(DUAL, LOG, SWAP, 30)
    assert (verdict.valid, verdict.warnings) == (True, ())
    assert dict(verdict.robot) == {"carrying": 4, "travelling": 13, "waiting": 13}
    assert [move.gripper for move in verdict.timeline.moves] == [0, 1]
    assert [action.is_swap for action in verdict.timeline.actions] == [False, True, True, True]


@pytest.mark.parametrize(
    ("second", "third", "broken"),
    [("a", "a", []), ("b", "a", ["robot-overlap", "robot-overlap"]), ("a", "b", ["robot-overlap"])],
)
def test_named_grippers_decide_whether_a_swap_is_needed(second, third, broken):
    cell = cell_of("machine M", "robot R grippers 2 swap 9;part A time 0")
    rows = (
        f"0 pick I a; 4 place M a; 4 pick M {second}; 8 place O {second}; "
        f"12 pick I {third}; 16 place M {third}"
    )
    assert rules(validate_run(cell, table(cell, f"{LOG} gripper", rows))) == broken


def test_an_untimed_order_says_that_it_is_timed_with_other_grippers():
    cell = cell_of("machine M", "robot R grippers 2 swap 9;part A time 0")
    rows = "pick I a; place M a; pick M {0}; place O {0}"
    same, other = (check(cell, "action station gripper", rows.format(name)) for name in "ab")
    assert (same.warnings, [each.rule for each in other.warnings]) == ((), ["other-grippers"])
    assert other.best_cycle_time == same.best_cycle_time
    assert validate(cell, other.retimed).valid


def test_an_order_that_needs_its_named_swap_is_not_called_impossible():
    """The robot may not wait at M, and just the swap fills the time of the work."""
    cell = cell_of("machine M", "robot R grippers 2 swap 9;part A time 9;wait {;M -> O = 0;}")
    rows = ["0 pick I a", "4 place M a", "13 pick M b", "17 place O b"]
    verdict = check(cell, f"{LOG} gripper", ";".join(rows))
    assert (verdict.valid, verdict.cycle_time, verdict.retimed) == (True, 26, None)
    assert [each.rule for each in verdict.warnings] == ["not-retimed"]
    with pytest.raises(ScheduleError, match="only be checked with its times"):
        check(cell, "action station gripper", ";".join(row.split(" ", 1)[1] for row in rows))


def test_a_dedicated_gripper_keeps_its_role():
    cell = cell_of("machine M", "robot R grippers 2 dedicated;part A time 0")
    rows = "0 pick I a; 4 place M a; 4 pick M a; 8 place O a"
    assert rules(check(cell, f"{LOG} gripper", rows)) == ["robot-holding"]


def test_one_gripper_takes_no_second_part_in_any_form():
    cell = cell_of("machine M holds 2", "robot R waits loaded;part A time 0;cycle 2 sets")
    rows = "A I M 0 9; A I M 6 13; A M O 20 24; A M O 26 30"
    assert rules(check(cell, f"{MOVES} end", rows)) == ["robot-holding"]
    rows = "pick I; pick I; place M; place M; pick M; place O; pick M; place O"
    assert "robot-holding" in rules(check(cell, "action station", rows))


def test_a_place_that_is_freed_at_an_instant_may_be_taken_by_another_robot_only():
    cell = cell_of("machine M", "robot L;robot R;part A time 8", handling=0)
    assert check(cell, f"{MOVES} robot", "A I M 0 L; A M O 2 R", 8).valid
    assert rules(check(cell, f"{MOVES} robot serial lap", "A I M 0 L x 0; A M O 2 L x 1", 8)) == [
        "double-load"
    ]


def test_a_stay_of_no_time_passes_from_one_robot_to_another():
    assert check(PAIR, f"{MOVES} robot", "A M O 2 R; A I M 0 L").cycle_time == 4


def test_a_robot_must_be_named_where_two_could_make_the_move():
    with pytest.raises(ScheduleError, match='needs a "robot": L or R'):
        check(PAIR, MOVES, "A I M 0; A M O 2")
    zones = cell_of("machine M", "robot L reach I, M;robot R reach M, O;part A time 0")
    assert [m.robot for m in check(zones, MOVES, "A I M 0; A M O 4").timeline.moves] == ["L", "R"]


def test_an_untimed_schedule_for_several_robots_is_refused():
    with pytest.raises(ScheduleError, match="several robots"):
        check(PAIR, "part from to robot", "A I M L; A M O R")


@pytest.mark.parametrize(
    ("way", "broken"),
    [
        ("I M S O", []),
        ("I S M O", ["route"]),
        ("I M S T O", ["route"]),
        ("I T O", ["route"]),
        ("I M S M O", ["route"]),
    ],
)
def test_a_part_rests_once_between_two_stations_and_only_where_it_may(way, broken):
    cell = cell_of("machine M;buffer S after M;buffer T after I, M", "part A time 5")
    stations = way.split()
    rows = ";".join(f"A {a} {b}" for a, b in pairwise(stations))
    assert rules(check(cell, "part from to", rows)) == broken


def test_a_set_up_keeps_its_name_across_the_cycles_end_and_is_part_of_empty():
    cell = cell_of("machine M clean 30", "part A time 10")
    verdict = check(cell, MOVES, "A I M 0; A M O 14")
    assert verdict.cycle_time == 42  # place, work, pick and cleaning
    assert dict(verdict.machines["M"]) == {"busy": 10, "blocked": 0, "empty": 32, "setup": 30}
    assert verdict.timeline.setups == (("M", "A", "A", 15, 45),)
    (fault,) = check(cell, MOVES, "A I M 0; A M O 14", 40).violations
    assert (fault.rule, fault.amount) == ("setup", 2)


def test_a_log_whose_pairing_the_reader_gets_wrong_is_valid_if_another_fits():
    cell = cell_of(
        "machine M1;machine M2", "robot R grippers 2;part A route {;M1 time 0;M2 time 0;}"
    )
    # The robot is never empty-handed: it picks the next part before it puts down the last.
    rows = "pick M1; place M1; pick M2; place M2; pick I; place O"
    assert check(cell, "action station", rows).valid


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr("celllang.validation.readings._FEWEST_READINGS", 1)
    monkeypatch.setattr("celllang.validation.readings._MOST_MOVES", 0)
    verdict = check(OVEN, MOVES, "A I M 0; A M O 8", 31)
    assert [each.rule for each in verdict.warnings] == ["undecided"]
