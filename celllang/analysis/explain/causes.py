"""What a critical chain is made of: work, handling, travel, swaps, set-ups and windows."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from celllang.model.cell import Cell
from celllang.model.explanation import Cause, Share
from celllang.model.plan import Plan
from celllang.timing.constraints import Constraint, Kind, is_swap
from celllang.timing.cycle import Chain

_CAUSES: dict[Kind, Cause] = {"work": "work", "window": "window", "setup": "set-up", "swap": "swap"}


def shares_of(cell: Cell, plan: Plan, chain: Chain) -> tuple[Share, ...]:
    """The largest first. They add up to the chain, in which a window counts as negative."""
    # A long chain repeats a few kinds of link, and fractions are slow to add.
    alike: dict[object, Constraint] = {}
    counts: Counter[object] = Counter()
    for link in chain:
        ends = [(plan.moves[plan.move_of(e)], plan.is_place(e)) for e in (link.before, link.after)]
        key: object = (link.kind, id(link.length), *ends)
        alike[key] = link
        counts[key] += 1
    times: dict[Cause, Fraction] = {}
    for key, link in alike.items():
        for cause, time in causes_of(cell, plan, link):
            times[cause] = times.get(cause, Fraction(0)) + time * counts[key]
    whole = sum(times.values())
    ranked = sorted(times.items(), key=lambda item: -abs(item[1]))
    return tuple(Share(cause, time, time / whole) for cause, time in ranked if time and whole)


def causes_of(cell: Cell, plan: Plan, link: Constraint) -> list[tuple[Cause, Fraction]]:
    """The parts of moves that the link spans, and last the gap that it is named for."""
    if link.kind in ("window", "no-wait"):
        turned = link.reversed("work" if link.kind == "window" else "robot")
        if link.kind == "no-wait" and is_swap(cell, plan, turned.before, turned.after):
            turned = turned._replace(kind="swap")
        causes = [(cause, -time) for cause, time in causes_of(cell, plan, turned)]
        return [("window" if cause == "work" else cause, time) for cause, time in causes]
    spanned = list(_spanned(cell, plan, link))
    gap = link.length - sum(time for _, time in spanned)
    return [*spanned, (_CAUSES.get(link.kind, "travel"), gap)]


def is_carry(plan: Plan, link: Constraint) -> bool:
    """From the start of a move to its own end."""
    is_own = link.after - link.before == len(plan.moves) and not link.laps
    return is_own and link.kind in ("robot", "carry")


def _spanned(cell: Cell, plan: Plan, link: Constraint) -> Iterator[tuple[Cause, Fraction]]:
    first, second = (plan.moves[plan.move_of(event)] for event in (link.before, link.after))
    is_at_a_place = link.kind in ("place", "setup")
    if not plan.is_place(link.before):
        if is_carry(plan, link) or not (is_at_a_place or cell.robots[first.robot].may_pause):
            yield from _carry(cell, first.source, first.target)
        else:
            yield "handling", cell.stations[first.source].pick
    if (plan.is_place(link.after) or is_at_a_place) and not is_carry(plan, link):
        yield "handling", cell.stations[second.target].place
        if not plan.is_place(link.after):  # The move sets out a carry before it ends.
            yield from ((cause, -t) for cause, t in _carry(cell, second.source, second.target))


def _carry(cell: Cell, source: int, target: int) -> Iterator[tuple[Cause, Fraction]]:
    carry = cell.carry[source][target] or Fraction(0)
    handling = min(cell.stations[source].pick + cell.stations[target].place, carry)
    yield "handling", handling
    yield "travel", carry - handling
