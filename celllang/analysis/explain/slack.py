"""How much longer each stay could need before the cycle time rises."""

from fractions import Fraction
from heapq import heappop, heappush
from math import inf

from celllang.model.cell import Cell
from celllang.model.explanation import Slack
from celllang.model.numbers import common_denominator, scaled
from celllang.timing.constraints import constraints
from celllang.timing.cycle import Timing

_MOST_STEPS = 30_000_000

Arcs = list[list[tuple[int, int]]]
"""For each event, the events that it holds back, and by how much it misses doing so."""


def slack_of(cell: Cell, timing: Timing) -> tuple[Slack, ...] | None:
    """A stay's slack is the least spare time round any loop of constraints through it.

    None where that would take too long to find.
    """
    plan, links = timing.plan, constraints(cell, timing.plan)
    events = (*timing.starts, *timing.ends)
    rank = {action: position for position, action in enumerate(plan.actions)}
    has_short_cuts = any(not x.laps and rank[x.after] < rank[x.before] for x in links)
    gates = {link.after for link in links if link.laps}
    if (len(gates) + has_short_cuts * len(plan.moves) // 2) * len(links) > _MOST_STEPS:
        return None
    times = (timing.cycle_time, *events, *(link.length for link in links))
    scale = common_denominator(times)
    lap, starts = scaled(timing.cycle_time, scale), [scaled(t, scale) for t in events]
    forward: Arcs = [[] for _ in events]
    backward: Arcs = [[] for _ in events]
    within: Arcs = [[] for _ in events]
    stays = []
    for kind, before, after, length, laps in links:
        spare = starts[after] - starts[before] - scaled(length, scale) + laps * lap
        forward[before].append((after, spare))
        backward[after].append((before, spare))
        if not laps:
            within[before].append((after, spare))
        if kind == "work" and not cell.is_buffer(plan.moves[plan.move_of(before)].target):
            stays.append((before, after, spare))

    # Only a few constraints cross the cycle's end, and nearly every way back takes one of them.
    back: list[float] = [inf] * len(stays)
    for gate in gates:
        to_gate, from_gate = _distances(backward, gate), _distances(forward, gate)
        back = [
            min(way_back, to_gate.get(unload, inf) + from_gate.get(load, inf))
            for way_back, (load, unload, _) in zip(back, stays, strict=True)
        ]
    found = []
    for (load, unload, spare), way_back in zip(stays, back, strict=True):
        if has_short_cuts:
            way_back = _distances(within, unload, goal=load, limit=way_back).get(load, way_back)
        move = plan.moves[plan.move_of(load)]
        part, machine = cell.parts[move.part].name, cell.stations[move.target].name
        found.append(
            Slack(part, machine, plan.move_of(load) + 1, Fraction(spare + int(way_back), scale))
        )
    return tuple(sorted(found, key=lambda slack: slack.move))


def _distances(arcs: Arcs, origin: int, goal: int = -1, limit: float = inf) -> dict[int, int]:
    """Dijkstra's, as far as `goal` or `limit`."""
    reached: dict[int, int] = {}
    queue = [(0, origin)]
    while queue and goal not in reached:
        distance, move = heappop(queue)
        if move not in reached and distance < limit:
            reached[move] = distance
            for other, spare in arcs[move]:
                heappush(queue, (distance + spare, other))
    return reached
