"""One solve among many, and the row that is kept of it."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from celllang.analysis.bottleneck import Bottleneck, bottleneck_of, busiest_robot
from celllang.language import parse_cell
from celllang.model.base import Frozen
from celllang.model.cell import Cell
from celllang.model.errors import InputError, MethodError
from celllang.model.result import Better, Result, Status, relative_gap
from celllang.solvers.methods import solve

Parameters = Mapping[str, Fraction | int | str]


class Run(NamedTuple):
    """All that decides a result, so that a computer without the user's files can do it."""

    cell: Cell | str  # or its text
    method: str
    time_limit: float | None
    seed: int
    waits_for_kernels: bool = False  # before its clock starts


class Outcome(Frozen):
    """A result without its schedule, or why there is no result. Times are per set, or batch."""

    status: Status | Literal["not-applicable", "error"]
    time_per_set: Fraction | None = None
    lower_bound: Fraction | None = None
    sets: int | None = None
    robot_work: Fraction | None = None  # carrying and travelling, of the busiest
    bottleneck: Bottleneck | None = None
    reason: str | None = None
    notes: tuple[str, ...] = ()
    seconds: float = 0.0
    makespan: Fraction | None = None
    parts_per_hour: Fraction | None = None
    better: Better | None = None

    @property
    def objective(self) -> Fraction | None:
        return self.time_per_set if self.makespan is None else self.makespan

    @property
    def gap(self) -> Fraction | None:
        return relative_gap(self.objective, self.lower_bound)


class Row(NamedTuple):
    parameters: Parameters
    method: str
    outcome: Outcome


def perform(run: Run, threads: int | None = 1) -> Outcome:
    """Whatever goes wrong becomes the outcome."""
    try:
        cell = _parsed(run.cell) if isinstance(run.cell, str) else run.cell
        if run.waits_for_kernels:
            wait_for_kernels()
        return outcome_of(solve(cell, run.method, run.time_limit, run.seed, threads=threads))
    except Exception as error:
        return failure(error)


@cache
def wait_for_kernels() -> None:
    """Once a process. A run that had to do without them would make its method look worse."""
    from celllang.solvers.warm_up import prepare_kernels

    prepare_kernels()


@lru_cache(maxsize=1)
def _parsed(text: str) -> Cell:
    return parse_cell(text)


def outcome_of(result: Result) -> Outcome:
    verdict, work = result.verdict, None
    if verdict and (robot := busiest_robot(verdict)):
        work = (robot.carrying + robot.travelling) / (result.sets or 1)
    return Outcome(
        status=result.status,
        time_per_set=result.time_per_set,
        lower_bound=result.lower_bound,
        sets=result.sets,
        robot_work=work,
        bottleneck=bottleneck_of(verdict) if verdict else None,
        reason=result.reason,
        notes=result.notes,
        seconds=round(result.seconds, 3),
        makespan=result.makespan,
        parts_per_hour=result.parts_per_hour,
        better=result.better,
    )


def failure(error: Exception) -> Outcome:
    if isinstance(error, MethodError):
        return Outcome(status="not-applicable", reason=str(error))
    return Outcome(
        status="error", reason=str(error) if isinstance(error, InputError) else repr(error)
    )


def gain(before: Fraction | None, after: Fraction | None) -> Fraction | None:
    """The thesis's equation 6.1, as a share of `before`."""
    return relative_gap(before, after)
