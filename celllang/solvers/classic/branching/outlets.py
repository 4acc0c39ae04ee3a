"""The states in which a part can wait to be picked, and the moves between them."""

from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, Part
from celllang.solvers.classic.cycle_time import NONE
from celllang.solvers.ways import Visit, next_visits

MAX_MOVES = 30_000


class Kind(NamedTuple):
    """Part types that differ only in name, so that a proof need not try them in every order."""

    part: Part
    copies: list[int]  # the type of each part in one set


class Outlet(NamedTuple):
    station: int
    kind: int  # NONE for a finished part
    moves: tuple[tuple[Visit | None, int], ...]  # the visit begun, and the outlet after it


class Outlets(NamedTuple):
    kinds: list[Kind]
    outlets: list[Outlet]  # one at the input for each kind, then each after all that it leads to


class _TooManyError(Exception):
    pass


def find_outlets(cell: Cell) -> Outlets | None:
    """None where the parts have too many ways through the cell to list."""
    kinds: dict[object, Kind] = {}
    for index, part in enumerate(cell.parts):
        if part.count:
            unnamed = part.model_copy(update={"name": "", "count": 1})
            kinds.setdefault(unnamed, Kind(part, [])).copies.extend([index] * part.count)
    try:
        return _Finder(cell, list(kinds.values())).find()
    except (_TooManyError, RecursionError):
        return None


class _Finder:
    def __init__(self, cell: Cell, kinds: list[Kind]) -> None:
        self.cell, self.kinds = cell, kinds
        self.numbers: dict[Outlet, int] = {}
        self.after: dict[tuple[int, Visit], int] = {}
        self.moves_tried = 0

    def find(self) -> Outlets:
        entries = [Outlet(INPUT, kind, self._moves(kind, None)) for kind in range(len(self.kinds))]
        return Outlets(self.kinds, [*entries, *self.numbers])

    def _moves(self, kind: int, held: Visit | None) -> tuple[tuple[Visit | None, int], ...]:
        moves = []
        for visit in next_visits(self.cell, self.kinds[kind].part, held):
            self.moves_tried += 1
            if self.moves_tried > MAX_MOVES:
                raise _TooManyError
            if (kind, visit) not in self.after:
                self.after[kind, visit] = self._outlet_after(kind, visit)
            if self.after[kind, visit] != NONE:
                moves.append((visit, self.after[kind, visit]))
        return tuple(moves)

    def _outlet_after(self, kind: int, visit: Visit) -> int:
        """NONE for a dead end."""
        if visit.is_last:
            outlet = Outlet(visit.machine, NONE, ((None, NONE),))
        else:
            outlet = Outlet(visit.machine, kind, self._moves(kind, visit))
        if not outlet.moves:
            return NONE
        return self.numbers.setdefault(outlet, len(self.kinds) + len(self.numbers))
