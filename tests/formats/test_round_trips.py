from dataclasses import replace
from fractions import Fraction
from functools import cache
from random import Random

import pytest

from celllang.formats import FORMS, parse_schedule, read_schedule, write_schedule
from celllang.formats.writers import schedule_text
from celllang.language import parse_cell
from celllang.model.errors import ScheduleError
from celllang.model.schedule import Move, Schedule
from tests.support.cases import line_cell
from tests.support.random_plans import scheduled_cells

ORDER = ("part", "source", "target")
HOLDS = {
    "json": (*ORDER, "start", "end", "work", "operations"),
    "csv": (*ORDER, "start", "end", "work", "operations"),
    "log": (*ORDER, "start", "end"),
    "tour": ORDER,
    "activities": ORDER,
}


@cache
def valid_schedules():
    return scheduled_cells(120)


def held(schedule, form):
    return [[getattr(move, field) for field in HOLDS[form]] for move in schedule.moves]


def has_activities(cell, schedule):
    steps = [(cell.station_index[m.source], cell.station_index[m.target]) for m in schedule.moves]
    return all(source == 0 or target in (source + 1, cell.output) for source, target in steps)


@pytest.mark.parametrize("form", FORMS)
def test_a_valid_schedule_reads_back_with_all_that_the_form_holds(form):
    for seed, cell, schedule in valid_schedules():
        if form == "activities" and not has_activities(cell, schedule):
            with pytest.raises(ScheduleError, match="activities cannot hold move"):
                schedule_text(cell, schedule, form)
            continue
        back = parse_schedule(cell, schedule_text(cell, schedule, form))
        assert held(back, form) == held(schedule, form), seed
        assert back.cycle_time == (schedule.cycle_time if form == "json" else None)
        assert not back.gripper_faults


@pytest.mark.parametrize("form", ["csv", "log"])
def test_a_workbook_reads_back(form, tmp_path):
    for seed, cell, schedule in valid_schedules()[:15]:
        write_schedule(cell, schedule, tmp_path / "a.xlsx", form)
        assert held(read_schedule(cell, tmp_path / "a.xlsx"), form) == held(schedule, form), seed


@pytest.mark.parametrize("form", FORMS)
def test_a_faulty_schedule_reads_back_or_is_refused_but_is_never_changed(form):
    written = 0
    for seed, cell, schedule in valid_schedules():
        random, moves = Random(seed), list(schedule.moves)
        at, field = random.randrange(len(moves)), random.choice(ORDER)
        name = random.choice(cell.parts if field == "part" else cell.stations).name
        moves[at] = replace(moves[at], **{field: name})
        faulty = Schedule(moves=moves)
        try:
            text = schedule_text(cell, faulty, form)
        except ScheduleError as error:
            assert "cannot hold" in str(error)
        else:
            written += 1
            assert held(parse_schedule(cell, text), form) == held(faulty, form), seed
    assert written > 40


@pytest.mark.parametrize(
    "name",
    ["=1+1", "'=x", "-2", "@a", "12", "1,5", "A#2", "# x", "a;b c", "Total", "Größe", "L1.", "---"],
)
def test_an_awkward_name_reads_back_from_every_form(name, tmp_path):
    cell = parse_cell(line_cell([1], more=f'part "{name}" time 1\npart A time 1'))
    schedule = Schedule(moves=[Move(name, "I", "M1", 0), Move(name, "M1", "O", Fraction(16, 3))])
    for form, suffix in [*((form, "txt") for form in FORMS), ("csv", "xlsx"), ("log", "xlsx")]:
        write_schedule(cell, schedule, path := tmp_path / f"a.{suffix}", form)
        assert held(read_schedule(cell, path), form) == held(schedule, form)


def test_the_suffix_chooses_the_form(tmp_path):
    cell = parse_cell(line_cell([1]))
    schedule = Schedule(moves=[Move("P1", "I", "M1", 0), Move("P1", "M1", "O", 5)])
    for name, start in {"a.CSV": "part,", "a.log": "time,", "a.tour": "1_1", "a.out": "{"}.items():
        write_schedule(cell, schedule, tmp_path / name)
        assert (tmp_path / name).read_text().startswith(start)
