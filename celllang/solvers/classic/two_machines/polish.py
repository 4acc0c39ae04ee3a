"""Shortening a whole flow by small changes, of which most are free.

The arcs are not kept in any order. A head may go on from any tail on its machine, and pays for the
time by which it lies above that tail. Where the machines have next to no slack, the few places
where they still wait then wander from arc to arc until they cancel.
"""

import random
from typing import Any, NamedTuple

import numpy as np

from celllang.solvers.classic.two_machines.master import Master
from celllang.solvers.classic.two_machines.network import EMPTY, Action, Integers
from celllang.solvers.runtime.compiling import compiled, kernel
from celllang.solvers.runtime.ticks import fits_kernel

SLICE_TRIES = 300_000
PATIENCE = 12_000  # tries for each part, with no gain
FURTHEST = 20  # that a change may move a head
SHIFTS = 3 / 8  # of the changes; the others are swaps


class Lookup(NamedTuple):
    """Arcs of one style do the same with different kinds of part, or from different states."""

    arc: Any  # by kind, style and tail; -1 for none
    kind: Any  # this and the rest by arc
    style: Any
    tail: Any
    head: Any
    length: Any


def lookup_of(master: Master) -> Lookup:
    arcs = master.all_arcs
    from_empty = 2 * (arcs.action - Action.ALONE) + arcs.side
    style = np.where(arcs.tail == EMPTY, from_empty, arcs.action)
    style[arcs.action == Action.OTHER_FIRST] = Action.OWN_FIRST  # Only the quicker is an arc.
    table = np.full((len(master.demand), style.max() + 1, master.states.count), -1)
    table[arcs.kind, style, arcs.tail] = arcs.number
    return Lookup(table, arcs.kind, style, arcs.tail, arcs.head, arcs.length.astype(np.int64))


def surplus_of(lookup: Lookup, used: Integers) -> Integers:
    """For each state, the heads above it less the tails. A walk idles one grain for each."""
    count = lookup.arc.shape[2]
    tails, heads = (np.bincount(ends[used], minlength=count) for ends in (lookup.tail, lookup.head))
    return np.cumsum(tails - heads)


def polish(master: Master, lookup: Lookup, used: Integers, goal: float) -> None:
    """Change `used`, which is sorted, until its length is `goal` or falls no more."""
    if not fits_kernel(lookup.length, master.states.count, terms=2 * len(used)):
        return
    surplus, second = surplus_of(lookup, used), master.states.first[1]
    length = lookup.length[used].sum() + surplus.clip(min=0).sum()
    fruitless = 0
    while length > goal and fruitless < PATIENCE * len(used) and not master.ledger.is_over:
        arguments = lookup, used, surplus, second, int(master.random.integers(2**31)), SLICE_TRIES
        run = compiled(wander, *arguments)
        if run is None:
            return
        gain = run(*arguments)
        length -= gain
        fruitless = 0 if gain else fruitless + SLICE_TRIES


@kernel
def wander(lookup: Lookup, used: Any, surplus: Any, second: int, seed: int, tries: int) -> int:
    """Shift a tail, or swap two kinds that are near in size, if that costs nothing. The gain."""
    random.seed(seed)
    gain = 0
    for _ in range(tries):
        i = int(random.random() * len(used))
        one = used[i]
        if random.random() < SHIFTS:
            reach = 1 + int(random.random() * 8) if random.random() < 1 / 4 else 1
            shift = reach if random.random() < 1 / 2 else -reach
            new = _like(lookup, one, lookup.kind[one], shift, second)
            if new >= 0:
                cost = _exchange(lookup, surplus, one, new)
                if cost > 0:
                    _exchange(lookup, surplus, new, one)
                else:
                    used[i], gain = new, gain - cost
            continue
        farthest = 2 << int(random.random() * 8)
        j = i + 1 + int(random.random() * farthest)
        if j >= len(used) or lookup.kind[used[j]] == lookup.kind[one]:
            continue
        two = used[j]
        new_one = _with_kind(lookup, one, lookup.kind[two], second)
        new_two = _with_kind(lookup, two, lookup.kind[one], second)
        if new_one >= 0 and new_two >= 0:
            cost = _exchange(lookup, surplus, one, new_one)
            cost += _exchange(lookup, surplus, two, new_two)
            if cost > 0:
                _exchange(lookup, surplus, new_one, one)
                _exchange(lookup, surplus, new_two, two)
            else:
                used[i], used[j], gain = new_two, new_one, gain - cost
    return gain


@kernel
def _like(lookup: Lookup, arc: int, kind: int, shift: int, second: int) -> Any:
    """The arc of the same style for `kind`, from a tail `shift` away on the same machine, or -1."""
    old = lookup.tail[arc]
    tail = old + shift
    is_off = min(old, tail) <= EMPTY or tail >= lookup.arc.shape[2]
    if shift and (is_off or (tail < second) != (old < second)):
        return -1
    return lookup.arc[kind, lookup.style[arc], tail]


@kernel
def _with_kind(lookup: Lookup, arc: int, kind: int, second: int) -> Any:
    new = _like(lookup, arc, kind, 0, second)
    moved = lookup.head[new] - lookup.head[arc]
    if new < 0 or abs(moved) > FURTHEST:
        return -1
    if lookup.tail[arc] != EMPTY and random.random() < 1 / 2:  # Keep the head, and not the tail.
        return _like(lookup, arc, kind, moved if lookup.style[arc] else -moved, second)
    return new


@kernel
def _exchange(lookup: Lookup, surplus: Any, old: int, new: int) -> Any:
    """Put one arc in place of another, and give the cost."""
    idle = _move_head(surplus, lookup.head[old], lookup.head[new])
    idle += _move_head(surplus, lookup.tail[new], lookup.tail[old])
    return lookup.length[new] - lookup.length[old] + idle


@kernel
def _move_head(surplus: Any, old: int, new: int) -> int:
    idle = 0
    for state in range(old, new):
        idle += int(surplus[state] >= 0)
        surplus[state] += 1
    for state in range(new, old):
        surplus[state] -= 1
        idle -= int(surplus[state] >= 0)
    return idle
