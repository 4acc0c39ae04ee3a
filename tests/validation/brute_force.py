"""A checker of cycles that shares nothing with the validator, and schedules to try it on.

It takes the manual's words literally, and tries every order at a tie. The moves must give robot,
serial, lap and end, and each part's way must be one that it may take.
"""

from fractions import Fraction
from functools import cache
from itertools import count, groupby, islice, pairwise, permutations, product
from math import factorial, prod
from random import Random
from typing import NamedTuple

from celllang.language import parse_cell
from celllang.model.cell import OperationsPart, RoutePart
from celllang.model.features import CLASSIC
from celllang.model.plan import Action, Plan, PlannedMove
from celllang.timing.constraints import constraints
from celllang.timing.cycle import Timing, time_plan
from celllang.timing.pools import ImpossiblePlanError
from celllang.timing.schedules import schedule_of
from tests.support.random_plans import _jobs
from tests.support.real_cells import random_real_cell


class TooManyTiesError(Exception):
    pass


class Deed(NamedTuple):
    """A pick or a place, timed for its own part."""

    move: int
    is_place: bool
    station: int
    begin: Fraction
    end: Fraction


def holds_up(cell, schedule):
    cycle, deeds, journeys = schedule.cycle_time, [], {}
    for at, move in enumerate(schedule.moves):
        source, target = cell.station_index[move.source], cell.station_index[move.target]
        start, end = move.start + move.lap * cycle, move.end + move.lap * cycle
        if not cell.robots[cell.robot_index[move.robot]].reaches(source, target):
            return False
        if end - start < cell.carry[source][target]:
            return False
        pick = Deed(at, False, source, start, start + cell.stations[source].pick)
        place = Deed(at, True, target, end - cell.stations[target].place, end)
        deeds += pick, place
        journeys.setdefault(move.serial, []).append((pick, place))
    journeys = [next(_chains(moves), None) for moves in journeys.values()]
    if None in journeys or not _stays_fit(cell, schedule, journeys):
        return False
    if not _keeps_apart(cell, schedule):
        return False
    deeds.sort(key=lambda deed: deed.begin % cycle)
    ties = [list(tied) for _, tied in groupby(deeds, key=lambda deed: deed.begin % cycle)]
    if prod(factorial(len(tied)) for tied in ties) > 300:
        raise TooManyTiesError
    orders = (sum(each, ()) for each in product(*map(permutations, ties)))
    return any(_order_fits(cell, schedule, journeys, order) for order in orders)


def _chains(moves):
    for order in permutations(sorted(moves, key=lambda move: move[0].begin)):
        deeds = [deed for move in order for deed in move]
        stays = list(zip(deeds[1::2], deeds[2::2], strict=False))
        if not deeds[0].station and all(
            a.station == b.station and a.end <= b.begin for a, b in stays
        ):
            yield deeds


def _stays_fit(cell, schedule, journeys):
    for deeds in journeys:
        stays = zip(deeds[1::2], deeds[2::2], strict=False)
        visits = [stay for stay in stays if not cell.is_buffer(stay[0].station)]
        for step, (place, pick) in enumerate(visits):
            move, longest = schedule.moves[place.move], None
            part = cell.parts[cell.part_index[move.part]]
            if isinstance(part, RoutePart):
                (choice,) = (each for each in part.steps[step] if each.machine == place.station)
                least, longest = choice.time, choice.longest
            elif isinstance(part, OperationsPart):
                least = sum(each.time for each in part.operations if each.name in move.operations)
            else:
                least = part.time if move.work is None else move.work
            done = (pick.begin - place.end) * cell.stations[place.station].speed
            if done < least or (longest is not None and done > longest):
                return False
    return True


def _keeps_apart(cell, schedule):
    for one, other in permutations(schedule.moves, 2):
        a, b = ([cell.station_index[m.source], cell.station_index[m.target]] for m in (one, other))
        robots = cell.robot_index[one.robot], cell.robot_index[other.robot]
        for track in cell.tracks:
            if not (set(robots) <= set(track) and track.index(robots[0]) < track.index(robots[1])):
                continue
            if max(cell.stations[s].position for s in a) > min(
                cell.stations[s].position for s in b
            ):
                there, back = cell.empty[a[1]][b[0]], cell.empty[b[1]][a[0]]
                if None in (there, back) or not any(
                    one.end + there <= other.start + lap * schedule.cycle_time
                    and other.end + back <= one.start + (1 - lap) * schedule.cycle_time
                    for lap in range(-2, 4)
                ):
                    return False
    return True


