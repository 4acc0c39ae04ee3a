"""Keeps each engine, bound, obstacle, writer and view from cells that it was not made for."""

from collections.abc import Callable, Set
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from celllang.model.cell import Cell
from celllang.model.errors import MethodError
from celllang.model.features import Feature

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

DECLARED: dict[Callable[..., Any], Set[Feature]] = {}


def supports(
    features: Set[Feature], name: str, instead: str = ""
) -> Callable[[Callable[Arguments, Returned]], Callable[Arguments, Returned]]:
    """Declare all that a function handles. It then refuses any other cell, under `name`.

    Its first argument is the cell, or has it as `.cell`.
    """

    def declare(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
        @wraps(function)
        def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
            subject: Any = arguments[0]
            cell = subject if isinstance(subject, Cell) else subject.cell
            if beyond := sorted(cell.features - features):
                advice = f"; {instead}" if instead else ""
                raise MethodError.saying(f"{name} does not cover {' or '.join(beyond)}{advice}")
            return function(*arguments, **keywords)

        DECLARED[guarded] = features
        return guarded

    return declare


def is_supported(function: Callable[..., Any], cell: Cell) -> bool:
    return cell.features <= DECLARED[function]
