"""Parses a file line by line, and carries on after a mistake."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

from celllang.language import syntax
from celllang.language.findings import Findings
from celllang.language.grammar import MismatchError, parse_line, scan
from celllang.language.mistakes import EXAMPLES, describe, meant_keyword
from celllang.language.syntax import Expression, Origin, Statement, Token
from celllang.model.errors import CellError, Diagnostic
from celllang.model.limits import MAX_CELL_BYTES, MAX_CELL_LINES, MAX_CELL_TOKENS, MAX_NESTING
from celllang.text.decoding import tidy

_Kind = TypeVar("_Kind")
_RULE_INSIDE = {
    syntax.Table: "table_line",
    syntax.Setups: "table_line",
    syntax.Route: "step",
    syntax.Operations: "operation",
}
_RULE_AFTER = {
    "cost": "table_line",
    "wait": "table_line",
    "route": "step",
    "operations": "operation",
}


@dataclass(slots=True)
class Line:
    """A line as `fmt` and an editor see it. A brace ends one, and a blank one has no tokens."""

    number: int
    tokens: list[Token]
    comment: Token | None = None
    rule: str = "statement"  # the grammar's rule for where it stands


@dataclass
class Document:
    """The lines that parse, and enough about the others to keep their errors from cascading."""

    file: str | None
    lines: list[Line] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    errors: tuple[Diagnostic, ...] = ()
    notes: tuple[Diagnostic, ...] = ()  # on its part lists
    broken: set[str] = field(default_factory=set)  # the first words of statements that are lost
    doubted: set[str] = field(default_factory=set)  # the names that those may have declared

    def every(self, kind: type[_Kind]) -> list[_Kind]:
        return [statement for statement in self.statements if isinstance(statement, kind)]


@dataclass
class _OpenBlock:
    rule: str | None  # None where the head is too broken to tell
    is_closed: bool  # further down
    statement: Any = None
    width: int | None = None  # of the grid, once it has a header


def parse_document(text: str, file: str | None) -> Document:
    if len(text) > MAX_CELL_BYTES:
        raise _too_large(f"{MAX_CELL_BYTES / 1e6:g} MB", file)
    lines = tidy(text).removesuffix("\n").split("\n")
    if len(lines) > MAX_CELL_LINES:
        raise _too_large(f"{MAX_CELL_LINES:,} lines", file)
    return _Parser(Origin(file, [*lines, ""])).parse()


def _too_large(limit: str, file: str | None) -> CellError:
    message = f"the file is over the limit of {limit}; many parts can go in a part list"
    return CellError.saying(message, file)


def parse_expression(
    tokens: list[Token], parameters: Container[str], findings: Findings
) -> Expression | None:
    """For text from outside the cell: a setting, or a time in a part list."""
    try:
        expression: Expression = parse_line(tokens, "expression", parameters)
    except MismatchError as mismatch:
        findings.error(*describe(mismatch))
        return None
    return expression


class _Parser:
    def __init__(self, origin: Origin) -> None:
        self._origin = origin
        self._document = Document(origin.file)
        self._findings = Findings(origin.file)
        self._block: _OpenBlock | None = None
        self._token_count = 0
        self._parameters: set[str] = set()
        self._index = 0  # of the line in hand

    def parse(self) -> Document:
        self._document.lines = _with_braces_joined(self._lines())
        starts = (line.tokens[:3] for line in self._document.lines if len(line.tokens) > 2)
        self._parameters = {b.key for a, b, c in starts if a.type == "LET" and c.text == "="}
        for index, line in enumerate(self._document.lines):
            self._index = index
            if line.tokens and line.tokens[0].text == "}":
                self._close(line.tokens[0])
            elif self._block:
                line.rule = self._block.rule or line.rule
                if line.tokens:
                    self._inside(self._block, line)
            elif line.tokens:
                self._statement(line.tokens)
        self._document.errors = self._findings.diagnostics
        return self._document

    def _lines(self) -> Iterator[Line]:
        for number, text in enumerate(self._origin.lines, 1):
            tokens = self._tokens(number, text)
            comment = tokens.pop() if tokens and tokens[-1].type == "COMMENT" else None
            *pieces, last = _split_at_braces(tokens) if "{" in text or "}" in text else [tokens]
            yield from (Line(number, piece) for piece in pieces)
            yield Line(number, last, comment)

    def _tokens(self, number: int, text: str) -> list[Token]:
        tokens: list[Token] = []
        depth = 0
        for token in scan(self._origin, number, text):
            self._token_count += 1
            if self._token_count > MAX_CELL_TOKENS:
                raise _too_large(f"{MAX_CELL_TOKENS:,} words and signs", self._origin.file)
            depth += (token.text == "(") - (token.text == ")")
            if depth > MAX_NESTING:
                self._findings.error(token, f"brackets nest deeper than the limit of {MAX_NESTING}")
                self._give_up_on(tokens)
                return []
            tokens.append(token)
        return tokens

    def _statement(self, tokens: list[Token]) -> None:
        try:
            statement = parse_line(tokens, "statement", self._parameters)
        except MismatchError as mismatch:
            self._findings.error(*describe(mismatch))
            self._give_up_on(tokens)
            rule = next((_RULE_AFTER[t.key] for t in tokens if t.key in _RULE_AFTER), None)
            if tokens[-1].text == "{" and tokens[0].type == "SETUP":
                rule = "table_line"
            if rule or tokens[-1].text == "{":
                self._open(tokens, rule, None)
            return
        self._document.statements.append(statement)
        if rule := _RULE_INSIDE.get(type(statement)):
            self._open(tokens, rule, statement)

    def _give_up_on(self, tokens: list[Token]) -> None:
        first = tokens[0].text.lower()
        keyword = meant_keyword(tokens[0]) or ""
        self._document.broken.add(keyword)
        if keyword in ("let", ""):
            self._document.doubted.update(token.key for token in tokens[:2])
        elif keyword in ("input", "machine", "output", "buffer", "robot", "part", "parts"):
            self._document.doubted.update(token.key for token in tokens)
        if tokens[1:2] and tokens[1].text == "=":  # a `let` without its keyword
            self._document.doubted.add(tokens[0].key)
        self._document.doubted.add(first.removeprefix(keyword))

    def _open(self, head: list[Token], rule: str | None, statement: Statement | None) -> None:
        lines = self._document.lines
        later = (lines[index].tokens for index in range(self._index + 1, len(lines)))
        braces = (tokens[-1].text for tokens in later if tokens and tokens[-1].text in ("{", "}"))
        self._block = _OpenBlock(rule, next(braces, None) == "}", statement)
        if statement and not self._block.is_closed:
            self._findings.error(head[-1], 'this block is not closed; end it with a line "}"')

    def _inside(self, block: _OpenBlock, line: Line) -> None:
        rule, tokens = block.rule, line.tokens
        if rule == "table_line" and tokens[0].text == "|":
            rule, tokens = _grid_line(tokens, needs_header=block.width is None)
        try:
            built = parse_line(tokens, rule or "step", self._parameters)
        except MismatchError as mismatch:
            if not block.is_closed and tokens[0].text.lower() in EXAMPLES:
                self._block, line.rule = None, "statement"
                self._statement(tokens)
            elif rule:
                self._findings.error(*describe(mismatch))
                self._document.broken.add(rule)
                if rule == "header":  # its rows would be read under the wrong columns
                    block.width, block.statement = 0, None
            return
        if built is not None and self._fits_grid(block, built, tokens) and block.statement:
            block.statement.lines.append(built)

    def _fits_grid(self, block: _OpenBlock, line: object, tokens: list[Token]) -> bool:
        if isinstance(line, syntax.Header):
            block.width = len(line.columns)
        if isinstance(line, syntax.Row) and block.width and len(line.values) != block.width:
            message = (
                f"the header names {block.width} columns, and this row has {len(line.values)};"
                ' write "-" for an entry to be left alone'
            )
            self._findings.error(Expression([], tokens[0], tokens[-1]), message)
            return False
        return True

    def _close(self, brace: Token) -> None:
        if not self._block:
            self._findings.error(brace, 'this "}" closes no block; remove it')
        self._block = None


def _split_at_braces(tokens: list[Token]) -> list[list[Token]]:
    pieces: list[list[Token]] = [[]]
    for token in tokens:
        if token.text == "}":
            pieces.append([])
        pieces[-1].append(token)
        if token.text in ("{", "}"):
            pieces.append([])
    return [piece for piece in pieces if piece] or [[]]


def _with_braces_joined(lines: Iterator[Line]) -> list[Line]:
    """Moves a "{" that opens a line up to the statement before it."""
    joined: list[Line] = []
    head: list[Token] = []
    for line in lines:
        if line.tokens and line.tokens[0].text == "{" and head and head[-1].text not in ("{", "}"):
            head.append(line.tokens.pop())
            if not line.comment:
                continue
        joined.append(line)
        head = line.tokens or head
    return joined


def is_ruled(tokens: list[Token]) -> bool:
    """Whether a line of a grid is a dashed row, or an empty one."""
    return all(token.type == "MINUS" or token.text in ("|", ":", "+") for token in tokens)


def _grid_line(tokens: list[Token], needs_header: bool) -> tuple[str, list[Token]]:
    """The rule for a line of a grid, and its tokens with a last bar and without a corner label."""
    last = tokens[-1]
    if last.text != "|":
        tokens.append(last._replace(type="VBAR", text="|", column=last.end))
    texts = [token.text for token in tokens]
    if is_ruled(tokens):
        return "table_line", tokens
    if "|" in texts[1:] and (needs_header or texts[1] == "|"):
        return "header", [tokens[0], *tokens[texts.index("|", 1) :]]
    return "table_line", tokens
