"""Schedules of cells with several grippers or robots."""

from collections import Counter
from dataclasses import replace

import pytest

from celllang.formats import check_output, parse_schedule, read_schedule
from celllang.formats.writers import schedule_text
from celllang.language import parse_cell
from celllang.model.errors import InputError, ScheduleError
from celllang.validation import validate
from celllang.validation.run import validate_run
from tests.support.cases import CASES, line_cell
from tests.support.real_cells import real_cell

DUAL = parse_cell(line_cell([30], machines=1, more="robot Arm grippers 2"))
KNOWN = sorted((CASES / "real").glob("*.json"))
# Fetch a raw part, swap it for the finished one, and deliver that.
SWAP = ["0,pick,I", "3,pick,M1", "5,place,M1", "8,place,O"]


def log(rows, more="", cell=DUAL):
    return parse_schedule(cell, "\n".join([f"time,action,station{more}", *rows]))


def trips(schedule):
    return [(move.source, move.target, move.turns) for move in schedule.moves]


def edges(schedule):
    return [(fault.is_pick, fault.station, fault.at_edge) for fault in schedule.gripper_faults]


def repeated(times):
    rows = (row.split(",", 1) for row in SWAP * times)
    return [f"{int(time) + 40 * (at // 4)},{rest}" for at, (time, rest) in enumerate(rows)]


@pytest.mark.parametrize("form", ["json", "csv"])
def test_the_known_schedules_read_back_whole(form):
    for path in KNOWN:
        cell = real_cell(path.stem)
        schedule = read_schedule(cell, path)
        back = parse_schedule(cell, schedule_text(cell, schedule, form))
        assert back.to_records() == schedule.to_records()
        assert back.cycle_time == schedule.cycle_time or not cell.uses_serials


@pytest.mark.parametrize("has_serials", [True, False])
def test_a_log_holds_each_action_once_and_pairs_them_again(has_serials):
    for path in KNOWN:
        cell = real_cell(path.stem)
        schedule = read_schedule(cell, path)
        if not has_serials:
            moves = tuple(replace(move, serial=None, lap=None) for move in schedule.moves)
            schedule = schedule.model_copy(update={"moves": moves})
        back = parse_schedule(cell, schedule_text(cell, schedule, "log"))
        halves = Counter(fault.is_pick for fault in back.gripper_faults if fault.at_edge)
        assert len(back.gripper_faults) == 2 * halves[True] == 2 * halves[False], path.stem
        assert len(back.moves) + halves[True] == len(schedule.moves), path.stem
        if not back.is_pairing_open:
            given = {(move.source, move.target, move.start) for move in schedule.moves}
            assert {(move.source, move.target, move.start) for move in back.moves} <= given


def test_a_written_log_is_valid_as_a_cycle_and_as_a_run():
    for path in KNOWN[::3]:
        cell = real_cell(path.stem)
        schedule = read_schedule(cell, path)
        back = parse_schedule(cell, schedule_text(cell, schedule, "log"))
        assert validate_run(cell, back, analyse=False).valid, path.stem
        if not cell.is_batch:
            verdict = validate(cell, back, retime=False)
            assert (verdict.valid, verdict.cycle_time) == (True, schedule.cycle_time), path.stem


@pytest.mark.parametrize("is_timed", [True, False])
def test_a_log_cut_in_mid_swap_converts_to_whole_moves(cli, tmp_path, is_timed):
    (cell := tmp_path / "a.cell").write_text(line_cell([30], 1, more="robot Arm grippers 2"))
    cut = ["time,action,station", "0,pick,M1", "2,place,M1", "5,place,O", "9,pick,I"]
    rows = (row.split(",")[not is_timed :] for row in cut)
    (tmp_path / "a.log").write_text("\n".join(map(",".join, rows)))
    written = cli("convert", cell, tmp_path / "a.log", "--to", "json").json
    assert {(move["from"], move["to"]) for move in written["moves"]} == {("I", "M1"), ("M1", "O")}
    assert written["cycle_time"] == 32  # the work, a pick and a place


