"""Add rules of your own to a cell's MILP, and get a validated schedule back."""

from pathlib import Path

import celllang

cell = celllang.load(Path(__file__).parents[1] / "models" / "example-1.cell")
milp = celllang.compile_milp(cell, sets=1)

for machine in ("M1", "M2"):
    p1, p2, p3 = (milp.node(part, machine) for part in ("P1", "P2", "P3"))
    # P1 and P2 need the same fixture, so they go to the same machine.
    milp.model.addCons(milp.visited[p1] == milp.visited[p2])
    # P3 warps if it is left on its machine for more than 5 after it is done.
    milp.model.addCons(milp.stay[p3] <= milp.work[p3] + 5)

milp.model.optimize()
result = milp.result()
if result.schedule is None:
    raise SystemExit(result.reason)

print(f"cycle time {result.cycle_time}; valid: {celllang.validate(cell, result.schedule).valid}")
for move in result.schedule.moves:
    print(f"{move.start!s:>4}  {move.part}  {move.source} -> {move.target}")
