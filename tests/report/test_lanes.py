from itertools import pairwise

import pytest

from celllang.report.chart.lanes import Chart
from tests.support.cases import optima
from tests.support.drawn import (
    REAL_NAMES,
    case_verdict,
    one_machine_verdict,
    real_verdict,
    tank_verdict,
)


def total(chart, owner, *kinds):
    bars = (bar for lane in chart.lanes if lane.owner == owner for bar in lane.bars)
    return pytest.approx(sum(bar.end - bar.start for bar in bars if bar.kind in kinds), abs=1e-6)


def spans(chart, lane, kind):
    (bars,) = (each.bars for each in chart.lanes if each.name == lane)
    return [(bar.label, bar.start, bar.end) for bar in bars if bar.kind == kind]


def check_against_the_validator(verdict):
    chart = Chart.of(verdict)
    for name, time in verdict.robots.items():
        assert float(time.carrying + time.travelling) == total(
            chart, name, "carrying", "handling", "travelling", "swapping"
        )
    for name, time in verdict.machines.items():
        assert float(time.busy) == total(chart, name, "processing")
        assert float(time.blocked) == total(chart, name, "blocked", "soaking")
        assert float(time.setup) == total(chart, name, "setup")
    for lane in chart.lanes:
        bars = [bar for bar in lane.bars if bar.kind != "window"]
        edges = [0, *(time for bar in bars for time in (bar.start, bar.end)), chart.length]
        assert edges == pytest.approx(sorted(edges))


@pytest.mark.parametrize("name", [name for name, least in optima().items() if least is not None])
def test_bars_add_up_to_the_validators_times(name):
    check_against_the_validator(case_verdict(name))


@pytest.mark.parametrize("name", REAL_NAMES)
def test_so_do_those_of_real_cells(name):
    check_against_the_validator(real_verdict(name))


@pytest.mark.parametrize("name", REAL_NAMES)
def test_a_numbered_part_is_in_one_place_at_a_time_and_never_vanishes(name):
    ways = {}
    for lane in Chart.of(real_verdict(name)).lanes:
        for bar in lane.bars:
            if bar.number and bar.kind in (
                "carrying",
                "holding",
                "processing",
                "soaking",
                "blocked",
                "resting",
            ):
                ways.setdefault(bar.label, []).append((bar.start, bar.end))
    for way in ways.values():
        for (_, left), (arrived, _) in pairwise(sorted(way)):
            assert arrived == pytest.approx(left)


def test_a_stay_longer_than_the_cycle_takes_two_places():
    # The cycle is 62. A part reaches M2 at 58, needs 100, and leaves at 34 two cycles on.
    chart = Chart.of(real_verdict("oven-window"))
    found = spans(chart, "M2 (1)", "processing") + spans(chart, "M2 (2)", "processing")
    assert sorted(found) == [("A #1", 0, 34), ("A #2", 0, 62), ("A #3", 58, 62)]


def test_a_window_is_drawn_and_legal_soaking_is_not_blocked():
    chart = Chart.of(tank_verdict(stay=25))
    assert spans(chart, "M1", "soaking") == [("A", 24, 29)]
    assert spans(chart, "M1", "window") == [("A", 24, 34)]
    assert (spans(chart, "M1", "blocked"), chart.has_limits) == ([], False)
    assert Chart.of(tank_verdict(stay=30)).has_limits
    assert spans(Chart.of(tank_verdict(stay=33)), "M1", "blocked") == [("A", 34, 37)]


def test_the_bars_of_a_stretch():
    _, machine = Chart.of(one_machine_verdict(3)).lanes
    found = [(bar.kind, bar.start, bar.end) for bar in machine.between(15, 44)]
    assert found == [("blocked", 14, 16), ("processing", 34, 44)]
