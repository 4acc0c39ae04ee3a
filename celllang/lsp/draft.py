"""What an editor may ask of a cell that is being typed. Lines and columns count from 1."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from celllang.analysis.warnings import all_warnings
from celllang.language import Source
from celllang.language.grammar import expected_after, spellings, written_name
from celllang.language.parser import Document
from celllang.language.resolver import Resolver
from celllang.language.syntax import Expression, Token
from celllang.language.values import seconds_per_unit
from celllang.lsp.references import Reference, expressions, references
from celllang.model.errors import CellError, Diagnostic
from celllang.model.numbers import show
from celllang.report.terminal.cell import describe_part, describe_robot, describe_station


class Completion(NamedTuple):
    kind: str  # keyword, parameter, unit, station, robot or part
    text: str
    detail: str | None = None


class Draft:
    def __init__(self, text: str, file: str | None) -> None:
        self._document = Document(file)
        self._resolver: Resolver | None = None
        try:
            self._document = Source(text, file).document
            self._resolver = Resolver(self._document, {})
            self.diagnostics: tuple[Diagnostic, ...] = all_warnings(self._resolver.reading())
        except CellError as error:
            self.diagnostics = error.diagnostics

    def definition(self, line: int, column: int) -> Token | None:
        reference, resolver = self._reference_at(line, column), self._resolver
        if not reference or not resolver:
            return None
        key = reference.token.key
        if reference.kind == "part":
            return resolver.part_names.get(key)
        if reference.kind == "parameter":
            let = resolver.values.lets.get(key)
            return let.name if let else None
        if reference.kind == "robot":
            robot, names = resolver.fleet.index.get(key), resolver.fleet.declarations
            return names[robot] if names and robot is not None else None
        index = resolver.layout.index.get(key)
        return None if index is None else resolver.layout.sites[index].declaration

    def hover(self, line: int, column: int) -> str | None:
        """The resolved value of the name there, and of the expression around it."""
        if not (resolver := self._resolver):
            return None
        reference = self._reference_at(line, column)
        facts = list(_facts(reference, resolver)) if reference else []
        for statement in self._document.statements:
            for expression in expressions(statement):
                is_plain = len(expression.postfix) == 1 and expression.first.type != "CLOCK"
                if not is_plain and self._covers(expression, line, column):
                    facts += _equation(expression, resolver)
        return "\n".join(facts) or None

    def completions(self, line: int, column: int) -> list[Completion]:
        """What the grammar allows in place of the word that is being typed."""
        pieces = [piece for piece in self._document.lines if piece.number == line]
        begun = [piece for piece in pieces if piece.tokens and piece.tokens[0].column < column]
        if not self._resolver or not pieces:
            return []
        if (comment := pieces[-1].comment) and comment.column < column:
            return []
        piece = begun[-1] if begun else pieces[0]
        before = [t for t in piece.tokens if t.end < column or (t.end == column and _is_mark(t))]
        is_header = [token.text for token in before[:2]] == ["|", "|"]
        expected = expected_after(before, "header" if is_header else piece.rule)
        keywords = [word for word, name in spellings().items() if name in expected]
        offers = [Completion("keyword", word) for word in sorted(filter(str.isalpha, keywords))]
        kind = _kind_of_name(before, piece.rule, expected)
        if kind == "station" and piece.rule == "table_line" and self._is_in_setup(line):
            kind = "part"
        offers += _names(kind, self._resolver)
        if before and before[-1].type == "NUMBER" and kind and seconds_per_unit(self._document):
            lets = self._resolver.values.lets
            offers += [Completion("unit", unit) for unit in ("s", "min", "h") if unit not in lets]
        return offers

    def _is_in_setup(self, line: int) -> bool:
        above = (piece.tokens for piece in self._document.lines if piece.number <= line)
        heads = [tokens for tokens in above if tokens and tokens[-1].text == "{"]
        return bool(heads) and heads[-1][0].type == "SETUP"

    def _reference_at(self, line: int, column: int) -> Reference | None:
        for statement in self._document.statements:
            for reference in references(statement):
                if self._covers(Expression([], reference.token, reference.token), line, column):
                    return reference
        return None

    def _covers(self, span: Expression, line: int, column: int) -> bool:
        is_here = span.first.line == line and span.first.origin.file == self._document.file
        return is_here and span.first.column <= column <= span.last.end


def _is_mark(token: Token) -> bool:
    return not token.text[0].isalpha() and token.text[0] not in '_"'


def _kind_of_name(before: list[Token], rule: str, expected: set[str]) -> str | None:
    """What a name would stand for here. None where it would declare something."""
    if "LPAR" in expected:
        return "parameter"
    if "NAME" not in expected:
        return None
    if rule == "table_line":
        return "station"
    if rule == "step" or any(token.type == "ON" for token in before):
        return "machine"
    if any(token.type in ("REACH", "AFTER") for token in before):
        return "station"
    first = before[0].type if before else ""
    return {"DEMAND": "part", "SETUP": "machine", "TRACK": "robot"}.get(first)


def _names(kind: str | None, resolver: Resolver) -> Iterator[Completion]:
    if kind == "parameter":
        values = resolver.values.parameters
        for let in resolver.values.lets.values():
            value = values.get(let.name.name)
            detail = None if value is None else _exactly(value)
            yield Completion(kind, written_name(let.name.name), detail)
    elif kind == "part":
        yield from (Completion(kind, written_name(n.name)) for n in resolver.part_names.values())
    elif kind == "robot":
        yield from (Completion(kind, written_name(robot.name)) for robot in resolver.fleet.robots)
    elif kind:
        sites = [site for site in resolver.layout.sites if kind in ("station", site.role)]
        yield from (Completion("station", written_name(s.station.name), s.role) for s in sites)
        copies = (site.station.copy_name for site in sites if kind == "station")
        yield from (Completion("station", written_name(name), "copy") for name in copies if name)


def _facts(reference: Reference, resolver: Resolver) -> Iterator[str]:
    key, cell = reference.token.key, resolver.cell
    if reference.kind == "parameter" and (let := resolver.values.lets.get(key)):
        if (value := cell.parameters.get(let.name.name)) is not None:
            yield f"{let.name.name} = {_exactly(value)}"
    elif reference.kind == "part" and (name := resolver.part_names.get(key)):
        part = cell.parts[cell.part_index[name.name]]
        # A count of 0 may only mean that the demand has an error.
        is_counted = part.count or not resolver.findings.has_errors
        yield f"part {part.name}" + (f", {part.count} in a set" if is_counted else "")
        yield from describe_part(part, cell)
    elif reference.kind == "robot":
        for index, declaration in enumerate(resolver.fleet.declarations):
            if index == resolver.fleet.index.get(key) or declaration is reference.token:
                robot = cell.robots[index]
                yield f"robot {robot.name}: {' '.join(describe_robot(robot, cell))}"
    elif reference.kind == "station":
        for index, site in enumerate(resolver.layout.sites):
            if index == resolver.layout.index.get(key) or site.declaration is reference.token:
                station = site.station
                facts = [f"node {index + 1}"] * (site.role != "buffer")
                facts.append(f"at {show(station.position)}")
                if station.copy_name:
                    facts += [f"speed {show(station.speed)}", f"copy {station.copy_name}"]
                facts += describe_station(station, cell)
                yield f"{site.role} {station.name}: {', '.join(facts)}"


def _equation(expression: Expression, resolver: Resolver) -> list[str]:
    value = resolver.values.of(expression)
    return [] if value is None else [f"{expression.text} = {_exactly(value)}"]


def _exactly(value: Fraction) -> str:
    return show(value) if Fraction(show(value)) == value else f"{value} (about {show(value)})"
