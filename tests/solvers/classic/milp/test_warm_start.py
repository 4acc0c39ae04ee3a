import pytest

from celllang.formats import read_schedule
from celllang.language import load_cell
from celllang.model.cell import INPUT, OperationsPart
from celllang.model.plan import PlannedMove
from celllang.solvers.classic.milp.clock import ProvingClock
from celllang.solvers.classic.milp.model import build
from celllang.solvers.classic.milp.network import Network
from celllang.solvers.classic.milp.warm_start import warm_start
from celllang.timing.cycle import time_plan
from tests.support.cases import cell_path, optima


def known_timing(name):
    cell = load_cell(cell_path(name))
    plan = []
    for move in read_schedule(cell, cell_path(name).with_suffix(".json")).moves:
        index = cell.part_index[move.part]
        part, done = cell.parts[index], None
        if isinstance(part, OperationsPart) and move.operations:
            done = tuple(i for i, op in enumerate(part.operations) if op.name in move.operations)
        source, target = cell.station_index[move.source], cell.station_index[move.target]
        plan.append(PlannedMove(index, source, target, move.work, done))
    return cell, time_plan(cell, plan)


def model_for(cell, timing):
    network = Network(cell, sum(m.source == INPUT for m in timing.plan.moves) // cell.parts_per_set)
    clock = ProvingClock(network, network.horizon)
    return (*build(network, clock, follows_stays=True), clock)


@pytest.mark.parametrize("name", [name for name, least in optima().items() if least is not None])
def test_no_row_cuts_off_a_known_optimal_schedule(name):
    cell, timing = known_timing(name)
    model, variables, clock = model_for(cell, timing)
    assert warm_start(model, variables, clock, timing)
    assert model.getNSols() == 1


def test_a_start_that_does_not_fit_is_not_given_to_scip():
    cell, timing = known_timing("example-1")
    model, variables, clock = model_for(cell, timing)
    assert not warm_start(
        model, variables, clock, timing._replace(cycle_time=timing.cycle_time - 1)
    )
    assert model.getNSols() == 0
