"""`auto`, LPT, Stage 1 and CP-SAT on the same cells, in one run and under one limit.

    python benchmarks/engine.py two-machines [--every 6] [--split] [--no-peer] [--alone]

CP-SAT needs the extra `peer`. It gets LPT's schedule as a hint, and building its model is not
counted. `--split` also solves each cell with `split step 1`, by `auto` and both Stage 2s.
`--alone` runs nothing but `auto`, and with `--split` only on the cells that allow splitting.
"""

import argparse
import json
import math
import resource
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from statistics import fmean, geometric_mean, median
from typing import NamedTuple

from support import line_cell, warm_up

import celllang
from celllang.solvers.runtime.computer import available_cores

HERE = Path(__file__).parent
MOST_PARTS_FOR_PEER = 200  # Its circuit has 4 n² arcs, and beyond this it never leaves presolve.


class Outcome(NamedTuple):
    value: float
    bound: float
    proved: bool
    seconds: float

    @property
    def gap(self):
        return 1 - self.bound / self.value

    def __str__(self):
        return f"{self.value:11.1f}{'*' if self.proved else ' '}{self.gap:7.2%}{self.seconds:7.3f}"


def outcome_of(result):
    proved = result.status == "optimal"
    return Outcome(float(result.time_per_set), float(result.lower_bound), proved, result.seconds)


def run_peer(peer, case, cell, lpt, limit):
    """Its schedule is validated and retimed. Where it finds none, it keeps the hint."""
    # With a fractional cycle time, the next whole one fits the starts rounded down.
    station = cell.station_index
    hint = [
        [cell.part_index[move.part], station[move.source], station[move.target], int(move.start)]
        for move in lpt.schedule.moves
    ]
    # The model begins at a load, and LPT's cycle at the unload before it.
    hint[0][3] += math.ceil(lpt.cycle_time)
    hint = [[*move[:3], move[3] - hint[1][3]] for move in (*hint[1:], hint[0])]
    ask = {key: case[key] for key in ("times", "machines", "eps", "delta")}
    ask |= {"limit": limit, "workers": available_cores(), "hint": hint}
    print(json.dumps({**ask, "hint_cycle": math.ceil(lpt.cycle_time)}), file=peer.stdin, flush=True)
    answer = json.loads(peer.stdout.readline())
    value = lpt.cycle_time
    if answer["moves"]:
        names = [station.name for station in cell.stations]
        moves = [
            {"part": cell.parts[part].name, "from": names[a], "to": names[b], "start": start}
            for part, a, b, start in answer["moves"]
        ]
        verdict = celllang.validate(cell, {"moves": moves, "cycle_time": answer["cycle_time"]})
        assert verdict.valid, verdict.violations
        value = verdict.best_cycle_time
    return Outcome(float(value), min(value, answer["bound"]), answer["proved"], answer["seconds"])


def run_case(case, options, peer):
    text = line_cell(case["times"], case["machines"], case["eps"], case["delta"])
    cell = celllang.parse(text)
    if options.alone:
        cell = celllang.parse(f"{text}split step 1\n") if options.split else cell
        return {"auto": outcome_of(celllang.solve(cell, "auto", options.limit))}
    results = {
        name: celllang.solve(cell, name, options.limit) for name in ("auto", "lpt", "stage1")
    }
    row = {name: outcome_of(result) for name, result in results.items()}
    if peer and len(case["times"]) <= MOST_PARTS_FOR_PEER:
        row["cp-sat"] = run_peer(peer, case, cell, results["lpt"], options.limit)
    if options.split:
        split = celllang.parse(f"{text}split step 1\n")
        for name in ("auto", "stage2", "lpt-stage2"):
            row[f"split {name}"] = outcome_of(celllang.solve(split, name, options.limit))
    return row


def summarise(cases, rows):
    print(f"\n{'method':17} cells proved  mean gap   max gap  median s  behind auto: mean, cells")
    for name in dict.fromkeys(name for row in rows for name in row):
        pairs = [(row[name], row["auto"]) for row in rows if name in row]
        own = [outcome for outcome, _ in pairs]
        behind = [outcome.value / auto.value - 1 for outcome, auto in pairs]
        print(
            f"{name:17}{len(own):6}{sum(each.proved for each in own):7}"
            f"{fmean(each.gap for each in own):10.3%}{max(each.gap for each in own):10.3%}"
            f"{median(each.seconds for each in own):10.3f}{fmean(behind):19.3%}"
            f"  {sum(x > 0 for x in behind)} behind, {sum(x < 0 for x in behind)} ahead"
        )
    excess = [row["auto"].value - case["best_known"] for case, row in zip(cases, rows, strict=True)]
    worse, better = sum(x > 1e-3 for x in excess), sum(x < -1e-3 for x in excess)
    print(f"auto against best_known: worse on {worse}, better on {better}")
    both = [row for row in rows if row["auto"].proved and "cp-sat" in row and row["cp-sat"].proved]
    if both:
        ratio = geometric_mean(row["cp-sat"].seconds / row["auto"].seconds for row in both)
        print(f"on the {len(both)} cells that both prove, CP-SAT takes {ratio:.1f} times as long")
    if "split auto" in rows[0]:
        others = ("auto", "split stage2", "split lpt-stage2")
        worse = sum(row["split auto"].value > min(row[x].value for x in others) for row in rows)
        print(f"auto with splitting is behind auto without, or a Stage 2, on {worse}")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", choices=["two-machines", "more-machines"])
    parser.add_argument("--every", type=int, default=1, help="take every n-th cell")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each method")
    parser.add_argument("--split", action="store_true")
    parser.add_argument("--no-peer", action="store_true")
    parser.add_argument("--alone", action="store_true")
    options = parser.parse_args()
    lines = (HERE / "cases" / f"{options.cases}.jsonl").read_text().splitlines()
    cases = [json.loads(line) for line in lines[:: options.every]]
    peer = None
    if not (options.no_peer or options.alone) and find_spec("ortools"):
        command = [sys.executable, HERE / "cpsat.py"]
        peer = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    warm_up()
    print("Each method: value (* proved), gap, seconds")
    rows = []
    for case in cases:
        rows.append(run_case(case, options, peer))
        outcomes = "  ".join(f"{name}{outcome}" for name, outcome in rows[-1].items())
        print(f"{case['name']:12}{len(case['times']):4} parts  {outcomes}", flush=True)
    if peer:
        peer.communicate()
    summarise(cases, rows)


if __name__ == "__main__":
    main()
