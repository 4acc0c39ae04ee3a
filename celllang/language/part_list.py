"""`parts from "parts.csv"`: each row becomes the statements that would say the same."""

import re
from fractions import Fraction
from pathlib import Path

from celllang.language import syntax
from celllang.language.findings import Findings
from celllang.language.grammar import scan
from celllang.language.parser import Document, parse_expression
from celllang.language.syntax import Expression, Named, Origin, Statement, Token
from celllang.model.errors import CellError
from celllang.model.limits import MAX_PARTS
from celllang.text.decoding import plain
from celllang.text.headers import SECONDS, Layout
from celllang.text.names import name_key, quoted
from celllang.text.numbers import NumberError
from celllang.text.tables import Table, read_table

_LAYOUT = Layout(
    {
        "part": (
            *("part name", "part type", "parts", "name", "part id", "part no", "part number"),
            *("product", "item", "job", "type", "id"),
        ),
        "time": (
            *("processing time", "process time", "proc time", "machining time", "work time"),
            *("part time", "duration", "work", "times", "p", "cycle time"),
        ),
        "demand": (
            *(f"demand {word}" for word in ("share", "percent", "pct", "qty", "quantity", "rate")),
            *(f"demand per {time}" for time in ("set", "shift", "day", "week", "month", "year")),
            *(f"{time} demand" for time in ("daily", "weekly", "monthly", "yearly", "annual")),
            *("quantity", "qty", "count", "amount", "volume", "pieces", "pcs", "units"),
            *("share", "mix", "ratio", "percent", "percentage", "%"),
        ),
        "on": (
            *("machines", "machine", "eligible machines", "eligible"),
            *("allowed machines", "runs on"),
        ),
    },
    required=("part", "time"),
)
_WITH_UNIT = re.compile(rf"(.*\d)\s*({'|'.join(SECONDS)})", re.IGNORECASE)
_RANGE = re.compile(r"(.+)\[ *(\w+) *\.\. *(\w+) *\]")


def include_part_lists(document: Document) -> list[Path]:
    """Put each list's parts in the place of its statement. Gives the files."""
    findings = Findings(document.file, document.errors)
    folder = Path(document.file or "").parent
    paths: list[Path] = []
    statements: list[Statement] = []
    for statement in document.statements:
        if not isinstance(statement, syntax.PartList):
            statements.append(statement)
            continue
        path = _located(folder, statement.path.name)
        if path in paths:
            findings.error(statement.path, "this list is already read; remove one of the lines")
        elif table := _read(path, statement.path, findings):
            statements += _Rows(table, document, findings).statements(statement.path)
        else:
            document.broken.add("parts")
        paths.append(path)
    document.statements, document.errors = statements, findings.diagnostics
    return paths


def _located(folder: Path, name: str) -> Path:
    # A cell written on Windows may use backslashes. "-" is a file here, not a stream.
    path = folder / name.replace("\\", "/")
    return path.absolute() if str(path) == "-" else path


def _read(path: Path, place: Token, findings: Findings) -> Table | None:
    try:
        table = read_table(path, _LAYOUT, CellError)
    except CellError as error:
        for found in error.diagnostics:
            if found.line:
                findings.add(found)
            else:
                findings.error(place, f"{path}: {found.message}")
        return None
    if not table.lines:
        findings.error(place, f"{path} has a header but no parts")
    elif len(table.lines) > MAX_PARTS:
        findings.error(place, f"{path} passes the limit of {MAX_PARTS:,} parts")
    else:
        return table
    return None


class _Rows:
    def __init__(self, table: Table, document: Document, findings: Findings) -> None:
        self._table = table
        self._document = document
        self._findings = findings
        self._origin = Origin(table.file)
        self._parameters = {let.name.key for let in document.every(syntax.Let)}
        self._stations = {n.name.key for s in document.every(syntax.Stations) for n in s.names}
        units = [s.text.key for s in document.every(syntax.Label) if s.keyword.key == "unit"]
        self._seconds = SECONDS.get(units[0]) if units else None
        self._first_unit: str | None = None

    def statements(self, place: Token) -> list[Statement]:
        parts: list[Statement] = []
        shares: dict[str, syntax.Share | None] = {}
        has_demand = any(self._table.column("demand"))
        columns = map(self._table.column, ("part", "time", "demand", "on"))
        for line, name, time, demand, on in zip(self._table.lines, *columns, strict=True):
            part = self._name(name, line)
            if not name:
                self._findings.error(part, "this row has no part name; give one or remove the row")
            if name and (work := self._time(time, part)):
                parts.append(syntax.Work(part, work, self._machines(on, line)))
            else:
                self._document.broken.add("parts")
            if name and has_demand and part.key not in shares:
                shares[part.key] = self._share(demand, part)
        if None in shares.values():
            self._document.broken.add("demand")
        return [*parts, syntax.Demand(place, list(filter(None, shares.values())))]

    def _name(self, name: str, line: int) -> Token:
        return Token("STRING", f'"{name}"', line, 1, self._origin)

    def _time(self, text: str, part: Token) -> Expression | None:
        unit = self._table.units.get("time")
        if (match := _WITH_UNIT.fullmatch(text[:200])) and match[2].lower() not in self._parameters:
            text, unit = match[1], match[2].lower()
        time = self._expression(text, part, "time")
        if not time or unit not in SECONDS:
            return time
        self._first_unit = self._first_unit or unit
        if self._seconds is None:
            if SECONDS[unit] != SECONDS[self._first_unit]:
                message = "the times are in several units; give the cell one, as in `unit s`"
                self._findings.error(part, message)
            return time
        factor = self._number(SECONDS[unit] / self._seconds, part)
        return time._replace(postfix=[*time.postfix, factor, factor._replace(type="STAR")])

    def _share(self, text: str, part: Token) -> syntax.Share | None:
        has_sign = text.endswith("%")
        amount = self._expression(text[:-1].strip() if has_sign else text, part, "demand")
        is_percentage = has_sign or self._table.units.get("demand") == "%"
        return syntax.Share(part, amount, is_percentage) if amount else None

    def _expression(self, text: str, part: Token, column: str) -> Expression | None:
        try:
            number = self._number(self._table.number(text), part)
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

    def _machines(self, text: str, line: int) -> list[Named]:
        if name_key(text) in self._stations:
            return [Named(self._name(text, line))]
        if name_key(text) in ("-", "*", "all", "any"):
            return []
        names = [name.strip(' "') for name in re.split(r"[+,;|/&\n]| and | or ", plain(text))]
        words = [
            word for name in names for word in ([name] if self._is_one_name(name) else name.split())
        ]
        return [self._named(word, line) for word in words or [text] if word]

    def _is_one_name(self, text: str) -> bool:
        key = name_key(text)
        return "[" in key or not self._stations.isdisjoint((key, key.rstrip("0123456789")))

    def _named(self, text: str, line: int) -> Named:
        if match := _RANGE.fullmatch(text[:200]):
            low, high = (
                parse_expression(
                    list(scan(self._origin, line, end)), self._parameters, self._findings
                )
                for end in (match[2], match[3])
            )
            if low and high:
                return Named(self._name(match[1], line), (low, high))
        return Named(self._name(text, line))
