"""A plan as constraints `time[after] >= time[before] + length - laps * cycle_time`.

The times are those of events. Of `n` moves, event `m` is the start of move `m`. Event `n + m` is
its end, if its robot may pause with a part in hand; any other move lasts just its carry.
In a batch, the makespan stands in for the cycle time.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, permutations
from typing import Literal, NamedTuple

from celllang.model.cell import INPUT, Cell
from celllang.model.features import CLASSIC, GENERAL
from celllang.model.plan import MoveOrder, Plan, PlannedMove, as_plan
from celllang.model.support import supports
from celllang.timing import pools
from celllang.timing.pools import Handover, ImpossiblePlanError
from celllang.timing.stays import stay_limits

ZERO = Fraction(0)

Kind = Literal[
    "robot",  # from one move or action of a robot to its next
    "swap",  # the same, where turning another gripper takes longer than the trip
    "carry",  # from a pick to its place, with other actions between them
    "work",  # from a load to its unload, on a machine or in a buffer
    "place",  # from the unload that frees a place to the load that takes it
    "setup",  # the same, with a set-up between them
    "carrier",  # from a part's last move to the first of the part that gets its carrier
    "crossing",  # between two moves that cross on a track
    "makespan",  # from the last move of a batch back to its first
    "no-wait",  # the reverse of `robot` or `swap`
    "window",  # the reverse of `work`
]
REVERSE_KINDS = ("no-wait", "window")


class Constraint(NamedTuple):
    kind: Kind
    before: int  # events
    after: int
    length: Fraction
    laps: int

    def reversed(self, kind: Kind) -> "Constraint":
        """`after` comes no later than this constraint asks, either."""
        return Constraint(kind, self.after, self.before, -self.length, -self.laps)


@supports(GENERAL, "timing")
def constraints(cell: Cell, plan: Plan | MoveOrder) -> list[Constraint]:
    """Every constraint of a plan whose shares are all given. The first are one robot's lap."""
    plan = as_plan(plan)
    if cell.features <= CLASSIC:  # The order of the moves keeps every pool by itself.
        return [*_one_move_at_a_time(cell, plan, range(len(plan.moves))), *_stays(cell, plan)]
    rank = [0] * len(plan.actions)
    turns: dict[int, list[int]] = {}
    for position, action in enumerate(plan.actions):
        rank[action] = position
        turns.setdefault(plan.moves[plan.move_of(action)].robot, []).append(action)
    found: list[Constraint] = []
    for robot, actions in turns.items():
        if cell.robots[robot].may_pause:
            found += _one_action_at_a_time(cell, plan, actions)
        else:
            found += _one_move_at_a_time(cell, plan, [a for a in actions if not plan.is_place(a)])
    _no_more_parts_than_grippers(cell, plan, rank)
    found += _stays(cell, plan)
    found += _no_more_parts_than_places(cell, plan, rank, has_one_robot=len(turns) == 1)
    found += _no_more_parts_than_carriers(cell, plan, rank, has_one_robot=len(turns) == 1)
    for track in cell.tracks:
        found += _no_collision(cell, plan, track)
    if cell.is_batch:
        for one, other in permutations(turns.values(), 2):
            found.append(_between(cell, plan, "makespan", Handover(one[-1], other[0], 1)))
    return found


def _one_move_at_a_time(cell: Cell, plan: Plan, own: Sequence[int]) -> Iterator[Constraint]:
    lengths: dict[tuple[int, int, int], Fraction] = {}
    for before, after in zip(own, [*own[1:], own[0]], strict=True):
        last, move, laps = plan.moves[before], plan.moves[after], int(after <= before)
        if laps and cell.is_batch:
            yield Constraint("makespan", before, after, _carry(cell, last), laps)
            continue
        trip = (last.source, last.target, move.source)
        if trip not in lengths:
            lengths[trip] = _carry(cell, last) + _allowed(cell.empty[last.target][move.source])
        yield (link := Constraint("robot", before, after, lengths[trip], laps))
        if not cell.wait[move.source][move.target]:
            yield link.reversed("no-wait")


def _one_action_at_a_time(cell: Cell, plan: Plan, own: Sequence[int]) -> Iterator[Constraint]:
    interrupted = []
    for turn, (before, after) in enumerate(zip(own, [*own[1:], own[0]], strict=True), 1):
        step = Handover(before, after, int(turn == len(own)))
        move = plan.moves[plan.move_of(after)]
        if step.height and cell.is_batch:
            yield _between(cell, plan, "makespan", step)
        elif after - before == len(plan.moves) and _laps_in_hand(plan, before) == step.height:
            yield Constraint("robot", before, after, _carry(cell, move), 0)
        else:
            trip = _allowed(cell.empty[plan.station_of(before)][plan.station_of(after)])
            if is_swap(cell, plan, before, after):
                link = _between(cell, plan, "swap", step, cell.robots[move.robot].swap)
            else:
                link = _between(cell, plan, "robot", step, trip)
            yield link
            if plan.is_place(after):
                pick = plan.move_of(after)
                interrupted.append(Constraint("carry", pick, after, _carry(cell, move), 0))
            elif not cell.wait[move.source][move.target]:
                yield link.reversed("no-wait")
    yield from interrupted


