"""Getting every kernel ready beforehand, for runs whose results are to be compared."""

import time

from celllang.language import parse_cell
from celllang.solvers.classic.branching.proofs import Proofs
from celllang.solvers.classic.branching.prover import Prover
from celllang.solvers.classic.search.annealing import anneal, new_chain
from celllang.solvers.classic.search.encoding import COLUMNS, Encoding
from celllang.solvers.classic.two_machines.polish import Lookup, wander
from celllang.solvers.general import branching
from celllang.solvers.general.search import compile_search
from celllang.solvers.parallel.annealing import compiled_annealing
from celllang.solvers.parallel.policy import compiled_improvement
from celllang.solvers.runtime.compiling import compiled, zero_array
from celllang.solvers.runtime.ledger import Ledger

# A kernel is compiled for the types of its arguments, which are the same for every cell.
_ANY_CELL = "input I\nmachine M\noutput O\ntravel line 1\npart A time 1"


def prepare_kernels() -> None:
    """Wait until every kernel is compiled and loaded."""
    ledger = Ledger(parse_cell(_ANY_CELL), 0)
    model, row = Proofs(ledger).model, zero_array(1)
    assert model
    prover = Prover(ledger, model, 1)
    tables = Encoding(ledger.cell, ledger.ticks, ledger.ticks.time(model.horizon)).tables
    chain = new_chain(tables, zero_array(2, COLUMNS), 2)
    lookup = Lookup(zero_array(1, 1, 1), row, row, row, row, row)
    # Each is asked in every round, so that they compile side by side.
    while not all(
        [
            compiled(anneal, tables, chain, 0, 0, 0.0),
            compiled(wander, lookup, row, row, 0, 0, 0),
            prover.compile(),
            branching.is_compiled(),
            compile_search(ledger),
            compiled_annealing(),
            compiled_improvement(),
        ]
    ):
        time.sleep(0.1)
