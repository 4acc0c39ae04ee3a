"""The stations of a cell, and the names that refer to them."""

from fractions import Fraction
from typing import NamedTuple

from celllang.language import syntax
from celllang.language.findings import Findings, earlier
from celllang.language.mistakes import EXAMPLES
from celllang.language.parser import Document
from celllang.language.syntax import Named, Token
from celllang.language.values import Values
from celllang.model.cell import Station
from celllang.model.limits import MAX_MACHINES
from celllang.text.names import name_key, quoted, unknown


class Site(NamedTuple):
    """A station, with what only the language needs to know of it."""

    station: Station
    role: str  # input, machine or output
    handling: Fraction | None
    declaration: Token


class Layout:
    def __init__(self, document: Document, values: Values, findings: Findings) -> None:
        self.sites: list[Site] = []
        self.index: dict[str, int] = {}  # by key, for stations and copies
        self._values = values
        self._findings = findings
        self._doubted = document.doubted
        self._lost_prefixes: set[str] = set()  # how the names begin that an error has cost
        statements = document.every(syntax.Stations)
        for role in ("input", "machine", "output"):
            declared = [statement for statement in statements if statement.keyword.key == role]
            if not declared and role not in document.broken:
                findings.error(None, f"the cell has no {role}; add a line `{EXAMPLES[role]}`")
            if not declared:
                self._lost_prefixes.add("")
            for statement in declared:
                self._declare(statement, role)
        for index, site in enumerate(self.sites):
            if site.station.copy_name:
                self._name_copy(index, site.station.copy_name)
        self.machines = tuple(i for i, site in enumerate(self.sites) if site.role == "machine")

    def node(self, name: Token) -> int | None:
        """The station that a table means, by its own name or its copy's."""
        index = self.index.get(name.key)
        if index is None and not self._may_be_lost(name.key):
            names = [site.station.name for site in self.sites]
            copies = [site.station.copy_name or "" for site in self.sites]
            known = names + copies if name.name.endswith("'") else names
            self._findings.error(name, unknown("station", name.name, filter(None, known)))
        return index

    def machine(self, name: str, place: Token) -> int | None:
        index = self.index.get(name_key(name))
        if index is None:
            if not self._may_be_lost(name_key(name)):
                names = [self.sites[machine].station.name for machine in self.machines]
                self._findings.error(place, unknown("machine", name, names))
            return None
        if (role := self.sites[index].role) != "machine":
            self._findings.error(place, f"{quoted(name)} is the {role}; only a machine can do work")
            return None
        return index

    def machines_on(self, names: list[Named]) -> tuple[int, ...]:
        """The machines of an `on` list, or all of them where there is none."""
        if not names:
            return self.machines
        machines = set()
        for named in names:
            for name in self._expand(named) or ():
                if (machine := self.machine(name, named.name)) is None:
                    break
                machines.add(machine)
        return tuple(sorted(machines))

    def _may_be_lost(self, key: str) -> bool:
        """Whether a declaration that has an error of its own may have been for this name."""
        stem = key.rstrip("'").rstrip("0123456789")
        in_doubt = not self._doubted.isdisjoint((key, key.rstrip("'"), stem))
        return in_doubt or any(key.startswith(prefix) for prefix in self._lost_prefixes)

    def _expand(self, named: Named) -> list[str] | None:
        if named.range is None:
            return [named.name.name]
        low, high = (self._values.count(end, "the end of a range", 0) for end in named.range)
        if low is None or high is None:
            return None
        span = syntax.Expression([], named.range[0].first, named.range[1].last)
        if high < low:
            self._findings.error(span, f"the range {low}..{high} is empty; it must count upwards")
        elif high - low >= MAX_MACHINES:
            self._findings.error(
                span, f"{high - low + 1:,} machines pass the limit of {MAX_MACHINES}"
            )
        else:
            return [f"{named.name.name}{number}" for number in range(low, high + 1)]
        return None

    def _declare(self, statement: syntax.Stations, role: str) -> None:
        options = self._options(statement, role)
        copy = statement.copies[0][1].name if statement.copies else None
        for named in statement.names:
            names = self._expand(named)
            if names is None:
                self._lost_prefixes.add(named.name.key)
            for name in names or ():
                if not self._is_new(name, named.name, role):
                    self._lost_prefixes.add(named.name.key)
                    continue
                station = Station.model_construct(
                    name=name,
                    position=options.get("at", Fraction(len(self.sites))),
                    speed=options.get("speed", Fraction(1)),
                    copy_name=(copy or f"{name}'") if role == "machine" else None,
                )
                self.index[name_key(name)] = len(self.sites)
                self.sites.append(Site(station, role, options.get("handling"), named.name))

    def _is_new(self, name: str, place: Token, role: str) -> bool:
        last = self.sites[-1] if self.sites else None
        if not name.strip():
            problem = "a name cannot be blank"
        elif role != "machine" and last and last.role == role:
            where = earlier(last.declaration, place)
            problem = f"a cell has one {role}, and {quoted(last.station.name)} {where} is it"
        elif name_key(name) in self.index:
            first = self.sites[self.index[name_key(name)]].declaration
            problem = f"station {quoted(name)} is also declared {earlier(first, place)}; rename one"
        elif role == "machine" and len(self.sites) > MAX_MACHINES:
            if "" not in self._lost_prefixes:
                self._findings.error(place, f"the machines pass the limit of {MAX_MACHINES}")
                self._lost_prefixes.add("")
            return False
        else:
            return True
        self._findings.error(place, problem)
        return False

    def _options(self, statement: syntax.Stations, role: str) -> dict[str, Fraction]:
        seen = set()
        for keyword, _ in [*statement.numbers, *statement.copies]:
            if keyword.key in seen:
                self._findings.error(keyword, f'"{keyword.key}" is given twice; remove one')
            elif role != "machine" and keyword.key in ("speed", "copy"):
                self._findings.error(keyword, f'only a machine takes "{keyword.key}"; remove it')
            seen.add(keyword.key)
        options = {}
        for keyword, expression in statement.numbers:
            if keyword.key == "speed":
                value = self._values.positive(expression, "a speed")
            else:
                what = "a position" if keyword.key == "at" else "a handling time"
                value = self._values.not_negative(expression, what)
            if value is not None:
                options[keyword.key] = value
        return options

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
