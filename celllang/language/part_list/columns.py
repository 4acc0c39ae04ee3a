"""Gives a field to the columns that no usual name has claimed, and names those left over."""

from fractions import Fraction
from functools import cached_property

from celllang.language.findings import Findings
from celllang.language.parser import Document
from celllang.language.part_list.headings import is_misspelt, may_give
from celllang.language.part_list.listing import Listing
from celllang.language.part_list.machines import MachineNames
from celllang.language.part_list.units import names_a_time
from celllang.language.stations import Layout
from celllang.language.syntax import Origin, Token
from celllang.language.values import Values
from celllang.text.names import listed, name_key, quoted
from celllang.text.numbers import NumberError


class ColumnFinder:
    """A column is taken only if both its heading and its cells fit the field."""

    def __init__(self, listing: Listing, document: Document, findings: Findings) -> None:
        self._listing = listing
        self._document = document
        self._findings = findings
        self._machines = MachineNames(document, Origin(None), Findings(None))

    def claim(self, header: Token) -> None:
        listing = self._listing
        demand = listing.places.get("demand")
        if (
            demand is not None
            and may_give("unit", listing.heading(demand))
            and self._fits("unit", demand)
        ):
            del listing.places["demand"]  # `units` may be either
        for field in ("unit", "demand", "on"):
            if field not in listing.places:
                self._claim(field, header)
        if unused := listing.unused():
            names = [quoted(h) if (h := listing.heading(at)) else f"{at + 1}" for at in unused]
            subject = "column {} is" if len(names) == 1 else "columns {} are"
            message = f"the {subject.format(listed(names, 'and', most=40))} not used"
            if lacking := [
                quoted(field) for field in ("demand", "on") if field not in listing.places
            ]:
                message += f"; to have one read, call it {listed(lacking)}"
            self._findings.note("unused-column", header, message)

    def _claim(self, field: str, header: Token) -> None:
        listing, unused = self._listing, self._listing.unused()
        named = [at for at in unused if may_give(field, listing.heading(at))]
        if field == "unit":  # Of several, the time's own is the nearest after it.
            time = listing.places["time"]
            named += [at for at in unused if at == time + 1 and not listing.heading(at)]
            named.sort(key=lambda at: (at < time, abs(at - time)))
        if (at := next((at for at in named if self._fits(field, at)), None)) is not None:
            listing.take(field, at)
            return
        for at in unused:
            if is_misspelt(field, listing.heading(at)) and self._fits(field, at):
                message = f'unknown column {quoted(listing.heading(at))}; did you mean "{field}"?'
                self._findings.error(header, f"{message} If not, call it something else")

    def _fits(self, field: str, at: int) -> bool:
        fits = {"unit": names_a_time, "demand": self._is_number, "on": self._names_a_machine}
        return any(map(fits[field], set(self._listing.column(at)) - {""}))

    def _is_number(self, text: str) -> bool:
        try:
            self._listing.table.number(text.rstrip("% "))
        except NumberError:
            return any(map(str.isdigit, text)) and not any(map(str.isalpha, text))
        return True

    def _names_a_machine(self, text: str) -> bool:
        names = self._machines.read(text, 1)
        keys = (name_key(name) for named in names for name in self._layout.expand(named) or ())
        return any(self._layout.index.get(key) in self._layout.machines for key in keys)

    @cached_property
    def _layout(self) -> Layout:
        """As the file's own parameters make it. Its errors are reported later."""
        findings = Findings(self._document.file)
        return Layout(self._document, Fraction(0), Values(self._document, {}, findings), findings)
