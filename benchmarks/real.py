"""Cells as they are built, and long batches: python benchmarks/real.py [PARTS...]

The aims are each known optimum proved in under a second, and each batch within 2% in 10 s.
"""

import csv
import resource
import sys
from fractions import Fraction
from statistics import median

from support import ROOT, warm_up

import celllang

MODELS = ["machine-tending", "cluster-tool", "plating-line", "hand-over", "one-station-line"]


def known_optima():
    folder, seconds, proved = ROOT / "tests" / "cases" / "real", [], 0
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            entries = [entry.split("=") for entry in row["batch"].split(",") if entry]
            batch = {name: int(count) for name, count in entries} or None
            result = celllang.solve(celllang.load(folder / f"{row['cell']}.cell"), batch=batch)
            seconds.append(result.seconds)
            optimum = Fraction(row["optimum"]) if row["optimum"] else None
            proved += result.objective == result.lower_bound == optimum
    usual, most = median(seconds), max(seconds)
    print(f"{proved} of {len(seconds)} proved, in a median of {usual:.2f} s and at most {most:.2f}")


def batches(sizes):
    for name in MODELS:
        cell = celllang.load(ROOT / "models" / f"{name}.cell")
        result = celllang.solve(cell)
        shown = [f"cycle {float(result.gap):.2%} {result.seconds:.1f} s"]
        for parts in sizes:
            result = celllang.solve(cell, batch=parts)
            shown.append(f"{parts:,} parts {float(result.gap):.2%} {result.seconds:.1f} s")
        print(f"{name}: {'; '.join(shown)}", flush=True)
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    warm_up()
    known_optima()
    batches([int(size) for size in sys.argv[1:]] or [200, 100_000])
