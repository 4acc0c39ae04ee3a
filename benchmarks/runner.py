"""The runner on one process and on two: python benchmarks/runner.py [--full]

The aim is a ratio of 1.7. `--full` also runs the four heuristics on all 1,620 cells, where the aim
is 10 minutes and 1 GB. Run it on an idle computer with two cores or more.
"""

import resource
import sys
import time

from celllang.analysis.compare import HEURISTICS
from celllang.analysis.design import COMBINATIONS
from celllang.analysis.experiment import plan_experiment
from celllang.analysis.runner import run_jobs


def seconds_for(runs: int, processes: int) -> float:
    began = time.perf_counter()
    jobs = plan_experiment(COMBINATIONS, runs, HEURISTICS, time_limit=2, machines=2)
    rows = run_jobs(jobs, processes=processes)
    assert all(row.outcome.time_per_set for row in rows)
    return time.perf_counter() - began


def main() -> None:
    one, two = seconds_for(1, processes=1), seconds_for(1, processes=2)
    print(f"162 cells: {one:.1f} s on one process, {two:.1f} s on two: {one / two:.2f} times")
    if "--full" in sys.argv:
        seconds = seconds_for(10, processes=2)
        own, worker = (
            resource.getrusage(who).ru_maxrss / 1024
            for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        )
        print(f"1,620 cells: {seconds:.0f} s on two processes, at most {own + 2 * worker:.0f} MB")


if __name__ == "__main__":
    main()
