"""What several benchmarks need."""

from pathlib import Path

import celllang
from celllang.analysis.design import Drawn, cell_text
from celllang.solvers.warm_up import prepare_kernels

ROOT = Path(__file__).parents[1]


def line_cell(times, machines, eps, delta):
    return cell_text(Drawn("benchmark", 0, times, eps, delta), machines)


def warm_up():
    """Load every library and compiled kernel, so that no cell's time includes them."""
    prepare_kernels()
    celllang.solve(celllang.parse(line_cell(range(1, 60, 2), 2, 2, 3)))
