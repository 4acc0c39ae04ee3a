"""Tolerances, and the answer for a shift, on logs that are printed from a known run."""

from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction
from random import Random

import pytest

from celllang.formats import parse_schedule, read_schedule
from celllang.formats.writers import schedule_text
from celllang.language import load_cell, parse_cell
from celllang.model.errors import InputError
from celllang.model.schedule import Schedule
from celllang.model.verdict import repeats_grouped
from celllang.validation import validate
from celllang.validation.run import validate_run
from tests.support.cases import CASES, line_cell
from tests.support.random_plans import scheduled_cells
from tests.support.real_cells import real_cell
from tests.validation.brute_force import real_schedules

LINE = load_cell(CASES / "plant/logs" / "line.cell")
CYCLE = [
    *((0, "pick", "I", "A"), (4, "place", "M1", "A"), (6, "pick", "M2", "B")),
    *((10, "place", "O", "B"), (16, "pick", "I", "B"), (22, "place", "M2", "B")),
    *((34, "pick", "M1", "A"), (40, "place", "O", "A")),
]


def log(events, jitter=0):
    random, zero, rows = Random(0), datetime(2026, 3, 17, 8), ["time,action,station,part"]
    for time, *rest in events:
        stamp = zero + timedelta(seconds=time + random.uniform(0, jitter))
        rows.append(",".join([stamp.isoformat(" ", "milliseconds"), *rest]))
    return parse_schedule(LINE, "\n".join(rows))


def shift(cycles=20):
    return [(time + 46 * lap, *rest) for lap in range(cycles) for time, *rest in CYCLE]


def delayed(events, since, by):
    return [(time + by * (time >= since), *rest) for time, *rest in events]


@pytest.mark.parametrize(("name", "lost"), [("as-designed", 0), ("one-stop", 600)])
def test_a_known_shift_has_lost_its_stops_and_no_more(name, lost):
    run = validate_run(LINE, read_schedule(LINE, CASES / "plant/logs" / f"{name}.csv")).run
    assert (run.lost, run.median_cycle, max(run.cycles)) == (lost, 46, 46 + lost)
    assert sum(stop.duration for stop in run.stops) == lost
    assert run.designed_throughput == Fraction(60, 1374)


def test_stops_stand_out_from_jitter_with_their_clock_times_and_alarms():
    events = delayed(delayed(shift(), 46 * 15, 90), 46 * 5 + 4, 600)
    events += [(46 * 5 + 60, "Door open", "M1", ""), (20, "Tool count", "M1", "")]
    verdict = validate_run(LINE, log(sorted(events), jitter=0.01), tolerance=0.02)
    long, short = verdict.run.stops
    assert verdict.valid
    assert [round(time) for time in (verdict.run.lost, long.duration, short.duration)] == [
        690,
        600,
        90,
    ]
    assert (long.clock[:19], long.station) == ("2026-03-17 08:03:54", "M1")
    assert [[event.text for event in stop.events] for stop in (long, short)] == [["Door open"], []]
    assert verdict.run.slow_entries == ()


def test_a_delay_that_is_made_up_is_neither_lost_nor_a_stop():
    # The robot waits 10 for M1 in any case.
    events = [(t + 8 * (46 * 3 + 6 <= t <= 46 * 3 + 22), *rest) for t, *rest in shift()]
    run = validate_run(LINE, log(events)).run
    assert (run.lost, run.stops) == (0, ())


def test_work_that_is_always_slow_is_named_and_noise_is_not():
    events = shift()
    for lap in reversed(range(20)):
        events = delayed(delayed(events, 46 * lap + 40, 0.02), 46 * lap + 34, 6)
    (entry,) = validate_run(LINE, log(events)).run.slow_entries
    assert tuple(dict(entry).values()) == ("work", "M1", "M1", 30, 36, 20, "A")


def test_a_carry_that_is_always_slow_is_told_the_entry_that_fits():
    events = shift()
    for lap in reversed(range(20)):
        events = delayed(events, 46 * lap + 40, 1.5)
    run = validate_run(LINE, log(events)).run
    (entry,) = run.slow_entries
    assert tuple(dict(entry).values()) == ("carry", "M1", "O", 6, 7.5, 20, None)
    assert (run.lost, run.stops, run.median_cycle) == (30, (), 47.5)


