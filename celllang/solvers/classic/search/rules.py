"""A cell as rows of whole numbers for the search, and plans in the same terms.

Times are rounded where the cell's fractions are too fine. That can only misprice a plan a
little, since the ledger times whatever the search offers.
"""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from celllang.model.cell import Cell, OperationsPart, Part, RoutePart, TimePart
from celllang.model.numbers import common_denominator
from celllang.model.plan import MoveOrder, PlannedMove, journeys
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.runtime.compiling import Row, Table, as_arrays
from celllang.solvers.runtime.ticks import Ticks
from celllang.solvers.ways import has_deadlines, most_visits
from celllang.timing.stays import stay_limits

# The columns of a move. PART counts only on a move from the input. WORK is the share done on the
# target, or a bit for each operation. LEAST and LONGEST limit the stay there.
SOURCE, TARGET, PART, WORK, LEAST, LONGEST, NEXT, PREVIOUS = range(8)
COLUMNS = 8

TIME, OPERATIONS, ROUTE = range(3)

# Every time is a multiple of GRAIN, which leaves its low bits free to say where a path began.
GRAIN = 256
LONGEST_CYCLE = 2**44
FORBIDDEN = 2**50
SHARES_PER_UNIT = 120  # under `split any`; the best order's shares are then chosen exactly


class Rules(NamedTuple):
    machines: int
    has_deadlines: int
    most_visits: int
    carry: Table
    empty: Table
    tied: Table  # 1 where the robot may not idle before the carry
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
        finest = Fraction(LONGEST_CYCLE // GRAIN) / (cycle_time or 1)
        self.per_unit = GRAIN * (finest // ticks.per_unit * ticks.per_unit or finest)
        times = [part.time for part in cell.parts if isinstance(part, TimePart)]
        self.work_per_unit = common_denominator([*times, cell.split_step or Fraction(0)])
        if cell.split == "any":
            self.work_per_unit *= SHARES_PER_UNIT
        largest = max([*times, cell.split_step or 0]) * self.work_per_unit
        self.can_split = cell.split != "none" and largest < FORBIDDEN
        self.rules: Rules = as_arrays(self._rules())

    def time(self, value: Fraction | None, default: int = NONE) -> int:
        if value is None:
            return default
        top, bottom = self.per_unit.as_integer_ratio()
        grains = value.numerator * top // (value.denominator * bottom * GRAIN)
        return min(FORBIDDEN, GRAIN * grains)

    def encode(self, plan: MoveOrder) -> Any:
        rows = [[move.source, move.target, move.part, 0, 0, NONE, 0, 0] for move in plan]
        for journey in journeys(plan):
            for visit in stay_limits(self.cell, plan, journey):
                row, move = rows[visit.load], plan[visit.load]
                row[LEAST], row[LONGEST] = self.time(visit.least), self.time(visit.longest)
                if move.operations:
                    row[WORK] = sum(1 << operation for operation in move.operations)
                elif move.work is not None:
                    row[WORK] = self._work(move.work)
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
                    done = (at for at in range(len(part.operations)) if rows[load][WORK] >> at & 1)
                    plan[load] = plan[load]._replace(operations=tuple(done))
            elif isinstance(part, TimePart):
                shares = [Fraction(rows[load][WORK], self.work_per_unit) for load in loads]
                shares[0] += part.time - sum(shares)  # Encoding may have rounded them down.
                for load, share in zip(loads, shares, strict=True):
                    plan[load] = plan[load]._replace(work=share)
        return plan

    def _work(self, work: Fraction) -> int:
        return int(work * self.work_per_unit) if self.can_split else 0

    def _rules(self) -> Rules:
        cell = self.cell
        tasks = [self._tasks(part) for part in cell.parts]
        first_task = np.cumsum([0, *map(len, tasks)]).tolist()
        step = self._work(cell.split_step) if cell.split_step else int(self.can_split)
        forms = {TimePart: TIME, OperationsPart: OPERATIONS, RoutePart: ROUTE}
        return Rules(
            machines=len(cell.machines),
            has_deadlines=int(has_deadlines(cell)),
            most_visits=max(most_visits(cell, part) for part in cell.parts if part.count),
            carry=[[self.time(cost, FORBIDDEN) for cost in row] for row in cell.carry],
            empty=[[self.time(cost, FORBIDDEN) for cost in row] for row in cell.empty],
            tied=[[int(not may_wait) for may_wait in row] for row in cell.wait],
            step=step,
            form=[forms[type(part)] for part in cell.parts],
            work=[
                self._work(part.time) if isinstance(part, TimePart) else 0 for part in cell.parts
            ],
            first_task=first_task,
            least=[least for rows in tasks for least, _ in rows],
            longest=[longest for rows in tasks for _, longest in rows],
        )

    def _tasks(self, part: Part) -> list[tuple[Row, Row]]:
        choices: list[list[tuple[int, Fraction, Fraction | None]]]
        if isinstance(part, RoutePart):
            choices = [[(c.machine, c.time, c.longest) for c in step] for step in part.steps]
        else:
            jobs = part.operations if isinstance(part, OperationsPart) else (part,)
            choices = [[(machine, job.time, None) for machine in job.machines] for job in jobs]
        tasks = []
        for options in choices:
            least, longest = ([NONE] * self.cell.output for _ in range(2))
            for machine, time, upper_end in options:
                least[machine] = self.time(self.cell.duration(time, machine))
                if upper_end is not None:
                    longest[machine] = self.time(self.cell.duration(upper_end, machine))
            tasks.append((least, longest))
        return tasks
