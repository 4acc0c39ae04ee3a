"""The solution files that SCIP, HiGHS, Gurobi, CBC, CPLEX and GLPK write for our exported MILP.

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
    r"|\w[\w ()-]* - objective value "  # CBC
    r"|<CPLEXSolutions?\b|Problem:.*\nRows:|c Problem:.*\nc Rows:"  # CPLEX; GLPK's two styles
    rf"|(cycle_time|{ARC}\.\w+\.\w+)[ \t]+[-+.\d])",
    re.IGNORECASE | re.MULTILINE,
)
_DECISION = re.compile(rf"(?:{ARC}|{DOES}|{STEPS}|{REST})\.[\w.]+")
_END_OF_VALUES = ("# Rows", "# Dual solution", "# Basis", "Rows")
_GUROBI = re.compile(r'\s*\{\s*"SolutionInfo"')
_NO_SOLUTION = re.compile(
    r"\A\s*(Infeasible|Integer infeasible|Unbounded|.*no integer solution).* - objective value"
    r"|^Status: +(INTEGER )?(EMPTY|UNDEFINED|INFEASIBLE)",
    re.MULTILINE,
)
# Where values do not stand one to a line: how the file shows it, and a variable's name and value.
_STYLES = (
    (_GUROBI, re.compile(r'"VarName"\s*:\s*"([\w.]+)"[^{}]{0,300}?"X"\s*:\s*"?([^\s,"}]*)')),
    (
        re.compile(r"<CPLEXSolution\b"),
        re.compile(r"""<variable\s+name=["']([\w.]+)["'][^<>]{0,300}?\svalue=["']([^"'<>]*)"""),
    ),
    (  # GLPK gives a long name a line of its own, and marks integers and the basis.
        re.compile(r"^Problem:.*\nRows:", re.MULTILINE),
        re.compile(r"^ *\d+ ([\w.]+)\s+(?:(?:\*|B|N[LUFS]) +)?(\S+)", re.MULTILINE),
    ),
)


def is_solution(text: str, as_json: bool = False) -> bool:
    return bool(_GUROBI.match(text) or (not as_json and _OPENING.search(text, 0, _HEAD)))


def read_solution(cell: Cell, text: str, file: str | None) -> Schedule:
    if text.startswith("c Problem:"):
        raise ScheduleError.saying("this file has no names; have glpsol write it with -o", file)
    values: dict[str, float] = {}
    lines: dict[str | None, int] = {}
    for line, name, value in _decisions(text, file):
        values[name], lines[name] = value, line
    has_arcs = any(name.startswith(f"{ARC}.") and value > 0.5 for name, value in values.items())
    if not has_arcs or _NO_SOLUTION.search(text, 0, _HEAD):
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
    style = next((style for sign, style in _STYLES if sign.search(text, 0, _HEAD)), None)
    for line, name, written in _matched(style, text) if style else _listed(text):
        try:
            value = float(written)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise ScheduleError.saying(f"{name} has no number for its value", file, line)
        if value:
            yield line, name, value


def _matched(style: re.Pattern[str], text: str) -> Iterator[tuple[int, str, str]]:
    line, counted = 1, 0
    for match in style.finditer(text.partition("</CPLEXSolution>")[0]):  # the best of a pool
        if _DECISION.fullmatch(match[1]):
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            yield line, match[1], match[2]


def _listed(text: str) -> Iterator[tuple[int, str, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith(_END_OF_VALUES):
            return
        words = line.removeprefix("**").split()
        if len(words) > 4 and _DECISION.fullmatch(words[-1]):
            # HiGHS's pretty style: index, status (blank in a MILP), lower, upper, value, ..., name
            yield number, words[-1], words[4 if words[1].isalpha() else 3]
            continue
        if words and words[0].isdecimal():  # CBC numbers its lines
            del words[0]
        if words and _DECISION.fullmatch(words[0]):
            yield number, words[0], "".join(words[1:2])
