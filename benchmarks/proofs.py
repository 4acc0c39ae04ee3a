"""What `auto` and `exact` prove, how soon, and where they stop.

    python benchmarks/proofs.py [--limit 10] [--only known|large|equal|huge|reach] [CELL...]

known   The small known optima, and any further cells, such as published hoist lines.
large   Large cells that were built to have a known optimum, and how far above it `auto` ends.
equal   Large cells with equal work for the robot and the machines, and their gaps.
huge    Such a cell of 100,000 parts.
reach   Each family of cells grows until fewer than two of its three are proved within the limit.
"""

import argparse
import csv
import re
import resource
from fractions import Fraction
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

from support import ROOT, line_cell, warm_up

import celllang

SIZES = (3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24)
SEEDS = range(3)
EQUAL_WORK = (800, 3), (800, 6), (8000, 2), (800, 20), (8000, 20)  # parts and machines


def in_line(machines, more=""):
    def family(parts, random):
        # As much work for the machines as for the robot, where the bounds are at their weakest.
        times = [
            random.randint(1, 2 * (machines - 1) * (4 + 6 * (machines + 1))) for _ in range(parts)
        ]
        return line_cell(times, machines, 1, 3) + more

    return family


def flow_shop(parts, random):
    routes = (
        f"part P{part} route {{\n"
        + "".join(f"M{k} time {random.randint(5, 60)}\n" for k in (1, 2, 3))
        + "}\n"
        for part in range(parts)
    )
    return "input I\nmachine M[1..3]\noutput O\nhandling 1\ntravel line 2\n" + "".join(routes)


FAMILIES = {
    "2 machines": in_line(2),
    "3 machines": in_line(3),
    "4 machines": in_line(4),
    "2 machines, split": in_line(2, "split step 1\n"),
    "3 machines, split": in_line(3, "split step 1\n"),
    "flow shop of 3": flow_shop,
}


def describe(result):
    gap = "" if result.gap is None else f", gap {float(result.gap):.2%}"
    return f"{result.status} {result.exact}{gap}, {result.seconds:.2f} s"


def known_optima(further):
    paths = sorted((ROOT / "tests" / "cases" / "optima").glob("*.cell"))
    results = {path.stem: celllang.solve(celllang.load(path), time_limit=30) for path in paths}
    proved = sum(result.status in ("optimal", "infeasible") for result in results.values())
    usual = median(result.seconds for result in results.values())
    slowest = max(results, key=lambda name: results[name].seconds)
    print(f"auto proves {proved} of {len(results)} known optima, in a median of {usual:.3f} s")
    print(f"  slowest: {slowest}, {describe(results[slowest])}")
    for path in [ROOT / "models" / "example-2-split.cell", *further]:
        result = celllang.solve(celllang.load(path), time_limit=60)
        print(f"  {path.stem}: {describe(result)}, {result.seconds / usual:.0f} times the median")


def reach(limit):
    for name, family in FAMILIES.items():
        print(f"exact, {name}:", end="", flush=True)
        for parts in SIZES:
            cells = [celllang.parse(family(parts, Random(f"{parts} {seed}"))) for seed in SEEDS]
            results = [celllang.solve(cell, "exact", limit) for cell in cells]
            proved = sum(result.status == "optimal" for result in results)
            seconds = median(result.seconds for result in results)
            print(f"  {parts} parts {proved}/3 {seconds:.2f} s;", end="", flush=True)
            if proved < 2:
                break
        print()


def large_optima(limit):
    folder = ROOT / "benchmarks" / "cases" / "large"
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        result = celllang.solve(celllang.load(folder / f"{row['cell']}.cell"), time_limit=limit)
        above = result.time_per_set / Fraction(row["optimum"]) - 1
        print(f"{row['cell']}: {float(above):.2%} above; {describe(result)}", flush=True)


def with_a_part_list(text):
    """The same cell, since a file of its own may not have so many lines."""
    part = re.compile(r"^part (\w+) time (\d+)\n", re.MULTILINE)
    rows = [("part", "time"), *part.findall(text)]
    with TemporaryDirectory() as folder:
        Path(folder, "parts.csv").write_text("".join(f"{name},{time}\n" for name, time in rows))
        Path(folder, "large.cell").write_text(f'{part.sub("", text)}parts from "parts.csv"\n')
        return celllang.load(Path(folder, "large.cell"))


def equal_work(limit, sizes):
    for parts, machines in sizes:
        cell = with_a_part_list(in_line(machines)(parts, Random(parts)))
        result = celllang.solve(cell, time_limit=limit)
        described, own = describe(result), result.time_per_set
        del result  # The peak memory is then that of one solve.
        stage1 = celllang.solve(cell, "stage1", limit).time_per_set
        gain = f"less {float(1 - own / stage1):.1%}" if stage1 else "has no cycle"
        print(f"{parts} parts on {machines}: {described}, Stage 1 {gain}", flush=True)


def main():
    sections = {
        "known": lambda: known_optima(options.cells),
        "large": lambda: large_optima(options.limit),
        "equal": lambda: equal_work(options.limit, EQUAL_WORK),
        "huge": lambda: equal_work(options.limit, [(100_000, 20)]),
        "reach": lambda: reach(options.limit),
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cells", nargs="*", type=Path)
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--only", action="append", choices=sections, help="may be repeated")
    options = parser.parse_args()
    warm_up()
    for name in options.only or sections:
        sections[name]()
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"peak memory so far: {megabytes:.0f} MB", flush=True)


if __name__ == "__main__":
    main()
