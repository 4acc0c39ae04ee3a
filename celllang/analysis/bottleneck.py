"""Whether a robot or a machine is the bottleneck, in a word for a sweep's row."""

from typing import Literal

from celllang.model.verdict import RobotTime, Verdict

Bottleneck = Literal["robot", "machine"]


def busiest_robot(verdict: Verdict) -> RobotTime | None:
    robots = verdict.robots.values() if verdict.robots else filter(None, [verdict.robot])
    return min(robots, key=lambda robot: robot.waiting, default=None)


def bottleneck_of(verdict: Verdict) -> Bottleneck | None:
    """Of the busiest robot and the busiest place, whichever waits less; the robot, in a tie."""
    if not (robot := busiest_robot(verdict)) or not verdict.machines:
        return None
    cell = verdict.cell
    places = {name: cell.stations[cell.station_index[name]].holds for name in verdict.machines}
    _, blocked = max(
        (
            ((time.busy + time.setup) / places[name], time.blocked / places[name])
            for name, time in verdict.machines.items()
        ),
        key=lambda times: times[0],
    )
    return "robot" if robot.waiting <= blocked else "machine"
