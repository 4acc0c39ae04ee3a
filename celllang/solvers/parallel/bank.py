"""A bank of parallel machines, and orders of loads and unloads that name no parts.

The machines are numbered from 0 here. A call is a number: machine `k` is unloaded by `2 * k`, and
loaded by `2 * k + 1`. An unload happens when its pick begins, and a load when its place ends, so
the time from a load to the next unload is a stay.
"""

from collections import defaultdict
from collections.abc import Callable
from math import ceil
from statistics import fmean
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, TimePart
from celllang.model.numbers import scaled
from celllang.model.plan import Action, MoveOrder, Plan, PlannedMove
from celllang.solvers.runtime.compiling import Row
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.ticks import Ticks

FORBIDDEN = 2**40  # as a gap
FINEST_PACE = 400  # grains a part
MOST_LEVELS = 2**20  # grains in the longest parts of all groups together

Gap = Callable[[int, bool, int, bool], int | None]
"""From a machine, and whether the call is a load, to the same of the next call."""


class Order(NamedTuple):
    """A cycle, in which each machine is loaded and unloaded by turns."""

    calls: Row
    waits: Row  # before each call; only unloads have any


class Group(NamedTuple):
    """Machines that can make the same parts, and the parts that they are given."""

    machines: list[int]
    parts: list[int]  # by rising time


def time_parts(cell: Cell) -> dict[int, TimePart]:
    return {
        index: part
        for index, part in enumerate(cell.parts)
        if part.count and isinstance(part, TimePart)
    }


def in_turn(*legs: int | None) -> int | None:
    """The time of them all. None, for one that is forbidden, forbids the whole."""
    return None if None in legs else sum(filter(None, legs))


def gaps_between_calls(cell: Cell, ticks: Ticks) -> list[list[int | None]]:
    """The robot's least time from each call to each next one, in ticks. None forbids that."""
    gap = (_gap_with_swaps if cell.robots[0].grippers > 1 else _gap_with_one_gripper)(cell, ticks)
    calls = [(machine, is_load) for machine in cell.machines for is_load in (False, True)]
    return [[gap(*last, *call) for call in calls] for last in calls]


def _gap_with_one_gripper(cell: Cell, ticks: Ticks) -> Gap:
    carry, empty, output = ticks.carry, ticks.empty, cell.output

    def gap(last: int, was_load: bool, machine: int, is_load: bool) -> int | None:
        at, away = (last, 0) if was_load else (output, carry[last][output])
        if is_load:
            return in_turn(away, empty[at][INPUT], carry[INPUT][machine])
        return in_turn(away, empty[at][machine])

    return gap


def _gap_with_swaps(cell: Cell, ticks: Ticks) -> Gap:
    """The robot comes with a raw part, unloads, loads, and goes round by output and input."""
    robot, output = cell.robots[0], cell.output
    swap = scaled(robot.swap, ticks.per_unit)
    picks = [scaled(station.pick, ticks.per_unit) for station in cell.stations]
    places = [scaled(station.place, ticks.per_unit) for station in cell.stations]
    turning = [[None if trip is None else max(trip, swap) for trip in row] for row in ticks.empty]
    back = (turning if robot.dedicated else ticks.empty)[output][INPUT]
    ends = in_turn(places[output], back, picks[INPUT])

    def gap(last: int, was_load: bool, machine: int, is_load: bool) -> int | None:
        if was_load == is_load:
            return None
        if is_load:
            return in_turn(picks[last], turning[last][machine], places[machine])
        return in_turn(turning[last][output], ends, turning[INPUT][machine])

    return gap


