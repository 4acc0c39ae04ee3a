"""The `setup` blocks: what a machine needs between a part of one type and the next."""

from fractions import Fraction
from itertools import product

from celllang.language import syntax
from celllang.language.findings import Findings, earlier
from celllang.language.parser import Document
from celllang.language.stations import Layout
from celllang.language.syntax import Expression, Token
from celllang.language.tables import entries, forbids
from celllang.language.values import Values
from celllang.model.cell import Station
from celllang.model.limits import MAX_SETUP_ENTRIES
from celllang.model.numbers import show
from celllang.text.names import quoted, unknown


class SetupBuilder:
    def __init__(
        self,
        document: Document,
        layout: Layout,
        parts: dict[str, Token],
        values: Values,
        findings: Findings,
    ) -> None:
        self._document = document
        self._layout = layout
        self._parts = list(parts.values())
        self._part_index = {key: index for index, key in enumerate(parts)}
        self._values = values
        self._findings = findings
        self._entries: dict[int, dict[tuple[int, int], tuple[Fraction, Expression]]] = {}
        self._size = 0
        for block in document.every(syntax.Setups):
            self._read(block)

    def stations(self) -> tuple[Station, ...]:
        """Those of the layout, with their entries."""
        return tuple(map(self._station, range(len(self._layout.sites))))

    def _station(self, index: int) -> Station:
        station, _, _, options = self._layout.sites[index]
        given = self._entries.get(index, {})
        places = [options[key].number for key in ("setup", "clean") if getattr(station, key)]
        places += [place for time, place in given.values() if time]
        if places and station.holds > 1:
            message = (
                f"{quoted(station.name)} holds {station.holds} parts, so it does not stand empty"
                " between two; remove its set-up, or declare a machine for each place"
            )
            self._findings.error(places[0], message)
        changeovers = {pair: time for pair, (time, _) in given.items()}
        return station.model_copy(update={"changeovers": changeovers}) if given else station

    def _read(self, block: syntax.Setups) -> None:
        machines = self._layout.machines_on(block.machines)
        for leaving, coming, place in entries(block.lines, self._indices):
            if self._size > MAX_SETUP_ENTRIES:
                return
            self._size += len(machines) * len(leaving) * len(coming)
            if self._size > MAX_SETUP_ENTRIES:
                message = f"the set-up entries pass the limit of {MAX_SETUP_ENTRIES:,}"
                self._findings.error(place, f"{message}; give the usual time with `setup`")
            elif forbids(place):
                self._findings.error(place, "a set-up cannot be forbidden; give it a long time")
            elif (time := self._values.not_negative(place, "a set-up time")) is not None:
                for machine, a, b in product(machines, leaving, coming):
                    self._set(machine, (a, b), time, place)

    def _set(self, machine: int, pair: tuple[int, int], time: Fraction, place: Expression) -> None:
        held, first = self._entries.setdefault(machine, {}).setdefault(pair, (time, place))
        if held is not time and held != time:
            change = " -> ".join(self._parts[part].name for part in pair)
            message = f"{change} is already {show(held)} {earlier(first.first, place.first)}"
            self._findings.error(place, f"{message}; give an entry one value")

    def _indices(self, names: list[Token]) -> list[int]:
        for name in names:
            may_be_lost = name.key in self._document.doubted or "parts" in self._document.broken
            if name.key not in self._part_index and not may_be_lost:
                known = (part.name for part in self._parts)
                self._findings.error(name, unknown("part", name.name, known))
        return sorted({self._part_index[n.key] for n in names if n.key in self._part_index})
