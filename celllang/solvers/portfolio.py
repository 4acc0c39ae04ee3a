"""`auto`, `exact` and `search`: bounds and first cycles, then several engines side by side."""

from celllang.model.features import CLASSIC
from celllang.model.support import is_supported
from celllang.solvers.classic import first_cycles as classic_first_cycles
from celllang.solvers.classic import portfolio as classic
from celllang.solvers.classic import thesis
from celllang.solvers.general.bounds import raise_bounds as raise_work_bounds
from celllang.solvers.general.first_cycles import offer_first_cycles
from celllang.solvers.general.obstacles import rule_out_obstacles
from celllang.solvers.poorer import start_from_a_poorer_cell
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.ways import fewest_moves

TINY = classic.TINY
FEW_TYPES = 3  # With more, the thesis's heuristics beat the regular orders.


def run_auto(ledger: Ledger) -> None:
    _solve(ledger, search_weight=1)


def run_exact(ledger: Ledger) -> None:
    _solve(ledger, search_weight=0.1)


def run_search(ledger: Ledger) -> None:
    begin(ledger)
    if ledger.cell.features <= CLASSIC:
        if ledger.iterations:
            classic.search_repeatably(ledger, ledger.iterations)
        else:
            classic.search(ledger)


def begin(ledger: Ledger) -> None:
    """Obstacles, bounds and first cycles: quick, with no heavy library, and only once."""
    if ledger.bound != 0:
        return
    cell = ledger.cell
    raise_bounds(ledger)
    if ledger.open_set_counts and cell.features <= CLASSIC:
        classic_first_cycles.offer_first_cycles(ledger)
        if len(cell.mps) > FEW_TYPES and thesis.covers(cell):
            return
    if ledger.open_set_counts:
        offer_first_cycles(ledger)


def raise_bounds(ledger: Ledger) -> None:
    if is_supported(rule_out_obstacles, ledger.cell):
        rule_out_obstacles(ledger)
    if ledger.bound is None:
        ledger.rule_out_every_cycle(ledger.reasons[0])
    elif is_supported(raise_work_bounds, ledger.cell):
        raise_work_bounds(ledger)


def prove_if_tiny(ledger: Ledger) -> None:
    if ledger.cell.features <= CLASSIC:
        classic.prove_if_tiny(ledger)


def _solve(ledger: Ledger, search_weight: float) -> None:
    begin(ledger)
    if ledger.is_over:
        return
    if ledger.cell.features <= CLASSIC:
        classic.solve(ledger, search_weight, begin)
        return
    is_tiny = fewest_moves(ledger.cell) <= TINY
    start_from_a_poorer_cell(ledger, begin if is_tiny else run_auto)
