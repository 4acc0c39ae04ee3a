"""What `--method milp` proves, and where it stops: python benchmarks/milp.py [SECONDS]

Times are CPU seconds of a whole solve. The aims are Example 1, with and without splitting, in 10 s
and Example 2 in 60 s. Each family then grows by a part until fewer than two of its three cells are
proved within SECONDS (default 60).
"""

import sys
import time
from pathlib import Path
from random import Random

from celllang.analysis.design import Drawn, cell_text
from celllang.language import load_cell, parse_cell
from celllang.model.cell import Cell
from celllang.solvers.methods import solve

MODELS = Path(__file__).parents[1] / "models"
FAMILIES = {"2 machines": (2, ""), "3 machines": (3, ""), "2 machines, split": (2, "split step 1")}
SEEDS = range(3)
MOST_PARTS = 12


def main(limit: float) -> None:
    solve(load_cell(MODELS / "example-1.cell"), "milp")  # loads SCIP
    print(f"{'cell':32} {'status':8} {'best':>7} {'gap':>6} {'seconds':>8} {'x first':>8}")
    first = None

    def proves(name: str, cell: Cell) -> bool:
        nonlocal first
        began = time.process_time()
        result = solve(cell, "milp", limit)
        seconds = time.process_time() - began
        first = first or seconds
        print(
            f"{name:32} {result.status:8} {result.exact:>7} {float(result.gap or 0):6.1%} "
            f"{seconds:8.2f} {seconds / first:8.1f}",
            flush=True,
        )
        return result.status == "optimal"

    for name in "example-1", "example-1-split", "example-2":
        proves(name, load_cell(MODELS / f"{name}.cell"))
    for family, (machines, more) in FAMILIES.items():
        for parts in range(4, MOST_PARTS + 1):
            cells = (generated(parts, machines, more, seed) for seed in SEEDS)
            if sum(proves(f"{family}, {parts} parts", cell) for cell in cells) < 2:
                print(f"{family}: stops proving at {parts} parts")
                break


def generated(parts: int, machines: int, more: str, seed: int) -> Cell:
    """Example 2's robot and range of times, with which the work bounds seldom settle a cell."""
    random = Random(f"{parts} {seed}")
    times = [random.randint(4, 123) for _ in range(parts)]
    text = cell_text(Drawn("benchmark", seed, times, eps=4, delta=4), machines)
    return parse_cell(f"{text}{more}\n")


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 60)
