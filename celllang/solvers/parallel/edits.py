"""The random changes that the annealing of an order tries, each to a few calls in a row."""

import random
from typing import Any, NamedTuple

from celllang.solvers.parallel.bank import Bank, Order
from celllang.solvers.runtime.compiling import Row, Table, kernel

UNUSED = -1
WIDEST_BIN = 128
WIDEST_EDIT = 16  # calls

# Of ten tries at an unload, those below each number: change a wait for good, or move it; let
# two machines trade calls; let single calls trade places. The rest do that with pairs of calls.
WAIT, SHIFT, MACHINES, SINGLES, ALL = 1, 3, 5, 7, 10


class Demand(NamedTuple):
    """Each group has its own range of levels. All but `gaps`, `parts` and `used` are by machine."""

    gaps: Table
    parts: Row  # their levels
    used: Row  # the machines that have calls
    lowest: Row  # the level of no work, or UNUSED
    highest: Row  # the level of the group's longest part
    rates: Any  # levels a grain, as floats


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


@kernel
def time_before(demand: Demand, order: Order, at: int) -> int:
    return demand.gaps[order.calls[at - 1]][order.calls[at]] + order.waits[at]


@kernel
def _below(limit: int) -> int:
    return int(random.random() * limit)


@kernel
def propose(demand: Demand, order: Order, edit: Edit, at: int, nudge: int) -> int:
    """Fill in the edit's calls and waits, and give its width; 0 for none."""
    choice = SHIFT + _below(SINGLES - SHIFT) if order.calls[at] % 2 else _below(ALL)
    # Most unloads are followed by a load, and stay with it.
    unit = 1 if MACHINES <= choice < SINGLES else 2
    first, second = unit * (1 + _below(4) // 3), unit * (1 + _below(4) // 3)
    between = unit * _below(1 + _below(3))
    if choice < SHIFT:
        changed = 0 if choice < WAIT else first + between
    else:
        changed = 2 + _below(2) * _below(6) if choice < MACHINES else first + between + second
    width, size = changed + 1 + 2 * _below(2) * (choice >= SHIFT), len(order.calls)
    if width >= size:
        return 0
    for slot in range(width):
        origin = slot
        if choice >= MACHINES and slot < changed:  # The first and the second stretch trade places.
            origin = slot + first - second
            if slot < second:
                origin += between + second
            elif slot >= second + between:
                origin -= between + first
        edit.positions[slot] = at + slot - size * (at + slot >= size)
        edit.origins[slot] = origin = at + origin - size * (at + origin >= size)
        edit.calls[slot], edit.waits[slot] = order.calls[origin], order.waits[origin]
    if choice < SHIFT:
        return width * _change_wait(edit, changed, nudge)
    if choice < MACHINES and not _trade_machines(demand, edit, changed):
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
        longer -= time_before(demand, order, edit.positions[slot])
        last = edit.calls[slot]
    slot = _below(width)
    for _ in range(width):
        if edit.calls[slot] % 2 == 0:
            cut = min(longer, edit.waits[slot])
            edit.waits[slot] -= cut
            longer -= cut
        slot = slot + 1 if slot + 1 < width else 0
