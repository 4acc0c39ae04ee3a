"""The order of actions in a schedule that is known to be optimal has just that timing."""

import json
from fractions import Fraction

import pytest

import celllang
from celllang.model.plan import Action, Plan, PlannedMove
from celllang.timing.cycle import time_plan
from celllang.timing.pools import ImpossiblePlanError
from celllang.timing.shares import best_timing
from tests.support.cases import CASES, cell_path, expected

OPTIMA = {row["cell"]: row for row in expected("real") if row["optimum"]}


def exact(number):
    return Fraction(number).limit_denominator(100)


def read(name):
    cell = celllang.load(cell_path(name, "real"))
    data = json.loads((CASES / "real" / f"{name}.json").read_text())
    is_batch = bool(OPTIMA[name]["batch"])
    length = 10**6 if is_batch else exact(data["cycle_time"])
    parts = {}
    for move in data["moves"]:
        parts.setdefault((move["part"], move["serial"]), []).append(move)
    ways, timed = [], []
    for journey, moves in enumerate(parts.values()):
        ways.append([])
        moves.sort(key=lambda move: exact(move["start"]) + move.get("lap", 0) * length)
        for step, move in enumerate(moves):
            source, target = cell.station_index[move["from"]], cell.station_index[move["to"]]
            work = exact(move["work"]) if "work" in move else None
            part, robot = cell.part_index[move["part"]], cell.robot_index[move["robot"]]
            ways[-1].append(PlannedMove(part, source, target, work, None, robot))
            starts = (exact(move["start"]), exact(move["end"]) - cell.stations[target].place)
            for is_place, start in enumerate(starts):
                lap, at = divmod(start + move.get("lap", 0) * length, length)
                timed.append((at, Action(journey, step, bool(is_place), lap)))
    plan = Plan.of_actions(ways, [action for _, action in sorted(timed)])
    return cell.model_copy(update={"is_batch": is_batch}), plan


@pytest.mark.parametrize("name", OPTIMA)
def test_a_known_optimum_is_the_timing_of_its_order(name):
    cell, plan = read(name)
    sets = 1 if cell.is_batch else len(plan.journeys) // cell.parts_per_set
    plan = best_timing(cell, plan).plan
    assert time_plan(cell, plan).cycle_time == sets * Fraction(OPTIMA[name]["optimum"])
    assert Plan.of_actions(plan.ways(), plan.order()) == plan
    if not cell.is_batch:
        assert time_plan(cell, plan.repeated(3)).cycle_time == 3 * time_plan(cell, plan).cycle_time


@pytest.mark.parametrize(
    ("name", "word", "poorer"),
    [
        ("three-grippers", "grippers 3", "grippers 2"),
        ("dual-two-at-once", "grippers 2", "grippers 2 dedicated"),
        ("oven-two-types", "holds 3", "holds 2"),
        ("oven-two-types", "handling", "carriers 2\nhandling"),
    ],
)
def test_an_order_that_needs_more_than_the_cell_has_is_refused(name, word, poorer):
    text = cell_path(name, "real").read_text()
    with pytest.raises(ImpossiblePlanError):
        time_plan(celllang.parse(text.replace(word, poorer)), read(name)[1])
