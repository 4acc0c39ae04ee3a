"""Every move that a cell's parts can make, as rows of whole numbers for the kernels.

A part that waits to be picked is known by its *outlet*: its station, and the moves open to it.
Finished parts on one machine share an outlet whatever their type, which lets a proof leave open
what a machine holds when the cycle begins.

Times are on a shifted clock, which at each station runs ahead by the way back to the input. No
cycle time changes, but a carry now includes the return trip that it makes necessary, so plain
sums of carries bound the robot's work and each machine's.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, TimePart
from celllang.solvers.classic.branching.outlets import Kind, Outlets
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.runtime.compiling import Row, Table
from celllang.solvers.runtime.ticks import Ticks
from celllang.solvers.ways import Visit, has_deadlines, most_visits


class Network(NamedTuple):
    machines: int
    has_deadlines: int
    empty: Table  # NONE where forbidden
    reach: Table  # the shortest way between stations, by any moves; NONE where there is none
    weight: Row  # of each machine, when their times are summed
    # By outlet. Those at the input come first, one for each kind of part.
    first_move: Row  # its moves run up to the next outlet's first
    least_carry: Row
    # By move.
    source: Row
    target: Row
    outlet: Row
    next_outlet: Row  # NONE at the output
    carry: Row
    tied: Row  # 1 where the robot may not idle before it
    least: Row  # of the stay that it begins; 0 for a share
    longest: Row
    shared: Row  # 1 where that stay's work is a share still to be chosen
    shared_work: Row  # for the first of a part's shares: the least weighted time of them all
    task: Row  # NONE for a visit that not every part of the kind makes
    robot_due: Row  # what the move pays off of the least carrying that its part needs
    detour_due: Row  # the same, for the time that its part must add to any lap of the robot
    machine_due: Row  # the same, for the weighted time that its part ties up machines
    # By task: a visit that each part of a kind must make. Long ones come first.
    task_time: Table  # the least that it ties up each machine; NONE where it cannot be done


class Model(NamedTuple):
    """A network, with what one set asks of it and what its moves mean."""

    network: Network
    kinds: list[Kind]
    visits: list[Visit | None]  # by move; None for the output
    task_count: Row
    robot_work: int
    detour_work: int
    machine_work: int
    most_moves: int
    horizon: int  # above the least cycle time of any order that has a timing


def build_model(cell: Cell, ticks: Ticks, found: Outlets) -> Model:
    return _Builder(cell, ticks, found).model()


class _Builder:
    def __init__(self, cell: Cell, ticks: Ticks, found: Outlets) -> None:
        self.cell, self.ticks, self.kinds, self.outlets = cell, ticks, found.kinds, found.outlets
        self.carry, self.empty, self.reach = _shifted_tables(ticks)
        fastest = max(cell.stations[machine].speed for machine in cell.machines)
        self.weight = [
            0,
            *(max(1, round(12 * cell.stations[k].speed / fastest)) for k in cell.machines),
        ]
        self.moves = [
            (index, visit, after)
            for index, outlet in enumerate(self.outlets)
            for visit, after in outlet.moves
        ]
        self.source = [self.outlets[index].station for index, _, _ in self.moves]
        self.target = [visit.machine if visit else cell.output for _, visit, _ in self.moves]
        self.cost = [self.carry[a][b] for a, b in zip(self.source, self.target, strict=True)]
        self.least = [self._ticks(visit, visit and visit.work, 0) for _, visit, _ in self.moves]
        self.first_move = [0]
        for outlet in self.outlets:
            self.first_move.append(self.first_move[-1] + len(outlet.moves))
        self.least_carry = [
            min(self.cost[move] for move in self._moves_of(index))
            for index in range(len(self.outlets))
        ]
        self.tie = [
            0 if after == NONE else cost + least + self.least_carry[after]
            for (_, _, after), cost, least in zip(self.moves, self.cost, self.least, strict=True)
        ]

    def model(self) -> Model:
        cell, moves, trips = self.cell, self.moves, list(zip(self.source, self.target, strict=True))
        shared_work = [self._shared_work(index, visit) for index, visit, _ in moves]
        robot_due, robot_work = self._dues(self.cost)
        detour_due, detour_work = self._dues(
            [self.carry[a][b] - self.reach[a][b] for a, b in trips]
        )
        machine_due, machine_work = self._dues(
            [
                self.weight[target] * tie + shared if target != cell.output else 0
                for target, tie, shared in zip(self.target, self.tie, shared_work, strict=True)
            ]
        )
        task, task_time, task_count = self._tasks()
        most_moves = sum(part.count * (most_visits(cell, part) + 1) for part in cell.parts)
        network = Network(
            machines=len(cell.machines),
            has_deadlines=int(has_deadlines(cell)),
            empty=self.empty,
            reach=self.reach,
            weight=self.weight,
            first_move=self.first_move,
            least_carry=self.least_carry,
            source=self.source,
            target=self.target,
            outlet=[index for index, _, _ in moves],
            next_outlet=[after for _, _, after in moves],
            carry=self.cost,
            tied=[int(not cell.wait[a][b]) for a, b in trips],
            least=self.least,
            longest=[self._window_end(visit, cell.max_sets * most_moves) for _, visit, _ in moves],
            shared=[int(self._is_shared(index, visit)) for index, visit, _ in moves],
            shared_work=shared_work,
            task=task,
            robot_due=robot_due,
            detour_due=detour_due,
            machine_due=machine_due,
            task_time=task_time,
        )
        longest_stay = max(*self.least, *map(self._whole_work, self.kinds))
        longest_move = max(self.cost) + max(map(max, self.empty)) + longest_stay
        visits = [visit for _, visit, _ in moves]
        work = (robot_work, detour_work, machine_work)
        return Model(
            network,
            self.kinds,
            visits,
            task_count,
            *work,
            most_moves,
            most_moves * longest_move + 1,
        )

    def _moves_of(self, outlet: int) -> range:
        return range(self.first_move[outlet], self.first_move[outlet + 1])

    def _ticks(self, visit: Visit | None, work: Fraction | None, default: int) -> int:
        return default if visit is None or work is None else self.ticks.of_work(work, visit.machine)

    def _window_end(self, visit: Visit | None, moves: int) -> int:
        end = visit and self.ticks.window_end(visit.longest, visit.machine, moves)
        return NONE if end is None else end

    def _whole_work(self, kind: Kind) -> int:
        part = kind.part
        if not isinstance(part, TimePart):
            return 0
        return max(self.ticks.of_work(part.time, machine) for machine in part.machines)

    def _is_shared(self, outlet: int, visit: Visit | None) -> bool:
        """A part with no work has no shares to choose."""
        if visit is None or visit.work is not None:
            return False
        return self._whole_work(self.kinds[self.outlets[outlet].kind]) > 0

    def _shared_work(self, outlet: int, visit: Visit | None) -> int:
        if outlet >= len(self.kinds) or visit is None or visit.work is not None:
            return 0
        part = self.kinds[outlet].part
        assert isinstance(part, TimePart)
        return min(self.weight[k] * self.ticks.of_work(part.time, k) for k in part.machines)

    def _dues(self, cost: Sequence[int]) -> tuple[Row, int]:
        """What each move pays off of its part's cheapest way out, and the total for one set.

        Along any way through the cell the dues add up to the cheapest, and none exceeds its cost.
        """
        to_go = {NONE: 0}
        # An outlet at a machine leads only to those listed before it.
        for index in (*range(len(self.kinds), len(self.outlets)), *range(len(self.kinds))):
            to_go[index] = min(
                cost[move] + to_go[self.moves[move][2]] for move in self._moves_of(index)
            )
        total = sum(len(kind.copies) * to_go[index] for index, kind in enumerate(self.kinds))
        return [to_go[index] - to_go[after] for index, _, after in self.moves], total

    def _tasks(self) -> tuple[Row, Table, Row]:
        times: dict[tuple[int, int], Row] = {}
        keys = []
        for (index, visit, _), tie in zip(self.moves, self.tie, strict=True):
            key = None
            if visit and (visit.step or index < len(self.kinds)):
                key = (self.outlets[index].kind, visit.step)
                row = times.setdefault(key, [NONE] * (len(self.cell.machines) + 1))
                row[visit.machine] = (
                    tie if row[visit.machine] == NONE else min(tie, row[visit.machine])
                )
            keys.append(key)
        ranked = sorted(times, key=lambda key: -min(time for time in times[key] if time != NONE))
        number = {key: index for index, key in enumerate(ranked)}
        return (
            [NONE if key is None else number[key] for key in keys],
            [times[key] for key in ranked],
            [len(self.kinds[kind].copies) for kind, _ in ranked],
        )


def _shifted_tables(ticks: Ticks) -> tuple[Table, Table, Table]:
    """Carry, empty and shortest-way tables on the shifted clock."""
    reach = [
        [
            min((cost for cost in costs if cost is not None), default=None)
            for costs in zip(*rows, strict=True)
        ]
        for rows in zip(ticks.carry, ticks.empty, strict=True)
    ]
    for via, onward in enumerate(reach):
        for row in reach:
            if (first := row[via]) is None:
                continue
            for target, (direct, second) in enumerate(zip(row, onward, strict=True)):
                if second is not None and (direct is None or first + second < direct):
                    row[target] = first + second
    furthest = max(row[INPUT] or 0 for row in reach)
    ahead = [furthest if (back := row[INPUT]) is None else back for row in reach]

    def shifted(table: list[list[int | None]]) -> Table:
        return [
            [NONE if cost is None else cost + ahead[b] - ahead[a] for b, cost in enumerate(row)]
            for a, row in enumerate(table)
        ]

    return shifted(ticks.carry), shifted(ticks.empty), shifted(reach)
