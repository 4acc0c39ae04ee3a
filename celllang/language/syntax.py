"""What a file says, before any name is looked up.

These are named tuples, not pydantic types: a large cell makes a hundred thousand of them.
"""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from celllang.text.names import name_key

PRIMES = "'’′"
_ESCAPE = re.compile(r"\\(?:\{(\w+)\}|(.))")


class Origin(NamedTuple):
    """A text that tokens come from. A part list has no lines to show."""

    file: str | None
    lines: Sequence[str] = ()


class Token(NamedTuple):
    type: str  # the terminal's name in the grammar
    text: str
    line: int
    column: int
    origin: Origin

    @property
    def end(self) -> int:
        return self.column + len(self.text)

    @property
    def name(self) -> str:
        """The text without its quotes, and with a plain prime."""
        text = self.text
        if self.type == "STRING" and text[0] == "$":
            return _ESCAPE.sub(_unescaped, text[2:-1])
        word, prime = (text[:-1], "'") if text[-1] in PRIMES else (text, "")
        return (word[1:-1] if self.type == "STRING" else word) + prime

    @property
    def key(self) -> str:
        is_plain = self.type != "STRING" and self.text.isascii()
        return self.text.lower() if is_plain else name_key(self.name)


def _unescaped(escape: re.Match[str]) -> str:
    if escape[2]:
        return escape[2]
    code = int(escape[1], 16)
    return "\ufffd" if 0xD800 <= code <= 0xDFFF else chr(code)  # Half a pair cannot be printed.


class Expression(NamedTuple):
    postfix: list[Token]  # flat, so that no length of sum can overflow the stack
    first: Token
    last: Token

    @property
    def text(self) -> str:
        """As it is written in the file."""
        first = self.first
        return first.origin.lines[first.line - 1][first.column - 1 : self.last.end - 1]

    @property
    def names(self) -> list[Token]:
        return [token for token in self.postfix if token.type in ("NAME", "STRING")]


class Named(NamedTuple):
    """`M1`, or `M[1..3]`."""

    name: Token
    range: tuple[Expression, Expression] | None = None


class Label(NamedTuple):
    keyword: Token
    text: Token


class Let(NamedTuple):
    name: Token
    value: Expression


class Option(NamedTuple):
    """`at 3`, `after M1, M2`, `copy Done` or `dedicated`."""

    keyword: Token
    number: Expression | None
    names: list[Named]


class Stations(NamedTuple):
    keyword: Token
    names: list[Named]
    options: list[Option]


class Robots(NamedTuple):
    keyword: Token
    names: list[Named]
    options: list[Option]


class Track(NamedTuple):
    robots: list[Named]


class Carriers(NamedTuple):
    keyword: Token
    number: Expression


class Handling(NamedTuple):
    keyword: Token
    time: Expression


class Travel(NamedTuple):
    keyword: Token
    layout: str
    time: Expression
    plus: Expression | None


class Header(NamedTuple):
    columns: list[list[Token]]


class Row(NamedTuple):
    sources: list[Token]
    values: list[Expression | None]  # None leaves the entry alone


class Entry(NamedTuple):
    sources: list[Token]
    targets: list[Token]
    value: Expression | None


class Table(NamedTuple):
    name: str  # carry, empty or wait
    lines: list[Header | Row | Entry]


class Setups(NamedTuple):
    machines: list[Named]
    lines: list[Header | Row | Entry]


class Work(NamedTuple):
    """A `time` part, or one operation."""

    name: Token
    time: Expression
    on: list[Named]


class Operations(NamedTuple):
    name: Token
    lines: list[Work]


class Stay(NamedTuple):
    machines: Named
    time: Expression
    longest: Expression | None


class Route(NamedTuple):
    name: Token
    lines: list[list[Stay]]


class PartList(NamedTuple):
    path: Token


class Split(NamedTuple):
    keyword: Token
    kind: Literal["none", "step", "any"]
    step: Expression | None


class Share(NamedTuple):
    part: Token
    amount: Expression
    is_percentage: bool


class Demand(NamedTuple):
    keyword: Token
    shares: list[Share]


class Cycle(NamedTuple):
    keyword: Token
    sets: Expression | None  # None for any
    is_upper_limit: bool


Block = Table | Setups | Operations | Route
Equipment = Stations | Robots | Track | Carriers | Handling | Travel
Statement = Label | Let | Equipment | Work | Block | PartList | Split | Demand | Cycle
