"""`no-timing`: puts the constraints that leave an untimed order without a timing into words."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from celllang.model.numbers import show
from celllang.model.verdict import Finding
from celllang.timing.cycle import Chain, Clash, ratio
from celllang.validation.replay.order import Order

_MOST_LINKS = 8
_ROBOTS_OWN = ("robot", "swap", "carry")


def no_timing(order: Order, clash: Clash, has_free_shares: bool) -> Finding:
    if clash.needs is None:
        excess = order.clock.amount(sum(order.clock.ticks(link.length) for link in clash.chain))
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
    limits = (link for link in clash.chain if link.kind in ("window", "no-wait"))
    at = next(limits, clash.chain[0]).before % order.size
    return order.finding("no-timing", at, f"{lead} {why}")


def _chain(order: Order, chain: Chain) -> str:
    # Begin after a stay or a limit, so that no stretch of the robot's is cut in two.
    first = next((at for at, link in enumerate(chain) if link.kind not in _ROBOTS_OWN), 0)
    phrases = list(_phrases(order, chain[first:] + chain[:first]))
    more = f"; and {len(phrases) - _MOST_LINKS} more" if len(phrases) > _MOST_LINKS else ""
    return "; ".join(phrases[:_MOST_LINKS]) + more


def _phrases(order: Order, chain: Chain) -> Iterator[str]:
    size = order.size
    for is_robots, group in groupby(chain, key=lambda link: link.kind in _ROBOTS_OWN):
        links = list(group)
        if is_robots:
            length = show(sum((link.length for link in links), Fraction(0)))
            first, last = links[0].before, links[-1].after
            way = f"from move {first % size + 1} to move {last % size + 1}"
            yield f"the robot needs {length} {'for its round' if first == last else way}"
            continue
        for link in links:
            at, after = link.before % size, link.after % size
            move = order.moves[at]
            if link.kind == "no-wait":
                yield f"the robot may not idle at {move.source} before move {at + 1}"
            elif link.kind in ("work", "window"):
                event, verb = (
                    (link.before, "needs") if link.kind == "work" else (link.after, "may stay")
                )
                carry = order.clock.time(order.carry(event)) if event < size else 0
                stay, load = show(abs(link.length) - carry), event % size
                machine = order.moves[load].target
                yield f"{move.part} {verb} {stay} on {machine} after move {load + 1}"
            else:
                setup = order.cell.setup_time(order.source[at], order.part[at], order.part[after])
                yield f"{move.source} needs {show(setup)} to be set up after move {at + 1}"
