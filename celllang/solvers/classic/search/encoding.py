"""A cell as rows of whole numbers for the search, and plans in the same terms.

Times are rounded where the cell's fractions are too fine. That can only misprice a plan a
little, since the ledger times whatever the search offers.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from celllang.model.cell import Cell, OperationsPart, RoutePart, TimePart
from celllang.model.numbers import common_denominator
from celllang.model.plan import MoveOrder, PlannedMove, journeys
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.runtime.compiling import Row, Table, as_arrays
from celllang.solvers.runtime.ticks import Ticks
from celllang.solvers.ways import has_deadlines, most_visits, tasks_of
from celllang.timing.stays import stay_limits

# The columns of a move.
SOURCE, TARGET = 0, 1
PART = 2  # on a move from the input; any other carries what its source holds
SHARE, OPERATIONS = 3, 4  # done on the target; there is a bit for each operation
LEAST, LONGEST = 5, 6  # of the stay there
FOLD = 7  # NONE, but for a row that stands for many moves
NEXT, PREVIOUS = 8, 9
COLUMNS = 10
ARRIVAL = (TARGET, SHARE, OPERATIONS, LEAST, LONGEST)

TIME_PART, OPERATIONS_PART, ROUTE_PART = range(3)

# The clock is coarsened until a cycle takes LONGEST_CYCLE, and longer times are cut to FORBIDDEN.
# So every cell fits a kernel.
LONGEST_CYCLE = 2**36
FORBIDDEN = 2**42
MOST_WORK = 2**50
SHARES_PER_UNIT = 120  # under `split any`; the best order's shares are then chosen exactly


class Tables(NamedTuple):
    machines: int
    has_deadlines: int
    most_visits: int
    carry: Table
    empty: Table
    no_wait: Table  # 1 where the robot may not idle before the carry
    step: int  # every share but one is a multiple of it; 0 where parts are not split
    # By part type. A `time` part has one task, and the others one for each operation or step.
    form: Row
    work: Row
    first_task: Row
    # By task and machine.
    least: Table  # NONE where the machine cannot do it
    longest: Table


class Encoding:
    """For cycles that take at most `cycle_time`, or not much more."""

    def __init__(self, cell: Cell, ticks: Ticks, cycle_time: Fraction) -> None:
        self.cell = cell
        finest = Fraction(LONGEST_CYCLE) / (cycle_time or 1)
        self.per_unit = finest // ticks.per_unit * ticks.per_unit or finest
        times = [part.time for part in cell.parts if isinstance(part, TimePart)]
        self.work_per_unit = common_denominator([*times, cell.split_step or Fraction(0)])
        if cell.split == "any":
            self.work_per_unit *= SHARES_PER_UNIT
        largest = max([*times, cell.split_step or 0]) * self.work_per_unit
        self.can_split = cell.split != "none" and largest < MOST_WORK
        self.tables: Tables = as_arrays(self._tables())

    def time(self, value: Fraction | None, default: int = NONE) -> int:
        if value is None:
            return default
        top, bottom = self.per_unit.as_integer_ratio()
        return min(FORBIDDEN, value.numerator * top // (value.denominator * bottom))

    def encode(self, plan: MoveOrder) -> Any:
        rows = [[move.source, move.target, move.part, 0, 0, 0, NONE, NONE, 0, 0] for move in plan]
        for journey in journeys(plan):
            for visit in stay_limits(self.cell, plan, journey):
                row, move = rows[visit.load], plan[visit.load]
                row[LEAST], row[LONGEST] = self.time(visit.least), self.time(visit.longest)
                if move.operations:
                    row[OPERATIONS] = sum(1 << operation for operation in move.operations)
                elif move.work is not None:
                    row[SHARE] = self._work(move.work)
        return np.array(rows, np.int64)

    def decode(self, moves: Any) -> list[PlannedMove]:
        rows = moves.tolist()
        plan = [PlannedMove(row[PART], row[SOURCE], row[TARGET]) for row in rows]
        for journey in journeys(plan):
            index = plan[journey[0]].part
            part, loads = self.cell.parts[index], journey[:-1]
            for position in journey[1:]:
                plan[position] = plan[position]._replace(part=index)
            if len(loads) == 1:
                continue
            if isinstance(part, OperationsPart):
                for load in loads:
                    done = (
                        at for at in range(len(part.operations)) if rows[load][OPERATIONS] >> at & 1
                    )
                    plan[load] = plan[load]._replace(operations=tuple(done))
            elif isinstance(part, TimePart):
                shares = [Fraction(rows[load][SHARE], self.work_per_unit) for load in loads]
                shares[0] += part.time - sum(shares)  # Encoding may have rounded them down.
                for load, share in zip(loads, shares, strict=True):
                    plan[load] = plan[load]._replace(work=share)
        return plan

    def _work(self, work: Fraction) -> int:
        return int(work * self.work_per_unit) if self.can_split else 0

    def _tables(self) -> Tables:
        cell = self.cell
        tasks = [tasks_of(part) for part in cell.parts]
        first_task = np.cumsum([0, *map(len, tasks)]).tolist()
        step = self._work(cell.split_step) if cell.split_step else int(self.can_split)
        forms = {TimePart: TIME_PART, OperationsPart: OPERATIONS_PART, RoutePart: ROUTE_PART}
        return Tables(
            machines=len(cell.machines),
            has_deadlines=int(has_deadlines(cell)),
            most_visits=max(most_visits(cell, part) for part in cell.parts if part.count),
            carry=[[self.time(cost, FORBIDDEN) for cost in row] for row in cell.carry],
            empty=[[self.time(cost, FORBIDDEN) for cost in row] for row in cell.empty],
            no_wait=[[int(not may_wait) for may_wait in row] for row in cell.wait],
            step=step,
            form=[forms[type(part)] for part in cell.parts],
            work=[
                self._work(part.time) if isinstance(part, TimePart) else 0 for part in cell.parts
            ],
            first_task=first_task,
            least=[
                self._by_machine((c.machine, c.time) for c in task) for own in tasks for task in own
            ],
            longest=[
                self._by_machine((c.machine, c.longest) for c in task)
                for own in tasks
                for task in own
            ],
        )

    def _by_machine(self, times: Iterable[tuple[int, Fraction | None]]) -> Row:
        row = [NONE] * self.cell.output
        for machine, time in times:
            if time is not None:
                row[machine] = self.time(self.cell.duration(time, machine))
        return row
