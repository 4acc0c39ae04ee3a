import pytest

from celllang.report.lanes import lanes
from tests.support.cases import optima
from tests.support.drawn import case_verdict, one_machine_verdict


def total(lane, kind):
    time = sum(bar.end - bar.start for bar in lane.bars if bar.kind == kind)
    return pytest.approx(time, abs=1e-6)


@pytest.mark.parametrize("name", [name for name, least in optima().items() if least is not None])
def test_bars_add_up_to_the_validators_times(name):
    verdict = case_verdict(name)
    robot, *machines = lanes(verdict.cell, verdict.timeline)
    for kind, time in verdict.robot:
        assert float(time) == total(robot, kind)
    for lane in machines:
        assert float(verdict.machines[lane.name].busy) == total(lane, "processing")
        assert float(verdict.machines[lane.name].blocked) == total(lane, "blocked")
    for lane in (robot, *machines):
        edges = [0, *(t for bar in lane.bars for t in (bar.start, bar.end)), verdict.cycle_time]
        assert [float(edge) for edge in edges] == pytest.approx(sorted(map(float, edges)))


def test_the_bars_of_a_stretch():
    verdict = one_machine_verdict(3)
    _, machine = lanes(verdict.cell, verdict.timeline)
    found = [(bar.kind, bar.start, bar.end) for bar in machine.between(15, 44)]
    assert found == [("blocked", 14, 16), ("processing", 34, 44)]
