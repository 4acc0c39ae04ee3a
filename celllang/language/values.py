"""Parameters, and the exact value of an expression."""

import operator
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from math import lcm

from celllang.language.findings import Findings, earlier
from celllang.language.grammar import scan
from celllang.language.parser import Document, parse_expression
from celllang.language.syntax import Expression, Label, Let, Origin, Token
from celllang.model.errors import Diagnostic
from celllang.model.limits import MAX_DIGITS, MAX_SCALE_DIGITS
from celllang.model.numbers import SECONDS, show
from celllang.text.names import closest, name_key, quoted, unknown
from celllang.text.numbers import NumberError, clock_seconds, parse_number, within_limit

Settings = Mapping[str, str | int | float | Fraction]

LENGTHS = ("m", "mm", "cm", "ft")
_TOO_MANY_DIGITS = f"this number needs more digits than the limit of {MAX_DIGITS}"
_OPERATIONS: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "PLUS": operator.add,
    "MINUS": operator.sub,
    "STAR": operator.mul,
    "SLASH": operator.truediv,
}
_parsed = lru_cache(maxsize=4096)(parse_number)


def seconds_per_unit(document: Document) -> Fraction | None:
    units = [label.text.key for label in document.every(Label) if label.keyword.key == "unit"]
    return SECONDS.get(units[0]) if units else None


def _is_factor(expression: Expression, index: int) -> bool:
    """A unit that multiplies nothing is more likely a parameter whose `let` is missing."""
    following = [token.type for token in expression.postfix[index + 1 : index + 3]]
    if following and following[0] in ("NUMBER", "NAME", "STRING"):
        following.pop(0)
    return bool(following) and following[0] in ("STAR", "SLASH")


