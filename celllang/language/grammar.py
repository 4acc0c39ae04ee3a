"""The Lark grammar, applied to one line."""

import re
from collections.abc import Collection, Iterator
from functools import cache
from typing import Any, cast

import lark

from celllang.language.builder import Builder
from celllang.language.syntax import Origin, Token
from celllang.resources import bundled

_STARTS = ["statement", "table_line", "header", "step", "operation", "expression"]


class MismatchError(Exception):
    """The grammar allows only `expected` at `tokens[index]`, which may be the line's end."""

    def __init__(self, tokens: list[Token], index: int, expected: Collection[str]) -> None:
        self.tokens = tokens
        self.index = index
        self.expected = expected


@cache
def _parser() -> lark.Lark:
    return lark.Lark(
        (bundled("grammar") / "cell.lark").read_text(encoding="utf-8"),
        parser="lalr",
        lexer="basic",
        start=_STARTS,
        transformer=Builder(),
        keep_all_tokens=True,
    )


@cache
def spellings() -> dict[str, str]:
    """The text of each keyword and mark that has only one, to its terminal."""
    terminals = _parser().terminals
    return {term.pattern.value: term.name for term in terminals if term.pattern.type == "str"}


@cache
def keywords() -> frozenset[str]:
    return frozenset(filter(str.isalpha, spellings()))


@cache
def patterns() -> dict[str, str]:
    """Each other terminal, to its regular expression."""
    terminals = _parser().terminals
    return {term.name: term.pattern.value for term in terminals if term.pattern.type == "re"}


@cache
def _scanner() -> re.Pattern[str]:
    # Lark's own lexer stops at a stray character, drops comments, and is several times as slow.
    named = "|".join(f"(?P<{name}>{patterns()[name]})" for name in sorted(patterns()))
    return re.compile(f"{named}|(?P<STRAY>.)")


def scan(origin: Origin, line: int, text: str) -> Iterator[Token]:
    """The tokens of a line, its comment included. A character that fits nowhere is STRAY."""
    fixed = spellings()
    for match in _scanner().finditer(text):
        kind, word = match.lastgroup or "", match.group()
        if kind != "SPACE":
            yield Token(fixed.get(word.lower(), kind), word, line, match.start() + 1, origin)


def is_keyword(token: Token) -> bool:
    return token.text.lower() in keywords()


def parse_line(tokens: list[Token], start: str) -> Any:
    """What the builder makes of the rule `start`. A keyword used as a name is retyped in place."""
    parser = _parser().parse_interactive(start=start)
    index = 0
    try:
        for index, token in enumerate(tokens):
            if token.type not in parser.choices() and _may_be_name(tokens, index, parser.choices()):
                tokens[index] = token._replace(type="NAME")
            parser.feed_token(cast(lark.Token, tokens[index]))
        index = len(tokens)
        return parser.feed_token(_END)
    except lark.UnexpectedToken as error:
        raise MismatchError(tokens, index, error.expected) from None


_END = lark.Token("$END", "")


def _may_be_name(tokens: list[Token], index: int, allowed: Collection[str]) -> bool:
    after_number = index > 0 and tokens[index - 1].type == "NUMBER"
    return "NAME" in allowed and is_keyword(tokens[index]) and not after_number
