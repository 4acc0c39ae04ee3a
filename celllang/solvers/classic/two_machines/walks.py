"""From a flow of whole numbers to one closed walk."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import nsmallest

import numpy as np

from celllang.solvers.classic.two_machines.network import EMPTY, Arcs, States, Step

SPLICES_TRIED = 40


def closed_walks(arcs: Arcs) -> tuple[list[list[Step]], float]:
    """An Euler tour of each connected piece, the longest first, and their length.

    Heads are matched to tails in order. Where the two differ, a walk idles or has time to spare.
    """
    heads = np.empty_like(arcs.head)
    heads[np.argsort(arcs.head)] = np.sort(arcs.tail)
    length = float(arcs.length.sum() + (arcs.head - heads).clip(min=0).sum())
    leaving: dict[int, list[tuple[Step, int]]] = defaultdict(list)
    fields = np.stack([heads, arcs.tail, arcs.side, arcs.kind, arcs.action], axis=1)
    for head, *step in fields.tolist():
        leaving[step[0]].append((Step(*step), head))
    walks = []
    for onward in list(leaving.values()):
        if onward:
            path, walk = [onward.pop()], []
            while path:
                if further := leaving[path[-1][1]]:
                    path.append(further.pop())
                else:
                    walk.append(path.pop()[0])
            walks.append(walk[::-1])
    return sorted(walks, key=len, reverse=True), length


def patch(states: States, walks: list[list[Step]]) -> tuple[list[Step], float] | None:
    """One walk of them all, and the most that this adds to their length. None if they never meet.

    Splicing is often free, since a walk on which no machine waits can start with more or less time
    left than it does.
    """
    whole, rest, added = walks[0], walks[1:], 0.0
    while rest:
        failed = []
        for walk in rest:
            splices = []
            for splice in _splices(states, whole, walk):
                splices.append(splice)
                if splice[0] <= 0:
                    break
            if splices:
                cost, at, steps = min(splices)
                whole = whole[:at] + steps + whole[at:]
                added += cost
            else:
                failed.append(walk)
        if len(failed) == len(rest):
            return None
        rest = failed
    return whole, added


def _splices(
    states: States, whole: list[Step], walk: list[Step]
) -> Iterator[tuple[float, int, list[Step]]]:
    """Ways to run `walk` from a state of `whole`: the cost, the place, and the steps."""
    hosts = {step.tail: at for at, step in enumerate(whole)}
    guests = {step.tail: at for at, step in enumerate(walk)}
    second = states.first[1]
    meetings = (
        (abs(host - guest), host, guest)
        for host in hosts
        for guest in guests
        if (host == EMPTY) == (guest == EMPTY) and (host < second) == (guest < second)
    )
    stays = states.pair.stays
    before = sum(states.follow(s.tail, s.side, stays[s.kind][s.side], s.action)[0] for s in walk)
    for _, host, guest in nsmallest(SPLICES_TRIED, meetings):
        steps, state, length = [], host, 0.0
        for step in walk[guests[guest] :] + walk[: guests[guest]]:
            steps.append(step._replace(tail=state))
            taken, head = states.follow(state, step.side, stays[step.kind][step.side], step.action)
            state, length = int(head), length + taken
        yield length + max(0, state - host) - before, hosts[host], steps
