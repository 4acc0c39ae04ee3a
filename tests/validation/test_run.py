from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from celllang.formats import parse_schedule
from celllang.formats.writers import schedule_text
from celllang.language import parse_cell
from celllang.model.schedule import Schedule
from celllang.validation.run import validate_run
from celllang.validation.shift.repeats import longest_repeat
from tests.support.cases import line_cell
from tests.support.random_plans import scheduled_cells

CELL = parse_cell(line_cell([87, 84, 57]))
WINDOW = parse_cell(line_cell([], more="part A route {\nM1 time 20..30\nM2 time 5\n}"))


def unrolled(schedule, cycles):
    return [
        replace(move, start=move.start + lap * schedule.cycle_time)
        for lap in range(cycles)
        for move in schedule.moves
    ]


def run_of(cell, rows, header="part,from,to,start"):
    text = "\n".join([header, *(",".join(row.split()) for row in rows.split(";"))])
    return validate_run(cell, parse_schedule(cell, text))


def log_of(cell, rows):
    return run_of(cell, rows, "time,action,station,part")


def rules(verdict):
    return [each.rule for each in verdict.violations]


def test_any_cut_of_a_repeated_cycle_is_a_valid_run():
    for seed, cell, schedule in scheduled_cells(150, zero_times=False):
        random = Random(seed)
        whole = Schedule(moves=unrolled(schedule, 3))
        header, *rows = schedule_text(cell, whole, "log").splitlines()
        first = random.randrange(len(rows) - 3)
        cut = rows[first : random.randint(first + 3, len(rows))]
        verdict = validate_run(cell, parse_schedule(cell, "\n".join([header, *cut])))
        assert verdict.valid, (seed, verdict.violations)
        for times in (verdict.robot, *verdict.machines.values()):
            assert sum(dict(times).values()) == verdict.run.duration, seed
        assert len(verdict.timeline.moves) == verdict.move_count
        with_choices = Schedule(moves=whole.moves[first // 2 :][: len(cut)])
        assert validate_run(cell, with_choices).valid, seed


def test_the_cycle_of_a_run_is_found():
    for seed, cell, schedule in scheduled_cells(60, zero_times=False, demand=False):
        repeat = validate_run(cell, Schedule(moves=unrolled(schedule, 4)[1:])).run.repeat
        assert (repeat.moves, repeat.cycles, repeat.parts) == (len(schedule.moves), 3, cell.mps)
        assert repeat.cycle_time == repeat.best_cycle_time == schedule.cycle_time, seed


def test_a_run_says_what_was_held_made_and_lost():
    verdict = run_of(CELL, "P2 M2 O 0; P3 I M2 15; P3 M2 O 80; P1 I M1 90")
    run = verdict.run
    assert verdict.valid
    assert (run.held_at_start, run.held_at_end) == ({"M2": "P2"}, {"M1": "P1"})
    assert (run.parts_made, run.duration, run.throughput) == (
        {"P2": 1, "P3": 1},
        94,
        Fraction(1, 47),
    )
    assert [(loss.cause, loss.station, loss.time) for loss in run.losses] == [
        ("waiting for work", "M2", 57),
        ("idle", "I", 5),
        ("idle", "M2", 2),
    ]


@pytest.mark.parametrize(
    ("cell", "rows", "broken"),
    [
        (CELL, "P1 I M1 0; P2 I M1 10", ["double-load"]),
        (CELL, "P1 M1 O 0; P1 M1 O 20", ["empty-unload"]),
        (CELL, "P1 I M1 0; P1 M1 O 90", ["early-unload"]),
        (CELL, "P1 M1 M2 0", ["route"]),
        (WINDOW, "A M1 O 0", ["route"]),
        (WINDOW, "A I M2 0", ["route"]),
        (WINDOW, "A M2 O 0; A M1 M2 30", []),
        (WINDOW, "A M2 O 0; A M1 M2 31", ["late-unload"]),
        (WINDOW, "A I M1 0; A M2 O 31", ["late-unload"]),
    ],
)
def test_a_run_keeps_every_rule_that_still_applies(cell, rows, broken):
    assert rules(run_of(cell, rows)) == broken


@pytest.mark.parametrize(
    ("rows", "broken"),
    [
        ("0 place M1 A; 20 pick M1 A; 24 place M2 A; 29 pick M2 A", []),
        ("0 place M1 A; 19 pick M1 A; 23 place M2 A", ["early-unload"]),
        ("0 place M1 A; 31 pick M1 A; 35 place M2 A", ["late-unload"]),
        ("0 place M1 A; 2 pick I A; 6 place M1 A", ["double-load"]),
        ("0 pick M1 A; 4 place M2 A; 8 pick M2 A", ["early-unload"]),
        ("0 pick M1 A; 4 place M2 A; 9 pick M1 A", ["empty-unload"]),
    ],
)
def test_half_a_move_at_either_end_of_a_log_is_checked_too(rows, broken):
    assert rules(log_of(WINDOW, rows)) == broken


def test_an_untimed_run_has_its_order_checked():
    verdict = run_of(CELL, "P1 I M1; P2 I M1", "part,from,to")
    assert rules(verdict) == ["double-load"]
    assert [each.rule for each in verdict.warnings] == ["untimed"]


def repeats_by_trying_all(text):
    for first in range(len(text)):
        for period in range(1, (len(text) - first) // 2 + 1):
            length = period
            while (
                first + length < len(text) and text[first + length] == text[first + length - period]
            ):
                length += 1
            if length >= 2 * period:
                yield first, period, length


def test_no_repeat_of_a_quarter_of_the_run_is_missed():
    random = Random(0)
    for _ in range(300):
        noise, unit, more = (random.choices("abcd", k=random.randint(1, n)) for n in (25, 7, 25))
        text = noise + unit * random.randint(1, 6) + more
        every = list(repeats_by_trying_all(text))
        found, longest = longest_repeat("".join(text)), max((each[2] for each in every), default=0)
        assert found is None or found in every
        assert 4 * longest < len(text) or found.length == longest
