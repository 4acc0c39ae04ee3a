"""Over what processing times does a second gripper pay? Draws second_gripper.png."""

from matplotlib.figure import Figure

import celllang

SECONDS = [10, 20, 40, 80, 160]


def tending_cell(grippers: int) -> celllang.Cell:
    model = celllang.Model(unit="s", handling=3, travel=("line", 2))
    model.let("turning", SECONDS[0])
    model.input("Infeed")
    model.machine("Lathe")
    model.output("Outfeed")
    model.robot("Arm", grippers=grippers, swap=1)
    model.part("Shaft", time="turning")
    return model.build()


figure = Figure(layout="constrained")
axes = figure.subplots()
for grippers in (1, 2):
    rows = celllang.sweep(tending_cell(grippers), {"turning": SECONDS}, sets="any")
    rates = [row["parts_per_hour"] for row in rows]
    axes.plot(SECONDS, rates, marker="o", label=f"{grippers}")
    print(f"grippers {grippers}:", *(round(rate) for rate in rates), "parts per hour")

axes.set(xlabel="turning time (s)", ylabel="parts per hour", ylim=(0, None))
axes.legend(title="grippers")
figure.savefig("second_gripper.png")
