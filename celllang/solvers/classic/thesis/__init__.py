"""The thesis's heuristics: LPT, Stage 1, and Stage 2 on either."""

from celllang.model.cell import Cell
from celllang.model.errors import MethodError
from celllang.model.features import CLASSIC
from celllang.model.support import supports
from celllang.solvers.classic.thesis.allocation import allocate
from celllang.solvers.classic.thesis.dispatch import Dispatcher, plan_of, steady_cycles
from celllang.solvers.classic.thesis.rules import LeastBlocking, LongestFirst
from celllang.solvers.classic.thesis.scope import why_not_covered
from celllang.solvers.general.bounds import raise_bounds
from celllang.solvers.runtime.ledger import Ledger

HURRIED = "Time ran short in the first set, so its last parts were dispatched longest first."


def covers(cell: Cell) -> bool:
    """Whether LPT and Stage 1 apply. Stage 2 also needs a cell that allows a split."""
    return cell.features <= CLASSIC and why_not_covered(cell) is None


@supports(CLASSIC, "lpt", "use auto")
def run_lpt(ledger: Ledger) -> None:
    _run(ledger, "lpt", LongestFirst, allocating=False)


@supports(CLASSIC, "stage1", "use auto")
def run_stage1(ledger: Ledger) -> None:
    _run(ledger, "stage1", LeastBlocking, allocating=False)


@supports(CLASSIC, "stage2", "use auto")
def run_stage2(ledger: Ledger) -> None:
    _run(ledger, "stage2", LeastBlocking, allocating=True)


@supports(CLASSIC, "lpt-stage2", "use auto")
def run_lpt_stage2(ledger: Ledger) -> None:
    _run(ledger, "lpt-stage2", LongestFirst, allocating=True)


def _run(ledger: Ledger, method: str, rule: type[Dispatcher], allocating: bool) -> None:
    cell = ledger.cell
    if reason := why_not_covered(cell):
        raise MethodError.saying(f"{method} does not apply: {reason}; use auto")
    if allocating and cell.split == "none":
        raise MethodError.saying(
            f"{method} does not apply: it shares a part between machines, and the cell allows no "
            f"split; add `split step 1`, or use {'lpt' if rule is LongestFirst else 'stage1'}"
        )
    ledger.announce(method)
    is_alone = not ledger.bound  # As a start for another method, it finds the bounds there.
    if is_alone:
        raise_bounds(ledger)
    found, dispatcher = [], rule(ledger)
    for sets, loads in steady_cycles(dispatcher):
        if dispatcher.is_hurried and rule is LeastBlocking:
            if ledger.best is not None:
                return
            if is_alone:
                ledger.notes.append(HURRIED)
        if timing := ledger.offer(plan_of(cell, loads)):
            found.append((timing.cycle_time / sets, sets, timing))
        if ledger.is_over:
            return
    if allocating and found and (plan := allocate(cell, min(found)[2])):
        ledger.offer(plan)
