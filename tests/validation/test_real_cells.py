"""Grippers, robots, places, buffers, set-ups and carriers: known cases, and a second checker."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from celllang.formats import parse_schedule, read_schedule
from celllang.formats.writers import schedule_text
from celllang.language import load_cell
from celllang.model.schedule import Schedule
from celllang.timing.shares import best_timing
from celllang.validation import closed_cycle, plan_of, validate
from celllang.validation.run import validate_run
from tests.support.cases import CASES, HOIST, cell_path, expected, needs_hoist
from tests.support.real_cells import real_cell, real_optima
from tests.validation.brute_force import TooManyTiesError, holds_up, real_schedules

SOLVED = {name: time for name, time in real_optima().items() if time is not None}
HOIST_VERDICTS = {
    "x1-hoists-2-holds-1": set(),
    "x1-hoists-2-holds-2": {"double-load"},
    "x1-hoists-3-holds-1": {"double-load"},
    "x1-hoists-3-holds-2": set(),
    "x1-hoists-5-holds-1": {"double-load"},
    "x2-hoists-2-holds-2": set(),
}


def without(schedule, *fields):
    moves = tuple(replace(move, **dict.fromkeys(fields)) for move in schedule.moves)
    return schedule.model_copy(update={"moves": moves})


def rules(verdict):
    return {each.rule for each in verdict.violations}


@pytest.mark.parametrize("name", SOLVED)
def test_a_known_optimum_is_valid_and_at_its_best_timing(name):
    cell = real_cell(name)
    schedule = read_schedule(cell, CASES / "real" / f"{name}.json")
    verdict = validate_run(cell, schedule) if cell.is_batch else validate(cell, schedule)
    length = verdict.run.duration if cell.is_batch else verdict.cycle_time
    assert (verdict.violations, verdict.warnings) == ((), ())
    assert length / (verdict.sets or 1) == SOLVED[name]
    assert best_timing(cell, plan_of(cell, schedule)).cycle_time == length
    assert {sum(dict(times).values()) for times in verdict.robots.values()} == {length}
    for machine, times in verdict.machines.items():
        places = cell.stations[cell.station_index[machine]].holds
        assert times.busy + times.blocked + times.empty == places * length
        assert min(times.busy, times.blocked, times.setup, times.empty - times.setup) >= 0
    if not cell.is_batch:
        unclaimed = without(schedule, "lap").model_copy(update={"cycle_time": None})
        assert validate(cell, unclaimed, retime=False).cycle_time == length
        assert verdict.retimed.cycle_time == verdict.best_cycle_time == length


@pytest.mark.parametrize("case", expected("real/faulty"), ids=lambda case: case["cell"])
def test_a_known_fault_is_found_with_its_time_and_culprit(case):
    cell = load_cell(cell_path(case["cell"], "real/faulty"))
    verdict = validate(cell, read_schedule(cell, CASES / "real/faulty" / f"{case['cell']}.json"))
    assert rules(verdict) == {case["rule"]}
    for fault in verdict.violations:
        assert None not in (fault.time, fault.move, fault.station)
        assert fault.amount or fault.rule == "out-of-reach"


@needs_hoist
@pytest.mark.parametrize("name", HOIST_VERDICTS)
def test_a_published_schedule_for_several_hoists_gets_its_verdict(name):
    cell = load_cell(HOIST / "several" / f"{name}.cell")
    verdict = validate(cell, read_schedule(cell, HOIST / "several" / f"{name}.json"))
    assert rules(verdict) == HOIST_VERDICTS[name]


def perturbed(cell, schedule, random):
    moves, cycle = list(schedule.moves), schedule.cycle_time
    at, by = random.randrange(len(moves)), random.choice([-5, -2, -Fraction(1, 2), 1, 2, 5])
    move, kind = moves[at], random.choice(["start", "start", "end", "lap", "robot", "cycle"])
    if kind == "start":
        laps, start = divmod(move.start + by, cycle)
        moves[at] = replace(
            move, start=start, end=start + move.end - move.start, lap=move.lap + laps
        )
    elif kind == "end":
        moves[at] = replace(move, end=max(move.end + by, move.start))
    elif kind == "lap":
        for later, other in enumerate(moves):
            if other.serial == move.serial and (other.lap, other.start) >= (move.lap, move.start):
                moves[later] = replace(other, lap=other.lap + (1 if by > 0 else -1))
    elif kind == "robot":
        moves[at] = replace(move, robot=random.choice(cell.robots).name)
    elif cycle + by > max(each.start for each in moves):
        cycle += by
    return Schedule(moves=tuple(sorted(moves, key=lambda each: each.start)), cycle_time=cycle)


def test_the_verdict_is_that_of_a_checker_that_tries_every_order():
    valid, broken = 0, set()
    for seed, cell, schedule in real_schedules(80):
        random = Random(seed)
        for changed in (schedule, *(perturbed(cell, schedule, random) for _ in range(5))):
            try:
                truth = holds_up(cell, changed)
            except TooManyTiesError:
                continue
            verdict = validate(cell, changed, retime=False)
            assert verdict.valid == truth, (seed, changed, verdict.violations)
            valid, broken = valid + truth, broken | rules(verdict)
            assert len(verdict.timeline.actions) == 2 * len(changed.moves)
            if truth:
                assert validate(cell, without(changed, "lap"), retime=False).valid, seed
    assert valid > 120
    assert broken >= {
        "setup",
        "collision",
        "carriers",
        "double-load",
        "robot-holding",
        "cycle-time",
    }


def test_what_is_chosen_for_a_file_that_says_less_holds_up():
    for seed, cell, schedule in real_schedules(80):
        bare = without(schedule, "serial", "lap").model_copy(update={"cycle_time": None})
        chosen = closed_cycle(cell, bare)
        assert chosen.cycle_time <= schedule.cycle_time, seed
        assert holds_up(cell, chosen), seed


def table_without(text, *columns):
    rows = [line.split(",") for line in text.splitlines()]
    kept = [at for at, header in enumerate(rows[0]) if header not in columns]
    return "\n".join(",".join(row[at] for at in kept) for row in rows)


def test_a_cycle_as_a_log_is_valid_with_or_without_serials_and_times():
    for seed, cell, schedule in real_schedules(80):
        log = schedule_text(cell, schedule, "log")
        untimed = [("lap", "serial", "time")] * (len(cell.robots) == 1)
        for dropped in [(), ("lap", "serial"), *untimed]:
            verdict = validate(
                cell, parse_schedule(cell, table_without(log, *dropped)), retime=False
            )
            assert verdict.valid, (seed, dropped, verdict.violations)
            assert verdict.cycle_time <= schedule.cycle_time, (seed, dropped)
        assert validate_run(cell, parse_schedule(cell, log)).valid, seed


def test_any_cut_of_a_long_log_is_a_valid_run():
    for seed, cell, schedule in real_schedules(80):
        cycle, random = schedule.cycle_time, Random(seed)
        moves = [
            replace(
                move,
                start=move.start + lap * cycle,
                end=move.end + lap * cycle,
                serial=f"{move.serial}-{lap - move.lap}",
                lap=None,
            )
            for lap in range(7)
            for move in schedule.moves
        ]
        header, *rows = schedule_text(cell, Schedule(moves=moves), "log").splitlines()
        first, last = (len(rows) * n // 7 + random.randrange(len(rows) // 7) for n in (2, 5))
        cut = "\n".join([header, *rows[first:last]])
        for log in (cut, table_without(cut, "serial")):
            verdict = validate_run(cell, parse_schedule(cell, log))
            assert verdict.valid, (seed, verdict.violations)
