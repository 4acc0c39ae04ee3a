"""`auto`, `exact` and `search`: bounds and first cycles, then several engines side by side."""

from celllang.model.cell import Cell
from celllang.model.features import CLASSIC, Feature
from celllang.solvers.classic import first_cycles as classic_first_cycles
from celllang.solvers.classic import thesis, two_machines
from celllang.solvers.classic.branching.proofs import Proofs
from celllang.solvers.general import bounds, branching
from celllang.solvers.general.batches import offer_first_batches
from celllang.solvers.general.first_cycles import offer_first_cycles
from celllang.solvers.general.obstacles import rule_out_obstacles
from celllang.solvers.lineup import TINY, engines, searches, splitting_engines
from celllang.solvers.parallel.search import is_a_bank, offer_dispatched
from celllang.solvers.poorer import start_from_a_poorer_cell
from celllang.solvers.runtime.compiling import numba_is_loaded
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import work_together
from celllang.solvers.ways import fewest_moves, is_searchable

FEW_TYPES = 3  # With more, dispatching beats the regular orders.
MANY_PARTS = 2000  # Beyond this, timing one more first cycle costs more than it can gain.


def run_auto(ledger: Ledger) -> None:
    _solve(ledger, search_weight=1)


def run_exact(ledger: Ledger) -> None:
    _solve(ledger, search_weight=0.1)


def run_search(ledger: Ledger) -> None:
    begin(ledger)
    is_classic = ledger.cell.features <= CLASSIC
    if is_classic and ledger.best is None:
        work_together(ledger, [(Proofs(ledger).first_cycle(), 1)])
    if not ledger.iterations:
        work_together(ledger, searches(ledger))
    elif is_classic and is_searchable(ledger.cell):
        from celllang.solvers.classic.search.searcher import Search

        Search(ledger).repeatably(ledger.iterations)
    else:
        from celllang.solvers.general.search import search_repeatably

        search_repeatably(ledger, ledger.iterations)


def begin(ledger: Ledger) -> None:
    """Obstacles, bounds and first cycles: quick, with no heavy library, and only once."""
    if not ledger.is_first_to("begin"):
        return
    cell = ledger.cell
    raise_bounds(ledger)
    is_classic = cell.features <= CLASSIC
    if ledger.open_set_counts and cell.is_batch:
        offer_first_batches(ledger)
    if ledger.open_set_counts and is_a_bank(cell) and not (is_classic and len(cell.machines) == 2):
        offer_dispatched(ledger)
        if ledger.best is not None and cell.parts_per_set * cell.min_sets > MANY_PARTS:
            return
    if ledger.open_set_counts and is_classic:
        classic_first_cycles.offer_first_cycles(ledger)
    if ledger.open_set_counts and (ledger.best is None or _suits_regular_orders(cell)):
        offer_first_cycles(ledger)


def _suits_regular_orders(cell: Cell) -> bool:
    if not cell.features <= CLASSIC:
        return len(cell.mps) <= FEW_TYPES or not is_a_bank(cell)
    if Feature.WINDOWS in cell.features and cell.parts_per_set * cell.max_sets == 1:
        return not numba_is_loaded()  # The compiled proof ends sooner than they are built.
    return len(cell.mps) <= FEW_TYPES or not thesis.covers(cell)


def raise_bounds(ledger: Ledger) -> None:
    rule_out_obstacles(ledger)
    if ledger.bound is None:
        ledger.rule_out_every_cycle(ledger.reasons[0])
    else:
        bounds.raise_bounds(ledger)


def prove_if_tiny(ledger: Ledger) -> None:
    """A short attempt that loads nothing."""
    if fewest_moves(ledger.cell) > TINY:
        return
    if ledger.cell.features <= CLASSIC:
        Proofs(ledger).try_quickly(below=ledger.ceiling)
    else:
        branching.prove_quickly(ledger)


def _solve(ledger: Ledger, search_weight: float) -> None:
    cell = ledger.cell
    is_tiny, can_split = fewest_moves(cell) <= TINY, Feature.SPLIT in cell.features
    begin(ledger)
    flow_does_better = cell.parts_per_set > 50 and two_machines.covers_splitting(cell)
    if can_split and cell.features <= CLASSIC and thesis.covers(cell) and not flow_does_better:
        for stage2 in (thesis.run_stage2, thesis.run_lpt_stage2):
            if not ledger.is_over:
                stage2(ledger.within(ledger.seconds_left / 5))
    if not ledger.is_over:
        prove_if_tiny(ledger)
    is_served = cell.features <= CLASSIC or (is_a_bank(cell) and Feature.GRIPPERS in cell.features)
    if not ledger.is_over and not is_served:
        start_from_a_poorer_cell(ledger, begin if is_tiny else run_auto)
    if ledger.is_over:
        return
    if can_split and (not is_tiny or two_machines.covers_splitting(cell)):
        whole = ledger.restricted_to(cell.model_copy(update={"split": "none", "split_step": None}))
        begin(whole)
        prove_if_tiny(whole)
        work_together(ledger, splitting_engines(ledger, whole, search_weight))
    else:
        work_together(ledger, engines(ledger, search_weight))
