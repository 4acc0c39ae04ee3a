"""Add a rule of your own to a cell's MILP, solve it, change it, and solve it again."""

import celllang

model = celllang.Model("Example 1", unit="s", handling=1, travel=("line", 2))
model.input("I")
model.machine("M1", "M2")
model.output("O")
for name, time in {"P1": 87, "P2": 84, "P3": 57}.items():
    model.part(name, time=time)
cell = model.build()

milp = celllang.compile_milp(cell)

# P3 warps if it is left on its machine for more than 5 after it is done.
for machine in cell.machine_names:
    load = milp.node("P3", machine)
    milp.model.addCons(milp.stay[load] <= milp.work[load] + 5)
milp.model.optimize()
print("P3 never waits long:", milp.result().cycle_time)

# P1 and P2 turn out to need a fixture that only M1 has.
for part in ("P1", "P2"):
    milp.model.addCons(milp.visited[milp.node(part, "M1")] == 1)
milp.model.optimize()
result = milp.result()
print("P1 and P2 on M1 too:", result.cycle_time)
print("valid:", celllang.validate(cell, result).valid)
