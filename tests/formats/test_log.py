from datetime import datetime, time, timedelta
from fractions import Fraction

import openpyxl
import pytest

from celllang.formats import parse_schedule, read_schedule
from celllang.formats.writers import dropped, schedule_text
from celllang.language import parse_cell
from celllang.model.errors import ScheduleError
from celllang.model.schedule import Move
from celllang.validation import validate
from celllang.validation.run import validate_run
from tests.support.cases import line_cell

CELL = parse_cell(line_cell([100, 100], more="unit s"))
HEADER = "time;action;station;part"
EVENTS = ["pick;I;P1", "place;M1;P1", "pick;M1;P1", "place;O;P1"]
TIMES = [0, 4, 104, 110]
ROWS = [f"{at};{event}" for at, event in zip(TIMES, EVENTS, strict=True)]


def log(*rows, cell=CELL, header=HEADER):
    return parse_schedule(cell, "\n".join([header, *rows]))


def timed(*times, **options):
    return log(*(f"{at};{event}" for at, event in zip(times, EVENTS, strict=True)), **options)


def trips(schedule):
    return [(m.part, m.source, m.target, m.start, m.end) for m in schedule.moves]


CLEAN = [("P1", "I", "M1", 0, None), ("P1", "M1", "O", 104, None)]


def test_a_pick_and_its_place_are_a_move_that_ends_as_logged():
    assert timed(0, 4, 104, 111).moves == (
        Move("P1", "I", "M1", 0, line=2),
        Move("P1", "M1", "O", 104, 111, line=4),
    )


@pytest.mark.parametrize(
    "rows",
    [
        ROWS[::-1],
        [ROWS[2], ROWS[0], ROWS[3], ROWS[1]],
        ["0;Pick up;i;p1", "4;LOAD;M1;", "50;wait;M1;", "104;unload;M1';", "110;drop;O;"],
    ],
)
def test_an_untidy_log_reads_as_the_clean_one(rows):
    assert trips(log(*rows)) == CLEAN


@pytest.mark.parametrize(
    "spelling",
    [
        "%H:%M:%S",
        "%H:%M:%S,250",
        "%I:%M:%S %p",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y/%m/%d %H:%M:%S",
        "%d.%m.%y %H:%M:%S",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%Y, %I:%M:%S %p",
        "%d %b %Y %H:%M:%S",
        "%B %d, %Y %H:%M:%S",
    ],
)
@pytest.mark.parametrize("first", [datetime(2024, 2, 29, 23, 59), datetime(2025, 1, 2, 11, 59)])
@pytest.mark.parametrize("direction", [1, -1])
def test_clock_times_pass_noon_and_midnight(spelling, first, direction):
    moments = (f"{first + timedelta(seconds=at):{spelling}}" for at in TIMES)
    rows = [f"{moment};{event}" for moment, event in zip(moments, EVENTS, strict=True)]
    assert trips(log(*rows[::direction])) == CLEAN


def test_time_zones_carry_a_log_through_the_end_of_summer_time():
    times = ["02:59:00+02:00", "02:59:04+0200", "02:00:44+01:00", "01:00:50Z"]
    assert trips(timed(*(f"2025-10-26 {at}" for at in times))) == CLEAN


def test_a_stopwatch_may_pass_a_day():
    assert timed("0:00:00", "0:00:04", "25:00:00", "25:00:06").moves[1].start == 25 * 3600


def test_the_date_may_have_a_column_of_its_own():
    times = ["2025-01-01;08:00:00", "2025-01-01;08:00:04", "2025-01-03;08:00:00"]
    schedule = timed(*times, "2025-01-03;08:00:06", header=f"date;{HEADER}")
    assert schedule.moves[1].start == 2 * 86400


@pytest.mark.parametrize(
    "times",
    [
        ["08:00:00", "08:00:04", "08:01:44", "08:01:50"],
        [1_700_000_000 + at for at in TIMES],
        [(1_700_000_000 + at) * 1000 for at in TIMES],
    ],
)
def test_times_are_turned_into_the_cells_unit(times):
    first, second = timed(*times, cell=parse_cell(line_cell([1], more="unit min"))).moves
    assert second.start - first.start == Fraction(104, 60)


@pytest.mark.parametrize(
    "moment",
    [
        lambda at: datetime(2025, 1, 31, 23, 59, 56) + timedelta(seconds=at),
        lambda at: time(8, at // 60, at % 60),
        lambda at: timedelta(hours=23, minutes=59, seconds=at),
    ],
)
def test_a_sheets_own_times_are_read(tmp_path, moment):
    book = openpyxl.Workbook()
    book.active.append(HEADER.split(";"))
    for at, event in zip(TIMES, EVENTS, strict=True):
        book.active.append([moment(at), *event.split(";")])
    book.save(tmp_path / "log.xlsx")
    assert trips(read_schedule(CELL, tmp_path / "log.xlsx")) == CLEAN


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (["00:00", "00:04", "01:44", "01:50"], "hours and minutes, or minutes and seconds"),
        (["01/02/2025 23:59:00"] * 2 + ["02/02/2025 00:01:00"] * 2, "day or the month first"),
        (["2025-02-30 08:00:00"] * 4, "is not a date"),
        (["2025-02-01 08:00:00"] * 3 + ["08:00:00"], "5: this time lacks a date"),
        (["02:59:00", "02:59:04", "02:00:44", "02:00:50"], "4: the clock jumps back"),
        (["08:00:00", "08:00:04", "104", "110"], '4: "104" is not a time'),
        ([45000.5 + at / 86400 for at in TIMES], "day numbers"),
    ],
)
def test_an_ambiguous_time_is_not_guessed(times, cause):
    with pytest.raises(ScheduleError, match=cause):
        timed(*times)


