"""A cell under every combination of some parameters' values."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice, product
from math import prod
from typing import NamedTuple

from celllang.analysis.runner import Job
from celllang.analysis.runs import Outcome, Run
from celllang.model.cell import Cell
from celllang.model.errors import InputError
from celllang.text.names import name_key, quoted
from celllang.text.numbers import NumberError, parse_number

MAX_POINTS = 100_000

Grid = Mapping[str, Sequence[Fraction]]


class Sweep(NamedTuple):
    first: Cell  # of the first point that is a cell
    jobs: list[Job]


def parse_grid(texts: Iterable[str], fixed: Iterable[str] = ()) -> Grid:
    """Each text is `NAME=` and a list of numbers and ranges: `2,3,5`, `1..9`, `0.5..2:0.5`."""
    grid: dict[str, list[Fraction]] = {}
    taken = {name_key(name) for name in fixed}
    for text in texts:
        name, _, listed = (piece.strip() for piece in text.partition("="))
        try:
            if not name or not listed:
                raise NumberError("write NAME=1..9 or NAME=2,3,5")
            if name_key(name) in taken:
                raise NumberError(f"{quoted(name)} is set or varied already")
            grid[name] = list(dict.fromkeys(v for item in listed.split(",") for v in _values(item)))
        except NumberError as error:
            raise InputError.saying(f"cannot vary {quoted(text)}: {error}") from None
        taken.add(name_key(name))
    return _within_limit(grid)


def grid_of(values: Mapping[str, object]) -> Grid:
    """From Python's numbers."""
    grid = {}
    for name, listed in values.items():
        if isinstance(listed, str) or not isinstance(listed, Iterable):
            listed = [listed]
        try:
            items = islice(listed, MAX_POINTS + 1)
            grid[name] = list(dict.fromkeys(v for item in items for v in _values(str(item))))
            if not grid[name]:
                raise NumberError("give at least one value")
        except NumberError as error:
            raise InputError.saying(f"cannot vary {quoted(str(name))}: {error}") from None
    return _within_limit(grid)


def _within_limit(grid: Grid) -> Grid:
    if (points := prod(map(len, grid.values()))) > MAX_POINTS:
        raise InputError.saying(f"the grid has {points:,} points; the limit is {MAX_POINTS:,}")
    return grid


def _values(item: str) -> list[Fraction]:
    low, dots, rest = item.partition("..")
    if not dots:
        return [parse_number(item)]
    high, colon, step_text = rest.partition(":")
    first, last = parse_number(low), parse_number(high)
    step = parse_number(step_text) if colon else Fraction(1)
    if last < first or step <= 0:
        raise NumberError("a range goes up, by a step above 0")
    if (last - first) // step >= MAX_POINTS:
        raise NumberError(f"a grid is limited to {MAX_POINTS:,} points")
    return [first + index * step for index in range((last - first) // step + 1)]


def plan_sweep(
    resolve: Callable[[Mapping[str, Fraction]], Cell],
    grid: Grid,
    methods: Sequence[str],
    time_limit: float | None,
    seed: int,
) -> Sweep:
    """A point that is no cell costs only its rows. If none is a cell, the file is at fault."""
    first: Cell | None = None
    first_error: InputError | None = None
    points: list[tuple[tuple[Fraction, ...], list[Run | Outcome]]] = []
    for values in product(*grid.values()):
        try:
            cell = resolve(dict(zip(grid, values, strict=True)))
        except InputError as error:
            first_error = first_error or error
            points.append((values, [Outcome(status="error", reason=str(error))] * len(methods)))
        else:
            first = first or cell
            cell = cell.model_copy(update={"origin": None})  # It would go to every process.
            points.append((values, [Run(cell, m, time_limit, seed) for m in methods]))
    if first is None:
        assert first_error
        raise first_error
    declared = {name_key(name): name for name in first.parameters}
    names = [declared.get(name_key(name), name) for name in grid]
    jobs = [
        Job(dict(zip(names, values, strict=True)), method, run)
        for values, runs in points
        for method, run in zip(methods, runs, strict=True)
    ]
    return Sweep(first, jobs)
