"""Putting the MILP together."""

from collections.abc import Callable

from pyscipopt import Model
from pyscipopt.scip import PY_SCIP_PARAMSETTING as SETTING

from celllang.formats.milp_names import name_of
from celllang.solvers.classic.milp.changeable import ChangeableModel
from celllang.solvers.classic.milp.clock import Clock
from celllang.solvers.classic.milp.constraints import RULES
from celllang.solvers.classic.milp.cuts import CUTS, STAY_CUTS
from celllang.solvers.classic.milp.network import Network
from celllang.solvers.classic.milp.variables import Variables

# Stays times arcs. Beyond this, following each stay costs the LP more than it saves the search.
_MOST_FOLLOWED = 30_000


def can_follow_stays(network: Network) -> bool:
    return len(network.visits) * len(network.costs) <= _MOST_FOLLOWED


def build(
    network: Network,
    clock: Clock,
    *,
    follows_stays: bool,
    checkpoint: Callable[[], None] = lambda: None,
) -> tuple[ChangeableModel, Variables]:
    """A silent model that minimises the cycle time. `checkpoint` may raise, to give up."""
    model = ChangeableModel("celllang")
    model.hideOutput()
    variables = Variables(model, network, clock, follows_stays, checkpoint)
    for rule in RULES + CUTS + (STAY_CUTS if follows_stays else ()):
        for subject, row in rule(network, variables):
            checkpoint()
            model.addCons(row, name_of(rule.__name__, subject))
    model.setObjective(variables.cycle_time)
    _tune(model, variables)
    return model, variables


def _tune(model: Model, variables: Variables) -> None:
    # Once parts have their machines the workload cuts bite, so that is decided first.
    for visited in variables.visited.values():
        model.chgVarBranchPriority(visited, 1)
    # General cuts and LP heuristics cost this model many times what they save.
    model.setSeparating(SETTING.OFF)
    model.setHeuristics(SETTING.OFF)
