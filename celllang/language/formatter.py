"""The one layout of a cell. Only spacing, the case of keywords and typography change."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len

from celllang.language.grammar import is_keyword
from celllang.language.parser import Document, Line, is_ruled, parse_document
from celllang.language.syntax import Expression, Token
from celllang.model.errors import CellError

_INDENT = "  "
_PLAIN = {"ARROW": "->", "DOTS": "..", "MINUS": "-", "STAR": "*", "SLASH": "/"}
_TIGHT_BEFORE = {")", "[", "]", ",", "%", ".."}
_TIGHT_AFTER = {"(", "[", ".."}
_OPERANDS = {"NAME", "STRING", "NUMBER", "CLOCK", "RPAR"}


class _Output(NamedTuple):
    code: str
    comment: str


def format_cell(text: str, file: str | None = None) -> str:
    """Raises CellError if the text does not parse. Its names and values need not be good."""
    document = parse_document(text, file)
    if document.errors:
        raise CellError(document.errors)
    formatted = "".join(f"{line}\n" for line in _with_comments(_spaced(_laid_out(document))))
    if _content(parse_document(formatted, file)) != _content(document):
        raise RuntimeError("formatting would change the cell")
    return formatted


def _content(document: Document) -> object:
    """All that formatting must keep."""

    def meaning(node: object) -> object:
        if isinstance(node, Token):
            return node.type, node.name if node.type in ("NAME", "STRING") else ""
        return [meaning(item) for item in node] if isinstance(node, list | tuple) else node

    tokens = [token for line in document.lines for token in line.tokens]
    numbers = [_spelling(token) for token in tokens if token.type in ("NUMBER", "CLOCK")]
    comments = [line.comment.text.rstrip() for line in document.lines if line.comment]
    return document.errors, meaning(document.statements), numbers, comments


def _laid_out(document: Document) -> Iterator[_Output]:
    for rule, group in groupby(document.lines, key=lambda line: line.rule):
        lines = list(group)
        if rule == "statement":
            codes: list[str | None] = [_joined(line.tokens) for line in lines]
        else:
            codes = _table(lines) if rule == "table_line" else _aligned_on_time(lines)
        indent = "" if rule == "statement" else _INDENT
        for line, code in zip(lines, codes, strict=True):
            if code is None and not line.comment:
                continue
            first, *others = (code or "").split("\n")
            yield _Output(indent + first, line.comment.text.rstrip() if line.comment else "")
            yield from (_Output(indent + other, "") for other in others)


def _spaced(lines: Iterator[_Output]) -> list[_Output]:
    """At most one blank line in a row, and none at the edge of a block or of the file."""
    kept: list[_Output] = []
    is_after_blank = False
    for line in lines:
        if not line.code.strip() and not line.comment:
            is_after_blank = True
            continue
        if is_after_blank and kept and not kept[-1].code.endswith("{") and line.code != "}":
            kept.append(_Output("", ""))
        kept.append(line)
        is_after_blank = False
    return kept


def _with_comments(lines: list[_Output]) -> Iterator[str]:
    """The comments that end neighbouring lines start in one column."""
    for trail, group in groupby(lines, key=lambda line: bool(line.code.strip() and line.comment)):
        run = list(group)
        width = max(cell_len(line.code) for line in run) + 2 if trail else 0
        yield from (_padded(line.code, width) + line.comment for line in run)


def _aligned_on_time(lines: list[Line]) -> list[str | None]:
    width = max((cell_len(_spelling(line.tokens[0])) for line in lines if line.tokens), default=0)
    return [
        f"{_padded(_spelling(tokens[0]), width)} {_joined(tokens[1:])}" if tokens else ""
        for tokens in (line.tokens for line in lines)
    ]


def _table(lines: list[Line]) -> list[str | None]:
    """The text of each line of a table block. A header brings its dashed row; others are None."""
    codes: list[str | None] = []
    grids: list[dict[int, list[str]]] = []
    for index, line in enumerate(lines):
        tokens = line.tokens
        if not tokens or tokens[0].text != "|":
            codes.append(_entry(tokens))
            continue
        codes.append(None)
        if not is_ruled(tokens):
            is_header = not grids or tokens[1].text == "|"
            grids += [{}] * is_header
            grids[-1][index] = _cells(tokens, is_header)
    for grid in grids:
        widths = [max(1, *map(cell_len, column)) for column in zip(*grid.values(), strict=True)]
        for index, cells in grid.items():
            codes[index] = f"| {' | '.join(map(_padded, cells, widths))} |"
        codes[min(grid)] = f"{codes[min(grid)]}\n|{'|'.join('-' * (w + 2) for w in widths)}|"
    return codes


def _cells(tokens: list[Token], is_header: bool) -> list[str]:
    cells: list[list[Token]] = []
    for token in tokens[:-1]:
        if token.text == "|":
            cells.append([])
        else:
            cells[-1].append(token)
    if is_header:
        corner = Expression([], cells[0][0], cells[0][-1]).text if cells[0] else ""
        return [corner, *map(_nodes, cells[1:])]
    return [_nodes(cells[0]), *map(_joined, cells[1:])]


def _entry(tokens: list[Token]) -> str:
    if not tokens:
        return ""
    equals = [token.text for token in tokens].index("=")
    return f"{_nodes(tokens[:equals])} {_joined(tokens[equals:])}"


def _nodes(tokens: list[Token]) -> str:
    return "".join(" -> " if token.type == "ARROW" else _name(token) for token in tokens)


def _joined(tokens: list[Token]) -> str:
    pieces: list[str] = []
    for index, token in enumerate(tokens):
        if index and not _is_tight(tokens, index):
            pieces.append(" ")
        pieces.append(_spelling(token))
    return "".join(pieces)


def _is_tight(tokens: list[Token], index: int) -> bool:
    """Whether no space stands before this token."""
    before, token = tokens[index - 1], tokens[index]
    if _name(token) in _TIGHT_BEFORE or _name(before) in _TIGHT_AFTER:
        return True
    if before.type in ("PLUS", "MINUS"):
        return index == 1 or not _ends_operand(tokens, index - 2)
    return _is_fraction(tokens, index) or _is_fraction(tokens, index - 1)


def _ends_operand(tokens: list[Token], index: int) -> bool:
    is_demanded_part = tokens[0].type == "DEMAND" and tokens[index - 1].type in ("DEMAND", "COMMA")
    return tokens[index].type in _OPERANDS and not is_demanded_part


def _is_fraction(tokens: list[Token], index: int) -> bool:
    around = tokens[max(index - 1, 0) : index + 2]
    return [token.type for token in around] == ["NUMBER", "SLASH", "NUMBER"]


def _spelling(token: Token) -> str:
    is_name = token.type == "NAME"
    return token.text.lower() if is_keyword(token) and not is_name else _name(token)


def _name(token: Token) -> str:
    """The token with ASCII quotes, primes and signs."""
    if token.type == "STRING":
        return token.text if token.text[0] == "$" else f'"{token.name}"'
    if token.type == "NUMBER":
        return token.text.replace("−", "-")
    return token.name if token.type == "NAME" else _PLAIN.get(token.type, token.text)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - cell_len(text))
