"""Stage 2: move some of one part's work to the machine that is blocked most."""

from collections import defaultdict
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple, cast

from celllang.model.cell import INPUT, Cell, TimePart
from celllang.model.plan import MoveOrder, PlannedMove, journeys
from celllang.timing.cycle import Timing
from celllang.timing.stays import stay_limits


class Spell(NamedTuple):
    """How long the part loaded by one move of the plan is blocked before another picks it."""

    load: int
    unload: int
    blocked: Fraction


class Detours(NamedTuple):
    """The robot's times in Lemma 2, from the tables."""

    extra: Fraction  # 4ε + 4δ: what the visit of one more part costs x
    away_from_y: Fraction  # 2ε + 4δ: to unload x and come back
    away_from_x: Fraction  # 2ε + 4δ: to load y and come back


def allocate(cell: Cell, timing: Timing) -> MoveOrder | None:
    """The dispatched cycle with one part passed on from y to x. None where Lemma 2 allows none."""
    plan, spells = timing.plan.moves, blocked_spells(cell, timing)
    blocked = {machine: sum(s.blocked for s in spells[machine]) for machine in sorted(spells)}
    x, y = max(blocked, key=blocked.__getitem__), min(blocked, key=blocked.__getitem__)
    detours = _detours(cell, x, y)
    if detours is None:
        return None
    charge = {
        load: time
        for load, time in charges(spells[x], spells[y]).items()
        if x in cast(TimePart, cell.parts[plan[load].part]).machines
    }
    if not charge:
        return None
    load = min(charge, key=lambda load: (-charge[load], plan[load].part, load))
    time = cast(TimePart, cell.parts[plan[load].part]).time
    room = blocked[x] - blocked[y] - detours.extra
    share = _share(cell, time, (x, y), detours, room, charge[load])
    return _passed_on(cell, plan, load, x, time - share, share) if share else None


def blocked_spells(cell: Cell, timing: Timing) -> dict[int, list[Spell]]:
    """Machine to its stays."""
    plan, starts = timing.plan.moves, timing.starts
    spells = defaultdict(list)
    for journey in journeys(plan):
        for load, unload, least, _ in stay_limits(cell, plan, journey):
            machine = plan[load].target
            ready = starts[load] + cast(Fraction, cell.carry[INPUT][machine]) + least
            picked = starts[unload] + timing.cycle_time if unload < load else starts[unload]
            spells[machine].append(Spell(load, unload, picked - ready))
    return spells


def charges(on_x: list[Spell], on_y: list[Spell]) -> dict[int, Fraction]:
    """Charge each spell on x to the part last picked from y, which is known by its load."""
    charge = {spell.load: Fraction(0) for spell in on_y}
    culprit = max(on_y, key=lambda spell: spell.unload).load
    for spell in sorted(on_x + on_y, key=lambda spell: spell.unload):
        if spell.load in charge:
            culprit = spell.load
        else:
            charge[culprit] += spell.blocked
    return charge


def _detours(cell: Cell, x: int, y: int) -> Detours | None:
    """None where passing a part from y to x needs a forbidden move."""
    carry, empty, output = cell.carry, cell.empty, cell.output
    trips = (
        (empty[output][y], carry[y][x], carry[x][output]),
        (empty[y][x], carry[x][output], empty[output][y]),
        (empty[x][INPUT], carry[INPUT][y], empty[y][x]),
    )
    if any(cost is None for trip in trips for cost in trip):
        return None
    return Detours(*(sum(filter(None, trip), Fraction(0)) for trip in trips))


def _share(
    cell: Cell,
    time: Fraction,
    machines: tuple[int, int],
    detours: Detours,
    room: Fraction,
    charge: Fraction,
) -> Fraction | None:
    """P_x: of the allowed shares that meet Lemma 2, the nearest to the robot's time away from x."""
    pace_x, pace_y = (1 / cell.stations[machine].speed for machine in machines)
    overrun = time * pace_y - detours.away_from_y
    # Each is `slope * share <= limit`. The last four are (ii), with its two maxima written out.
    conditions = (
        (pace_x, room),
        (Fraction(0), charge - detours.away_from_x),
        (pace_x, charge),
        (-pace_y, charge - overrun - detours.away_from_x),
        (pace_x - pace_y, charge - overrun),
    )
    if any(limit < 0 for slope, limit in conditions if not slope):
        return None
    least = max(Fraction(0), *(limit / slope for slope, limit in conditions if slope < 0))
    most = min(time, *(limit / slope for slope, limit in conditions if slope > 0))
    ideal = min(max(detours.away_from_x / pace_x, least), most)
    shares = [ideal]
    if step := cell.split_step:
        # Either this share or the one left on y is a multiple of the step.
        shares = [
            rest + rounded((ideal - rest) / step) * step
            for rest in (Fraction(0), time % step)
            for rounded in (floor, ceil)
        ]
    allowed = sorted(share for share in shares if least <= share <= most)
    return min(allowed, key=lambda share: abs(share - ideal), default=None)


def _passed_on(
    cell: Cell, plan: MoveOrder, load: int, x: int, on_y: Fraction, on_x: Fraction
) -> MoveOrder:
    """Load the part on y, unload x, carry the part to x, and load y's next part at once."""
    part, y = plan[load].part, plan[load].target
    rest = [*plan[load + 1 :], *plan[:load]]
    x_unload = next(index for index, move in enumerate(rest) if move.source == x)
    y_unload = next(index for index, move in enumerate(rest) if move.source == y)
    first_load = PlannedMove(part, INPUT, y, on_y)
    passing = [rest[x_unload], PlannedMove(part, y, x, on_x)]
    rest[x_unload] = PlannedMove(part, x, cell.output)
    next_load = rest[y_unload + 1 : y_unload + 2]
    del rest[y_unload : y_unload + 2]
    if not next_load:  # y's next part is this one, a cycle later
        return [first_load, *rest, *passing]
    return [first_load, *passing, *next_load, *rest]
