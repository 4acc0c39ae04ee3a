"""What solving a cell gives."""

from fractions import Fraction
from typing import Literal, NamedTuple

from pydantic import Field

from celllang.model.base import Frozen
from celllang.model.cell import Cell
from celllang.model.schedule import Schedule
from celllang.model.verdict import Verdict

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


def relative_gap(time_per_set: Fraction | None, lower_bound: Fraction | None) -> Fraction | None:
    if time_per_set is None or lower_bound is None:
        return None
    return (time_per_set - lower_bound) / time_per_set if time_per_set else Fraction(0)


class Progress(NamedTuple):
    """Where a solve stands. Both times are per set."""

    activity: str
    best: Fraction | None
    bound: Fraction | None

    @property
    def gap(self) -> Fraction | None:
        return relative_gap(self.best, self.bound)


class Better(Frozen):
    """The best cycle that a brief look found with a number of sets that was not allowed."""

    sets: int
    time_per_set: Fraction


class Result(Frozen):
    """`optimal` and `infeasible` are proved, for every number of sets that the cell allows."""

    cell: Cell = Field(repr=False)
    status: Status
    method: str
    cycle_time: Fraction | None = None
    sets: int | None = None
    makespan: Fraction | None = None  # of a batch, which has no cycle time and no sets
    lower_bound: Fraction | None = None  # per set, or on the makespan
    better: Better | None = None
    schedule: Schedule | None = Field(default=None, repr=False)
    verdict: Verdict | None = Field(default=None, repr=False)  # the validator's, on `schedule`
    reason: str | None = None  # why there is no schedule
    notes: tuple[str, ...] = ()
    seconds: float = 0.0

    @property
    def time_per_set(self) -> Fraction | None:
        if self.cycle_time is None or not self.sets:
            return None
        return self.cycle_time / self.sets

    @property
    def parts_per_hour(self) -> Fraction | None:
        """None in a cell whose unit is not one of time."""
        return self.cell.parts_per_hour(self.objective)

    @property
    def exact(self) -> str | None:
        return None if self.objective is None else str(self.objective)

    @property
    def gap(self) -> Fraction | None:
        return relative_gap(self.objective, self.lower_bound)

    @property
    def objective(self) -> Fraction | None:
        """What `lower_bound` and `gap` are about."""
        return self.time_per_set if self.makespan is None else self.makespan
