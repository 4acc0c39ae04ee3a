"""`out-of-reach`: a robot is sent to a station that it does not reach."""

from collections.abc import Iterator

from celllang.model.verdict import Finding
from celllang.validation.replay.order import NOWHERE
from celllang.validation.replay.replay import Replay


def faults(replay: Replay) -> Iterator[Finding]:
    order, robots = replay.order, replay.order.cell.robots
    if all(robot.reach is None for robot in robots):
        return
    calls = set(zip(order.robot * 2, order.station, strict=True))
    beyond = {(robot, at) for robot, at in calls if at != NOWHERE and not robots[robot].reaches(at)}
    for at, robot in enumerate(order.robot if beyond else ()):
        missed = [a for a in (at, order.size + at) if (robot, order.station[a]) in beyond]
        if missed:
            where = " or ".join(dict.fromkeys(map(order.name, missed)))
            verb = "pick" if missed[0] == at else "place"
            text = f"{order.who(at)} does not reach {where}, to {verb} {order.moves[at].part}"
            yield replay.finding("out-of-reach", missed[0], text)
