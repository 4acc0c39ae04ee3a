import json
from datetime import datetime, timedelta
from fractions import Fraction

import numpy as np
import pytest

import celllang
from celllang.formats import as_schedule, check_output, read_schedule, write_schedule
from celllang.language import parse_cell
from celllang.model.errors import InputError, ScheduleError
from celllang.model.schedule import Move, Schedule
from tests.support.cases import CASES, line_cell
from tests.support.random_plans import scheduled_cells
from tests.support.real_cells import real_cell

CELL = parse_cell(line_cell([30], more="unit s"))
MOVES = (Move("P1", "I", "M1", Fraction(1, 3)), Move("P1", "M1", "O", 35, 42))
RECORDS = [
    {"part": "P1", "from": "I", "to": "M1", "start": 1 / 3},
    {"part": "P1", "from": "M1", "to": "O", "start": 35, "end": 42},
]


def test_records_are_plain():
    assert json.dumps(Schedule(moves=MOVES).to_records()) == json.dumps(RECORDS)


@pytest.mark.parametrize(
    "given",
    [
        Schedule(moves=MOVES),
        list(MOVES),
        RECORDS,
        {"moves": RECORDS},
        [MOVES[0], RECORDS[1]],
        [
            {"source": "i", "target": "m1", "start": np.float64(1 / 3), "end": np.nan},
            {"source": np.str_("M1"), "target": "O", "start": np.int64(35), "end": np.float32(42)},
        ],
    ],
)
def test_whatever_holds_the_moves(given):
    assert as_schedule(CELL, given).moves == MOVES


def test_a_path_and_a_result(tmp_path):
    result = celllang.solve(CELL, "lpt")
    write_schedule(CELL, result.schedule, path := tmp_path / "a.json")
    for given in (result, path, str(path)):
        assert as_schedule(CELL, given).to_records() == result.schedule.to_records()


def test_records_come_back_from_a_data_frame():
    pandas = pytest.importorskip("pandas")
    cases = [(cell, schedule) for _, cell, schedule in scheduled_cells(25)]
    for path in sorted((CASES / "real").glob("*.json"))[::8]:
        cases.append((cell := real_cell(path.stem), read_schedule(cell, path)))
    for cell, schedule in cases:
        frame = pandas.DataFrame(schedule.to_records())
        for given in (frame, frame.convert_dtypes(), frame.set_index("part")):
            back = as_schedule(cell, given).moves
            assert [m.file_fields() for m in back] == [m.file_fields() for m in schedule.moves]


def test_a_data_frame_may_be_a_log():
    pandas = pytest.importorskip("pandas")
    times = [datetime(2027, 1, 1) + timedelta(seconds=at) for at in (0, 4.5)]
    frame = pandas.DataFrame({"time": times, "action": ["pick", "place"], "station": ["I", "M1"]})
    assert as_schedule(CELL, frame).to_records() == [RECORDS[0] | {"start": 0, "end": 4.5}]


@pytest.mark.parametrize("given", [None, 7, CELL, b"A0", [("P1", "I", "M1")]])
def test_anything_else_is_told_what_is_taken(given):
    with pytest.raises(ScheduleError, match="a list of dicts or of moves, or a DataFrame"):
        as_schedule(CELL, given)


@pytest.mark.parametrize("name", ["a.html", "a.PDF", "a.png", "a.xls", "a.md"])
def test_a_suffix_that_promises_something_else_is_refused(tmp_path, name):
    with pytest.raises(InputError, match=r"use \.json, \.csv"):
        write_schedule(CELL, Schedule(moves=MOVES), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_suffix_that_promises_nothing_gets_json():
    assert {check_output(CELL, name) for name in ("cycle", "a.txt", "run.2")} == {"json"}
