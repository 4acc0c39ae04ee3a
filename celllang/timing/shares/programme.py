"""The timing of a plan with free shares as a linear or mixed-integer programme, in cvxpy.

Only its choices are kept. They are made exact here, and the caller times them again.
"""

import logging
import warnings
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from types import ModuleType

import highspy  # noqa: F401 (before cvxpy looks for OR-Tools, which bundles another HiGHS)
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array  # type: ignore[import-untyped]

from celllang.model.cell import Cell, OperationsPart, Part, RoutePart, TimePart
from celllang.model.jobs import ZERO, operations_left, share_left
from celllang.model.plan import MoveOrder, Plan, PlannedMove
from celllang.timing.constraints import constraints
from celllang.timing.shares.open_jobs import ADVICE, TOO_FINE, UndecidedError, is_open, jobs_of
from celllang.timing.shares.vertex import LinearRow, vertex

ONE = Fraction(1)
_CYCLE_TIME = 0  # its column
_TOLERANCE = 1e-9
_MOST_STEPS = 2 * 10**9  # beyond this, one step is lost in the tolerance
Values = Sequence[Fraction]


def best_choices(
    cell: Cell, plan: Plan, free: list[list[int]], at_least: Fraction, time_limit: float
) -> MoveOrder | None:
    """The plan with the best jobs for the `free` parts, or None if no choice has a timing."""
    programme = _Programme(cell, plan, free, at_least)
    found = programme.solve(time_limit)
    if found is None:
        return None
    if not programme.whole:
        return programme.plan_at(programme.vertex_near(found))
    chosen = programme.plan_at([Fraction(round(value)) for value in found])
    if not programme.real_shares:
        return chosen
    # A vertex is one of a linear programme, so fix the operations and solve what is left.
    for loads in programme.real_shares:
        for load in loads:
            chosen[load] = plan.moves[load]
    return best_choices(cell, plan.with_moves(chosen), programme.real_shares, at_least, time_limit)


