"""The solution files that SCIP, HiGHS and Gurobi write for our exported MILP.

Only the discrete decisions are read. A solver's times are off by its tolerance times the big M,
so the schedule is untimed, and gets the best timing of its order.
"""

import math
import re
from collections.abc import Iterator

from celllang.formats.milp_names import ARC, DOES, REST, STEPS, Names, NotATourError
from celllang.model.cell import Cell
from celllang.model.errors import ScheduleError
from celllang.model.schedule import Schedule

_HEAD = 4000  # characters
_OPENING = re.compile(
    r"^ *(objective value:|solution status:|no solution available"  # SCIP
    r"|model status *$|columns\n +index +status|=obj= "  # HiGHS: raw, pretty and MIPLIB styles
    r"|# *objective value *=|# *solution for model"  # Gurobi
    rf"|(cycle_time|{ARC}\.\w+\.\w+)[ \t]+[-+.\d])",
    re.IGNORECASE | re.MULTILINE,
)
_DECISION = re.compile(rf"(?:{ARC}|{DOES}|{STEPS}|{REST})\.[\w.]+")
_END_OF_VALUES = ("# Rows", "# Dual solution", "# Basis", "Rows")


def is_solution(text: str) -> bool:
    return _OPENING.search(text, 0, _HEAD) is not None


def read_solution(cell: Cell, text: str, file: str | None) -> Schedule:
    values: dict[str, float] = {}
    lines: dict[str | None, int] = {}
    for line, name, value in _decisions(text, file):
        values[name], lines[name] = value, line
    if not any(name.startswith(f"{ARC}.") and value > 0.5 for name, value in values.items()):
        raise ScheduleError.saying(
            "the solver's file holds no solution of a MILP from `celllang compile`", file
        )
    try:
        tour = Names(cell).tour(values)
    except NotATourError as error:
        message = f"{error}; is this a whole solution, and of this cell's MILP?"
        raise ScheduleError.saying(message, file, lines.get(error.variable)) from None
    moves = tuple(move.named(cell, line=lines[arc]) for arc, move in tour.items())
    return Schedule(moves=moves, file=file)


def _decisions(text: str, file: str | None) -> Iterator[tuple[int, str, float]]:
    """The line, name and value of each decision that is not 0."""
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith(_END_OF_VALUES):
            return
        words = line.split()
        if words and _DECISION.fullmatch(words[0]):
            name, written = words[0], words[1:2]
        elif len(words) > 4 and _DECISION.fullmatch(words[-1]):
            # HiGHS's pretty style: index, status (blank in a MILP), lower, upper, value, ..., name
            at = 4 if words[1].isalpha() else 3
            name, written = words[-1], words[at : at + 1]
        else:
            continue
        try:
            value = float(*written or [""])
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise ScheduleError.saying(f"{name} has no number for its value", file, number)
        if value:
            yield number, name, value
