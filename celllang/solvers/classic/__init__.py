"""Engines for cycles of one robot with one gripper, where the order of moves says everything."""

from celllang.model.features import CLASSIC
from celllang.model.support import supports
from celllang.solvers.runtime.ledger import Ledger


@supports(CLASSIC, "a classic engine")
def classic_only(ledger: Ledger) -> Ledger:
    """For an engine that is a class, which `supports` cannot wrap."""
    return ledger
