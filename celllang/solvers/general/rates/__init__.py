"""A bound on the rate that sees robots and machines wait for each other. For cells with few states.

Each kind of part gets a price in time. If no run can keep gaining on the prices of its parts, a set
takes at least the sum of its prices. Each run that does gain shows how to lower them.
"""

from contextlib import suppress
from fractions import Fraction
from operator import mul

from celllang.model.cell import Cell
from celllang.model.features import GENERAL, Feature
from celllang.model.numbers import common_denominator, scaled
from celllang.model.support import supports
from celllang.solvers.general.branching.choices import are_like_stations, way_image
from celllang.solvers.general.rates.states import Runs
from celllang.solvers.general.rates.steps import Steps, TooLargeError
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task
from celllang.solvers.ways import Way, listed_ways
from celllang.timing.shares.simplex import Simplex

MOST_TYPES, MOST_WAYS = 12, 500
# Effort is counted in entries of states: a slice, and the most, which bounds the memory.
SLICE, MOST_EFFORT = 20_000, 12_000_000


@supports(GENERAL, "the rate bound")
def rate_task(ledger: Ledger, reached: Fraction | None = None) -> Task:
    """No more is tried than `reached`, a time per set (or a makespan) that some plan has."""
    cell = ledger.cell
    if len(cell.mps) > MOST_TYPES:
        return
    if (listed := listed_ways(cell, MOST_WAYS)) and _actions_follow_in_time(cell, listed):
        with suppress(TooLargeError):
            yield from _find_prices(ledger, listed, ledger.best if reached is None else reached)


def _find_prices(
    ledger: Ledger, listed: list[tuple[list[int], list[Way]]], reached: Fraction | None
) -> Task:
    ticks, counts = ledger.ticks, [len(copies) for copies, _ in listed]
    never = ticks.horizon(sum(len(copies) * max(map(len, ways)) for copies, ways in listed))
    cell, kinds = _with_twins_as_one(ledger.cell, [ways for _, ways in listed])
    steps = Steps(cell, ticks, kinds, never)
    # The first variable is by how much the prices of a set fall short of the most that is tried.
    most = Fraction(never) if reached is None else reached * ticks.per_unit
    programme = Simplex(1 + len(counts))
    programme.require([1, *counts], most)
    effort = 0
    while solution := programme.solve():
        prices = solution[1:]
        total: Fraction = sum(map(mul, prices, counts))
        if ticks.time(total) <= (ledger.bound or 0 if ledger.cell.is_batch else ledger.rate_bound):
            return
        scale = common_denominator(prices)
        runs = Runs(steps, [scaled(price, scale) for price in prices], scale)
        for spent in runs.follow():
            if (effort := effort + spent) > MOST_EFFORT:
                return
            if effort % SLICE < spent:
                yield True
        if not (gain := runs.gain):
            _record(ledger, total, Fraction(runs.least_end or 0, scale))
            return
        programme.require([0, *(-count for count in gain.made)], -Fraction(gain.time, scale))


def _with_twins_as_one(cell: Cell, kinds: list[list[Way]]) -> tuple[Cell, list[list[Way]]]:
    """To a lone robot, like machines with no trip between them are one that holds several."""
    if cell.features & {Feature.ROBOTS, Feature.SETUPS}:
        return cell, kinds
    moves = {frozenset(leg.move[1:3]) for ways in kinds for way in ways for leg in way}
    used = sorted({station for move in moves for station in move} & {*cell.machines})
    twins: dict[int, list[int]] = {}
    for b in used:
        for a, group in twins.items():
            is_apart = cell.empty[a][b] != 0 or any({b, other} in moves for other in group)
            if not is_apart and are_like_stations(cell, a, b):
                group.append(b)
                break
        else:
            twins[b] = [b]
    stations, first = list(cell.stations), {b: a for a, group in twins.items() for b in group}
    for a, group in twins.items():
        stations[a] = stations[a].model_copy(update={"holds": stations[a].holds * len(group)})
    merged = [list(dict.fromkeys(way_image(way, first, {}) for way in ways)) for ways in kinds]
    return cell.model_copy(update={"stations": tuple(stations)}), merged


def _record(ledger: Ledger, total: Fraction, least_end: Fraction) -> None:
    if ledger.cell.is_batch:
        ledger.raise_bound(ledger.ticks.time(total + least_end))
    else:
        ledger.raise_rate_bound(ledger.ticks.time(total))


def _actions_follow_in_time(cell: Cell, listed: list[tuple[list[int], list[Way]]]) -> bool:
    """Every part has a way, and no carry is shorter than its pick and its place."""
    moves = {leg.move[1:3] for _, ways in listed for way in ways for leg in way}
    return all(ways for _, ways in listed) and all(
        (cell.carry[a][b] or 0) >= cell.stations[a].pick + cell.stations[b].place for a, b in moves
    )