def test_a_plain_cell_reads_no_robot_serial_or_lap():
    text = "from,to,robot,serial,lap\nI,M1,Kuka 7,12,first"
    assert parse_schedule(parse_cell(line_cell([30])), text).to_records() == [
        {"part": "P1", "from": "I", "to": "M1"}
    ]
    with pytest.raises(ScheduleError, match=r'(?s)unknown robot "Kuka 7".*lap: "first"'):
        parse_schedule(DUAL, text)


def test_the_routes_say_which_part_a_place_puts_down():
    schedule = log(SWAP)
    assert trips(schedule) == [("I", "M1", (0, 2)), ("M1", "O", (1, 3))]
    assert schedule.is_pairing_open
    later_first = ["0,pick,M1", "3,pick,I", "7,place,M1", "10,place,O"]
    assert trips(log(later_first)) == [("M1", "O", (0, 3)), ("I", "M1", (1, 2))]


@pytest.mark.parametrize("column", ["serial", "gripper"])
def test_a_serial_or_a_gripper_overrules_the_routes(column):
    schedule = log(
        [f"{row},{label}" for row, label in zip(SWAP, "1221", strict=True)], f",{column}"
    )
    assert trips(schedule) == [("I", "O", (0, 3)), ("M1", "M1", (1, 2))]
    assert [getattr(move, column) for move in schedule.moves] == ["1", "2"]
    assert not schedule.is_pairing_open


def test_a_third_gripper_is_refused():
    with pytest.raises(ScheduleError, match="4: Arm has 2 grippers"):
        log([f"{row},{label}" for row, label in zip(SWAP, "1231", strict=True)], ",gripper")


def test_a_cycle_may_begin_and_end_with_parts_in_hand():
    schedule = log(repeated(2)[1:5])
    assert trips(schedule) == [("M1", "O", (0, 2))]
    assert edges(schedule) == [(False, "M1", True), (True, "I", True)]
    assert [edge[1:] for edge in edges(log(repeated(2)[2:6]))] == [
        (station, True) for station in ("M1", "O", "I", "M1")
    ]


@pytest.mark.parametrize("lost", range(100, 104))
def test_a_lost_row_is_one_fault_and_spoils_one_move(lost):
    rows = repeated(60)
    del rows[lost]
    schedule = log(rows)
    assert [fault.at_edge for fault in schedule.gripper_faults] == [False]
    assert len(schedule.moves) == 119
    assert max(move.end - move.start for move in schedule.moves) == 5


def test_a_log_with_no_times_is_an_order_of_actions():
    schedule = parse_schedule(DUAL, "\n".join(["action,station", *(row[2:] for row in SWAP)]))
    assert (schedule.is_timed, trips(schedule)) == (False, trips(log(SWAP)))
    with pytest.raises(ScheduleError, match="only be written with times"):
        schedule_text(DUAL, schedule, "json")


def test_a_place_that_takes_time_precedes_a_pick_at_its_end():
    rows = ["0,pick,I", "4,pick,M1", "4,place,M1", "8,place,O"]
    assert trips(log(rows)) == [("I", "M1", (0, 1)), ("M1", "O", (2, 3))]


def test_blank_parts_follow_through_a_swap():
    cell = parse_cell(line_cell([30, 20], machines=1, more="robot Arm grippers 2"))
    rows = repeated(2)
    rows[0], rows[4] = f"{rows[0]},P1", f"{rows[4]},P2"
    assert [move.part for move in log(rows, ",part", cell).moves] == ["P1", "P2", "P2", "P1"]


@pytest.mark.parametrize("names", ["LRLR", "    "])
def test_robots_work_side_by_side(names):
    cell = parse_cell(line_cell([30], 1, more="robot L reach I, M1\nrobot R reach M1, O"))
    rows = ["0,pick,I", "1,pick,M1", "4,place,M1", "5,place,O"]
    schedule = log([f"{row},{name}" for row, name in zip(rows, names, strict=True)], ",robot", cell)
    assert [(move.robot, move.source, move.target) for move in schedule.moves] == [
        ("L", "I", "M1"),
        ("R", "M1", "O"),
    ]


@pytest.mark.parametrize("form", ["tour", "activities"])
def test_an_order_of_moves_cannot_hold_two_grippers(form):
    with pytest.raises(InputError, match="several grippers; use json"):
        schedule_text(DUAL, log(SWAP), form)
    with pytest.raises(InputError, match="several grippers"):
        check_output(DUAL, f"cycle.{form}")
