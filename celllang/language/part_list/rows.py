"""The statements that a part list's rows stand for."""

from fractions import Fraction

from celllang.language import syntax
from celllang.language.findings import Findings
from celllang.language.grammar import scan
from celllang.language.parser import Document, parse_expression
from celllang.language.part_list.columns import ColumnFinder
from celllang.language.part_list.listing import Listing
from celllang.language.part_list.machines import MachineNames, name_token
from celllang.language.part_list.times import TimeReader
from celllang.language.part_list.units import UnitError
from celllang.language.syntax import Expression, Origin, Statement, Token
from celllang.language.values import seconds_per_unit
from celllang.model.numbers import SECONDS
from celllang.text.grids import Typed
from celllang.text.headers import heading
from celllang.text.names import listed, quoted
from celllang.text.numbers import NumberError, without_float_noise


class RowReader:
    def __init__(self, listing: Listing, document: Document, findings: Findings) -> None:
        self._listing = listing
        self._document = document
        self._findings = findings
        self._origin = Origin(listing.file)
        self._header = name_token("", listing.header_line, self._origin)
        self._parameters = {let.name.key for let in document.every(syntax.Let)}
        self._machines = MachineNames(document, self._origin, findings)
        ColumnFinder(listing, document, findings).claim(self._header)

    def statements(self, place: Token) -> list[Statement]:
        try:
            times = TimeReader(self._listing, seconds_per_unit(self._document), self._parameters)
        except UnitError as error:
            self._findings.error(self._header, str(error))
            self._document.broken.add("parts")
            return []
        names = zip(self._column("part"), self._listing.lines, strict=True)
        parts = [name_token(name, line, self._origin) for name, line in names]
        statements = [*self._parts(parts, times), syntax.Demand(place, self._shares(parts))]
        self._give_notes(times)
        return statements

    def _column(self, field: str) -> list[str]:
        at = self._listing.places.get(field)
        return [""] * len(self._listing.lines) if at is None else self._listing.column(at)

    def _parts(self, names: list[Token], times: TimeReader) -> list[Statement]:
        parts: list[Statement] = []
        has_units = "unit" in self._listing.places
        formats = self._listing.formats(self._listing.places["time"])
        columns = map(self._column, ("time", "unit", "on"))
        for part, form, time, unit, on in zip(names, formats, *columns, strict=True):
            if not part.name:
                self._findings.error(part, "this row has no part name; give one or remove the row")
            elif work := self._time(part, times, time, unit if has_units else None, form):
                parts.append(syntax.Work(part, work, self._machines.read(on, part.line)))
        if len(parts) < len(names):
            self._document.broken.add("parts")
        return parts

    def _time(
        self, part: Token, times: TimeReader, text: str, unit: str | None, number_format: str
    ) -> Expression | None:
        try:
            text, factor = times.read(text, unit, number_format)
        except (UnitError, NumberError) as error:
            self._findings.error(part, f"the time of {quoted(part.name)}: {error}")
            return None
        time = self._expression(text, part, "time")
        if not time or factor == 1 or any(map(self._is_unit, time.postfix)):
            return time
        scale = self._number(factor, part)
        return time._replace(postfix=[*time.postfix, scale, scale._replace(type="STAR")])

    def _is_unit(self, token: Token) -> bool:
        return token.type == "CLOCK" or (token.key in SECONDS and token.key not in self._parameters)

    def _shares(self, parts: list[Token]) -> list[syntax.Share]:
        cells = self._column("demand")
        if not any(cells):
            return []
        header = self._listing.heading(self._listing.places["demand"])
        in_percent = "%" in (self._listing.table.units.get("demand"), heading(header).unit)
        shares: dict[str, syntax.Share | None] = {}
        for part, text in zip(parts, cells, strict=True):
            if part.name and part.key not in shares:
                shares[part.key] = self._share(text, part, in_percent)
        if None in shares.values():
            self._document.broken.add("demand")
        return list(filter(None, shares.values()))

    def _share(self, text: str, part: Token, in_percent: bool) -> syntax.Share | None:
        has_sign = text.endswith("%")
        amount = self._expression(text[:-1].strip() if has_sign else text, part, "demand")
        if amount and not isinstance(text, Typed):  # as written, for the note on `1.200`
            amount = amount._replace(last=amount.last._replace(text=text))
        return syntax.Share(part, amount, has_sign or in_percent) if amount else None

    def _expression(self, text: str, part: Token, column: str) -> Expression | None:
        try:
            value = self._listing.table.number(text)
            number = self._number(value if "/" in text else without_float_noise(value), part)
        except NumberError as error:
            problem = str(error) if text else "it is blank; give a number"
        else:
            return Expression([number], number, number)
        # Only a formula of parameters is taken as one: 10-12 may be a range, or a date.
        tokens = list(scan(self._origin, part.line, text.replace("\n", " ")))
        if any(token.key in self._parameters for token in tokens):
            return parse_expression(tokens, self._parameters, self._findings)
        self._findings.error(part, f"the {column} of {quoted(part.name)}: {problem}")
        return None

    def _number(self, value: Fraction, part: Token) -> Token:
        return Token("NUMBER", str(value), part.line, 1, self._origin)

    def _give_notes(self, times: TimeReader) -> None:
        if hidden := self._listing.hidden:
            rows = "row {} is" if len(hidden) == 1 else "rows {} are"
            message = (
                f"{rows.format(listed(map(str, hidden), 'and'))} hidden, and read all the same"
            )
            advice = "to leave a part out, delete its row or give it a demand of 0"
            self._findings.note("hidden-rows", self._header, f"{message}; {advice}")
        if times.heading.strange:
            header = quoted(self._listing.heading(self._listing.places["time"]))
            unit = next(
                (
                    word
                    for word in ("ms", "s", "min", "h")
                    if SECONDS[word] == times.heading.seconds
                ),
                "the cell's unit",
            )
            message = f"not all of {header} is understood; the times are read in {unit}"
            self._findings.note("time-unit", self._header, message)
        if times.has_hours_and_minutes:
            message = "the times have the format h:mm, so 1:30 is read as an hour and a half"
            advice = "type a minute and a half as 0:01:30"
            self._findings.note("time-unit", self._header, f"{message}; {advice}")
