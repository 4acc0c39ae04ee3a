"""The kernel that anneals an order of calls, without choosing a part for any stay.

The parts fit the stays if and only if, at every level of work, at least as many stays as parts
reach that level. So an order costs its length, and a penalty for each level at which stays are
short. The levels are counted in bins, which may be wide while the order is hot.
"""

import math
import random
from collections.abc import Callable
from typing import NamedTuple

from celllang.solvers.parallel.bank import FORBIDDEN, Order
from celllang.solvers.parallel.edits import WIDEST_EDIT, Demand, Edit, propose, time_before
from celllang.solvers.runtime.compiling import Row, as_arrays, compiled, kernel, zero_array

TRIES_AT_AN_UNLOAD, TRIES_AT_A_LOAD = 4, 1


class Sweep(NamedTuple):
    """What is known of the order, at the position that is being changed."""

    spans: Row  # by position: the time to the next call at the same machine
    surplus: Row  # by bin: the stays that reach each of its levels, less the parts that do
    latest: Row  # by machine: the position of its last call
    called: Row  # by machine: the time of that call


class Heat(NamedTuple):
    temperature: float  # in grains of a machine's time
    penalty: float  # for each grain by which stays are short
    bin_bits: int
    nudge: int  # the most by which a wait is changed


def arrays_for(demand: Demand, order: Order) -> tuple[Demand, Order, Sweep, Edit]:
    import numpy as np

    machines = len(demand.rates)
    sweep = Sweep(*map(zero_array, (len(order.calls), demand.parts[-1] + 1, machines, machines)))
    edit = Edit(*map(zero_array, [WIDEST_EDIT] * 6 + [machines] * 2))
    return as_arrays(demand._replace(rates=np.array(demand.rates))), as_arrays(order), sweep, edit


def compiled_annealing() -> Callable[..., int] | None:
    """None while it is being compiled."""
    arrays = arrays_for(Demand([[0]], [0], [0], [0], [0], [1.0]), Order([0], [0]))
    return compiled(anneal_order, *arrays, Heat(1.0, 1.0, 0, 1), 0, 0)


@kernel
def anneal_order(
    demand: Demand, order: Order, sweep: Sweep, edit: Edit, heat: Heat, seed: int, laps: int
) -> int:
    """Go round the order some times, trying changes at each position. Gives its new length."""
    random.seed(seed)
    length = now = _survey(demand, order, sweep, heat.bin_bits)
    for _ in range(laps):
        for at in range(len(order.calls)):
            tries = TRIES_AT_A_LOAD if order.calls[at] % 2 else TRIES_AT_AN_UNLOAD
            for _ in range(tries):
                width = propose(demand, order, edit, at, heat.nudge)
                if width:
                    length += _try(demand, order, sweep, edit, heat, width, now)
            now += time_before(demand, order, at)
            machine = order.calls[at] >> 1
            sweep.latest[machine], sweep.called[machine] = at, now
    return length


@kernel
def _level(demand: Demand, machine: int, stay: int) -> int:
    return int(min(demand.lowest[machine] + stay * demand.rates[machine], demand.highest[machine]))


@kernel
def _survey(demand: Demand, order: Order, sweep: Sweep, bits: int) -> int:
    """Fill in the sweep as it is after one lap, and give the length of that."""
    size, length = len(order.calls), 0
    for at in range(size):
        length += time_before(demand, order, at)
        sweep.latest[order.calls[at] >> 1], sweep.called[order.calls[at] >> 1] = at, length
    now = 0
    for at in range(size):
        now += time_before(demand, order, at)
        machine = order.calls[at] >> 1
        last = sweep.latest[machine]
        sweep.spans[last] = now - sweep.called[machine] + length * (last >= at)
        sweep.latest[machine], sweep.called[machine] = at, now

    # A stay or a part covers every bin below its own, and some of that one.
    surplus, bins = sweep.surplus, (demand.parts[-1] >> bits) + 1
    for index in range(bins):
        surplus[index] = 0
    _tally(demand, order, sweep, bits, True)
    above = 0
    for index in range(bins - 1, -1, -1):
        surplus[index], above = above << bits, above + surplus[index]
    _tally(demand, order, sweep, bits, False)
    return length


