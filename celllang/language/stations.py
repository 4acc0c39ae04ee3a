"""The stations of a cell, and the names that refer to them."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from celllang.language import syntax
from celllang.language.findings import Findings, earlier
from celllang.language.mistakes import EXAMPLES
from celllang.language.options import expand, options_by_key
from celllang.language.parser import Document
from celllang.language.syntax import Named, Option, Token
from celllang.language.values import Values
from celllang.model.cell import Station
from celllang.model.limits import MAX_BUFFERS, MAX_MACHINES, MAX_PLACES
from celllang.model.numbers import show
from celllang.text.names import name_key, quoted, unknown

_MOST = {"machine": MAX_MACHINES, "buffer": MAX_BUFFERS}
_TAKERS = {
    **dict.fromkeys(("speed", "copy", "setup", "clean"), ("machine",)),
    "holds": ("machine", "buffer"),
    "after": ("buffer",),
}
_TIMES = {
    "handling": "a handling time",
    "pick": "the time of a pick",
    "place": "the time of a place",
    "setup": "a set-up time",
    "clean": "a cleaning time",
}


class Site(NamedTuple):
    """A station, with what only the language needs to know of it."""

    station: Station
    role: str  # input, machine, output or buffer
    declaration: Token
    options: dict[str, Option]


class Layout:
    def __init__(
        self, document: Document, handling: Fraction, values: Values, findings: Findings
    ) -> None:
        self.sites: list[Site] = []
        self.index: dict[str, int] = {}  # by key, for stations and copies
        self._handling = handling
        self._values = values
        self._findings = findings
        self._doubted = document.doubted
        self._lost_prefixes: set[str] = set()  # how the names begin that an error has cost
        self._counts: Counter[str] = Counter()  # by role
        statements = document.every(syntax.Stations)
        for role in ("input", "machine", "output", "buffer"):
            declared = [statement for statement in statements if statement.keyword.key == role]
            if not declared and role != "buffer":
                self._lost_prefixes.add("")
                if role not in document.broken:
                    findings.error(None, f"the cell has no {role}; add a line `{EXAMPLES[role]}`")
            for statement in declared:
                self._declare(statement, role)
        for index, site in enumerate(self.sites):
            if site.station.copy_name:
                self._name_copy(index, site.station.copy_name)
        self.machines = self._all("machine")
        positions = (site.station.position for site in self.sites if site.role != "buffer")
        self.circle_length = max(positions, default=Fraction(0)) + 1
        for index in self._all("buffer"):
            self._place_buffer(index, document.every(syntax.Travel))

    def node(self, name: str, place: Token) -> int | None:
        """A station, by its own name or its copy's."""
        index = self.index.get(name_key(name))
        if index is None and not self._may_be_lost(name_key(name)):
            names = [site.station.name for site in self.sites]
            copies = [site.station.copy_name or "" for site in self.sites]
            known = names + copies if name.endswith("'") else names
            self._findings.error(place, unknown("station", name, filter(None, known)))
        return index

    def machine(self, name: str, place: Token) -> int | None:
        index = self.index.get(name_key(name))
        if index is None:
            if not self._may_be_lost(name_key(name)):
                names = [self.sites[machine].station.name for machine in self.machines]
                self._findings.error(place, unknown("machine", name, names))
            return None
        role = self.sites[index].role
        if role == "buffer":
            advice = "a stop that is compulsory is a machine with `time 0`"
            self._findings.error(place, f"{quoted(name)} is a buffer, not a machine; {advice}")
        elif role != "machine":
            self._findings.error(place, f"{quoted(name)} is the {role}; only a machine can do work")
        return index if role == "machine" else None

    def machines_on(self, names: list[Named]) -> tuple[int, ...]:
        """The machines of a list, or all of them where there is none."""
        return tuple(sorted(self._listed(names, self.machine))) if names else self.machines

    def stations_in(self, names: list[Named]) -> tuple[int, ...]:
        return tuple(sorted(self._listed(names, self.node)))

    def expand(self, named: Named, role: str = "machine") -> list[str] | None:
        role = role if role in _MOST else "machine"
        return expand(named, f"{role}s", _MOST[role], self._values, self._findings)

    def _listed(
        self, names: list[Named], find: Callable[[str, Token], int | None]
    ) -> dict[int, Token]:
        """The stations in the order of the list, each with the word that names it."""
        found: dict[int, Token] = {}
        for named in names:
            for name in self.expand(named) or ():
                if (index := find(name, named.name)) is None:
                    break
                found.setdefault(index, named.name)
        return found

    def _all(self, *roles: str) -> tuple[int, ...]:
        return tuple(index for index, site in enumerate(self.sites) if site.role in roles)

    def _may_be_lost(self, key: str) -> bool:
        """Whether a declaration that has an error of its own may have been for this name."""
        stem = key.rstrip("'").rstrip("0123456789")
        in_doubt = not self._doubted.isdisjoint((key, key.rstrip("'"), stem))
        return in_doubt or any(key.startswith(prefix) for prefix in self._lost_prefixes)

    def _declare(self, statement: syntax.Stations, role: str) -> None:
        options = options_by_key(statement.options, role, _TAKERS, self._findings)
        numbers = self._numbers(options)
        handling = numbers.get("handling", self._handling)
        copy = options["copy"].names[0].name.name if "copy" in options else None
        for named in statement.names:
            names = self.expand(named, role)
            if names is None:
                self._lost_prefixes.add(named.name.key)
            for name in names or ():
                if not self._is_new(name, named.name, role):
                    self._lost_prefixes.add(named.name.key)
                    continue
                station = Station.model_construct(
                    name=name,
                    position=numbers.get(
                        "at", Fraction(0 if role == "buffer" else len(self.sites))
                    ),
                    speed=numbers.get("speed", Fraction(1)),
                    copy_name=(copy or f"{name}'") if role == "machine" else None,
                    pick=numbers.get("pick", handling),
                    place=numbers.get("place", handling),
                    holds=int(numbers.get("holds", 1)),
                    setup=numbers.get("setup", Fraction(0)),
                    clean=numbers.get("clean", Fraction(0)),
                )
                self.index[name_key(name)] = len(self.sites)
                self.sites.append(Site(station, role, named.name, options))
                self._counts[role] += 1

    def _is_new(self, name: str, place: Token, role: str) -> bool:
        last = self.sites[-1] if self.sites else None
        if not name.strip():
            problem = "a name cannot be blank"
        elif role not in _MOST and last and last.role == role:
            where = earlier(last.declaration, place)
            problem = f"a cell has one {role}, and {quoted(last.station.name)} {where} is it"
        elif name_key(name) in self.index:
            first = self.sites[self.index[name_key(name)]].declaration
            problem = f"station {quoted(name)} is also declared {earlier(first, place)}; rename one"
        elif self._counts[role] == _MOST.get(role):
            if "" not in self._lost_prefixes:
                self._findings.error(place, f"the {role}s pass the limit of {_MOST[role]}")
                self._lost_prefixes.add("")
            return False
        else:
            return True
        self._findings.error(place, problem)
        return False

    def _numbers(self, options: dict[str, Option]) -> dict[str, Fraction]:
        numbers = {}
        for key, (_, expression, _) in options.items():
            if expression and (value := self._number(key, expression)) is not None:
                numbers[key] = Fraction(value)
        return numbers

    def _number(self, key: str, expression: syntax.Expression) -> Fraction | int | None:
        if key in _TIMES:
            return self._values.not_negative(expression, _TIMES[key])
        if key == "holds":
            return self._values.count(expression, "the number of places", 1, MAX_PLACES)
        if key == "speed":
            self._values.refuse_unit(expression, "a speed")
            return self._values.positive(expression, "a speed")
        self._values.refuse_unit(expression, "a position")
        return self._values.not_negative(expression, "a position")

    def _place_buffer(self, index: int, travel: list[syntax.Travel]) -> None:
        station, _, declaration, options = self.sites[index]
        name, position = quoted(station.name), station.position
        after = self._all("input", "machine")
        if "after" in options:
            listed = self._listed(options["after"].names, self.node)
            for stranger in listed.keys() - after:
                other = quoted(self.sites[stranger].station.name)
                message = (
                    f"a part rests in a buffer after the input or a machine, not after {other}"
                )
                self._findings.error(listed[stranger], message)
            if listed and "at" not in options:
                position = self.sites[next(iter(listed))].station.position
            after = tuple(sorted(listed))
        elif travel and "at" not in options:
            message = f"buffer {name} has no position; give it `at`, or `after` a station"
            self._findings.error(declaration, message)
        is_beyond = position >= self.circle_length and "at" in options and not self._lost_prefixes
        if is_beyond and travel and travel[0].layout == "circle":
            length = show(self.circle_length)
            message = f"buffer {name} is off the circle; give it a position below {length}"
            self._findings.error(options["at"].number, message)
        placed = station.model_copy(update={"position": position, "after": after})
        self.sites[index] = self.sites[index]._replace(station=placed)

    def _name_copy(self, index: int, name: str) -> None:
        holder = self.index.setdefault(name_key(name), index)
        site = self.sites[index]
        if holder != index or name_key(name) == name_key(site.station.name):
            other = quoted(self.sites[holder].station.name)
            message = (
                f"the copy of {quoted(site.station.name)} cannot be {quoted(name)}, which already"
                f" stands for {other}; give it a name of its own with `copy`"
            )
            self._findings.error(site.declaration, message)