class Bank:
    """Some sets of a cell, with times rounded to grains. That will do, as the ledger retimes.

    Very many parts are dealt into like hands. An order is then for one hand, and is repeated.
    """

    def __init__(self, ledger: Ledger, sets: int, largest_hand: int) -> None:
        self.cell = cell = ledger.cell
        gaps, per_unit = gaps_between_calls(cell, ledger.ticks), ledger.ticks.per_unit
        speeds = [float(cell.stations[machine].speed) for machine in cell.machines]
        mean_speed = fmean(speeds)
        self.rates = [speed / mean_speed for speed in speeds]
        work = {index: float(part.time) / mean_speed for index, part in time_parts(cell).items()}
        reloads = [(gaps[call][call + 1], gaps[call + 1][call]) for call in range(0, len(gaps), 2)]
        empty_time = min(refill or 0 for refill, _ in reloads) / per_unit
        robot_time = min((refill or 0) + (back or 0) for refill, back in reloads) / per_unit

        self.groups = _groups(cell, sets, work, self.rates, empty_time)
        counts = [len(group.parts) for group in self.groups] or [1]
        self.hands = min(ceil(sum(counts) / largest_hand), *counts)
        mean_work = fmean([work[part] for group in self.groups for part in group.parts] or [0])
        pace = max(robot_time, (mean_work + empty_time) / len(speeds))
        levels = sum(work[group.parts[-1]] for group in self.groups)
        self.grain = max(1 / per_unit, pace / FINEST_PACE, levels / MOST_LEVELS) or 1
        self.pace = max(1, round(pace / self.grain))  # about the time for each part
        self.reload = round(robot_time / self.grain)  # the robot's share of that

        def in_grains(gap: int) -> int:
            return min(FORBIDDEN, round(gap / per_unit / self.grain))

        self.gaps = [[FORBIDDEN if gap is None else in_grains(gap) for gap in row] for row in gaps]
        self._work = {part: round(time / self.grain) for part, time in work.items()}

    def hand(self, group: Group) -> list[int]:
        """Rising work, which is the most that any hand has in that place."""
        dealt = group.parts[len(group.parts) % self.hands :]
        return [self._work[part] for part in dealt[self.hands - 1 :: self.hands]]

    def plan(self, hand: Order) -> Plan | MoveOrder:
        order = self._repeated(hand)
        part_at = self._parts_by_load(order)
        if self.cell.robots[0].grippers > 1:
            return _plan_with_swaps(self.cell, order.calls, part_at)
        output, loads = self.cell.output, _loads(order.calls)
        return [
            PlannedMove(part_at[load], INPUT, call // 2 + 1)
            if call % 2
            else PlannedMove(part_at[load], call // 2 + 1, output)
            for call, load in zip(order.calls, loads, strict=True)
        ]

    def least_time(self, hand: Order) -> float:
        """The work of the robot or of the busiest machine, which its plan cannot beat by much."""
        order = self._repeated(hand)
        part_at, calls = self._parts_by_load(order), order.calls
        # The robot's clock leaves out the waits, and counts while a machine stands empty.
        now, busy, is_first_call = 0, [0.0] * len(self.rates), [True] * len(self.rates)
        lap = sum(self.gaps[calls[at - 1]][call] for at, call in enumerate(calls))
        for at, call in enumerate(calls):
            now, machine = now + self.gaps[calls[at - 1]][call], call // 2
            if call % 2:
                work = self._work[part_at[at]] / self.rates[machine]
                busy[machine] += now + work + lap * is_first_call[machine]
            else:
                busy[machine] -= now
            is_first_call[machine] = False
        return max(lap, *busy) * self.grain

    def _parts_by_load(self, order: Order) -> dict[int, int]:
        """The longest parts go to the longest stays."""
        stays = self._stays(order)
        part_at: dict[int, int] = {}
        for group in self.groups:
            own = sorted(stay for machine in group.machines for stay in stays[machine])
            part_at.update(zip((at for _, at in own), group.parts, strict=True))
        return part_at

    def _repeated(self, hand: Order) -> Order:
        """The shortest parts are left over from the deal. The robot stays with each of those."""
        calls, waits = (list(map(int, row)) * self.hands for row in hand)
        for group in self.groups:
            at = next(at for at, c in enumerate(calls) if c % 2 and c // 2 in group.machines)
            load = calls[at]
            for part in group.parts[: len(group.parts) % self.hands]:
                calls[at:at] = load, load - 1
                waits[at:at] = 0, ceil(self._work[part] / self.rates[load // 2])
        return Order(calls, waits)

    def _stays(self, order: Order) -> dict[int, list[tuple[float, int]]]:
        """By machine: the work for which each stay has time, and the position of its load."""
        times, now, last = [], 0, order.calls[-1]
        for call, wait in zip(*order, strict=True):
            now, last = now + self.gaps[last][call] + wait, call
            times.append(now)
        stays: dict[int, list[tuple[float, int]]] = defaultdict(list)
        for at, load in enumerate(_loads(order.calls)):
            if at != load:
                machine, stay = order.calls[at] // 2, times[at] - times[load] + now * (at < load)
                stays[machine].append((stay * self.rates[machine], load))
        return stays


def _groups(
    cell: Cell, sets: int, work: dict[int, float], rates: list[float], empty_time: float
) -> list[Group]:
    """Each part goes to the group that would then be done first; those with least choice first.

    There are none if some part has no machine that the robot can serve.
    """
    parts = time_parts(cell)
    lists = list({part.machines for part in parts.values()})
    alike: dict[tuple[bool, ...], list[int]] = defaultdict(list)
    for machine in cell.machines:
        if None not in (cell.carry[INPUT][machine], cell.carry[machine][cell.output]):
            alike[tuple(machine in each for each in lists)].append(machine - 1)
    groups = [Group(machines, []) for machines in alike.values()]
    able = {each: [g for g, can in enumerate(alike) if can[at]] for at, each in enumerate(lists)}
    if not all(able.values()):
        return []
    if len(groups) == 1:
        by_time = sorted(parts, key=work.__getitem__)
        groups[0].parts.extend(part for part in by_time for _ in range(parts[part].count * sets))
        return groups
    speeds = [sum(rates[machine] for machine in group.machines) for group in groups]
    busy = [0.0] * len(groups)

    def done(group: int, part: int) -> float:
        return busy[group] + work[part] / speeds[group] + empty_time / len(groups[group].machines)

    for index in sorted(parts, key=lambda index: (len(able[parts[index].machines]), -work[index])):
        for _ in range(parts[index].count * sets):
            chosen = min(able[parts[index].machines], key=lambda g: done(g, index))
            busy[chosen] = done(chosen, index)
            groups[chosen].parts.append(index)
    for group in groups:
        group.parts.sort(key=work.__getitem__)
    return [group for group in groups if group.parts]


def _loads(calls: Row) -> list[int]:
    """For each call, the position of the load of its part."""
    latest = {call: at for at, call in enumerate(calls)}
    loads = []
    for at, call in enumerate(calls):
        latest[call] = at
        loads.append(latest[call | 1])
    return loads


def _plan_with_swaps(cell: Cell, calls: Row, part_at: dict[int, int]) -> Plan:
    """Unloads and loads take turns, and the first call is an unload."""
    loads = _loads(calls)
    visits = ((part_at[at], calls[at] // 2 + 1) for at in range(1, len(calls), 2))
    ways = [(PlannedMove(p, INPUT, k), PlannedMove(p, k, cell.output)) for p, k in visits]
    actions: list[Action] = []
    for at in range(0, len(calls), 2):
        raw, done, lap = at // 2, loads[at] // 2, int(at < loads[at])
        actions += Action(raw, 0, False), Action(done, 1, False, lap)
        actions += Action(raw, 0, True), Action(done, 1, True, lap)
    return Plan.of_actions(ways, actions)
