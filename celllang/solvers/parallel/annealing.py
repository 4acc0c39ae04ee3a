"""The kernel that anneals an order of calls, without choosing a part for any stay.

The parts fit the stays if and only if, at every level of work, at least as many stays as parts
reach that level. So an order costs its length, and a penalty for each level at which stays are
short. The levels are counted in bins, which may be wide while the order is hot.
"""

import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

from celllang.solvers.parallel.bank import FORBIDDEN, Bank, Order
from celllang.solvers.runtime.compiling import Row, Table, as_arrays, compiled, kernel, zero_array

UNUSED = -1
WIDEST_BIN = 128
WIDEST_EDIT = 16  # calls
TRIES_AT_AN_UNLOAD, TRIES_AT_A_LOAD = 4, 1


class Demand(NamedTuple):
    """Each group has its own range of levels. All but `gaps`, `parts` and `used` are by machine."""

    gaps: Table
    parts: Row  # their levels
    used: Row  # the machines that have calls
    lowest: Row  # the level of no work, or UNUSED
    highest: Row  # the level of the group's longest part
    rates: Any  # levels a grain, as floats


class Sweep(NamedTuple):
    """What is known of the order, at the position that is being changed."""

    spans: Row  # by position: the time to the next call at the same machine
    surplus: Row  # by bin: the stays that reach each of its levels, less the parts that do
    latest: Row  # by machine: the position of its last call
    called: Row  # by machine: the time of that call


class Edit(NamedTuple):
    """Other calls for the positions from the present one on. The last stays as it is."""

    positions: Row
    origins: Row  # the position from which each call comes
    calls: Row
    waits: Row
    times: Row
    spans: Row
    due: Row  # by machine: the time of its next call
    expected: Row  # by machine: the call that has to come before that one


class Heat(NamedTuple):
    temperature: float  # in grains of a machine's time
    penalty: float  # for each grain by which stays are short
    bin_bits: int
    nudge: int  # the most by which a wait is changed


def demand_of(bank: Bank, order: Order) -> Demand:
    used = sorted({call // 2 for call in order.calls})
    lowest, highest = [UNUSED] * len(bank.rates), [UNUSED] * len(bank.rates)
    parts: list[int] = []
    for group in bank.groups:
        base = (parts[-1] // WIDEST_BIN + 1) * WIDEST_BIN if parts else 0
        parts += [base + work for work in bank.hand(group)]
        for machine in set(group.machines).intersection(used):
            lowest[machine], highest[machine] = base, parts[-1]
    return Demand(bank.gaps, parts, used, lowest, highest, bank.rates)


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
                width = _propose(demand, order, edit, at, heat.nudge)
                if width:
                    length += _try(demand, order, sweep, edit, heat, width, now)
            now += _time_before(demand, order, at)
            machine = order.calls[at] >> 1
            sweep.latest[machine], sweep.called[machine] = at, now
    return length


@kernel
def _time_before(demand: Demand, order: Order, at: int) -> int:
    return demand.gaps[order.calls[at - 1]][order.calls[at]] + order.waits[at]


@kernel
def _level(demand: Demand, machine: int, stay: int) -> int:
    return int(min(demand.lowest[machine] + stay * demand.rates[machine], demand.highest[machine]))


@kernel
def _survey(demand: Demand, order: Order, sweep: Sweep, bits: int) -> int:
    """Fill in the sweep as it is after one lap, and give the length of that."""
    size, length = len(order.calls), 0
    for at in range(size):
        length += _time_before(demand, order, at)
        sweep.latest[order.calls[at] >> 1], sweep.called[order.calls[at] >> 1] = at, length
    now = 0
    for at in range(size):
        now += _time_before(demand, order, at)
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
def _below(limit: int) -> int:
    return int(random.random() * limit)


@kernel
def _propose(demand: Demand, order: Order, edit: Edit, at: int, nudge: int) -> int:
    """Fill in the edit's calls and waits, and give its width; 0 for none."""
    choice = 3 + _below(4) if order.calls[at] % 2 else _below(10)
    unit = 1 if 5 <= choice < 7 else 2  # Most unloads are followed by a load, and stay with it.
    first, second = unit * (1 + _below(4) // 3), unit * (1 + _below(4) // 3)
    between = unit * _below(1 + _below(3))
    if choice < 3:
        changed = 0 if choice == 0 else first + between
    else:
        changed = 2 + _below(2) * _below(6) if choice < 5 else first + between + second
    width, size = changed + 1 + 2 * _below(2) * (choice >= 3), len(order.calls)
    if width >= size:
        return 0
    for slot in range(width):
        origin = slot
        if choice >= 5 and slot < changed:  # The first and the second stretch trade places.
            origin = slot + first - second
            if slot < second:
                origin += between + second
            elif slot >= second + between:
                origin -= between + first
        edit.positions[slot] = at + slot - size * (at + slot >= size)
        edit.origins[slot] = origin = at + origin - size * (at + origin >= size)
        edit.calls[slot], edit.waits[slot] = order.calls[origin], order.waits[origin]
    if choice < 3:
        return width * _change_wait(edit, changed, nudge)
    if choice < 5 and not _trade_machines(demand, edit, changed):
        return 0
    if random.random() < 0.8:
        _keep_length(demand, order, edit, width)
    return width


@kernel
def _change_wait(edit: Edit, payer: int, nudge: int) -> bool:
    """The first call comes sooner or later. So do all that follow, unless one pays for it."""
    more = max(-edit.waits[0], (1 + _below(nudge)) * (2 * _below(2) - 1))
    if payer:
        more = 0 if edit.calls[payer] % 2 else min(more, edit.waits[payer])
        edit.waits[payer] -= more
    edit.waits[0] += more
    return more != 0


@kernel
def _trade_machines(demand: Demand, edit: Edit, changed: int) -> bool:
    """The first call's machine and another of its group take each other's calls."""
    machines, one = len(demand.lowest), edit.calls[0] >> 1
    other = _below(machines) if _below(2) else one + _below(5) - 2
    if other == one or not 0 <= other < machines or demand.lowest[other] != demand.lowest[one]:
        return False
    for slot in range(changed):
        machine = edit.calls[slot] >> 1
        if machine == one:
            edit.calls[slot] += 2 * (other - one)
        elif machine == other:
            edit.calls[slot] += 2 * (one - other)
    return True


@kernel
def _keep_length(demand: Demand, order: Order, edit: Edit, width: int) -> None:
    """Make up for the change in travel with the edit's own waits, as far as they go."""
    last, longer = order.calls[edit.positions[0] - 1], 0
    for slot in range(width):
        longer += demand.gaps[last][edit.calls[slot]] + edit.waits[slot]
        longer -= _time_before(demand, order, edit.positions[slot])
        last = edit.calls[slot]
    slot = _below(width)
    for _ in range(width):
        if edit.calls[slot] % 2 == 0:
            cut = min(longer, edit.waits[slot])
            edit.waits[slot] -= cut
            longer -= cut
        slot = slot + 1 if slot + 1 < width else 0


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
        old_time += _time_before(demand, order, at)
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