def test_clock_times_need_a_unit():
    with pytest.raises(ScheduleError, match="the cell needs a unit"):
        timed(*["08:00:00"] * 4, cell=parse_cell(line_cell([1])))


@pytest.mark.parametrize(
    "action",
    [
        "door open",
        "ALARM",
        "move",
        "MoveToPick",
        "cycle start",
        "shutdown",
        "PLC restart",
        "E-stop",
    ],
)
def test_other_events_are_skipped_with_a_warning(action):
    cell = parse_cell(line_cell([100]))
    schedule = log(*ROWS[:2], f"50;{action};Door 2;", f";{action};;", *ROWS[2:], cell=cell)
    assert trips(schedule) == CLEAN
    for verdict in (validate(cell, schedule), validate_run(cell, schedule)):
        [warning] = verdict.warnings
        assert (verdict.valid, warning.rule, warning.line) == (True, "skipped-rows", 4)
        assert warning.message.endswith(f'2 "{action}"')
    assert dropped(schedule, "json") == [warning.message]


@pytest.mark.parametrize(
    "action", ["pik", "pcik", "plcae", "laod", "pick done", "PartPlaced", "put part", "PL", "?"]
)
def test_a_look_alike_of_pick_or_place_is_not_skipped(action):
    with pytest.raises(ScheduleError, match="6: unknown action"):
        log(*ROWS, f"120;{action};M1;P1")


def test_a_misspelt_action_gets_a_suggestion():
    with pytest.raises(ScheduleError, match='3: unknown action "plase"; did you mean "place"'):
        log(ROWS[0], "4;plase;M1;P1")


def test_an_unknown_action_may_be_the_place_that_a_log_lacks():
    with pytest.raises(ScheduleError, match='3: unknown action "deposit"'):
        log(ROWS[0], "4;deposit;M1;P1")
    assert log(ROWS[0], "4;door open;;").warnings


@pytest.mark.parametrize("rows", [("0;pick;I;P1", "2;pick;I;P2"), ROWS[1::2]])
def test_a_log_of_faulty_events_alone_is_invalid_and_not_bad_input(rows):
    schedule = log(*rows)
    for verdict in (validate(CELL, schedule), validate_run(CELL, schedule)):
        assert {each.rule for each in verdict.violations} == {"robot-holding"}
        assert (verdict.cycle_time, verdict.warnings) == (None, ())


def test_half_a_move_is_no_cycle_no_run_and_nothing_to_convert():
    schedule = log(ROWS[0])
    assert [each.rule for each in validate(CELL, schedule).violations] == ["robot-holding"]
    with pytest.raises(ScheduleError, match="no whole move"):
        validate_run(CELL, schedule)
    with pytest.raises(ScheduleError, match="no whole move"):
        schedule_text(CELL, schedule, "json")


def test_a_place_and_a_pick_at_one_instant_may_be_listed_either_way():
    schedule = log("0;pick;I;P1", "4;pick;M1;P1", "4;place;M1;P1", "10;place;O;P1")
    assert ([move.start for move in schedule.moves], schedule.gripper_faults) == ([0, 4], ())


@pytest.mark.parametrize(
    ("row", "is_pick"),
    [
        ("2;pick;I;P2", True),
        ("2;pick;I;P1", True),
        ("6;place;M2;P2", False),
        ("3;place;O;P2", False),
    ],
)
def test_a_stray_event_is_one_fault_and_leaves_the_moves_alone(row, is_pick):
    schedule = log(*ROWS, row)
    assert trips(schedule) == CLEAN
    assert [(f.is_pick, f.line, f.at_edge) for f in schedule.gripper_faults] == [
        (is_pick, 6, False)
    ]


def test_a_place_that_names_another_part_than_its_pick_is_a_fault():
    schedule = log(*ROWS[:3], "110;place;O;P2")
    assert trips(schedule) == CLEAN
    assert [(f.part, f.held, f.line) for f in schedule.gripper_faults] == [("P2", "P1", 5)]


def test_a_cycle_that_is_cut_in_mid_move_closes_at_its_own_time():
    cell = parse_cell(line_cell([100]))
    schedule = log(*ROWS[1:], "120;pick;I;P1", cell=cell)
    assert [fault.at_edge for fault in schedule.gripper_faults] == [True, True]
    verdict = validate(cell, schedule)
    assert (verdict.valid, verdict.cycle_time) == (True, 120)


@pytest.mark.parametrize(
    "stamp",
    [
        "[2026-03-01 08:{:02}:{:02}]",
        "20260301T08{:02}{:02}Z",
        "20260301 08:{:02}:{:02}",
        "DT#2026-03-01-08:{:02}:{:02}",
        "2026-03-01 08:{:02}:{:02} CET",
        "8:{:02}:{:02} p.m.",
    ],
)
def test_timestamps_as_controllers_write_them(stamp):
    assert trips(timed(*(stamp.format(*divmod(at, 60)) for at in TIMES))) == CLEAN


def test_named_time_zones_must_agree():
    with pytest.raises(ScheduleError, match="time zone changes"):
        timed("02:59:00 CEST", "02:59:04 CEST", "02:00:44 CET", "02:00:50 CET")


def test_a_timestamp_stays_whole_between_spaces():
    events = ["pick I P1", "place M1", "pick M1", "place O"]
    rows = [
        f"2026-03-01 08:{at // 60:02}:{at % 60:02} {event}"
        for at, event in zip(TIMES, events, strict=True)
    ]
    assert trips(log(*rows, header="time action station part")) == CLEAN
    assert trips(log(*rows, header="date time action station part")) == CLEAN
