"""`auto` and CP-SAT on flow shops, two grippers and hoist lines, in one run and under one limit.

    python benchmarks/peer.py [--limit 10] [--only-given] [HOIST_CELL...]

CP-SAT needs the extra `peer`. It gets our best first cycle as its hint, and our work bound as a
cut. Its first move is fixed, and building its model is not counted. Its schedule is validated.
It proves a cycle best among whole times only.
"""

import argparse
import json
import math
import subprocess
import sys
from pathlib import Path
from random import Random

from proofs import flow_shop
from support import line_cell, warm_up

import celllang
from celllang.solvers.portfolio import begin
from celllang.solvers.runtime.computer import available_cores
from celllang.solvers.runtime.ledger import Ledger
from celllang.timing.shares import best_timing
from celllang.timing.stays import stay_limits

EPS, DELTA, SWAP = 1, 2, 1


def generated():
    for parts in (6, 10, 14):
        yield f"flow shop, {parts} parts", flow_shop(parts, Random(parts))
    for parts, machines in (4, 2), (6, 3), (12, 3):
        random = Random(parts)
        times = [random.randint(1, 40 * machines) for _ in range(parts)]
        text = line_cell(times, machines, EPS, DELTA) + f"robot R grippers 2 swap {SWAP}\n"
        yield f"two grippers, {parts} parts on {machines}", text


def question(cell):
    ledger = Ledger(cell, 60)
    begin(ledger)
    timing = ledger.best_of[1]
    length = math.ceil(timing.cycle_time)
    timing = (
        best_timing(cell, timing.plan, at_least=length) if length > timing.cycle_time else timing
    )
    plan, hint, stays = timing.plan, [], []
    zero = timing.starts[plan.journeys[0][0]]
    for number, journey in enumerate(plan.journeys):
        for at in journey:
            move, (beyond, start) = plan.moves[at], divmod(timing.starts[at] - zero, length)
            end = start + timing.end(cell, at) - timing.starts[at]
            lap = plan.laps[at] + beyond
            hint.append([number, move.source, move.target, int(start), int(end), move.robot, lap])
        stays += [
            [int(s.least), s.longest and int(s.longest)]
            for s in stay_limits(cell, plan.moves, journey)
        ]
        stays.append(None)
    tables = {
        name: [[None if cost is None else int(cost) for cost in row] for row in table]
        for name, table in (("carry", cell.carry), ("empty", cell.empty))
    }
    facts = {"stays": stays, "robots": len(cell.robots), "carriers": cell.carriers, **tables}
    facts["holds"] = [station.holds for station in cell.stations]
    facts["handling"] = [int(station.pick + station.place) for station in cell.stations]
    if cell.robots[0].grippers > 1:
        facts |= {"eps": EPS, "delta": DELTA, "swap": SWAP}
    parts = [cell.parts[plan.moves[journey[0]].part].name for journey in plan.journeys]
    return parts, {
        "cell": facts,
        "hint": hint,
        "hint_cycle": length,
        "bound": math.ceil(ledger.bound),
    }


def ask(peer, cell, limit):
    parts, asked = question(cell)
    asked |= {"limit": limit, "workers": available_cores()}
    print(json.dumps(asked), file=peer.stdin, flush=True)
    answer = json.loads(peer.stdout.readline())
    if not answer["moves"]:
        return asked["hint_cycle"], False, answer["seconds"]
    names = [station.name for station in cell.stations]
    moves = [
        {"part": parts[serial], "from": names[a], "to": names[b], "start": start, "end": end}
        | {"robot": cell.robots[robot].name, "serial": str(serial), "lap": lap}
        for serial, a, b, start, end, robot, lap in answer["moves"]
    ]
    verdict = celllang.validate(cell, {"moves": moves, "cycle_time": answer["cycle_time"]})
    assert verdict.valid, verdict.violations
    return verdict.best_cycle_time, answer["proved"], answer["seconds"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cells", nargs="*", type=Path)
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--only-given", action="store_true")
    options = parser.parse_args()
    cells = [] if options.only_given else [(n, celllang.parse(text)) for n, text in generated()]
    cells += [(path.stem, celllang.load(path)) for path in options.cells]
    command = [sys.executable, Path(__file__).with_name("cpsat_real.py")]
    warm_up()
    print(f"{'cell (* proved)':34}{'auto':>9}{'s':>8}{'CP-SAT':>9}{'s':>8}{'ratio':>8}")
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as peer:
        for name, cell in cells:
            ours = celllang.solve(cell, time_limit=options.limit)
            value, is_proved, seconds = ask(peer, cell, options.limit)
            print(
                f"{name:34}{float(ours.cycle_time):8.6g}{'*' * (ours.status == 'optimal'):1}"
                f"{ours.seconds:8.2f}{float(value):8.6g}{'*' * is_proved:1}{seconds:8.2f}"
                f"{seconds / ours.seconds:8.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
