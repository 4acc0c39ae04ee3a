"""Every move that a cell's parts can make, as rows of whole numbers for the kernels.

Times are on a *shifted clock*, which at each station runs ahead by the shortest way from there to
the input: a carry or a trip from a to b takes `ahead[b] - ahead[a]` more than in the cell. These
terms cancel round any loop, so no cycle time changes, and no time turns negative, since the way
from a is no longer than the way through b. But a carry now includes the return that it makes
necessary, so plain sums of carries bound the robot's work and each machine's.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, TimePart
from celllang.solvers.classic.branching.outlets import Outlets
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.runtime.compiling import Row, Table
from celllang.solvers.runtime.ticks import Ticks
from celllang.solvers.ways import Visit, most_visits


class Network(NamedTuple):
    machines: int
    empty: Table  # NONE where forbidden
    reach: Table  # the shortest way between stations, by any moves; NONE where there is none
    first_move: Row  # by outlet; its moves run up to the next outlet's first
    # By move.
    source: Row
    target: Row
    outlet: Row
    next_outlet: Row  # NONE at the output
    carry: Row
    no_wait: Row  # 1 where the robot may not idle before it
    least: Row  # of the stay that it begins; 0 for a share
    longest: Row  # NONE for no limit


class Model:
    """A cell's network, and what its numbers stand for."""

    def __init__(self, cell: Cell, ticks: Ticks, found: Outlets) -> None:
        self.cell, self.ticks, self.kinds, self.outlets = cell, ticks, found.kinds, found.outlets
        self.most_moves = sum(part.count * (most_visits(cell, part) + 1) for part in cell.parts)
        # By move; None for one to the output.
        self.visits = [visit for outlet in self.outlets for visit, _ in outlet.moves]
        self.network = net = self._network()
        whole_work = (self.whole_work(kind) for kind in range(len(self.kinds)))
        longest_move = max(net.carry) + max(map(max, net.empty)) + max(*net.least, *whole_work)
        # For each set: above the least cycle time of any order that has one.
        self.horizon = self.most_moves * longest_move + 1

    def moves_of(self, outlet: int) -> range:
        return range(self.network.first_move[outlet], self.network.first_move[outlet + 1])

    def whole_work(self, kind: int) -> int:
        """The longest that a share of such a part can take."""
        part = self.kinds[kind].part
        if not isinstance(part, TimePart):
            return 0
        return max(self.ticks.of_work(part.time, machine) for machine in part.machines)

    def dues(self, cost: Sequence[int]) -> tuple[Row, int]:
        """Spread the least cost of a set over its moves: each move's due, and their total.

        A move's due is by how much it brings down the cost of its part's cheapest way out. So no
        due exceeds its move's cost, and along any way they add up to the cost of the cheapest.
        What a cycle has yet to pay is thus at least the total, less the dues of the moves so far.
        """
        net, kinds = self.network, range(len(self.kinds))
        way_out = {NONE: 0}
        # An outlet at a machine leads only to those listed before it.
        for outlet in (*range(len(kinds), len(self.outlets)), *kinds):
            moves = self.moves_of(outlet)
            way_out[outlet] = min(cost[move] + way_out[net.next_outlet[move]] for move in moves)
        dues = [way_out[a] - way_out[b] for a, b in zip(net.outlet, net.next_outlet, strict=True)]
        return dues, sum(len(self.kinds[kind].copies) * way_out[kind] for kind in kinds)

    def _network(self) -> Network:
        cell, outlets = self.cell, self.outlets
        carry, empty, reach = _shifted_tables(self.ticks)
        outlet = [index for index, each in enumerate(outlets) for _ in each.moves]
        source = [outlets[index].station for index in outlet]
        target = [visit.machine if visit else cell.output for visit in self.visits]
        return Network(
            machines=len(cell.machines),
            empty=empty,
            reach=reach,
            first_move=[0, *accumulate(len(each.moves) for each in outlets)],
            source=source,
            target=target,
            outlet=outlet,
            next_outlet=[after for each in outlets for _, after in each.moves],
            carry=[carry[a][b] for a, b in zip(source, target, strict=True)],
            no_wait=[int(not cell.wait[a][b]) for a, b in zip(source, target, strict=True)],
            least=[
                self.ticks.of_work(visit.work or Fraction(0), visit.machine) if visit else 0
                for visit in self.visits
            ],
            longest=[self._window_end(visit) for visit in self.visits],
        )

    def _window_end(self, visit: Visit | None) -> int:
        moves = self.cell.max_sets * self.most_moves
        end = self.ticks.window_end(visit.longest, visit.machine, moves) if visit else None
        return NONE if end is None else end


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