@kernel
def _tally(demand: Demand, order: Order, sweep: Sweep, bits: int, is_count: bool) -> None:
    for at in range(len(order.calls)):
        if order.calls[at] % 2:
            level = _level(demand, order.calls[at] >> 1, sweep.spans[at])
            sweep.surplus[level >> bits] += 1 if is_count else level % (1 << bits)
    for level in demand.parts:
        sweep.surplus[level >> bits] -= 1 if is_count else level % (1 << bits)


@kernel
def _try(
    demand: Demand, order: Order, sweep: Sweep, edit: Edit, heat: Heat, width: int, now: int
) -> int:
    """Make the edit if it is possible and the heat allows it. Gives what it adds to the length."""
    for machine in demand.used:
        edit.due[machine] = sweep.called[machine] + sweep.spans[sweep.latest[machine]]
        edit.expected[machine] = order.calls[sweep.latest[machine]]
    last, old_time, new_time = order.calls[edit.positions[0] - 1], now, now
    for slot in range(width):
        at = edit.positions[slot]
        machine = order.calls[at] >> 1
        if sweep.latest[machine] == at:
            return 0  # The edit would change both ends of a span.
        old_time += time_before(demand, order, at)
        edit.due[machine], edit.expected[machine] = old_time + sweep.spans[at], order.calls[at]
        new_time += demand.gaps[last][edit.calls[slot]] + edit.waits[slot]
        edit.times[slot], last = new_time, edit.calls[slot]
    longer = new_time - old_time
    if longer > FORBIDDEN // 2:
        return 0
    for slot in range(width - 1, -1, -1):
        machine = edit.calls[slot] >> 1
        if edit.calls[slot] != edit.expected[machine]:
            return 0
        edit.expected[machine] ^= 1
        edit.spans[slot] = edit.due[machine] + longer - edit.times[slot]
        edit.due[machine] = edit.times[slot] - longer
    for machine in demand.used:
        if edit.expected[machine] != order.calls[sweep.latest[machine]]:
            return 0
        edit.due[machine] += longer

    short = _count_stays(demand, order, sweep, edit, heat.bin_bits, width, 1)
    cost = len(demand.used) * longer + heat.penalty * short
    if cost > 0 and random.random() > math.exp(-cost / heat.temperature):
        _count_stays(demand, order, sweep, edit, heat.bin_bits, width, -1)
        return 0
    for machine in demand.used:
        sweep.spans[sweep.latest[machine]] = edit.due[machine] - sweep.called[machine]
    for slot in range(width):
        at = edit.positions[slot]
        order.calls[at], order.waits[at] = edit.calls[slot], edit.waits[slot]
        sweep.spans[at] = edit.spans[slot]
    return longer


@kernel
def _count_stays(
    demand: Demand, order: Order, sweep: Sweep, edit: Edit, bits: int, width: int, sign: int
) -> int:
    """Count the edit's stays in place of the old ones, or undo that. Gives the added shortfall."""
    short = 0
    for slot in range(width):
        if edit.calls[slot] % 2:
            origin = edit.origins[slot]
            old = _level(demand, order.calls[origin] >> 1, sweep.spans[origin])
            new = _level(demand, edit.calls[slot] >> 1, edit.spans[slot])
            short += _move_level(sweep.surplus, bits, old, new, sign)
    for machine in demand.used:
        was, stay = sweep.spans[sweep.latest[machine]], edit.due[machine] - sweep.called[machine]
        if stay != was and edit.expected[machine] % 2:
            old, new = _level(demand, machine, was), _level(demand, machine, stay)
            short += _move_level(sweep.surplus, bits, old, new, sign)
    return short


@kernel
def _move_level(surplus: Row, bits: int, old: int, new: int, sign: int) -> int:
    low, high, sign = min(old, new), max(old, new), sign if old < new else -sign
    first, last = low >> bits, high >> bits
    if first == last:
        return _add(surplus, first, sign * (high - low))
    short = _add(surplus, first, sign * (((first + 1) << bits) - low))
    for index in range(max(0, first + 1), last):  # Known not to be negative, it is vectorised.
        short += _add(surplus, index, sign * (1 << bits))
    return short + _add(surplus, last, sign * (high - (last << bits)))


@kernel
def _add(surplus: Row, index: int, more: int) -> int:
    before = surplus[index]
    surplus[index] = before + more
    return min(before, 0) - min(before + more, 0)