class Values:
    """Evaluates expressions. None stands for a value whose error has been reported."""

    def __init__(self, document: Document, settings: Settings, findings: Findings) -> None:
        self.lets: dict[str, Let] = {}
        self._document = document
        self._findings = findings
        self._values: dict[str, Fraction | None] = {}
        self._scale = 1
        self._used: set[str] = set()
        self._counting: set[str] = set()
        self._durations: set[str] = set()  # the parameters that are written with a unit
        self._seconds = seconds_per_unit(document)
        for let in document.every(Let):
            self._declare(let)
        self._formulas: dict[str, Expression | None] = {k: v.value for k, v in self.lets.items()}
        for name, value in settings.items():
            self._override(name, value)
        for key in self._in_order_of_need():
            formula = self._formulas[key]
            self._values[key] = self.of(formula) if formula else None
            if any(map(self.is_duration, (self.lets[key].value, formula or self.lets[key].value))):
                self._durations.add(key)
        for let in self.lets.values():
            for name_token in let.value.names:  # also of a formula that a setting replaced
                if not self.is_unit(name_token):
                    self._look_up(name_token)

    @property
    def parameters(self) -> dict[str, Fraction]:
        values = ((let.name.name, self._values[key]) for key, let in self.lets.items())
        return {name: value for name, value in values if value is not None}

    @property
    def counting(self) -> frozenset[str]:
        """The parameters that a count depends on."""
        keys, waiting = set(), list(self._counting)
        while waiting:
            if (key := waiting.pop()) in self.lets and key not in keys:
                keys.add(key)
                waiting.extend(self._needs(key))
        return frozenset(self.lets[key].name.name for key in keys)

    def warn_of_unused(self) -> None:
        for key, let in self.lets.items():
            if key not in self._used:
                message = f"parameter {quoted(let.name.name)} is never used; use it or remove it"
                self._findings.warn("unused-parameter", let.name, message)

    def of(self, expression: Expression) -> Fraction | None:
        stack: list[Fraction | None] = []
        for index, token in enumerate(expression.postfix):
            if token.type == "NUMBER":
                stack.append(self._number(token))
            elif token.type == "NEGATE":
                stack[-1] = stack[-1] and -stack[-1]
            elif token.type in _OPERATIONS:
                right = stack.pop()
                stack[-1] = self._apply(token.type, stack[-1], right, expression)
            elif self.is_unit(token) and (token.type == "CLOCK" or _is_factor(expression, index)):
                stack.append(self._duration(token))
            else:
                stack.append(self._look_up(token))
        return stack[0]

    def is_unit(self, token: Token) -> bool:
        """Whether it is `min` or `1:20`. A parameter hides the unit of its name."""
        if token.type != "NAME":
            return token.type == "CLOCK"
        key = token.key
        return key in SECONDS and key not in self.lets and key not in self._document.doubted

    def has_unit(self, expression: Expression) -> bool:
        return any(map(self.is_unit, expression.postfix))

    def is_duration(self, expression: Expression) -> bool:
        """Whether it has a unit, or one of its parameters has."""
        names = (name.key for name in expression.names)
        return self.has_unit(expression) or not self._durations.isdisjoint(names)

    def refuse_unit(self, expression: Expression, what: str) -> None:
        if self.has_unit(expression):
            self._findings.error(expression, f"{what} is not a time; give a plain number")

    def not_negative(self, expression: Expression, what: str, advice: str = "") -> Fraction | None:
        value = self.of(expression)
        if value is not None and value.numerator < 0:
            message = f"{what} cannot be negative, and is {show(value)}{advice}"
            self._findings.error(expression, message)
            return None
        if value is not None and self._scale % value.denominator:
            self._widen_scale(value.denominator, expression)
        return value

    def positive(self, expression: Expression, what: str) -> Fraction | None:
        value = self.of(expression)
        if value is not None and value <= 0:
            self._findings.error(expression, f"{what} must be above 0, and is {show(value)}")
            return None
        return value

    def count(
        self, expression: Expression, what: str, least: int, most: int | None = None
    ) -> int | None:
        self.mark_as_count(expression)
        self.refuse_unit(expression, what)
        value = self.of(expression)
        if value is None:
            return None
        if value.denominator != 1 or value < least:
            message = f"{what} must be a whole number from {least} up, and is {show(value, 12)}"
            self._findings.error(expression, message)
            return None
        if most is not None and value > most:
            self._findings.error(expression, f"{what} passes the limit of {most:,}")
            return None
        return value.numerator

    def mark_as_count(self, expression: Expression) -> None:
        self._counting.update(name.key for name in expression.names)

    def _widen_scale(self, denominator: int, place: Expression) -> None:
        """Solvers count in whole ticks, so all of a cell's fractions need one denominator."""
        self._scale = lcm(self._scale, denominator)
        if self._scale >= 10**MAX_SCALE_DIGITS:
            message = (
                "the common denominator of the cell's fractions passes the limit of"
                f" {MAX_SCALE_DIGITS:,} digits; round them to decimals"
            )
            self._findings.error(place, message)
            self._scale = 0  # which every denominator divides, so this is said once

    def _declare(self, let: Let) -> None:
        name = let.name
        if name.key == "x":
            message = f'"{name.name}" forbids a move in a table; give the parameter another name'
            self._findings.error(name, message)
        if (first := self.lets.setdefault(name.key, let)) is not let:
            where = earlier(first.name, name)
            message = f"parameter {quoted(name.name)} is already defined {where}; remove one"
            self._findings.error(name, message)

    def _override(self, name: str, value: object) -> None:
        key = name_key(name.strip().strip('"'))
        if key not in self.lets:
            if key not in self._document.doubted:
                names = [let.name.name for let in self.lets.values()]
                self._refuse_setting(unknown("parameter", name, names))
            return
        if isinstance(value, int | Fraction) and not within_limit(Fraction(value)):
            self._refuse_setting(f"{quoted(name)}: {_TOO_MANY_DIGITS}")
            self._formulas[key] = None
            return
        line = f"{name}={value}".replace("\n", " ")
        indented = line[len(name) + 1 :].rjust(len(line))
        tokens = list(scan(Origin("--set", [line]), 1, indented))
        if not tokens:
            self._refuse_setting(f"{quoted(name)} to nothing; give a number")
        self._formulas[key] = (
            parse_expression(tokens, self.lets, self._findings) if tokens else None
        )

    def _refuse_setting(self, why: str) -> None:
        self._findings.add(Diagnostic(message=f"cannot set {why}", file=self._document.file))

    def _needs(self, key: str) -> Iterator[str]:
        formula = self._formulas[key]
        return (name.key for name in (formula.names if formula else ()) if name.key in self.lets)

    def _in_order_of_need(self) -> Iterator[str]:
        """A depth-first search, without recursion so that a chain can have any length."""
        done: set[str] = set()
        for root in self.lets:
            path = {} if root in done else {root: self._needs(root)}
            while path:
                key = next(reversed(path))
                needed = next(path[key], None)
                if needed is None:
                    path.popitem()
                    done.add(key)
                    yield key
                elif needed in path:
                    self._report_circle(list(path)[list(path).index(needed) :])
                elif needed not in done:
                    path[needed] = self._needs(needed)

    def _report_circle(self, keys: list[str]) -> None:
        names = [self.lets[key].name.name for key in [*keys, keys[0]]]
        chain = " -> ".join(names if len(names) < 9 else [*names[:4], "...", *names[-4:]])
        message = f"circular definition: {chain}; give one of them a number"
        self._findings.error(self.lets[keys[0]].name, message)

    def _number(self, token: Token) -> Fraction | None:
        try:
            return _parsed(token.text.replace("−", "-"))
        except NumberError as error:
            self._findings.error(token, str(error))
            return None

    def _duration(self, token: Token) -> Fraction | None:
        try:
            seconds = clock_seconds(token.text) if token.type == "CLOCK" else SECONDS[token.key]
        except NumberError as error:
            self._findings.error(token, str(error))
            return None
        if self._seconds is None:
            if "unit" not in self._document.broken:
                message = (
                    f"{quoted(token.text)} needs the cell to have a unit of time, as in `unit s`"
                )
                self._findings.error(token, message)
            return None
        return seconds / self._seconds

    def _look_up(self, name: Token) -> Fraction | None:
        key = name.key
        self._used.add(key)
        if key not in self.lets and key not in self._document.doubted:
            self._findings.error(name, self._unknown(name))
        return self._values.get(key)

    def _unknown(self, name: Token) -> str:
        if name.key == "x":
            return f'"{name.name}" is not a number; it stands alone, and only in a cost table'
        if meant := closest(name.name, (let.name.name for let in self.lets.values())):
            advice = f"did you mean {quoted(meant)}?"
        else:
            advice = "define it with `let`"
        if name.key in LENGTHS:
            advice += " (a position takes no unit, and minutes are `min`)"
        elif name.key in ("dual", "double", "two"):
            advice += " (a count is a number, as in `grippers 2`)"
        elif name.key in SECONDS:
            advice += f" (a unit follows a number, as in `1 {name.name}`)"
        return f"unknown parameter {quoted(name.name)}; {advice}"

    def _apply(
        self, operation: str, left: Fraction | None, right: Fraction | None, place: Expression
    ) -> Fraction | None:
        if left is None or right is None:
            return None
        if operation == "SLASH" and not right:
            self._findings.error(place, "division by zero")
            return None
        value = _OPERATIONS[operation](left, right)
        if not within_limit(value):
            self._findings.error(place, _TOO_MANY_DIGITS)
            return None
        return value
