"""What the API takes, and what it says of anything else."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from os import PathLike
from typing import Any, Protocol

from celllang.model.cell import Cell
from celllang.model.errors import InputError
from celllang.model.result import Result
from celllang.model.schedule import Move, Schedule
from celllang.text.numbers import NumberError, parse_number

Number = int | float | Fraction | str
Path = str | PathLike[str]


class DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...


ScheduleLike = (
    Schedule | Result | Path | Mapping[str, Any] | Iterable[Move | Mapping[Any, Any]] | DataFrame
)


class ArgumentError(InputError, TypeError):
    """An argument of the wrong type."""


def require(value: object, kind: Any, name: str, taken: str) -> None:
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        raise ArgumentError.saying(
            f"{name} takes {taken}, not {type(value).__name__} {value!r:.40}"
        )


def require_cell(cell: object) -> None:
    require(cell, Cell, "cell", "a Cell, from celllang.load, celllang.parse or Model.build")


def require_path(path: object) -> None:
    require(path, str | PathLike, "path", "a file's name, as a str or a Path")


def time_of(value: Number | None, name: str) -> Fraction | None:
    try:
        time = None if value is None else parse_number(str(value))
    except NumberError as error:
        raise InputError.saying(f"{name}: {error}") from None
    return time
