"""A small language for robotic manufacturing cells, with solvers and a schedule validator.

The names in `__all__` are the public API. Everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from celllang.model.errors import CellError, InputError, ScheduleError

if TYPE_CHECKING:
    from celllang.api import compile_milp, load, parse, read_schedule, solve, validate

__all__ = [
    "CellError",
    "InputError",
    "ScheduleError",
    "compile_milp",
    "load",
    "parse",
    "read_schedule",
    "solve",
    "validate",
]


def __getattr__(name: str) -> object:
    # The API is imported on first use, since the command line needs only parts of it.
    if name in __all__:
        return getattr(import_module("celllang.api"), name)
    raise AttributeError(f"module 'celllang' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
