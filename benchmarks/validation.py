"""`celllang validate` on 300,000 moves against 30,000, reading and retiming included.

    python benchmarks/validation.py

The targets are 4 s, 500 MB, and at most 13 times the time for ten times the moves. The timed forms
are at their best timing already, which is quick to see; `activities` has to be timed afresh.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from celllang.formats import write_schedule
from celllang.language import parse_cell
from celllang.model.plan import PlannedMove
from celllang.timing.cycle import time_plan
from celllang.timing.schedules import schedule_of

MACHINES = 3
TYPES = 50


def cell_text(random: Random) -> str:
    parts = (f"part P{number} time {random.randint(100, 1500) / 10}" for number in range(TYPES))
    head = f"unit s\ninput I\nmachine M[1..{MACHINES}]\noutput O\nhandling 1.5\ntravel line 2\n"
    return head + "\n".join(parts)


def random_plan(moves: int, random: Random) -> list[PlannedMove]:
    """Whole sets in no regular order: a random machine is unloaded and loaded again."""
    parts = list(range(TYPES)) * (moves // (2 * TYPES))
    random.shuffle(parts)
    machines = [random.randint(1, MACHINES) for _ in parts]
    held = dict(zip(machines, parts, strict=True))
    plan = []
    for part, machine in zip(parts, machines, strict=True):
        plan += PlannedMove(held[machine], machine, MACHINES + 1), PlannedMove(part, 0, machine)
        held[machine] = part
    return plan


def measure(*arguments: object) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of one command."""
    command = [sys.executable, "-m", "celllang", "validate", *map(str, arguments), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        verdict = json.load(process.stdout)
        _, _, usage = os.wait4(process.pid, 0)
    if not verdict["valid"] or not (verdict["best_cycle_time"] or "run" in verdict):
        raise SystemExit(f"the wrong verdict on {arguments}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def write_files(folder: Path) -> None:
    random = Random(0)
    text = cell_text(random)
    (folder / "a.cell").write_text(text)
    cell = parse_cell(text)
    for moves in (30_000, 300_000):
        schedule = schedule_of(cell, time_plan(cell, random_plan(moves, random)))
        for form in ("json", "csv", "log", "activities"):
            write_schedule(cell, schedule, folder / f"{moves}.{form}", form)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # A child starts with its parent's peak memory, so the parent must stay small.
        subprocess.run([sys.executable, __file__, folder], check=True)
        print(f"{'form':12} {'30,000':>8} {'300,000':>8} {'ratio':>6} {'memory':>8}")
        for form, *flags in (["json"], ["csv"], ["log"], ["log", "--run"], ["activities"]):
            small, _ = measure(folder / "a.cell", folder / f"30000.{form}", *flags)
            large, memory = measure(folder / "a.cell", folder / f"300000.{form}", *flags)
            label = " ".join([form, *flags])
            print(f"{label:12} {small:6.2f} s {large:6.2f} s {large / small:6.1f} {memory:5.0f} MB")


if __name__ == "__main__":
    write_files(Path(sys.argv[1])) if sys.argv[1:] else main()
