"""How much longer each stay could need before the cycle time rises."""

from fractions import Fraction
from heapq import heappop, heappush
from math import inf

from celllang.model.cell import Cell
from celllang.model.explanation import Slack
from celllang.model.numbers import common_denominator, scaled
from celllang.timing.constraints import constraints
from celllang.timing.cycle import Timing

Arcs = list[list[tuple[int, int]]]
"""For each move, the moves that it holds back, and by how much it misses doing so."""


def slack_of(cell: Cell, timing: Timing) -> tuple[Slack, ...]:
    """A stay's slack is the least spare time round any loop of constraints through it."""
    plan, links = timing.plan.moves, constraints(cell, timing.plan.moves)
    times = (timing.cycle_time, *timing.starts, *(link.length for link in links))
    scale = common_denominator(times)
    lap, starts = scaled(timing.cycle_time, scale), [scaled(t, scale) for t in timing.starts]
    forward: Arcs = [[] for _ in plan]
    backward: Arcs = [[] for _ in plan]
    within: Arcs = [[] for _ in plan]
    stays = []
    for kind, before, after, length, laps in links:
        spare = starts[after] - starts[before] - scaled(length, scale) + laps * lap
        forward[before].append((after, spare))
        backward[after].append((before, spare))
        if not laps:
            within[before].append((after, spare))
        if kind == "work":
            stays.append((before, after, spare))

    # Only a few constraints cross the cycle's end, and nearly every way back takes one of them.
    back: list[float] = [inf] * len(stays)
    for gate in {link.after for link in links if link.laps}:
        to_gate, from_gate = _distances(backward, gate), _distances(forward, gate)
        back = [min(b, to_gate[s[1]] + from_gate[s[0]]) for b, s in zip(back, stays, strict=True)]
    has_short_cuts = any(not link.laps and link.after < link.before for link in links)
    found = []
    for (load, unload, spare), way_back in zip(stays, back, strict=True):
        if has_short_cuts:
            way_back = _distances(within, unload, goal=load, limit=way_back).get(load, way_back)
        part, machine = cell.parts[plan[load].part].name, cell.stations[plan[load].target].name
        found.append(Slack(part, machine, load + 1, Fraction(spare + int(way_back), scale)))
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