class _Programme:
    """Least cycle time over columns >= 0, with times in a `unit` that suits the tolerances."""

    def __init__(self, cell: Cell, order: Plan, free: list[list[int]], at_least: Fraction) -> None:
        self.cell, self.plan = cell, (plan := order.moves)
        self.columns = 1
        self.whole: list[int] = []
        self.real_shares: list[list[int]] = []
        self.equal: list[LinearRow] = []
        self.above: list[LinearRow] = []
        self.work: dict[int, dict[int, Fraction]] = {}  # by load, as a sum of columns
        self.operation_of: dict[int, int] = {}  # by column

        idle = list(plan)
        parts = [(cell.parts[plan[loads[0]].part], loads) for loads in free]
        for part, loads in parts:
            assert not isinstance(part, RoutePart)
            for load in (load for load in loads if is_open(part, plan[load])):
                self.work[load] = {}
                idle[load] = plan[load]._replace(work=ZERO, operations=())
        links = constraints(cell, order.with_moves(idle))
        longest = max(abs(link.length) for link in links)
        self.unit = max(longest, *(_whole_work(part) for part, _ in parts)) / 100 or ONE

        for part, loads in parts:
            if isinstance(part, OperationsPart):
                self._each_operation_once(part, loads)
            elif isinstance(part, TimePart):
                self._shares_add_up(part, loads)
        starts = [self._column() for _ in range(1 + max(link.after for link in links))]
        self.above.append(LinearRow({_CYCLE_TIME: ONE}, at_least / self.unit))
        for link in links:
            terms = {_CYCLE_TIME: Fraction(link.laps), starts[link.after]: ONE}
            terms[starts[link.before]] = terms.get(starts[link.before], ZERO) - 1
            if link.kind == "work":
                load = order.move_of(link.before)
                for column, work in self.work.get(load, {}).items():
                    terms[column] = -cell.duration(work, plan[load].target) / self.unit
            self.above.append(LinearRow(terms, link.length / self.unit))

    def _column(self, whole: bool = False) -> int:
        if whole:
            self.whole.append(self.columns)
        self.columns += 1
        return self.columns - 1

    def _shares_add_up(self, part: TimePart, loads: list[int]) -> None:
        left = share_left(part, jobs_of(self.plan, loads))
        step = self.cell.split_step if self.cell.split == "step" else None
        if step and left > step * _MOST_STEPS:
            raise UndecidedError.saying(TOO_FINE)
        if step:
            # Whole steps, and the odd end that one of the visits takes.
            pieces = [(step, Fraction(left // step)), (left % step, ONE)]
        else:
            pieces = [(self.unit, left / self.unit)]
            self.real_shares.append(loads)
        for size, count in (piece for piece in pieces if all(piece)):
            columns = {load: self._column(bool(step)) for load in loads if load in self.work}
            self.equal.append(LinearRow(dict.fromkeys(columns.values(), ONE), count))
            for load, column in columns.items():
                self.work[load][column] = size

    def _each_operation_once(self, part: OperationsPart, loads: list[int]) -> None:
        open_loads = [load for load in loads if load in self.work]
        for index in operations_left(part, jobs_of(self.plan, loads)):
            operation = part.operations[index]
            able = [load for load in open_loads if self.plan[load].target in operation.machines]
            columns = {load: self._column(whole=True) for load in able}
            self.equal.append(LinearRow(dict.fromkeys(columns.values(), ONE), ONE))
            for load, column in columns.items():
                self.work[load][column] = operation.time
                self.operation_of[column] = index
        for load in open_loads:
            self.above.append(LinearRow(dict.fromkeys(self.work[load], ONE), ONE))
            if (work := self.plan[load].work) is not None:
                times = {column: time / self.unit for column, time in self.work[load].items()}
                self.equal.append(LinearRow(times, work / self.unit))

    def solve(self, time_limit: float) -> NDArray[np.float64] | None:
        cp = _cvxpy()
        x = cp.Variable(self.columns, nonneg=True, integer=self.whole and (self.whole,))
        (equal, totals), (above, bounds) = self._matrix(self.equal), self._matrix(self.above)
        problem = cp.Problem(
            cp.Minimize(x[_CYCLE_TIME]), [equal @ x == totals, above @ x >= bounds]
        )
        with warnings.catch_warnings(action="ignore"), suppress(cp.SolverError):
            problem.solve(
                solver=cp.HIGHS,
                time_limit=time_limit,
                mip_rel_gap=0.0,
                mip_abs_gap=0.0,
                mip_feasibility_tolerance=_TOLERANCE,
                primal_feasibility_tolerance=_TOLERANCE,
                dual_feasibility_tolerance=_TOLERANCE,
            )
        # The cycle time is never negative, so the programme is never unbounded.
        if problem.status in (cp.INFEASIBLE, cp.settings.INFEASIBLE_OR_UNBOUNDED):
            return None
        if problem.status != cp.OPTIMAL:
            raise UndecidedError.saying(
                f"the best choice of {len(self.work)} free shares was not proved in "
                f"{time_limit:g} s; {ADVICE}"
            )
        return np.asarray(x.value, dtype=np.float64)

    def _matrix(self, rows: list[LinearRow]) -> tuple[csr_array, NDArray[np.float64]]:
        entries = [(at, c, float(f)) for at, row in enumerate(rows) for c, f in row.terms.items()]
        row_of, column_of, factors = zip(*entries, strict=True)
        matrix = csr_array((factors, (row_of, column_of)), shape=(len(rows), self.columns))
        return matrix, np.array([float(row.bound) for row in rows])

    def vertex_near(self, found: NDArray[np.float64]) -> Values:
        rows = [LinearRow({column: ONE}, ZERO) for column in range(self.columns)] + self.above
        matrix, bounds = self._matrix(rows)
        # Slack that is mere rounding counts as none, which keeps the rows in their sparse order.
        slack = np.maximum(np.abs(matrix @ found - bounds), 1e-13 * max(1.0, found.max()))
        tightest = (rows[at] for at in np.argsort(slack, kind="stable"))
        return vertex((*self.equal, *tightest), self.columns)

    def plan_at(self, values: Values) -> list[PlannedMove]:
        plan = list(self.plan)
        for load, terms in self.work.items():
            if isinstance(self.cell.parts[plan[load].part], OperationsPart):
                done = tuple(self.operation_of[column] for column in terms if values[column])
                plan[load] = plan[load]._replace(operations=done)
            else:
                work = sum((size * values[column] for column, size in terms.items()), ZERO)
                plan[load] = plan[load]._replace(work=work)
        return plan


def _whole_work(part: Part) -> Fraction:
    if isinstance(part, OperationsPart):
        return sum((operation.time for operation in part.operations), ZERO)
    return part.time if isinstance(part, TimePart) else ZERO


def _cvxpy() -> ModuleType:
    """cvxpy, without its complaints about the solvers that it finds and cannot load."""
    logger = logging.getLogger("__cvxpy__")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        import cvxpy
    finally:
        logger.disabled = was_disabled
    return cvxpy
