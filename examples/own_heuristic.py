"""Build cells from a table, run a heuristic of your own, and compare it with the optimum."""

import pandas as pd

import celllang

TIMES = pd.DataFrame(
    {"P1": [87, 40, 120], "P2": [84, 95, 30], "P3": [57, 62, 33], "P4": [20, 71, 45]},
    index=["Monday", "Tuesday", "Wednesday"],
)


def build(times: dict[str, int]) -> celllang.Cell:
    model = celllang.Model(unit="s", handling=1, travel=("line", 2))
    model.input("I")
    model.machine("M1", "M2")
    model.output("O")
    for name, time in times.items():
        model.part(name, time=time)
    return model.build()


def by_turns(cell: celllang.Cell) -> list[celllang.Move]:
    """Deal the parts to the machines by turns, the longest first. Only the order is needed."""
    parts = sorted(cell.mps, key=lambda name: cell.part(name).time or 0, reverse=True)
    machines, moves = cell.machine_names, []
    for turn, part in enumerate(parts):
        machine, finished = machines[turn % len(machines)], parts[turn - len(machines)]
        moves += [celllang.Move(finished, machine, "O"), celllang.Move(part, "I", machine)]
    return moves


rows = []
for day, times in TIMES.iterrows():
    cell = build({str(name): time for name, time in times.items()})
    mine = celllang.validate(cell, by_turns(cell)).to_dict()
    best = celllang.solve(cell).to_dict()
    rows.append({"day": day, "mine": mine["cycle_time"], best["status"]: best["cycle_time"]})

print(pd.DataFrame(rows).to_string(index=False))
