"""What each action of a run waits for, and what its programmer should know of it."""

from celllang.analysis.program.runs import Run
from celllang.model.cell import Cell
from celllang.model.features import Feature
from celllang.model.numbers import show
from celllang.model.plan import Plan
from celllang.timing.constraints import REVERSE_KINDS, Constraint, constraints
from celllang.timing.stays import stay_limits

_PLANNED_TIME = "its planned time"


def waits_of(cell: Cell, run: Run) -> list[list[str]]:
    """By action, in the plan's order."""
    plan, timing = run.plan, run.timing()
    times = (*timing.starts, *timing.ends)
    waits: dict[int, list[str]] = {action: [] for action in plan.actions}
    is_pushed: dict[int, bool] = {}
    for link in constraints(cell, plan):
        if link.kind not in (*REVERSE_KINDS, "makespan"):
            is_tight = times[link.after] == times[link.before] + link.length
            is_pushed[link.after] = is_pushed.get(link.after, False) or is_tight
            if words := _words(cell, plan, link):
                waits[link.after].append(words)
    # Where a move can come too late, starting one as soon as it is possible can be too soon. And
    # robots keep to their order only by the clock.
    if cell.features & {Feature.WINDOWS, Feature.NO_WAIT, Feature.ROBOTS}:
        for event in (event for event, is_held in is_pushed.items() if not is_held):
            waits[event].append(_PLANNED_TIME)
    return [list(dict.fromkeys(waits[action])) for action in plan.actions]


def _words(cell: Cell, plan: Plan, link: Constraint) -> str | None:
    earlier, move = (plan.moves[plan.move_of(event)] for event in (link.before, link.after))
    part, other = cell.parts[move.part].name, cell.robots[earlier.robot].name
    source, target = cell.stations[move.source].name, cell.stations[move.target].name
    is_own = earlier.robot == move.robot
    # A robot that cannot wait with a part in hand waits before the pick, and arrives on time.
    when = "" if plan.is_place(link.after) else " by the time of the place"
    match link.kind:
        case "work" if cell.is_buffer(move.source):
            return None if is_own else f"{other} has put {part} on {source}"
        case "work":
            return f"{source} has finished {part}"
        case "setup":
            return f"{target} is ready for {part}{when}"
        case "place" if not is_own:
            return f"{other} has freed a place on {target}{when}"
        case "carrier" if not is_own:
            return f"{other} has returned a carrier"
        case "crossing":
            names = (cell.stations[station].name for station in (earlier.source, earlier.target))
            return f"{other} is clear after {' -> '.join(names)}"
    return None


def notes_of(cell: Cell, plan: Plan) -> dict[int, str]:
    """By action: what a machine is to do with a part, and by when the part must leave it."""
    notes, unit = {}, f" {cell.unit}" if cell.unit else ""
    for journey in plan.journeys:
        for load, unload, least, longest in stay_limits(cell, plan.moves, journey):
            move = plan.moves[load]
            if not cell.is_buffer(move.target):
                job = ", ".join(move.operation_names(cell) or ()) or "work"
                notes[plan.place_of(load)] = f"{job} for {show(least)}{unit}"
            if longest is not None:
                notes[unload] = f"within {show(longest)}{unit} of its place"
    return notes
