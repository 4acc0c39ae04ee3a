"""The Python API. It prints nothing and never exits."""

from collections.abc import Mapping
from fractions import Fraction
from os import PathLike
from typing import TYPE_CHECKING, Any

from celllang import formats, language, validation
from celllang.model import result, verdict
from celllang.model.cell import Cell
from celllang.model.errors import InputError, ScheduleError
from celllang.model.schedule import Schedule
from celllang.solvers import methods
from celllang.text.numbers import NumberError, parse_number

if TYPE_CHECKING:
    from celllang.solvers.classic.milp import Milp

Number = int | float | Fraction | str


class Result(result.Result):
    """A result that a notebook shows as a Gantt chart."""

    def _repr_svg_(self) -> str | None:
        from celllang.report.figures import result_headline
        from celllang.report.svg.gantt import gantt_svg

        return gantt_svg(self.verdict, result_headline(self)) if self.verdict else None


class Verdict(verdict.Verdict):
    """A verdict that a notebook shows as a Gantt chart."""

    def _repr_svg_(self) -> str:
        from celllang.report.svg.gantt import gantt_svg

        return gantt_svg(self)


def load(path: str | PathLike[str], /, **parameters: Number) -> Cell:
    """Read a .cell file, overriding `let` parameters. Raises CellError, with `.diagnostics`."""
    return language.load_cell(path, parameters)


def parse(text: str, /, **parameters: Number) -> Cell:
    """As `load`, from the text of a cell."""
    return language.parse_cell(text, parameters)


def solve(
    cell: Cell,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
) -> Result:
    """The best cycle found within the limit: 10 s for `auto`, and 60 s for other methods.

    `iterations` limits the method `search`, which then repeats exactly for a seed.
    """
    found = methods.solve(cell, method, time_limit, seed, iterations=iterations)
    return Result.model_construct(**dict(found))


def read_schedule(cell: Cell, path: str | PathLike[str], format: str | None = None) -> Schedule:
    """Read a schedule in any form. Raises ScheduleError, with `.diagnostics`."""
    return formats.read_schedule(cell, path, format)


def validate(
    cell: Cell, schedule: Schedule | Mapping[str, Any], cycle_time: Number | None = None
) -> Verdict:
    """Replay a schedule, which may also be a dict in the JSON form."""
    if not isinstance(schedule, Schedule | Mapping):
        raise ScheduleError.saying(f"there is no schedule to validate, only {schedule!r:.60}")
    try:
        claim = None if cycle_time is None else parse_number(str(cycle_time))
    except NumberError as error:
        raise InputError.saying(f"cycle_time: {error}") from None
    found = validation.validate(cell, formats.resolve_names(cell, schedule), cycle_time=claim)
    return Verdict.model_construct(**dict(found))


def compile_milp(cell: Cell, sets: int | None = None, *, horizon: float | None = None) -> "Milp":
    """The node/arc MILP for that many sets, by default the most allowed. `.model` is SCIP's.

    `horizon` is the longest cycle that the model holds, for constraints that force a slow one.
    """
    from celllang.solvers.classic import milp

    return milp.compile_milp(cell, sets, horizon=horizon)
