"""The machines in a cell of a part list's `on` column."""

import re

from celllang.language import syntax
from celllang.language.findings import Findings
from celllang.language.grammar import scan
from celllang.language.parser import Document, parse_expression
from celllang.language.syntax import Named, Origin, Token
from celllang.text.decoding import plain
from celllang.text.names import name_key

_RANGE = re.compile(r"(.+)\[ *(\w+) *\.\. *(\w+) *\]")


def name_token(name: str, line: int, origin: Origin) -> Token:
    return Token("STRING", f'"{name}"', line, 1, origin)


class MachineNames:
    def __init__(self, document: Document, origin: Origin, findings: Findings) -> None:
        self._origin = origin
        self._findings = findings
        self._parameters = {let.name.key for let in document.every(syntax.Let)}
        self._stations = {n.name.key for s in document.every(syntax.Stations) for n in s.names}

    def read(self, text: str, line: int) -> list[Named]:
        """An empty list stands for all."""
        if name_key(text) in self._stations:
            return [Named(name_token(text, line, self._origin))]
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
            ends = (list(scan(self._origin, line, end)) for end in (match[2], match[3]))
            low, high = (parse_expression(end, self._parameters, self._findings) for end in ends)
            if low and high:
                return Named(name_token(match[1], line, self._origin), (low, high))
        return Named(name_token(text, line, self._origin))
