"""How the node/arc MILP names its nodes, and how a plan is read from its variables' values.

A node is `PART_NUMBER_STATION`, then `_stepN` on a route, then `_copy` at a copy node. A variable
is its kind and its subjects joined by dots: `arc.A_1_I.A_1_M2`. Users' names are cut down to
ASCII letters and digits, which every LP and MPS reader takes.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import count

from celllang.model.cell import INPUT, Cell, OperationsPart, TimePart
from celllang.model.plan import PlannedMove

ARC, STEPS, REST, DOES = "arc", "steps", "rest", "does"
"""The kinds of variable that hold a plan's discrete decisions."""

_LONGEST_WORD = 20  # keeps a row that names three nodes under the 255 characters of an LP file
_NODE = re.compile(r"([^_]+)_(\d+)_([^_]+)(?:_step\d+)?(_copy)?")


class NotATourError(ValueError):
    """`variable` is where the values stop making sense, if there is one such place."""

    def __init__(self, message: str, variable: str | None = None) -> None:
        super().__init__(message)
        self.variable = variable


def name_of(kind: str, *subjects: str) -> str:
    return ".".join((kind, *subjects))


class Names:
    """The words that stand for a cell's parts, stations and operations, by index."""

    def __init__(self, cell: Cell) -> None:
        self._cell = cell
        self.parts = _words(part.name for part in cell.parts)
        self.stations = _words(station.name for station in cell.stations)
        self.operations = {
            index: _words(operation.name for operation in part.operations)
            for index, part in enumerate(cell.parts)
            if isinstance(part, OperationsPart)
        }

    def node(self, part: int, number: int, station: int, step: int | None, is_copy: bool) -> str:
        label = f"{self.parts[part]}_{number}_{self.stations[station]}"
        return label + (f"_step{step}" if step else "") + ("_copy" if is_copy else "")

    def tour(self, values: Mapping[str, float]) -> dict[str, PlannedMove]:
        """Each loaded move under the name of its arc, in robot order. Absent values are 0.

        Real shares are left as None, since a solver's floating-point numbers are not exact.
        """
        chosen = [
            name for name, value in values.items() if name.startswith(f"{ARC}.") and value > 0.5
        ]
        leaving = {self._ends(arc)[0]: arc for arc in chosen}
        first_part = next(index for index, part in enumerate(self._cell.parts) if part.count)
        first = node = self.node(first_part, 1, INPUT, None, is_copy=False)
        walked: list[str] = []
        while node != first or not walked:
            if node not in leaving:
                raise NotATourError(
                    f"the tour breaks off at node {node}", walked[-1] if walked else None
                )
            walked.append(leaving.pop(node))
            node = self._ends(walked[-1])[1]
        if stray := set(chosen).difference(walked):
            raise NotATourError(f"{min(stray)} is chosen, but is not on the tour", min(stray))
        return {arc: self._move(arc, values) for arc in walked[::2]}

    def _ends(self, arc: str) -> list[str]:
        ends = arc.split(".")[1:]
        if len(ends) != 2 or not all(map(self._is_node, ends)):
            raise NotATourError(f"{arc} is not an arc of this cell's MILP", arc)
        return ends

    def _is_node(self, label: str) -> bool:
        found = _NODE.fullmatch(label)
        return found is not None and found[1] in self.parts and found[3] in self.stations

    def _move(self, arc: str, values: Mapping[str, float]) -> PlannedMove:
        pick, place = self._ends(arc)
        (word, number, source), (*owner, target) = pick.split("_")[:3], place.split("_")[:3]
        if owner != [word, number]:
            raise NotATourError(f"{arc} changes parts while the gripper is full", arc)
        index = self.parts.index(word)
        move = PlannedMove(index, self.stations.index(source), self.stations.index(target))
        part = self._cell.parts[index]
        leaves = name_of(ARC, f"{place}_copy", f"{word}_{number}_{self.stations[-1]}")
        is_only_stay = move.source == INPUT and values.get(leaves, 0) > 0.5
        if move.target == self._cell.output or is_only_stay:
            return move
        if isinstance(part, OperationsPart):
            does = (values.get(name_of(DOES, place, op), 0) for op in self.operations[index])
            return move._replace(operations=tuple(i for i, x in enumerate(does) if x > 0.5))
        if isinstance(part, TimePart) and (step := self._cell.split_step):
            loads = (f"{word}_{number}_{self.stations[machine]}" for machine in part.machines)
            shares = {load: _stepped_share(part, step, load, values) for load in loads}
            if any(shares.values()):
                return move._replace(work=shares.get(place))
        return move


def _stepped_share(
    part: TimePart, step: Fraction, load: str, values: Mapping[str, float]
) -> Fraction:
    steps, rest = (round(values.get(name_of(kind, load), 0)) for kind in (STEPS, REST))
    return steps * step + rest * (part.time % step)


def _words(names: Iterable[str]) -> list[str]:
    """Distinct words of ASCII letters and digits, as like the names as may be."""
    words: list[str] = []
    taken: set[str] = set()
    for place, name in enumerate(names, 1):
        stem = re.sub("[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", name))[:_LONGEST_WORD]
        word, serials = stem, count(place)
        while not word or word.lower() in taken:
            word = f"{stem}n{next(serials)}"
        words.append(word)
        taken.add(word.lower())
    return words
