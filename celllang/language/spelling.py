"""Python's values in the words of a cell. Each function refuses a type that it does not take."""

from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from math import inf
from numbers import Integral, Real
from typing import Any, TypeVar

from celllang.language.grammar import written_name
from celllang.model.errors import CellError, Diagnostic
from celllang.model.limits import MAX_DIGITS
from celllang.text.numbers import decimal_text, within_limit, without_float_noise

Amount = int | float | Fraction | Decimal | timedelta | str
"""A number, or the text of an expression: `"2 eps + 1"`, `"1.5 min"`, `"1:20"`."""

Names = str | Iterable[str]
Window = tuple[Amount, Amount | None]
Work = tuple[Amount, Names]
Entries = Mapping[tuple[str, str], Amount | None]

_Kind = TypeVar("_Kind")


class WrongTypeError(CellError, TypeError):
    """An argument of a `Model` that no statement can hold."""


def wrong_type(what: str, taken: str, value: object) -> WrongTypeError:
    return WrongTypeError([Diagnostic(message=f"{what} takes {taken}, not {value!r:.60}")])


def instance(value: object, kind: type[_Kind], what: str, taken: str) -> _Kind:
    if not isinstance(value, kind):
        raise wrong_type(what, taken, value)
    return value


def pairs(value: object, what: str, taken: str) -> list[tuple[Any, Any]]:
    if not isinstance(value, Mapping):
        raise wrong_type(what, taken, value)
    return list(value.items())


def require_one_of(value: object, words: tuple[str, ...], what: str) -> None:
    if not isinstance(value, str) or value not in words:
        raise wrong_type(what, " or ".join(map(repr, words)), value)


def flag(value: object, words: str) -> list[str]:
    if not isinstance(value, Integral) and type(value).__name__ != "bool":  # numpy has its own
        raise wrong_type(words.replace(" ", "_"), "True or False", value)
    return [words] if value else []


def name(value: object, what: str) -> str:
    return written_name(instance(value, str, what, "a name as a str"))


def names(values: object, what: str) -> str:
    listed = (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )
    if not listed:
        raise wrong_type(what, "at least one name", values)
    return ", ".join(name(value, what) for value in listed)


def amount(value: object, what: str) -> str:
    if isinstance(value, str):
        return f"({' '.join(value.splitlines())})"  # so that it cannot run into the next word
    if isinstance(value, timedelta):
        return f"{amount(Fraction(value // timedelta(microseconds=1), 10**6), what)} s"
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise wrong_type(what, 'a number, or an expression such as "2 eps" or "90 s"', value)
    try:
        number = Fraction(value if isinstance(value, int | Fraction) else str(value))
    except ValueError:
        raise wrong_type(what, "a finite number", value) from None
    if isinstance(value, float):
        number = without_float_noise(number)
    if not within_limit(number):
        raise CellError.saying(f"{what} needs more digits than the limit of {MAX_DIGITS}")
    text = decimal_text(number)
    text = text if Fraction(text) == number else str(number)
    return f"({text})" if number < 0 else text


def options(**given: object) -> list[str]:
    return [f"{word} {amount(value, word)}" for word, value in given.items() if value is not None]


def share(part: object, value: object) -> str:
    if isinstance(value, str) and value.rstrip().endswith("%"):
        return f"{name(part, 'demand')} {amount(value.rstrip()[:-1], 'demand')}%"
    return f"{name(part, 'demand')} {amount(value, 'demand')}"


def work(time: object, on: object) -> str:
    return f"time {amount(time, 'time')}" + ("" if on is None else f" on {names(on, 'on')}")


def operation(label: object, value: object) -> str:
    time, on = value if isinstance(value, tuple | list) and len(value) == 2 else (value, None)
    return f"{name(label, 'operations')} {work(time, on)}"


def step(choices: object) -> str:
    taken = 'a list of steps, each a dict such as {"M1": 10, "M2": (20, 30)}'
    if not (stays := pairs(choices, "route", taken)):
        raise wrong_type("route", taken, choices)
    return " or ".join(f"{name(machine, 'route')} time {_window(time)}" for machine, time in stays)


def _window(value: object) -> str:
    if not isinstance(value, tuple | list):
        return amount(value, "route")
    if len(value) != 2:
        raise wrong_type("route", "a time, or a window as (shortest, longest)", value)
    shortest, longest = value
    return "..".join(
        amount(end, "route") for end in ([shortest] if longest in (None, inf) else value)
    )


def table(entries: object, what: str, written: Callable[[Any], str] | None = None) -> list[str]:
    """The lines of a block: a grid where most of one would be filled, or else single entries."""
    taken = 'a dict such as {("M1", "M2"): 5}'
    texts: dict[tuple[str, str], str] = {}
    for ends, value in pairs(entries, what, taken):
        if not isinstance(ends, tuple) or len(ends) != 2:
            raise wrong_type(what, taken, {ends: value})
        text = "X" if value is None else written(value) if written else amount(value, what)
        texts[name(ends[0], what), name(ends[1], what)] = text
    rows, columns = (dict.fromkeys(ends[side] for ends in texts) for side in (0, 1))
    if len(texts) < 6 or len(rows) * len(columns) > 2 * len(texts):
        return [f"{a} -> {b} = {text}" for (a, b), text in texts.items()]
    grid = [["", *columns], *([a, *(texts.get((a, b), "-") for b in columns)] for a in rows)]
    return [f"| {' | '.join(row)} |" for row in grid]
