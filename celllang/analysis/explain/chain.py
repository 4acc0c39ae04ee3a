"""The chain of moves and stays that sets an order's cycle time."""

from fractions import Fraction

from celllang.analysis.bottleneck import bottleneck_of
from celllang.model.cell import INPUT, Cell
from celllang.model.explanation import Explanation, Link
from celllang.model.numbers import show
from celllang.model.plan import MoveOrder
from celllang.model.schedule import Schedule
from celllang.text.names import listed
from celllang.timing.constraints import Constraint
from celllang.timing.cycle import Clash, Timing
from celllang.timing.schedules import schedule_of
from celllang.timing.shares import best_timing
from celllang.validation import plan_of, validate

_MOST_NAMED = 4
_LIMITS = {"no-wait": "the wait table", "window": "a window"}


def explain_order(cell: Cell, schedule: Schedule) -> Explanation | None:
    """The bottleneck and the critical chain alone. None for an order with no valid timing."""
    timing = timing_of(cell, schedule)
    return timing and explain_timing(cell, timing)


def timing_of(cell: Cell, schedule: Schedule) -> Timing | None:
    plan = plan_of(cell, schedule)
    timing = None if plan is None else best_timing(cell, plan)
    return None if isinstance(timing, Clash) else timing


def explain_timing(cell: Cell, timing: Timing) -> Explanation:
    chain = timing.critical
    first = min(range(len(chain)), key=lambda at: chain[at].before)
    links = tuple(_link(cell, timing.plan.moves, each) for each in chain[first:] + chain[:first])
    laps = sum(each.laps for each in chain)
    return Explanation(
        cell=cell,
        cycle_time=timing.cycle_time,
        sets=sum(move.source == INPUT for move in timing.plan.moves) // cell.parts_per_set,
        bottleneck=_bottleneck(cell, timing, laps),
        critical=links,
        laps=laps,
    )


def _stay(cell: Cell, plan: MoveOrder, link: Constraint) -> Fraction:
    """The part of a `work` or `window` link that is not the carry."""
    load = plan[link.before if link.kind == "work" else link.after]
    return abs(link.length) - (cell.carry[load.source][load.target] or 0)


def _link(cell: Cell, plan: MoveOrder, link: Constraint) -> Link:
    move = plan[link.before]
    part = cell.parts[move.part].name
    source, target = cell.stations[move.source].name, cell.stations[move.target].name
    text, station = f"carry {part} from {source} to {target}", target
    if link.kind == "work":
        text += f", where it needs {show(_stay(cell, plan, link))}"
    elif link.kind == "window":
        text, station = f"{part} may stay {show(_stay(cell, plan, link))} on {source}", source
    elif link.kind == "no-wait":
        text, station = f"the robot may not idle at {source} before it picks {part}", source
    elif (reached := plan[link.after].source) != move.target:
        text += f", then travel to {cell.stations[reached].name}"
    return Link(link.kind, link.before + 1, link.after + 1, part, station, link.length, text)


def _bottleneck(cell: Cell, timing: Timing, laps: int) -> str:
    """A sentence: who it is, and what the critical chain is made of."""
    stays = [link for link in timing.critical if link.kind == "work"]
    work = sum((_stay(cell, timing.plan.moves, link) for link in stays), Fraction(0))
    kinds = {link.kind for link in timing.critical}
    limits = " and ".join(words for kind, words in _LIMITS.items() if kind in kinds)
    held = f", with moves held together by {limits}" if limits else ""
    if not work and not limits:
        return "The robot is the bottleneck: the whole cycle time is its carrying and travelling."
    if not work:
        return f"The robot is the bottleneck: its carrying and travelling set the pace{held}."
    if bottleneck_of(validate(cell, schedule_of(cell, timing), retime=False)) == "robot":
        who = "The robot is"
    else:
        machines = sorted({timing.plan.moves[link.before].target for link in stays})
        names = listed([cell.stations[machine].name for machine in machines], "and", _MOST_NAMED)
        who = f"{names} in turn are" if machines[1:] else f"{names} is"
    if limits:
        return f"{who} the bottleneck: {show(work)} of work lies on the critical chain{held}."
    whole = timing.cycle_time * laps
    span = "in a cycle" if laps == 1 else f"that {laps} cycles take"
    return (
        f"{who} the bottleneck: of the {show(whole)} {span}, "
        f"{show(work)} is work and {show(whole - work)} is the robot's moves between."
    )
