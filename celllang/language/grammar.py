"""The Lark grammar, applied to one line."""

import re
from collections.abc import Collection, Container, Iterator
from functools import cache, cached_property
from itertools import pairwise
from typing import Any

import lark

from celllang.language.builder import Builder
from celllang.language.syntax import PRIMES, Origin, Token
from celllang.resources import bundled
from celllang.text.decoding import tidy

_STARTS = ["statement", "table_line", "header", "step", "operation", "expression"]
_END = lark.Token("$END", "")

SOFT_KEYWORDS = frozenset(
    {"ROBOT", "GRIPPERS", "DEDICATED", "SWAP", "WAITS", "LOADED", "REACH", "TRACK", "CARRIERS"}
    | {"BUFFER", "AFTER", "HOLDS", "PICK", "PLACE", "SETUP", "CLEAN", "PLUS_WORD"}
)
"""Stored cells may have these words as names and as factors. Any further keyword belongs here."""


class MismatchError(Exception):
    """The grammar does not allow `tokens[index]`, which may be the line's end."""

    def __init__(self, tokens: list[Token], index: int, start: str) -> None:
        self.tokens = tokens
        self.index = index
        self.start = start

    def one_earlier(self) -> "MismatchError":
        return MismatchError(self.tokens, self.index - 1, self.start)

    @cached_property
    def expected(self) -> set[str]:
        """The terminals that could stand there."""
        # The failed parser has reduced on a wrong guess, and knows only what might follow anywhere.
        parser = _line_parser(self.start)
        for token in self.tokens[: self.index]:
            parser.feed_token(token)
        return set(parser.accepts())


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
    # Lark's own lexer stops at a stray character, and drops comments.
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


def parse_line(tokens: list[Token], start: str, parameters: Container[str] = ()) -> Any:
    """What the builder makes of the rule `start`. `parameters` are the keys that have a `let`.

    A keyword used as a name is retyped in `tokens`, once the whole line is known to be good.
    """
    mismatches = []
    for reading in _readings(tokens, parameters):
        try:
            built = _parse(reading, start)
        except MismatchError as mismatch:
            mismatches.append(mismatch)
        else:
            tokens[:] = reading
            return built
    raise max(reversed(mismatches), key=lambda mismatch: mismatch.index)


def _readings(tokens: list[Token], parameters: Container[str]) -> Iterator[list[Token]]:
    """With the soft keywords as names, if each that would then be a factor has a `let`; and not."""
    soft = SOFT_KEYWORDS
    if tokens[0].type == "CYCLE" and "any" in parameters:
        soft |= {"ANY"}
    if any(token.type in soft for token in tokens):
        factors = (b for a, b in pairwise(tokens) if a.type == "NUMBER" and b.type in soft)
        if all(factor.key in parameters for factor in factors):
            yield [t._replace(type="NAME") if t.type in soft else t for t in tokens]
    yield list(tokens)


def _parse(tokens: list[Token], start: str) -> Any:
    parser = _line_parser(start)
    index = 0
    try:
        for index, token in enumerate(tokens):
            if token.type not in parser.choices() and _may_be_name(tokens, index, parser.choices()):
                tokens[index] = token._replace(type="NAME")
            parser.feed_token(tokens[index])
        index = len(tokens)
        return parser.feed_token(_END)
    except lark.UnexpectedToken:
        raise MismatchError(tokens, index, start) from None


def expected_after(tokens: list[Token], start: str) -> set[str]:
    """The terminals that can follow the beginning of a line. None can, if it is already wrong."""
    stray = Token("STRAY", "?", 1, 1, Origin(None))
    try:
        parse_line([*tokens, stray], start)
    except MismatchError as mismatch:
        if mismatch.index == len(tokens):
            return mismatch.expected
    return set()


def written_name(name: str) -> str:
    """The name as a file must write it: bare where it can be."""
    if '"' in name or not name.isprintable() or tidy(name) != name:
        return f'$"{"".join(map(_escaped, name))}"'
    is_word = re.fullmatch(patterns()["NAME"], name) and name[-1] not in PRIMES[1:]
    return name if is_word and name.lower() not in keywords() else f'"{name}"'


def _escaped(character: str) -> str:
    if character in '"\\':
        return f"\\{character}"
    is_safe = " " <= character <= "~" or ord(character) > 0xFFFFF
    return character if is_safe else f"\\{{{ord(character):x}}}"


def _line_parser(start: str) -> Any:
    return _parser().parse_interactive(start=start)


def _may_be_name(tokens: list[Token], index: int, allowed: Collection[str]) -> bool:
    after_number = index > 0 and tokens[index - 1].type == "NUMBER"
    return "NAME" in allowed and is_keyword(tokens[index]) and not after_number
