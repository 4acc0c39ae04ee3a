"""A run may open with a place and close with a pick. Each is half a move, and has rules too."""

from collections.abc import Iterator

from celllang.model.schedule import GripperFault, Move
from celllang.model.verdict import Finding
from celllang.validation.gripper import event_finding
from celllang.validation.occupancy import UNSEEN
from celllang.validation.replay import Replay

Problem = tuple[str, str]
"""A rule and how it is broken."""


def edge_faults(replay: Replay, event: GripperFault) -> Iterator[Finding]:
    """Of the event and the nearest move at its machine, the later one is at fault."""
    order = replay.order
    machine = order.cell.station_index[event.station]
    calls = [at for at in range(len(order)) if machine in (order.source[at], order.target[at])]
    if machine not in order.cell.machines or not calls:
        return
    at = calls[-1] if event.is_pick else calls[0]
    if problem := _holding_problem(order.moves[at], event) or _stay_problem(replay, event, at):
        rule, text = problem
        if event.is_pick:
            yield event_finding(order, event, rule, text)
        else:
            yield order.finding(rule, at, text, event.station)


def _holding_problem(move: Move, event: GripperFault) -> Problem | None:
    name, machine = event.part or "a part", event.station
    if event.is_pick and move.source == machine:
        return "empty-unload", f"{name} is picked from {machine}, which is empty"
    if not event.is_pick and move.target == machine:
        return "double-load", f"{move.part} is placed on {machine}, which holds {name}"
    if event.part in (None, move.part):
        return None
    held, named = (move.part, name) if event.is_pick else (name, move.part)
    return "wrong-part", f"{machine} holds {held}, not {named}"


def _stay_problem(replay: Replay, event: GripperFault, at: int) -> Problem | None:
    order, tolerance = replay.order, replay.robot.tolerance
    ends = (at, UNSEEN) if event.is_pick else (UNSEEN, at)
    need = next((visit[2] for visit in replay.visits if visit[:2] == ends), None)
    if need is None:
        return None
    time = order.ticks(event.time - order.origin)
    loaded = replay.robot.end[at] if event.is_pick else time
    stay = (time if event.is_pick else order.start[at]) - loaded
    seen = replay.length - loaded if event.is_pick else order.start[at]  # judged already
    leaves, since = f"{order.moves[at].part} leaves {event.station}", order.moment(loaded)
    if stay < need.least - tolerance and not _is_free(replay, at):
        early, least = order.amount(need.least - stay), order.number(need.least)
        return "early-unload", f"{leaves} {early} early (loaded at {since}, needs {least})"
    if need.longest is not None and seen <= need.longest + tolerance < stay:
        late, most = order.amount(stay - need.longest), order.number(need.longest)
        return "late-unload", f"{leaves} {late} late (loaded at {since}, may stay {most})"
    return None


def _is_free(replay: Replay, at: int) -> bool:
    """Whether a move's part had its shares chosen by us, with no regard for the event."""
    return any(task.is_free and at in journey for journey, task in replay.structure.parts)
