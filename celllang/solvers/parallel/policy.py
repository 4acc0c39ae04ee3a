"""The kernel that finds the loop of a network that earns most for its time."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from celllang.solvers.parallel.ages import NONE, Network
from celllang.solvers.runtime.compiling import compiled, kernel

# Prices are about a million a grain.
FAR_WORSE, LEAST_GAIN, LEAST_RISE = 1e12, 1e-2, 1e-6


class Policy(NamedTuple):
    """An arc from each state, on the way to the loop that earns most for its time."""

    arc: Any
    value: Any  # floats: what is earned on that way, beyond the loop's own rate
    seen_from: Any  # the state from which a search first came to it
    path: Any  # of that search
    root: Any  # one state of that loop
    loops: Any  # for each: its stays of each length, its time beyond the cap, and its time


def new_policy(net: Network, cap: int, most_loops: int) -> Policy:
    states = len(net.head)
    arc, seen_from, path = (np.zeros(states, np.int32) for _ in range(3))
    loops = np.zeros((most_loops, cap + 3), np.int64)
    return Policy(arc, np.zeros(states), seen_from, path, np.zeros(1, np.int32), loops)


def compiled_improvement() -> Callable[..., tuple[int, int]] | None:
    """None while it is being compiled."""
    one = Network(*[np.zeros((1, 1), np.int32)] * 4)
    return compiled(improve, one, new_policy(one, 0, 1), np.zeros(2))


@kernel
def improve(net: Network, policy: Policy, prices: Any) -> tuple[int, int]:
    """One round of Howard's policy iteration. Gives the old policy's loops, and the arcs changed.

    `prices` has one for each stay, and then one for a grain beyond the cap.
    """
    loops, rate = _find_loops(net, policy, prices)
    _evaluate(net, policy, prices, rate)
    changed = 0
    for state in range(len(policy.arc) - 1, -1, -1):  # A wait leads to a higher number.
        best = policy.value[state]
        for arc in range(len(net.head[state])):
            value = _gain(net, prices, rate, state, arc) + policy.value[net.head[state][arc]]
            if value > best + LEAST_GAIN:
                changed += arc != policy.arc[state]
                best, policy.arc[state] = value, arc
        policy.value[state] = best
    return loops, changed


@kernel
def _gain(net: Network, prices: Any, rate: float, state: int, arc: int) -> Any:
    stay = net.stay[state][arc]
    gain = prices[-1] * net.beyond[state][arc] - rate * net.time[state][arc]
    return gain if stay == NONE else gain + prices[stay]


@kernel
def _find_loops(net: Network, policy: Policy, prices: Any) -> tuple[int, float]:
    for state in range(len(policy.arc)):
        policy.seen_from[state] = NONE
    loops, best = 0, -1.0
    for turn in range(-1, len(policy.arc)):
        first = state = int(policy.root[0]) if turn < 0 else turn  # The old root wins a tie.
        is_new = policy.seen_from[first] == NONE
        while policy.seen_from[state] == NONE:
            policy.seen_from[state] = first
            state = net.head[state][policy.arc[state]]
        if not is_new or policy.seen_from[state] != first:
            continue
        loop, root, earned = policy.loops[min(loops, len(policy.loops) - 1)], state, 0.0
        for column in range(len(loop)):
            loop[column] = 0
        while state != root or not loop[-1]:
            arc = policy.arc[state]
            earned += _gain(net, prices, 0.0, state, arc)
            if net.stay[state][arc] != NONE:
                loop[net.stay[state][arc]] += 1
            loop[-2] += net.beyond[state][arc]
            loop[-1] += net.time[state][arc]
            state = net.head[state][arc]
        loops += 1
        if earned / loop[-1] > best + LEAST_RISE:
            best, policy.root[0] = earned / loop[-1], root
    return min(loops, len(policy.loops)), best


@kernel
def _evaluate(net: Network, policy: Policy, prices: Any, rate: float) -> None:
    """A state that leads to another loop than the best is worth far less, so that it changes."""
    for state in range(len(policy.arc)):
        policy.seen_from[state], policy.value[state] = NONE, -FAR_WORSE
    policy.seen_from[policy.root[0]], policy.value[policy.root[0]] = 0, 0.0
    for first in range(len(policy.arc)):
        state, depth = first, 0
        while policy.seen_from[state] == NONE:
            policy.seen_from[state], policy.path[depth] = first, state
            state, depth = net.head[state][policy.arc[state]], depth + 1
        for step in range(depth - 1, -1, -1):
            tail = policy.path[step]
            gain = _gain(net, prices, rate, tail, policy.arc[tail])
            policy.value[tail], state = gain + policy.value[state], tail
