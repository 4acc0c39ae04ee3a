"""One fault planted in a valid schedule gives that violation, and no other."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise
from random import Random

import pytest

from celllang.formats import parse_schedule
from celllang.formats.writers import schedule_text
from celllang.model.cell import RoutePart, TimePart
from celllang.model.plan import journeys
from celllang.model.schedule import Move, Schedule
from celllang.validation import plan_of, validate
from tests.support.random_plans import scheduled_cells

BY = Fraction(1, 4)


@cache
def valid_schedules():
    """Moves take time, so that one more fits between two without a tie."""
    return scheduled_cells(150, zero_times=False)


class Bed:
    """A valid schedule. Each way to plant gives the rule and the move at fault, or None."""

    def __init__(self, seed, cell, schedule):
        self.random, self.cell, self.claim = Random(seed), cell, schedule.cycle_time
        self.moves, self.plan = list(schedule.moves), plan_of(cell, schedule).moves
        self.journeys = journeys(self.plan)
        self.stays = [stay for journey in self.journeys for stay in pairwise(journey)]

    def any(self, options):
        options = list(options)
        if not options:
            raise LookupError
        return self.random.choice(options)

    def edit(self, at, **fields):
        self.moves[at] = replace(self.moves[at], **fields)

    def table(self, name, source, target, value):
        rows = [list(row) for row in getattr(self.cell, name)]
        rows[source][target] = value
        self.cell = self.cell.model_copy(update={name: rows})

    def part(self, at, **fields):
        parts, index = list(self.cell.parts), self.plan[at].part
        parts[index] = parts[index].model_copy(update=fields)
        self.cell = self.cell.model_copy(update={"parts": parts})

    def end(self, at):
        return self.moves[at].start + self.cell.carry[self.plan[at].source][self.plan[at].target]

    def stay(self, load, unload):
        return self.moves[unload].start - self.end(load) + self.claim * (unload < load)

    def idle(self, at):
        trip = self.cell.empty[self.plan[at - 1].target][self.plan[at].source]
        return self.moves[at].start - self.end(at - 1) - trip + self.claim * (at == 0)

    def only_of_its_type(self, kind):
        parts = (
            (journey, self.cell.parts[self.plan[journey[0]].part]) for journey in self.journeys
        )
        return [(j, part) for j, part in parts if isinstance(part, kind) and part.count == 1]

    def only_trips(self):
        trips = [(self.plan[at - 1].target, move.source) for at, move in enumerate(self.plan)]
        return [(at, *t) for at, t in enumerate(trips) if trips.count(t) == 1 and t[0] != t[1]]

    def only_carries(self):
        carries = [(move.source, move.target) for move in self.plan]
        return [(at, *carry) for at, carry in enumerate(carries) if carries.count(carry) == 1]

    def slacken(self):
        """So that taking a move out leaves time and way for the trip that replaces it."""
        size = len(self.cell.stations)
        free = {"empty": [[Fraction(0)] * size] * size, "wait": [[True] * size] * size}
        self.cell = self.cell.model_copy(update=free)


def drop_an_unload(bed):
    bed.slacken()
    del bed.moves[bed.any(bed.journeys)[-1]]
    return "double-load", None


def drop_a_load(bed):
    bed.slacken()
    del bed.moves[bed.any(bed.journeys)[0]]
    return "empty-unload", None


def misname_a_part(bed):
    at = bed.any(range(len(bed.moves)))
    bed.edit(at, part=bed.any(p.name for p in bed.cell.parts if p.name != bed.moves[at].part))
    return "wrong-part", None


def pick_from_the_output(bed):
    bed.edit(at := bed.any(range(len(bed.moves))), source="O")
    return "pick-from-output", at


def place_on_the_input(bed):
    bed.edit(at := bed.any(range(len(bed.moves))), target="I")
    return "place-on-input", at


def add_a_move_from_the_output(bed):
    at = bed.any(at for at in range(1, len(bed.moves)) if bed.idle(at))
    machine = bed.cell.stations[bed.any(bed.cell.machines)].name
    bed.slacken()
    bed.moves.insert(at, Move(bed.moves[at].part, "O", machine, bed.end(at - 1)))
    return "pick-from-output", at


def put_a_part_back(bed):
    at = bed.any(at for at, move in enumerate(bed.moves) if move.source != "I")
    bed.edit(at, target=bed.moves[at].source)
    return "forbidden-move", at


def forbid_a_carry(bed):
    at, source, target = bed.any(bed.only_carries())
    bed.table("carry", source, target, None)
    return "forbidden-move", at


def forbid_a_trip(bed):
    at, source, target = bed.any(bed.only_trips())
    bed.table("empty", source, target, None)
    return "forbidden-move", at


def drop_a_whole_part(bed):
    bed.slacken()
    journey = bed.any(bed.journeys if len(bed.journeys) > 1 else [])
    bed.moves = [move for at, move in enumerate(bed.moves) if at not in journey]
    return "demand", None


def bar_a_machine(bed):
    journey, _ = bed.any(bed.only_of_its_type(TimePart))
    at = bed.any(journey[:-1])
    bed.part(at, machines=tuple(set(bed.cell.machines) - {bed.plan[at].target}))
    return "route", at


def add_a_step(bed):
    journey, part = bed.any(bed.only_of_its_type(RoutePart))
    bed.part(journey[0], steps=(*part.steps, part.steps[0]))
    return "route", journey[-1]


def change_a_share(bed):
    at = bed.any(at for at, move in enumerate(bed.moves) if move.work is not None)
    bed.edit(at, work=bed.moves[at].work + bed.any((-7, -BY, BY, 7)))
    return "work", None


def do_an_operation_twice(bed):
    at = bed.any(at for at, move in enumerate(bed.moves) if move.operations)
    bed.edit(at, operations=bed.moves[at].operations + bed.moves[at].operations[:1])
    return "work", at


def route_stay(bed, fits, **fields):
    journey, part = bed.any(bed.only_of_its_type(RoutePart))
    step, (load, unload) = bed.any(each for each in enumerate(pairwise(journey)) if fits(*each[1]))
    machine = bed.plan[load].target
    work = bed.stay(load, unload) * bed.cell.stations[machine].speed
    limits = {field: by and work + by for field, by in fields.items()}
    choice = part.steps[step][0].model_copy(update={"machine": machine, **limits})
    bed.part(load, steps=(*part.steps[:step], (choice,), *part.steps[step + 1 :]))
    return unload


def need_longer(bed):
    return "early-unload", route_stay(
        bed, lambda load, unload: load < unload, time=BY, longest=None
    )


def need_longer_round_the_end(bed):
    return "cycle-time", route_stay(bed, lambda load, unload: load > unload, time=BY, longest=None)


def narrow_a_window(bed):
    return "late-unload", route_stay(
        bed, lambda *stay: bed.stay(*stay) > BY, time=0, longest=-BY / 4
    )


def lengthen_a_trip(bed):
    at, source, target = bed.any(bed.only_trips())
    bed.table("empty", source, target, bed.cell.empty[source][target] + bed.idle(at) + BY)
    return "robot-overlap" if at else "cycle-time", at


def end_too_soon(bed):
    at = bed.any(range(len(bed.moves)))
    bed.edit(at, end=bed.end(at) - BY)
    return "robot-overlap", at


def forbid_a_wait(bed):
    at, source, target = bed.any(carry for carry in bed.only_carries() if bed.idle(carry[0]))
    bed.table("wait", source, target, False)
    return "forbidden-wait", at


def claim_too_little(bed):
    bed.claim -= bed.any((BY, bed.claim / 2, bed.claim))
    return "cycle-time", None


@pytest.mark.parametrize(
    "plant",
    [
        *(drop_an_unload, drop_a_load, misname_a_part, pick_from_the_output, place_on_the_input),
        *(add_a_move_from_the_output, put_a_part_back, forbid_a_carry, forbid_a_trip),
        *(drop_a_whole_part, bar_a_machine, add_a_step, change_a_share, do_an_operation_twice),
        *(need_longer, need_longer_round_the_end, narrow_a_window, lengthen_a_trip),
        *(end_too_soon, forbid_a_wait, claim_too_little),
    ],
)
def test_one_fault_gives_one_violation(plant):
    planted = 0
    for seed, cell, schedule in valid_schedules():
        bed = Bed(seed, cell, schedule)
        try:
            rule, at = plant(bed)
        except LookupError:
            continue
        planted += 1
        faulty = Schedule(moves=tuple(bed.moves), cycle_time=bed.claim)
        verdict = validate(bed.cell, faulty, retime=False)
        assert [each.rule for each in verdict.violations] == [rule], (seed, verdict.violations)
        assert at is None or verdict.violations[0].move == at + 1, seed
        assert len(verdict.timeline.moves) == len(bed.moves)
    assert planted >= 10


def test_a_row_lost_from_a_log_is_one_violation():
    for seed, cell, schedule in valid_schedules():
        rows = schedule_text(cell, schedule, "log").splitlines()
        if len(rows) > 5:
            del rows[Random(seed).randrange(1, len(rows))]
            damaged = parse_schedule(cell, "\n".join(rows))
            verdict = validate(cell, damaged, cycle_time=schedule.cycle_time, retime=False)
            assert [each.rule for each in verdict.violations] == ["robot-holding"], seed


def test_a_schedule_is_as_valid_from_any_origin_in_any_listing_and_as_floats():
    for seed, cell, schedule in valid_schedules():
        random = Random(seed)
        origin = Fraction(random.randint(-9999, 9999), 7)
        moves = [
            replace(
                m, start=Fraction(float(m.start + origin)), work=m.work and Fraction(float(m.work))
            )
            for m in random.sample(schedule.moves, len(schedule.moves))
        ]
        for claim in (None, Fraction(float(schedule.cycle_time))):
            verdict = validate(cell, Schedule(moves=tuple(moves), cycle_time=claim))
            assert verdict.valid, seed
            assert verdict.cycle_time == verdict.best_cycle_time == schedule.cycle_time, seed


def test_a_valid_schedule_stays_valid_with_any_of_its_choices_left_out():
    for seed, cell, schedule in valid_schedules():
        random = Random(seed)
        moves = [
            replace(move, work=None, operations=None) if random.random() < 0.7 else move
            for move in schedule.moves
        ]
        told = schedule.model_copy(update={"moves": tuple(moves)})
        assert validate(cell, told, retime=False).valid, seed


def test_any_scramble_gets_a_verdict_that_can_be_drawn():
    for seed, cell, schedule in valid_schedules():
        random, moves = Random(seed), list(schedule.moves)
        names = [station.name for station in cell.stations]
        for _ in range(6):
            at = random.randrange(len(moves))
            field, value = random.choice(
                [
                    *((end, random.choice(names)) for end in ("source", "target")),
                    ("part", random.choice(cell.parts).name),
                    *(
                        (time, Fraction(random.randint(-5, 99)))
                        for time in ("start", "end", "work")
                    ),
                    ("operations", random.choice([None, (), ("op1",), ("op2", "op3")])),
                ]
            )
            moves[at] = replace(moves[at], **{field: value})
            verdict = validate(cell, Schedule(moves=tuple(moves)), retime=False)
            assert all(stay.start <= stay.ready <= stay.end for stay in verdict.timeline.stays), (
                seed
            )
            assert all(0 < (each.move or 1) <= len(moves) for each in verdict.violations), seed