@pytest.mark.parametrize("name", ["dual-windows", "oven", "setup", "track-of-two", "zones-dual"])
def test_a_real_cell_loses_just_the_time_for_which_it_stands(name):
    cell = real_cell(name)
    best = validate(cell, read_schedule(cell, CASES / "real" / f"{name}.json")).retimed
    cycle = best.cycle_time
    moves = [
        replace(move, start=move.start + lap * cycle, end=move.end + lap * cycle)
        for lap in range(24)
        for move in best.moves
    ]
    events = parse_schedule(cell, middle_of_log(cell, moves))
    run = validate_run(cell, events).run
    assert (run.lost, run.stops, run.repeat.best_cycle_time) == (0, (), cycle)
    since = events.moves[len(events.moves) // 2].start
    stood = [
        replace(
            move,
            start=move.start + 600 * (move.start >= since),
            end=move.end + 600 * (move.end > since),
        )
        for move in events.moves
    ]
    edges = [
        e.model_copy(update={"time": e.time + 600 * (e.time > since)})
        for e in events.gripper_faults
    ]
    run = validate_run(
        cell, events.model_copy(update={"moves": stood, "gripper_faults": edges})
    ).run
    assert abs(run.lost - 600) < Fraction(1, 10**6)
    assert len(run.stops) == 1


def middle_of_log(cell, moves):
    unnamed = Schedule(moves=[replace(move, serial=None, lap=None) for move in moves])
    header, *rows = schedule_text(cell, unnamed, "log").splitlines()
    return "\n".join([header, *rows[len(rows) // 6 : -len(rows) // 6]])


def test_jitter_is_offered_the_tolerance_that_clears_it():
    jittered = log(shift(), jitter=0.01)
    verdict = validate_run(LINE, jittered)
    assert verdict.clearing_tolerance == Fraction("0.01")
    assert len(repeats_grouped(verdict.violations)) <= 8 < len(verdict.violations) / 4
    for cleared in (
        validate_run(LINE, jittered, tolerance=verdict.clearing_tolerance),
        validate_run(LINE, jittered.model_copy(update={"tolerance": Fraction("0.01")})),
    ):
        assert (cleared.violations, cleared.warnings, cleared.run.lost) == ((), (), 0)


def test_a_real_miss_is_offered_no_tolerance_and_is_told_in_clock_times():
    events = [(time - 3 * (time in (34, 40)), *rest) for time, *rest in shift(2)]
    verdict = validate_run(LINE, log(events))
    assert verdict.clearing_tolerance is None
    assert [fault.message for fault in verdict.violations] == [
        "move 4 at 2026-03-17 08:00:31: A leaves M1 3 s early "
        "(loaded at 2026-03-17 08:00:04, needs 30)"
    ]


def test_less_than_one_tick_is_forgiven_and_a_whole_tick_is_not():
    rows = "time,action,station\n08:00:00,pick,I\n08:00:04,place,M1\n"
    rows += "08:00:34,pick,M1\n08:00:40,place,O"
    cells = (parse_cell(line_cell([time], more="unit s")) for time in ("30.9", "31"))
    assert [validate_run(cell, parse_schedule(cell, rows)).valid for cell in cells] == [True, False]


def test_a_schedule_rounded_to_three_decimals_is_offered_a_tolerance():
    cell = parse_cell(line_cell([100], 3, more="split any"))
    rows = "P1,I,M1,0,33.333\nP1,M1,M2,37.333,33.333\nP1,M2,M3,74.667,33.333\nP1,M3,O,112,"
    schedule = parse_schedule(cell, f"part,from,to,start,work\n{rows}")
    offered = validate(cell, schedule).clearing_tolerance
    assert offered <= Fraction("0.002")
    assert validate(cell, schedule, tolerance=offered).valid


def test_a_tolerance_below_zero_is_refused():
    with pytest.raises(InputError, match="below 0"):
        validate_run(LINE, log(shift(1)), tolerance=-1)


def test_a_good_log_that_ends_in_mid_cycle_is_told_that_it_is_a_run():
    verdict = validate(LINE, log(shift(3)[:-4]))
    assert (verdict.valid, verdict.is_valid_as_run) == (False, True)
    twice = [event for event in shift(3) if not 34 <= event[0] <= 40]
    assert not validate(LINE, log(twice)).is_valid_as_run


def test_a_batch_must_be_made_whole_from_an_empty_cell():
    cell = real_cell("batch-oven")
    schedule = read_schedule(cell, CASES / "real" / "batch-oven.json")
    for moves in (schedule.moves[1:], schedule.moves[:-1]):
        verdict = validate_run(cell, Schedule(moves=moves), analyse=False)
        assert [fault.rule for fault in verdict.violations] == ["demand"]


def repeated_log(cell, schedule, laps):
    """The header and the rows of a cycle that is run again and again."""
    moves = [
        replace(
            move,
            start=move.start + lap * schedule.cycle_time,
            end=move.end and move.end + lap * schedule.cycle_time,
            serial=move.serial and f"{move.serial}-{lap - move.lap}",
            lap=None,
        )
        for lap in range(laps)
        for move in schedule.moves
    ]
    return schedule_text(cell, Schedule(moves=moves), "log").splitlines()


def test_a_perfect_run_that_is_cut_anywhere_loses_nothing():
    """A log has no shares, and these are random, so that better ones would often fit its stays."""
    checked = 0
    for seed, cell, schedule in (*real_schedules(30), *scheduled_cells(30)):
        random = Random(seed)
        try:
            header, *rows = repeated_log(cell, schedule, 10)
        except InputError:  # A log cannot order moves that take no time.
            continue
        cycle = len(rows) // 10
        for length in (random.randrange(8, 2 * cycle + 9), random.randrange(3 * cycle, 4 * cycle)):
            first = 3 * cycle + random.randrange(cycle)
            cut = parse_schedule(cell, "\n".join([header, *rows[first : first + length]]))
            verdict = validate_run(cell, cut)
            assert (verdict.violations, verdict.run.lost, verdict.run.stops) == ((), 0, ()), seed
            checked += 1
    assert checked > 100


@pytest.mark.parametrize("stopped", range(6))
def test_a_stop_is_not_taken_for_a_share_that_the_log_leaves_out(stopped):
    """30 on M1 and 70 on M2, with the robot waiting at each: 4 + 30 + 4 + 70 + 4 and 6 back."""
    cell = parse_cell(line_cell([100], more="split any"))
    one = [(0, "I"), (4, "M1"), (34, "M1"), (38, "M2"), (108, "M2"), (112, "O")]
    events = [(time + 118 * lap, at) for lap in range(30) for time, at in one]
    rows = [
        f"{time + 600 * (turn >= 60 + stopped)},{'place' if turn % 2 else 'pick'},{at}"
        for turn, (time, at) in enumerate(events)
    ]
    run = validate_run(cell, parse_schedule(cell, "\n".join(["time,action,station", *rows]))).run
    assert (run.lost, [stop.duration for stop in run.stops]) == (600, [600])
