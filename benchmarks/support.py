"""What several benchmarks need."""

import time
from pathlib import Path

import celllang
from celllang.analysis.design import Drawn, cell_text
from celllang.solvers.exact import insertion, sequence
from celllang.solvers.exact.proofs import Proofs
from celllang.solvers.exact.prover import Prover
from celllang.solvers.ledger import Ledger

ROOT = Path(__file__).parents[1]


def line_cell(times, machines, eps, delta):
    return cell_text(Drawn("benchmark", 0, times, eps, delta), machines)


def warm_up():
    """Load every library and compiled kernel, so that no cell's time includes them."""
    cell = celllang.load(ROOT / "models" / "example-2.cell")
    celllang.solve(cell, "search", time_limit=300, iterations=1)
    celllang.solve(celllang.parse(line_cell(range(1, 60, 2), 2, 2, 3)))
    ledger = Ledger(cell, 300)
    for branching in (sequence, insertion):
        prover = Prover(ledger, Proofs(ledger).model, 1, branching, climb=True)
        while not prover.compile():
            time.sleep(0.1)
