"""Puts the constraints that leave an order without a timing into words."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from celllang.model.numbers import show
from celllang.model.verdict import Finding
from celllang.timing.cycle import Chain, Clash, ratio
from celllang.validation.order import Order

_MOST_LINKS = 8


def no_timing(order: Order, clash: Clash, has_free_shares: bool) -> Finding:
    if clash.needs is None:
        excess = order.amount(sum(order.ticks(link.length) for link in clash.chain))
        why = f"these miss each other by {excess}: {_chain(order, clash.chain)}"
    else:
        why = (
            f"it needs a cycle time of at least {show(ratio(clash.needs))} "
            f"({_chain(order, clash.needs)}) and of at most {show(ratio(clash.chain))} "
            f"({_chain(order, clash.chain)})"
        )
    lead = "no timing fits this order" + (
        " with any shares; with one choice," if has_free_shares else ":"
    )
    limit = next(link for link in clash.chain if link.kind in ("window", "no-wait"))
    return order.finding("no-timing", limit.before, f"{lead} {why}")


def _chain(order: Order, chain: Chain) -> str:
    # Begin after a stay or a limit, so that no stretch of the robot's is cut in two.
    first = next((at for at, link in enumerate(chain) if link.kind != "robot"), 0)
    phrases = list(_phrases(order, chain[first:] + chain[:first]))
    more = f"; and {len(phrases) - _MOST_LINKS} more" if len(phrases) > _MOST_LINKS else ""
    return "; ".join(phrases[:_MOST_LINKS]) + more


def _phrases(order: Order, chain: Chain) -> Iterator[str]:
    for kind, group in groupby(chain, key=lambda link: link.kind):
        links = list(group)
        if kind == "robot":
            length = show(sum((link.length for link in links), Fraction(0)))
            first, last = links[0].before + 1, links[-1].after + 1
            way = "for its round" if first == last else f"from move {first} to move {last}"
            yield f"the robot needs {length} {way}"
            continue
        for link in links:
            move = order.moves[link.before]
            if kind == "no-wait":
                yield f"the robot may not idle at {move.source} before move {link.before + 1}"
                continue
            load = link.before if kind == "work" else link.after
            carry = order.cell.carry[order.source[load]][order.target[load]] or 0
            verb = "needs" if kind == "work" else "may stay"
            stay = show(abs(link.length) - carry)
            yield f"{move.part} {verb} {stay} on {order.moves[load].target} after move {load + 1}"
