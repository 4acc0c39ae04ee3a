"""How the thesis's heuristics grow with parts and machines: python benchmarks/heuristics.py

Times are CPU seconds of a whole solve, bound and validation included. The aim is Stage 1 on 800
parts in 3 s and 300 MB.
"""

import resource
import time
from random import Random

from celllang.analysis.compare import HEURISTICS
from celllang.analysis.design import Drawn, cell_text
from celllang.language import parse_cell
from celllang.solvers.methods import solve

SIZES = (800, 2), (800, 20), (8000, 2)  # parts and machines


def main() -> None:
    print(f"{'parts':>6} {'machines':>8}", *(f"{method:>16}" for method in HEURISTICS), "peak MB")
    first: dict[str, float] = {}
    for parts, machines in SIZES:
        random = Random(parts)
        times = [random.randint(1, 640) for _ in range(parts)]
        text = cell_text(Drawn("benchmark", 0, times, eps=4, delta=4), machines)
        cell = parse_cell(f"{text}split step 1\n")
        figures = []
        for method in HEURISTICS:
            began = time.process_time()
            solve(cell, method)
            seconds = time.process_time() - began
            figures.append(
                f"{seconds:6.2f} s ({seconds / first.setdefault(method, seconds):4.1f}x)"
            )
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{parts:6} {machines:8}", *figures, f"{peak:7.0f}")


if __name__ == "__main__":
    main()