def is_swap(cell: Cell, plan: Plan, before: int, after: int) -> bool:
    """Whether two actions in a row are kept apart by turning a gripper, and not by the trip.

    Only a gripper that has just been emptied, and may make the pick, needs no turning.
    """
    last, move = plan.moves[plan.move_of(before)], plan.moves[plan.move_of(after)]
    robot = cell.robots[move.robot]
    may_pick = not robot.dedicated or (last.source == INPUT) == (move.source == INPUT)
    if robot.grippers == 1 or (plan.is_place(before) and not plan.is_place(after) and may_pick):
        return False
    return robot.swap > _allowed(cell.empty[plan.station_of(before)][plan.station_of(after)])


def _stays(cell: Cell, plan: Plan) -> Iterator[Constraint]:
    # Parts that go the same way have stays of the same length, and fractions are slow to add.
    known: dict[tuple[PlannedMove, ...], list[tuple[int, Fraction, Fraction | None]]] = {}
    laps = plan.laps
    for journey in plan.journeys:
        way = tuple(map(plan.moves.__getitem__, journey))
        if (spans := known.get(way)) is None:
            spans = known[way] = []
            for load, _, least, longest in stay_limits(cell, plan.moves, journey):
                event, end = _end_of(cell, plan, load)
                most = None if longest is None else end + longest
                spans.append((event - load, end + least, most))
        for (load, unload), (shift, least, longest) in zip(pairwise(journey), spans, strict=True):
            height = laps[unload] - laps[load]
            yield Constraint("work", load + shift, unload, least, height)
            if longest is not None:
                yield Constraint("window", unload, load + shift, -longest, -height)


def _no_more_parts_than_grippers(cell: Cell, plan: Plan, rank: Sequence[int]) -> None:
    """A robot's own order decides, so this gives no constraint, and can only refuse the plan."""
    for uses, grippers in pools.uses_of_grippers(cell, plan):
        list(pools.handovers(plan, rank, uses, grippers))


def _no_more_parts_than_places(
    cell: Cell, plan: Plan, rank: Sequence[int], has_one_robot: bool
) -> Iterator[Constraint]:
    for station, uses in pools.uses_of_places(plan).items():
        for step in pools.handovers(plan, rank, uses, cell.stations[station].holds):
            left, comes = plan.moves[step.frees], plan.moves[plan.move_of(step.takes)]
            setup = cell.setup_time(station, left.part, comes.part)
            if (setup or not has_one_robot) and not (step.height and cell.is_batch):
                yield _between(cell, plan, "setup" if setup else "place", step, setup)


def _no_more_parts_than_carriers(
    cell: Cell, plan: Plan, rank: Sequence[int], has_one_robot: bool
) -> Iterator[Constraint]:
    if cell.carriers is not None:
        for step in pools.handovers(plan, rank, pools.uses_of_carriers(plan), cell.carriers):
            if not has_one_robot and not (step.height and cell.is_batch):
                yield _between(cell, plan, "carrier", step)


def _no_collision(cell: Cell, plan: Plan, track: Sequence[int]) -> Iterator[Constraint]:
    """Of like moves by one robot, the latest so far keeps a crossing move waiting longest."""
    own = [
        (at, (m.robot, m.source, m.target)) for at, m in enumerate(plan.moves) if m.robot in track
    ]
    kinds = dict.fromkeys(kind for _, kind in own)
    crossed = {kind: [other for other in kinds if cell.cross(kind, other)] for kind in kinds}
    latest = {} if cell.is_batch else {kind: (at, 1) for at, kind in own}
    gaps: dict[tuple[tuple[int, int, int], int], Fraction] = {}
    for after, kind in own:
        for other in crossed[kind]:
            if other in latest:
                before, laps = latest[other]
                event, end = _end_of(cell, plan, before)
                if (gap := gaps.get((other, kind[1]))) is None:
                    gap = gaps[other, kind[1]] = end + _allowed(cell.empty[other[2]][kind[1]])
                yield Constraint("crossing", event, after, gap, laps)
        latest[kind] = (after, 0)


def _between(
    cell: Cell, plan: Plan, kind: Kind, step: Handover, gap: Fraction = ZERO
) -> Constraint:
    """`step.takes` begins at least `gap` after `step.frees` ends."""
    before, after, laps = step
    if plan.is_place(before):
        laps += _laps_in_hand(plan, plan.move_of(before))
        before, ends = _end_of(cell, plan, plan.move_of(before))
    else:
        ends = cell.stations[plan.moves[before].source].pick
    begins = ZERO
    if plan.is_place(after):
        move = plan.move_of(after)
        laps -= _laps_in_hand(plan, move)
        after, end = _end_of(cell, plan, move)
        begins = end - cell.stations[plan.moves[move].target].place
    return Constraint(kind, before, after, ends + gap - begins, laps)


def _end_of(cell: Cell, plan: Plan, move: int) -> tuple[int, Fraction]:
    """An event, and how long after it the move ends."""
    if cell.robots[plan.moves[move].robot].may_pause:
        return plan.place_of(move), ZERO
    return move, _carry(cell, plan.moves[move])


def _laps_in_hand(plan: Plan, move: int) -> int:
    return plan.laps[plan.place_of(move)] - plan.laps[move]


def _carry(cell: Cell, move: PlannedMove) -> Fraction:
    return _allowed(cell.carry[move.source][move.target])


def _allowed(cost: Fraction | None) -> Fraction:
    if cost is None:
        raise ImpossiblePlanError("a plan with a forbidden move has no timing")
    return cost
