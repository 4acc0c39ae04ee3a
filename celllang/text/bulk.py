"""The middle of a long table, split in one go where it holds nothing but plain, whole rows."""

from operator import itemgetter
from typing import NamedTuple

_MARGIN = 50  # rows at either end, where the clutter is


class Middle(NamedTuple):
    around: str  # the text with those rows left empty, so that the others keep their lines
    lines: range
    cells: list[str]  # row after row
    width: int

    def column(self, at: int) -> list[str]:
        return list(map(str.strip, self.cells[at :: self.width]))


def plain_middle(text: str, separator: str, header_line: int) -> Middle | None:
    """None where any of its rows needs a closer look."""
    if separator not in ",;\t|" or text.count("\n") < header_line + 4 * _MARGIN:
        return None
    if any(mark in text for mark in "\"'“„"):
        return None
    *head, rest = text.split("\n", header_line + _MARGIN)
    body, *tail = rest.rsplit("\n", _MARGIN)
    header, size = head[header_line - 1].split(separator), body.count("\n") + 1
    others = bytes(set(range(256)) - set(f"{separator}\n".encode()))
    row = f"{separator * (len(header) - 1)}\n".encode()
    if f"{body}\n".encode(errors="replace").translate(None, others) != row * size:
        return None
    cells = body.replace("\n", separator).split(separator)
    firsts = cells[:: len(header)]
    if "" in firsts or header[0] in firsts or not "".join(map(itemgetter(0), firsts)).isalnum():
        return None
    lines = range(len(head) + 1, len(head) + 1 + size)
    return Middle("\n".join([*head, "\n" * (size - 1), *tail]), lines, cells, len(header))
