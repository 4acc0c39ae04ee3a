"""The chain of moves and stays that sets an order's cycle time, in words."""

from collections.abc import Sequence
from contextlib import suppress

from celllang.analysis.explain.causes import causes_of, is_carry, shares_of
from celllang.analysis.explain.slack import slack_of
from celllang.model.cell import Cell
from celllang.model.explanation import Explanation, Link, Share
from celllang.model.numbers import percent, show
from celllang.model.plan import Plan
from celllang.model.schedule import Schedule
from celllang.text.names import listed
from celllang.timing.constraints import Constraint
from celllang.timing.cycle import Clash, Timing
from celllang.timing.shares import UndecidedError, best_timing
from celllang.validation import plan_of

_MOST_NAMED = 4
MOST_MOVES_AT_A_GLANCE = 20_000
_MOST_MOVES_FOR_TIES = 300
_PLURALS = {"set-up": "set-ups", "swap": "swaps", "window": "windows"}


def explain_order(cell: Cell, schedule: Schedule) -> Explanation | None:
    """The bottleneck and the critical chain alone. None for an order with no valid timing."""
    timing = timing_of(cell, schedule)
    return timing and explain_timing(cell, timing)


def explain_briefly(cell: Cell, schedule: Schedule | None) -> Explanation | None:
    """For a headline, which can do without."""
    if schedule and len(schedule.moves) <= MOST_MOVES_AT_A_GLANCE:
        with suppress(UndecidedError):
            return explain_order(cell, schedule)
    return None


def timing_of(cell: Cell, schedule: Schedule) -> Timing | None:
    plan = plan_of(cell, schedule)
    timing = None if plan is None else best_timing(cell, plan)
    return None if isinstance(timing, Clash) else timing


def explain_timing(cell: Cell, timing: Timing) -> Explanation:
    plan, chain = timing.plan, timing.critical
    first = min(range(len(chain)), key=lambda at: chain[at].before)
    if cell.is_batch:
        first = next((at + 1 for at, link in enumerate(chain) if link.kind == "makespan"), first)
    laps, shares = sum(link.laps for link in chain), shares_of(cell, plan, chain)
    return Explanation.model_construct(
        cell=cell,
        cycle_time=timing.cycle_time,
        sets=len(plan.journeys) // cell.parts_per_set,
        bottleneck=_bottleneck(cell, timing, shares),
        critical=tuple(_link(cell, plan, link) for link in chain[first:] + chain[:first]),
        laps=laps,
        shares=shares,
    )


def _link(cell: Cell, plan: Plan, link: Constraint) -> Link:
    before, after = plan.move_of(link.before), plan.move_of(link.after)
    move = plan.moves[before]
    is_at_source = link.kind in ("window", "no-wait", "place", "setup") or (
        cell.robots[move.robot].may_pause and not plan.is_place(link.before)
    )
    station = move.source if is_at_source and not is_carry(plan, link) else move.target
    text = _words(cell, plan, link)
    if cell.robots[1:] and link.kind != "window":
        text = f"{cell.robots[move.robot].name}: {text}"
    part, name = cell.parts[move.part].name, cell.stations[station].name
    return Link(link.kind, before + 1, after + 1, part, name, link.length, text)


def _words(cell: Cell, plan: Plan, link: Constraint) -> str:
    move, later = (plan.moves[plan.move_of(event)] for event in (link.before, link.after))
    part, coming = cell.parts[move.part].name, cell.parts[later.part].name
    source, target = cell.stations[move.source].name, cell.stations[move.target].name
    is_rigid, is_placed = not cell.robots[move.robot].may_pause, plan.is_place(link.before)
    carry = f"carry {part} from {source} to {target}"
    if link.kind in ("work", "window", "setup"):
        gap = show(abs(causes_of(cell, plan, link)[-1][1]))
    match link.kind:
        case "work" if cell.is_buffer(move.target):
            return f"{carry}, where it rests" if is_rigid else f"{part} rests on {target}"
        case "work":
            return (
                f"{carry}, where it needs {gap}" if is_rigid else f"{part} needs {gap} on {target}"
            )
        case "window":
            return f"{part} may stay {gap} on {source}"
        case "no-wait":
            return f"the robot may not idle at {source} before it picks {part}"
        case "place":
            return f"pick {part} from {source}, which frees a place for {coming}"
        case "setup":
            return f"pick {part} from {source}, which needs {gap} of set-up for {coming}"
    if is_carry(plan, link):
        return carry
    done = (
        carry
        if is_rigid
        else f"{part} is on {target}"
        if is_placed
        else f"pick {part} from {source}"
    )
    if link.kind == "carrier":
        return f"{done}, which frees a carrier for {coming}"
    if link.kind == "crossing":
        return f"{done}, then clear the track for {cell.robots[later.robot].name}"
    steps = [done]
    here, there = move.target if is_rigid or is_placed else move.source, plan.station_of(link.after)
    if link.kind == "swap":
        steps.append("swap grippers")
    elif link.kind == "robot" and here != there:
        steps.append(f"travel to {cell.stations[there].name}")
    if plan.is_place(link.after):
        steps.append(f"place {coming} on {cell.stations[there].name}")
    return ", then ".join(steps[is_placed:] or steps)


def _bottleneck(cell: Cell, timing: Timing, shares: Sequence[Share]) -> str:
    """What would pay most to shorten, and each cause's share of the cycle."""
    if not shares:
        return "Nothing takes any time."
    plan, chain = timing.plan, timing.critical
    whole = "the makespan" if cell.is_batch else "the cycle"
    first, *others = shares
    figures = [f"{_named(each)} ({percent(each.share)})" for each in others]
    also = f", ahead of {listed(figures, 'and')}" if figures else ""
    cause = _named(first) + _where(cell, timing, first)
    if first.cause == "window":
        return f"Widening the {cause} would pay most ({percent(first.share)} of {whole}){also}."
    sentence = f"{cause} would pay most ({percent(first.share)} of {whole}){also}."
    if all(link.kind in ("robot", "swap", "makespan") for link in chain):
        robot = cell.robots[plan.moves[plan.move_of(chain[0].before)].robot].name
        who = robot if cell.robots[1:] else "The robot"
        return f"{who} is the bottleneck, and never waits. Shortening {sentence}"
    return f"Shortening {sentence}"


def _named(each: Share) -> str:
    return _PLURALS.get(each.cause, each.cause)


def _where(cell: Cell, timing: Timing, first: Share) -> str:
    plan, chain = timing.plan, timing.critical
    kind = {"work": "work", "window": "window", "set-up": "setup"}.get(first.cause)
    moves = (plan.moves[plan.move_of(link.before)] for link in chain if link.kind == kind)
    stations = {move.target if kind == "work" else move.source for move in moves}
    if kind == "work" and len(plan.moves) <= _MOST_MOVES_FOR_TIES:
        # Where chains tie, shortening the work on one of them alone gains nothing.
        slack = slack_of(cell, timing) or ()
        stations |= {cell.station_index[each.machine] for each in slack if not each.time}
    names = [cell.stations[each].name for each in sorted(stations) if not cell.is_buffer(each)]
    return f" on {listed(names, 'and', _MOST_NAMED)}" if names else ""