def _order_fits(cell, schedule, journeys, order):
    cycle, moves = schedule.cycle_time, schedule.moves
    turn = {deed: deed.begin // cycle * len(order) + at for at, deed in enumerate(order)}
    if any(turn[a] > turn[b] for deeds in journeys for a, b in pairwise(deeds)):
        return False

    def most_at_once(uses):
        """By the order, and by the clock."""
        laps = range(-12, 13)
        return max(
            (
                max(
                    sum(
                        turn[a] <= turn[at] + n * len(order) <= turn[b]
                        for a, b in uses
                        for n in laps
                    ),
                    sum(a.begin <= at.begin + n * cycle < b.end for a, b in uses for n in laps),
                )
                for at, _ in uses
            ),
            default=0,
        )

    if cell.carriers and most_at_once([(each[0], each[-1]) for each in journeys]) > cell.carriers:
        return False
    stays = [stay for deeds in journeys for stay in zip(deeds[1::2], deeds[2::2], strict=False)]
    for index, station in enumerate(cell.stations):
        here = [stay for stay in stays if stay[0].station == index]
        if most_at_once(here) > station.holds:
            return False
        calls = [deed for deed in order if deed.station == index] if here else []
        for last, deed, gap in _in_a_row(calls, cycle):
            parts = (cell.part_index[moves[each.move].part] for each in (last, deed))
            setup = cell.setup_time(index, *parts)
            if deed.is_place and setup and gap < setup:
                return False
    carries = [move for deeds in journeys for move in zip(deeds[::2], deeds[1::2], strict=True)]
    for robot in cell.robots:
        own = [move for move in carries if moves[move[0].move].robot == robot.name]
        raw = [move for move in own if robot.dedicated and not move[0].station]
        rest = [move for move in own if move not in raw]
        if most_at_once(raw) > 1 or most_at_once(rest) > robot.grippers - robot.dedicated:
            return False
        deeds = [deed for deed in order if moves[deed.move].robot == robot.name]
        if not all(_step_fits(cell, moves, robot, *step) for step in _in_a_row(deeds, cycle)):
            return False
    return True


def _in_a_row(deeds, cycle):
    for at, deed in enumerate(deeds):
        last = deeds[at - 1]
        since = deed.begin % cycle - last.begin % cycle + cycle * (at == 0)
        yield last, deed, since - (last.end - last.begin)


def _step_fits(cell, moves, robot, last, deed, gap):
    if deed.is_place and last.move == deed.move and gap == deed.begin - last.end:
        return True
    needed = cell.empty[last.station][deed.station]
    if needed is None:
        return False
    is_raw = [moves[each.move].source == cell.stations[0].name for each in (last, deed)]
    may_take = not robot.dedicated or is_raw[0] == is_raw[1]
    if robot.grippers > 1 and not (last.is_place and not deed.is_place and may_take):
        needed = max(needed, robot.swap)
    target = cell.station_index[moves[deed.move].target]
    return gap == needed or (gap > needed and (deed.is_place or cell.wait[deed.station][target]))


@cache
def real_schedules(number, **options):
    """As (seed, cell, schedule): random cells, each with a random order at its best timing."""
    found = (_real_schedule(seed, options) for seed in count())
    return list(islice(filter(None, found), number))


def _real_schedule(seed, options):
    cell, random = parse_cell(random_real_cell(seed, **options)), Random(seed)
    types = [index for index, part in enumerate(cell.parts) for _ in range(part.count)]
    ways = [_way(cell, index, random) for index in types]
    if None in ways or cell.features <= CLASSIC:
        return None
    order = [
        Action(journey, step, is_place)
        for journey, way in enumerate(ways)
        for step in range(len(way))
        for is_place in (False, True)
    ]
    for _ in range(5 * len(order)):
        turn = random.randrange(len(order))
        first, second, *rest = order[turn:] + [a._replace(lap=a.lap - 1) for a in order[:turn]]
        if (first.journey, first.lap) != (second.journey, second.lap):
            order = (
                [second, first, *rest]
                if _is_possible(cell, ways, [second, first, *rest])
                else order
            )
        # The place of a move has to get past with its pick, for a robot with one gripper.
        if len(order) > 2 and not order[0].is_place and order[1].is_place:
            others = {(action.journey, action.lap) for action in order[2:4]}
            swapped = [*order[2:4], *order[:2], *order[4:]]
            if others.isdisjoint((a.journey, a.lap) for a in order[:2]) and _is_possible(
                cell, ways, swapped
            ):
                order = swapped
    if not _is_possible(cell, ways, order):
        return None
    timing = time_plan(cell, Plan.of_actions(ways, order))
    if not isinstance(timing, Timing) or not timing.cycle_time:
        return None
    return seed, cell, schedule_of(cell, timing)


def _is_possible(cell, ways, order):
    try:
        return bool(constraints(cell, Plan.of_actions(ways, order)))
    except ImpossiblePlanError:
        return False


def _way(cell, index, random):
    moves, source = [], 0
    for job in [*_jobs(cell, cell.parts[index], random), (cell.output, None, None)]:
        shelves = [at for at in cell.buffers if source in cell.stations[at].after]
        for stop in [(at, None, None) for at in shelves[: random.randint(0, 1)]] + [job]:
            able = [at for at, robot in enumerate(cell.robots) if robot.reaches(source, stop[0])]
            if not able or cell.carry[source][stop[0]] is None:
                return None
            moves.append(PlannedMove(index, source, *stop, robot=random.choice(able)))
            source = stop[0]
    return moves
