"""Advice on a cell that is sound, but may not say what its writer meant."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, pairwise

from celllang.language.findings import Findings
from celllang.language.grammar import SOFT_KEYWORDS, spellings
from celllang.language.parser import Document
from celllang.language.syntax import Expression, Token
from celllang.language.values import LENGTHS, Values, seconds_per_unit
from celllang.model.cell import Cell, OperationsPart, RoutePart
from celllang.model.numbers import SECONDS, TOLERANCE, show
from celllang.text.names import name_key

_HAVE_OPTIONS = ("INPUT", "MACHINE", "OUTPUT", "TRAVEL")
_TINY = 100 * TOLERANCE


def note_surprising_names(document: Document, values: Values, findings: Findings) -> None:
    """A parameter hides the unit or the keyword of its name. Each is noted once."""
    seconds = seconds_per_unit(document)
    parameters = {name_key(name): value for name, value in values.parameters.items()}
    for line in document.lines if parameters else ():
        for before, name in pairwise(line.tokens):
            if name.type == "NAME" and name.key in parameters:
                value = parameters[name.key]
                if other := _other_meaning(line.tokens[0], before, name, value, seconds):
                    message = f'"{name.text}" is the parameter here, {show(value)}, and not {other}'
                    advice = "rename the parameter, or put it in quotes if it is meant"
                    place = Expression([], before, name)
                    findings.note("hidden-word", place, f"{message}; {advice}")
                    del parameters[name.key]


def _other_meaning(
    first: Token, before: Token, name: Token, value: Fraction, seconds: Fraction | None
) -> str | None:
    if before.type == "CYCLE" and name.key == "any":
        return "any number of sets"
    if before.type != "NUMBER":
        return None
    if name.key in SECONDS:
        # `let min = 60` defines the unit, and surprises no one.
        units = [seconds] if seconds else SECONDS.values()
        return None if any(value == SECONDS[name.key] / unit for unit in units) else "a unit"
    if name.key in LENGTHS:  # `let arms = 2 m` is more likely twice the number of machines.
        return None if first.type in ("LET", "CYCLE") and before.text.isdigit() else "a unit"
    is_option = first.type in _HAVE_OPTIONS and spellings().get(name.key) in SOFT_KEYWORDS
    return "a keyword" if is_option else None


def note_tiny_times(cell: Cell, findings: Findings) -> None:
    # Comparing whole numbers is many times faster, and a large cell has a hundred thousand times.
    tiny = [t for t in _times(cell) if t and t.numerator * _TINY.denominator < t.denominator]
    if tiny:
        message = (
            f"a time of {show(min(tiny))} is near the {show(TOLERANCE)} within which the validator"
            " takes two times for the same; give the times in a smaller unit"
        )
        findings.note("tiny-time", None, message)


def _times(cell: Cell) -> Iterator[Fraction | None]:
    yield from chain(*cell.carry, *cell.empty, (robot.swap for robot in cell.robots))
    for station in cell.stations:
        yield from (station.setup, station.clean, *station.changeovers.values())
    fastest = max((station.speed for station in cell.stations), default=1)
    for part in cell.parts:
        if isinstance(part, RoutePart):
            yield from (c.time / cell.stations[c.machine].speed for c in chain(*part.steps))
        else:
            works = part.operations if isinstance(part, OperationsPart) else (part,)
            yield from (work.time if fastest == 1 else work.time / fastest for work in works)
