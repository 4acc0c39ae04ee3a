"""A small language for robotic manufacturing cells, with solvers and a schedule validator.

The names in `__all__` are the public API. Everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from celllang.model.errors import CellError, InputError, ScheduleError

# The rest is imported on first use, since each command needs only a part of it.
_HOMES = {
    "api.answers": ("Explanation", "Result", "Verdict"),
    "api.cells": ("generate", "load", "parse"),
    "api.questions": ("explain", "sweep"),
    "api.schedules": ("draw", "read_schedule", "validate", "write_schedule"),
    "api.solving": ("compile_milp", "solve"),
    "language.dumping": ("dumps",),
    "language.model": ("Model",),
    "model.cell": ("Cell",),
    "model.result": ("Progress",),
    "model.schedule": ("Move", "Schedule"),
    "solvers.classic.milp": ("Milp",),
}

if TYPE_CHECKING:
    from celllang.api.answers import Explanation, Result, Verdict
    from celllang.api.cells import generate, load, parse
    from celllang.api.questions import explain, sweep
    from celllang.api.schedules import draw, read_schedule, validate, write_schedule
    from celllang.api.solving import compile_milp, solve
    from celllang.language.dumping import dumps
    from celllang.language.model import Model
    from celllang.model.cell import Cell
    from celllang.model.result import Progress
    from celllang.model.schedule import Move, Schedule
    from celllang.solvers.classic.milp import Milp
else:  # Hidden from type checkers, which would otherwise pass any misspelt name.

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"celllang.{home}"), name)
        raise AttributeError(f"module 'celllang' has no attribute {name!r}")


__all__ = [
    "Cell",
    "CellError",
    "Explanation",
    "InputError",
    "Milp",
    "Model",
    "Move",
    "Progress",
    "Result",
    "Schedule",
    "ScheduleError",
    "Verdict",
    "compile_milp",
    "draw",
    "dumps",
    "explain",
    "generate",
    "load",
    "parse",
    "read_schedule",
    "solve",
    "sweep",
    "validate",
    "write_schedule",
]


def __dir__() -> list[str]:
    return __all__
