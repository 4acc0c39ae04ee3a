"""How long small commands take, against importing the libraries that they cannot do without.

    python benchmarks/startup.py

Commands take turns, and each figure is a median. The first solve has an empty numba cache.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
CELL = str(ROOT / "models" / "example-1.cell")
SCHEDULE = str(ROOT / "tests" / "cases" / "optima" / "example-1.json")
ROUNDS = 9


def commands(folder: Path) -> dict[str, list[str]]:
    large = folder / "large.cell"
    parts = "".join(f"part P{n} time {n % 997 + 1}\n" for n in range(8000))
    large.write_text(f"input I\nmachine M[1..20]\noutput O\nhandling 1\ntravel line 2\n{parts}")
    celllang = ["-m", "celllang"]
    return {
        "imports": ["-c", "from pydantic import BaseModel; import lark, rich.console"],
        "check": [*celllang, "check", CELL],
        "validate": [*celllang, "validate", CELL, SCHEDULE],
        "first solve": [*celllang, "solve", CELL],
        "check, 8,000 parts": [*celllang, "check", str(large)],
    }


def measure(arguments: list[str]) -> tuple[float, float]:
    """Wall and CPU seconds."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        before, start = os.times(), time.perf_counter()
        subprocess.run(
            [sys.executable, *arguments], env=environment, capture_output=True, check=True
        )
        wall, after = time.perf_counter() - start, os.times()
    return wall, sum(after[2:4]) - sum(before[2:4])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        todo = commands(Path(folder))
        rounds = [{name: measure(todo[name]) for name in todo} for _ in range(ROUNDS)]
    wall, cpu = (
        {name: statistics.median(each[name][clock] for each in rounds) for name in todo}
        for clock in (0, 1)
    )
    print(f"imports: {wall['imports']:.2f} s wall, {cpu['imports']:.2f} s CPU")
    print(f"{'ratio':32}{'wall':>6}{'CPU':>6}  target")
    for name, base, target in (
        ("check", "imports", "under 3"),
        ("validate", "imports", "under 3"),
        ("first solve", "check", "at most 2"),
        ("check, 8,000 parts", "check", ""),
    ):
        # Windows does not report a child's CPU time.
        in_cpu = f"{cpu[name] / cpu[base]:.2f}" if cpu[base] else "-"
        print(f"{f'{name} / {base}':32}{wall[name] / wall[base]:6.2f}{in_cpu:>6}  {target}")


if __name__ == "__main__":
    main()
