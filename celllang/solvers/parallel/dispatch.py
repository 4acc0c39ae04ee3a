"""A first order: reload the machine that can be served first, with a part that clashes least."""

from bisect import bisect_left
from math import ceil
from random import Random

from celllang.solvers.parallel.bank import FORBIDDEN, Bank, Order

CANDIDATES = 12  # parts, for each load


def dispatch(bank: Bank, draw: Random) -> Order | None:
    """None where it meets a forbidden trip."""
    queues: dict[int, list[int]] = {}  # by machine
    for group in bank.groups:
        queue = _long_parts_early(bank.hand(group), len(group.machines), draw)
        queues |= dict.fromkeys(group.machines, queue)
    ready = dict.fromkeys(queues, 0)
    first_unloads: dict[int, int] = {}
    order, now, gaps = Order([], []), 0, [0] * len(bank.gaps)
    while wanted := [(max(ready[k], now + gaps[2 * k]), ready[k], k) for k in ready if queues[k]]:
        start, _, machine = min(wanted)
        unload, load = 2 * machine, 2 * machine + 1
        first_unloads.setdefault(machine, start)
        order.calls.extend((unload, load))
        order.waits.extend((start - now - gaps[unload], 0))
        now, gaps = start + bank.gaps[unload][load], bank.gaps[load]
        queue, others = queues[machine], sorted(ready.values())
        ends = [now + ceil(work / bank.rates[machine]) for work in queue[: -CANDIDATES - 1 : -1]]
        clashes = [_clash(end, others, bank.pace) for end in ends]
        chosen = clashes.index(min(clashes))
        ready[machine] = ends[chosen]
        del queue[-1 - chosen]
    links = zip(order.calls[-1:] + order.calls, order.calls, strict=False)
    if not order.calls or any(bank.gaps[last][call] == FORBIDDEN for last, call in links):
        return None
    again = now + gaps[order.calls[0]]
    order.waits[0] = max(0, *(ready[k] - start - again for k, start in first_unloads.items()))
    return order


def _long_parts_early(hand: list[int], machines: int, draw: Random) -> list[int]:
    """A random queue, taken from its end, that leaves short parts for evening out the machines."""
    horizon = sum(hand) / machines
    return sorted(hand, key=lambda work: draw.random() * (2 * work - horizon))


def _clash(end: int, others: list[int], pace: int) -> int:
    at = bisect_left(others, end)
    return sum(max(0, pace - abs(end - other)) for other in others[max(0, at - 1) : at + 1])
