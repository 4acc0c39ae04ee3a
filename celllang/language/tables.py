"""The carry, empty and wait tables: filled from `handling` and `travel`, then overridden."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Literal, NamedTuple

from celllang.language import syntax
from celllang.language.findings import Findings, earlier
from celllang.language.stations import Layout
from celllang.language.syntax import Entry, Expression, Header, Row, Token
from celllang.language.values import Values
from celllang.model.cell import CostTable
from celllang.model.numbers import show

_Overrides = dict[tuple[int, int], Fraction | None]


class Tables(NamedTuple):
    carry: CostTable
    empty: CostTable
    wait: tuple[tuple[bool, ...], ...]


class Motion(NamedTuple):
    """What a `travel` statement says."""

    layout: str
    step: Fraction
    plus: Fraction

    def trips(self, positions: list[Fraction], length: Fraction) -> list[list[Fraction | None]]:
        """Between each two positions. `length` is once round a circle."""

        @cache
        def trip(gap: Fraction) -> Fraction:
            steps = {"line": gap, "circle": min(gap, length - gap), "constant": Fraction(1)}
            return self.step * steps[self.layout] + self.plus if gap else gap

        return [[trip(abs(a - b)) for b in positions] for a in positions]


def entries(
    lines: list[Header | Row | Entry], indices: Callable[[list[Token]], list[int]]
) -> Iterator[tuple[list[int], list[int], Expression]]:
    """The origins, the destinations and the value of all that a block fills in."""
    columns: list[list[int]] = []
    for line in lines:
        match line:
            case Header():
                columns = [indices(names) for names in line.columns]
            case Row():
                sources = indices(line.sources)
                for targets, value in zip(columns, line.values, strict=False):
                    if value:
                        yield sources, targets, value
            case Entry():
                sources, targets = indices(line.sources), indices(line.targets)
                if line.value:
                    yield sources, targets, line.value


def forbids(value: Expression) -> bool:
    return len(value.postfix) == 1 and value.first.key == "x"


class TableBuilder:
    def __init__(self, layout: Layout, values: Values, findings: Findings) -> None:
        self._layout = layout
        self._values = values
        self._findings = findings
        self._overrides: dict[str, _Overrides] = {"carry": {}, "empty": {}, "wait": {}}
        self._places: dict[tuple[str, int, int], Expression] = {}

    def read(self, block: syntax.Table) -> None:
        for sources, targets, expression in entries(block.lines, self._stations):
            value = self._value(block.name, expression)
            if value is not False:
                for source, target in product(sources, targets):
                    self._set(block.name, source, target, value, expression)

    def build(self, travel: syntax.Travel | None) -> Tables:
        sites = self._layout.sites
        trips = self._trips(travel)
        carry, empty, wait = (self._overrides[name] for name in Tables._fields)
        stations = range(len(sites))

        def carry_cost(a: int, b: int) -> Fraction | None:
            if a == b or self._why_impossible(a, b):
                return None
            trip = trips[a][b]
            return carry.get((a, b), None if trip is None else self._actions(a, b) + trip)

        def empty_cost(a: int, b: int) -> Fraction | None:
            return Fraction(0) if a == b else empty.get((a, b), trips[a][b])

        return Tables(
            carry=tuple(tuple(carry_cost(a, b) for b in stations) for a in stations),
            empty=tuple(tuple(empty_cost(a, b) for b in stations) for a in stations),
            wait=tuple(tuple(bool(wait.get((a, b), 1)) for b in stations) for a in stations),
        )

    def refuse_short_carries(self) -> None:
        """Where picks and places are timed by themselves, a move must have room for both."""
        for (a, b), cost in self._overrides["carry"].items():
            if cost is not None and cost < self._actions(a, b) and not self._why_impossible(a, b):
                message = (
                    f"{self._move(a, b)} takes {show(cost)}, less than its pick plus its place,"
                    f" {show(self._actions(a, b))}; raise the entry, or shorten those"
                )
                self._findings.error(self._places["carry", a, b], message)

    def _actions(self, a: int, b: int) -> Fraction:
        return self._layout.sites[a].station.pick + self._layout.sites[b].station.place

    def _trips(self, travel: syntax.Travel | None) -> list[list[Fraction | None]]:
        positions = [site.station.position for site in self._layout.sites]
        step = travel and self._values.not_negative(travel.time, "a travel time")
        plus = travel and travel.plus and self._values.not_negative(travel.plus, "a travel time")
        if travel is None or step is None:
            return [[None for _ in positions] for _ in positions]
        motion = Motion(travel.layout, step, plus or Fraction(0))
        return motion.trips(positions, self._layout.circle_length)

    def _stations(self, names: list[Token]) -> list[int]:
        found = (self._layout.node(name.name, name) for name in names)
        return sorted({index for index in found if index is not None})

    def _value(self, table: str, expression: Expression) -> Fraction | Literal[False] | None:
        """None for X, and False after an error."""
        is_x = forbids(expression)
        if table != "wait":
            value = None if is_x else self._values.not_negative(expression, "a cost")
            return value if is_x or value is not None else False
        value = None if is_x else self._values.of(expression)
        if value is not None and value in (0, 1):
            self._values.mark_as_count(expression)
            return value
        if is_x or value is not None:
            message = "a wait entry is 1 (the robot may wait) or 0 (it may not)"
            self._findings.error(expression, message)
        return False

    def _set(self, table: str, a: int, b: int, value: Fraction | None, place: Expression) -> None:
        if a == b:
            return
        overrides = self._overrides[table]
        first = self._places.setdefault((table, a, b), place).first
        if (held := overrides.setdefault((a, b), value)) != value:
            shown = "X" if held is None else show(held)
            message = f"{self._move(a, b)} is already {shown} {earlier(first, place.first)}"
            advice = "give an entry one value (a machine and its copy share one)"
            self._findings.error(place, f"{message}; {advice}")
        elif table == "carry" and value is not None and (why := self._why_impossible(a, b)):
            advice = "write X, or move the entry to `cost empty`"
            message = f"{self._move(a, b)} has a cost, but no part is carried {why}; {advice}"
            self._findings.warn("impossible-carry", place, message)

    def _move(self, a: int, b: int) -> str:
        return " -> ".join(self._layout.sites[end].station.name for end in (a, b))

    def _why_impossible(self, a: int, b: int) -> str | None:
        source, target = self._layout.sites[a].role, self._layout.sites[b].role
        if source == "output":
            return "from the output"
        if target == "input":
            return "to the input"
        return "straight to the output" if (source, target) == ("input", "output") else None
