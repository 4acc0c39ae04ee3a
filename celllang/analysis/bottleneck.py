"""Whether the robot or a machine is the bottleneck, for `explain` and `sweep` alike."""

from typing import Literal

from celllang.model.verdict import Verdict

Bottleneck = Literal["robot", "machine"]


def bottleneck_of(verdict: Verdict) -> Bottleneck | None:
    """Of the robot and the busiest machine, whichever waits less; the robot, in a tie."""
    if not verdict.robot or not verdict.machines:
        return None
    busiest = max(verdict.machines.values(), key=lambda machine: machine.busy)
    return "robot" if verdict.robot.waiting <= busiest.blocked else "machine"
