"""Damaged files are read or refused, with no other exception.

For a long run: FUZZ_EXAMPLES=100000 pytest tests/formats/test_fuzzing.py
"""

import io
import os
import zipfile
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from celllang.formats import FORMS, READABLE_FORMS, read_schedule
from celllang.formats.writers import schedule_text
from celllang.language import parse_cell
from celllang.model.errors import ScheduleError
from celllang.text.sheets import workbook_bytes
from celllang.validation import validate
from tests.support.cases import CASES, line_cell

MORE = "unit s\nsplit any\npart E operations {\n a time 1\n b time 2\n}"
CELL = parse_cell(line_cell([87, 84, 57], more=MORE))
SAMPLES = {
    name: (CASES / "schedules" / name).read_bytes()
    for name in (
        "shares-short.json",
        "moves.csv",
        "two-picks.csv",
        "figure-tour.txt",
        "load-unload.txt",
    )
} | {
    "sheet export": b"sep=;\nJob;From;To;Start (s);End;Work;Operations\nE;I;M1;1.000,5;1005;;a+b\n",
    "clock": b"part,from,to,start,end\nP1,I,M1,23:59:58,0:00:02.5\nP1,M1,O,0:02:00 AM,\n",
    "timestamps": b"date,time,event,station,job\n1/31/25,08:00:00Z,pick,I,P1\n"
    b"1/31/25,09:00:04+01:00,place,M1,\n1 Feb 2025,8:00:00Z,pick,M1,\n",
    "solution": b"objective value: 173\n",
}
WORKBOOK = workbook_bytes(
    [["part", "from", "to", "start"], ["P1", "I", "M1", 0.5], ["P1", "M1", "O", 100]], "S"
)
PIECES = [
    *"{}[]\",;:\t|\n\r #_/.+-'=%\0→₁²٣“”\xa0\ufeff",
    *("0", "1", "9", "60", "1e999", "1e-300", "9" * 29, "1,000", "null", "true", "NaN", "\\ud800"),
    *("A", "L", "U", "I", "O", "M2", "P2", "pick", "place", "wait", "ms", "PM", "Total", "<", "&"),
]
pieces = st.sampled_from([piece.encode() for piece in PIECES]) | st.binary(max_size=2)
edits = st.lists(
    st.tuples(st.randoms(use_true_random=True), st.integers(0, 6), pieces), min_size=1, max_size=4
)
fuzz = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", "80")),
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)


def damaged(data, changes):
    for random, length, piece in changes:
        at = random.randint(0, len(data))
        data = data[:at] + piece + data[at + length :]
    return data


def read_or_refuse(path, data, form):
    path.write_bytes(data)
    try:
        schedule = read_schedule(CELL, path, form)
    except ScheduleError as error:
        assert error.diagnostics
        assert all(found.message.isprintable() for found in error.diagnostics)
        return
    for move in schedule.moves:
        assert move.part in CELL.part_index
        assert {move.source, move.target} <= CELL.station_index.keys()
        assert (move.start is not None) == schedule.is_timed
    validate(CELL, schedule, retime=False)
    for other in FORMS:
        with suppress(ScheduleError):
            schedule_text(CELL, schedule, other)


@pytest.mark.parametrize("sample", SAMPLES)
@fuzz
@given(changes=edits, form=st.none() | st.none() | st.sampled_from(READABLE_FORMS))
def test_a_damaged_text(tmp_path, sample, changes, form):
    read_or_refuse(tmp_path / "file", damaged(SAMPLES[sample], changes), form)


@fuzz
@given(changes=edits, target=st.sampled_from(["sheet1.xml", "sheet1.xml", "workbook.xml", "zip"]))
def test_a_damaged_workbook(tmp_path, changes, target):
    data = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(WORKBOOK)) as old,
        zipfile.ZipFile(data, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), changes if name.endswith(target) else ()))
    read_or_refuse(
        tmp_path / "file", damaged(data.getvalue(), changes if target == "zip" else ()), None
    )
