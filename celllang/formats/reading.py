"""What the readers share: the cell's names, the user's options, and the errors found so far."""

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from celllang.formats.options import ReadOptions, option
from celllang.formats.quantities import Quantities
from celllang.model.cell import Cell, OperationsPart
from celllang.model.errors import Diagnostic, InputError, ScheduleError
from celllang.model.numbers import SECONDS
from celllang.model.ratios import exact
from celllang.text.names import closest, name_key, quoted, unknown

LONGEST_NAME = 100_000  # characters
_MOST_ERRORS = 20
_INSTANCE = re.compile(r" ?# ?\d+$")
_LAP = re.compile(r"([-+]?\d{1,6})(?:[.,]0*)?", re.ASCII)
_DIGIT = re.compile(r"\d")


class Reading:
    """One file being read. A look-up that fails notes an error; `check` raises them all."""

    def __init__(self, cell: Cell, file: str | None, options: ReadOptions | None = None) -> None:
        self.cell = cell
        self.file = file
        self.options = options or ReadOptions()
        self.seconds = SECONDS.get((cell.unit or "").lower())
        self.numbers = Quantities(self.seconds, self.fail).column
        self.notes: list[Diagnostic] = []
        self.is_log = False  # Only a log is taken to be in a plant's own words.
        self._errors: dict[str, Diagnostic] = {}
        self._parts: dict[str, str] = {}
        self._stations: dict[str, str] = {}

    def fail(self, message: str, line: int | None = None, column: int | None = None) -> None:
        """Note an error. One that repeats is told once, at its first place."""
        if message not in self._errors:
            error = Diagnostic(message=message, file=self.file, line=line, column=column)
            self._errors[message] = error
            if len(self._errors) == _MOST_ERRORS:
                self.check()

    def note(self, name: str, message: str, line: int | None) -> None:
        """Say how something was read that might have been read otherwise."""
        note = Diagnostic(message=message, file=self.file, line=line, warning=name, is_note=True)
        self.notes.append(note)

    def check(self) -> None:
        if self._errors:
            raise self._error()

    def refusal(
        self, message: str, line: int | None = None, column: int | None = None
    ) -> ScheduleError:
        """The errors so far, and one more that ends the reading."""
        self.fail(message, line, column)
        return self._error()

    def _error(self) -> ScheduleError:
        return ScheduleError(sorted(self._errors.values(), key=lambda error: error.line or 0))

    @cached_property
    def only_part(self) -> str | None:
        """The part that needs no naming, where the cell makes just one type."""
        return next(iter(self.cell.mps)) if len(self.cell.mps) == 1 else None

    @cached_property
    def tolerance(self) -> Fraction | None:
        def refuse(message: str, _: int | None) -> None:
            raise InputError.saying(message)

        text = self.options.tolerance or ""
        [value] = exact(Quantities(self.seconds, refuse).column("tolerance", [text], [None]))
        if value is not None and value < 0:
            raise InputError.saying("a tolerance is never negative")
        return value

    def aliases(self, find: Callable[[str], str | None]) -> dict[str, str]:
        """The user's aliases of one kind, which are those for which `find` knows our word."""
        pairs = ((theirs, find(name_key(ours))) for theirs, ours in self.options.aliases)
        return {name_key(theirs): ours for theirs, ours in pairs if ours}

    def check_aliases(self, actions: Iterable[str]) -> None:
        cell = self.cell
        for theirs, ours in self.options.aliases:
            known = (*actions, *cell.station_index, *cell.part_index, *cell.robot_index)
            if name_key(ours) not in map(name_key, known):
                name = unknown("station, part, robot or action", ours, known)
                raise InputError.saying(f"the alias of {quoted(theirs)} is the {name}")

    def unknown(self, kind: str, name: str, known: Iterable[str]) -> str:
        message = unknown(kind, name := name[:100], known)
        if not self.is_log:
            return message
        alias = option("alias", f"{name[:40]}={closest(name, known) or kind.upper()}")
        return f"{message}{' To' if message.endswith('?') else '; to'} map it, add {alias}"

    def part(self, name: str, line: int | None, column: int | None = None) -> str:
        if name not in self._parts:
            found = self.find_part(name)
            if not found:
                self.fail(self.unknown("part", name, self.cell.part_index), line, column)
            self._parts[name] = found or name
        return self._parts[name]

    def find_part(self, name: str) -> str | None:
        if name in self.cell.part_index and not self.options.aliases:
            return name  # which spares a cell of very many types the making of their keys
        key = _key(name)
        return self._part_keys.get(key) or self._part_keys.get(_INSTANCE.sub("", key))

    def are_serials(self, texts: Sequence[str]) -> bool:
        """Whether a part column labels each piece of the cell's one type.

        One label with hardly a digit is more likely a slip, or another product.
        """
        if not self.only_part or self.find_part(next(filter(None, texts), self.only_part)):
            return False
        labels = dict.fromkeys(filter(None, texts))
        first = next(iter(labels))
        if len(labels) == 1 and len(_DIGIT.findall(first[:100])) < 3:
            return False
        if 2 * sum(map(bool, map(_DIGIT.search, labels))) <= len(labels):
            return False
        return not any(map(self.find_part, labels))

    def names(
        self,
        look_up: Callable[[str, int | None], str],
        texts: Sequence[str],
        lines: Sequence[int | None],
        blank: str | None = "",
    ) -> list[Any]:
        """A column of names as declared, each spelling looked up once."""
        declared, at = {}, 0
        for text in dict.fromkeys(texts):
            at = texts.index(text, at)
            declared[text] = look_up(text, lines[at]) if text else blank
        return list(map(declared.__getitem__, texts))

    def station(self, name: str, line: int | None) -> str:
        if name not in self._stations:
            found = self.find_station(name)
            if not found:
                self.fail(self.unknown("station", name, self.cell.station_index), line)
            self._stations[name] = found or name
        return self._stations[name]

    def find_station(self, name: str) -> str | None:
        return self._station_keys.get(_key(name))

    def robot(self, name: str, line: int | None) -> str:
        found = self._robot_keys.get(_key(name))
        if not found:
            self.fail(self.unknown("robot", name, self.cell.robot_index), line)
        return found or name

    def laps(self, texts: Sequence[str], lines: Sequence[int | None]) -> list[int | None]:
        laps: dict[str, int | None] = {"": None}
        for text, line in zip(texts, lines, strict=True):
            if text not in laps:
                whole = _LAP.fullmatch(text)
                if not whole:
                    self.fail(f"lap: {quoted(text)} is not a whole number of up to 6 digits", line)
                laps[text] = int(whole[1]) if whole else None
        return list(map(laps.__getitem__, texts))

    def operations(
        self, part: str, names: str | Sequence[str], line: int | None
    ) -> tuple[str, ...]:
        """Those of another part are let through, since that is for the validator to say."""
        own = self._operation_keys.get(part, {})
        names = [names] if isinstance(names, str) and len(names) > LONGEST_NAME else names
        declared = []
        for name in _split_at_plus(names, own) if isinstance(names, str) else names:
            key = _key(name)
            found = own.get(key) or self._any_operation.get(key)
            if not found and part in self.cell.part_index:
                self.fail(unknown("operation", name[:100], own.values()), line)
            declared.append(found or name)
        return tuple(declared)

    def is_operation(self, name: str) -> bool:
        return _key(name) in self._any_operation

    def _keys(self, names: Iterable[str]) -> dict[str, str]:
        keys = {name_key(name): name for name in names}
        return keys | self.aliases(keys.get)

    @cached_property
    def _part_keys(self) -> dict[str, str]:
        return self._keys(self.cell.part_index)

    @cached_property
    def _robot_keys(self) -> dict[str, str]:
        return self._keys(self.cell.robot_index)

    @cached_property
    def _station_keys(self) -> dict[str, str]:
        stations = self.cell.stations
        copies = {name_key(each.copy_name): each.name for each in stations if each.copy_name}
        return copies | self._keys(self.cell.station_index)

    @cached_property
    def _operation_keys(self) -> dict[str, dict[str, str]]:
        return {
            part.name: {name_key(operation.name): operation.name for operation in part.operations}
            for part in self.cell.parts
            if isinstance(part, OperationsPart)
        }

    @cached_property
    def _any_operation(self) -> dict[str, str]:
        return {key: name for keys in self._operation_keys.values() for key, name in keys.items()}


def _key(name: str) -> str:
    """A huge field is no name, and is not worked through to find that out."""
    return name_key(name) if len(name) <= LONGEST_NAME else ""


def _split_at_plus(text: str, known: dict[str, str]) -> list[str]:
    """`rough+drill` as names, of which a known one may itself hold a `+`."""
    pieces, names, at = text.split("+"), [], 0
    widest = max((key.count("+") for key in known), default=0) + 1
    while at < len(pieces):
        joined = ("+".join(pieces[at : at + width]) for width in range(widest, 1, -1))
        name = next((name for name in joined if _key(name) in known), pieces[at])
        names.append(name.strip())
        at += name.count("+") + 1
    return [name for name in names if name]
