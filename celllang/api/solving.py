"""Finding a cycle."""

from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Literal

from celllang.api.answers import Result, offered_result
from celllang.api.arguments import ScheduleLike, require, require_cell
from celllang.model.cell import Cell
from celllang.model.errors import InputError
from celllang.model.result import Progress
from celllang.solvers import methods
from celllang.solvers.variants import varied

if TYPE_CHECKING:
    from celllang.solvers.classic.milp import Milp


def solve(
    cell: Cell,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
    sets: int | Literal["any"] | None = None,
    batch: int | Mapping[str, int] | None = None,
    start: ScheduleLike | None = None,
    workers: int | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """The best cycle found within the limit: 10 s for `auto`, and 60 s for other methods.

    `sets` stands in for the cell's `cycle`, and `batch` asks for a makespan. The answer is never
    worse than a valid `start`. `workers` is the number of threads, by default one a core, any of
    which may call `progress`. `iterations` limits the method `search`, which then repeats exactly
    for a seed.
    """
    require_cell(cell)
    require(method, str, "method", f"one of {', '.join(methods.METHODS)}")
    require(time_limit, Real | None, "time_limit", "a number of seconds")
    require(iterations, Integral | None, "iterations", "a whole number")
    require(workers, Integral | None, "workers", "a whole number of threads")
    require(progress, Callable | None, "progress", "a function of one Progress")
    if workers is not None and not 0 < workers <= methods.MAX_THREADS:
        raise InputError.saying(f"workers is from 1 to {methods.MAX_THREADS}, not {workers}")
    cell = varied(cell, sets, batch)
    if start is not None:
        from celllang.api.schedules import schedule_from

        start = schedule_from(cell, start)
    found = methods.solve(
        cell,
        method,
        time_limit and float(time_limit),
        seed,
        threads=workers and int(workers),
        iterations=iterations,
        start=start,
        on_progress=progress,
    )
    return offered_result(found)


def compile_milp(cell: Cell, sets: int | None = None, *, horizon: float | None = None) -> "Milp":
    """The node/arc MILP for that many sets, by default the most allowed. `.model` is SCIP's.

    `horizon` is the longest cycle that the model holds, for constraints that force a slow one.
    """
    from celllang.solvers.classic import milp

    require_cell(cell)
    return milp.compile_milp(cell, sets, horizon=horizon)
