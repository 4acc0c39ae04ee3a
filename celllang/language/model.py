"""A cell built in Python. It writes the statements of a file, so it has a file's checks."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from os import PathLike, fspath
from typing import Literal

from celllang.language import spelling
from celllang.language.origin import cell_with_origin
from celllang.language.source import Source
from celllang.language.spelling import Amount, Entries, Names, Window, Work
from celllang.model.cell import Cell
from celllang.model.errors import CellError
from celllang.text.names import name_key


class Model:
    """One method a statement, with its options as keywords. `build` checks and gives the cell.

    A name is taken as it is. Where a number stands, a str is an expression of the language.
    `str(model)` is the text to which the line numbers of an error refer.
    """

    def __init__(
        self,
        title: str | None = None,
        *,
        unit: str | None = None,
        handling: Amount | None = None,
        travel: tuple[str, Amount] | tuple[str, Amount, Amount] | None = None,
    ) -> None:
        self._lines: list[str] = []
        self._shares: list[str] = []
        self._unshared: dict[str, str] = {}  # the parts with no demand, by key
        self._demanded: set[str] = set()
        self._fills_demand = False
        if title is not None:
            self.cell(title)
        if unit is not None:
            self.unit(unit)
        if handling is not None:
            self.handling(handling)
        if travel is not None:
            if not isinstance(travel, tuple | list) or len(travel) not in (2, 3):
                raise spelling.wrong_type("travel", '("line", 2) or ("line", 2, plus)', travel)
            self.travel(*travel)

    def cell(self, title: str) -> None:
        self._add("cell", spelling.name(title, "title"))

    def unit(self, name: str) -> None:
        self._add("unit", spelling.name(name, "unit"))

    def let(self, name: str, value: Amount) -> None:
        """A parameter, which `build` can override."""
        self._add("let", spelling.name(name, "let"), "=", spelling.amount(value, "let"))

    def input(
        self,
        name: str,
        *,
        at: Amount | None = None,
        handling: Amount | None = None,
        pick: Amount | None = None,
        place: Amount | None = None,
    ) -> None:
        self._declare("input", [name], at=at, handling=handling, pick=pick, place=place)

    def output(
        self,
        name: str,
        *,
        at: Amount | None = None,
        handling: Amount | None = None,
        pick: Amount | None = None,
        place: Amount | None = None,
    ) -> None:
        self._declare("output", [name], at=at, handling=handling, pick=pick, place=place)

    def machine(
        self,
        *names: str,
        at: Amount | None = None,
        handling: Amount | None = None,
        pick: Amount | None = None,
        place: Amount | None = None,
        speed: Amount | None = None,
        holds: int | str | None = None,
        setup: Amount | None = None,
        clean: Amount | None = None,
        copy: str | None = None,
    ) -> None:
        more = spelling.options(speed=speed, holds=holds, setup=setup, clean=clean)
        more += [] if copy is None else ["copy", spelling.name(copy, "copy")]
        self._declare("machine", names, *more, at=at, handling=handling, pick=pick, place=place)

    def buffer(
        self,
        *names: str,
        at: Amount | None = None,
        handling: Amount | None = None,
        pick: Amount | None = None,
        place: Amount | None = None,
        holds: int | str | None = None,
        after: Names | None = None,
    ) -> None:
        more = spelling.options(holds=holds)
        more += [] if after is None else ["after", spelling.names(after, "after")]
        self._declare("buffer", names, *more, at=at, handling=handling, pick=pick, place=place)

    def robot(
        self,
        *names: str,
        grippers: int | str | None = None,
        dedicated: bool = False,
        swap: Amount | None = None,
        waits_loaded: bool = False,
        reach: Names | None = None,
    ) -> None:
        more = spelling.flag(dedicated, "dedicated") + spelling.flag(waits_loaded, "waits loaded")
        more += [] if reach is None else ["reach", spelling.names(reach, "reach")]
        self._declare("robot", names, *more, grippers=grippers, swap=swap)

    def track(self, *robots: str) -> None:
        """From the lowest position to the highest."""
        self._declare("track", robots)

    def carriers(self, number: int | str) -> None:
        self._add("carriers", spelling.amount(number, "carriers"))

    def handling(self, time: Amount) -> None:
        self._add("handling", spelling.amount(time, "handling"))

    def travel(self, layout: str, time: Amount, plus: Amount | None = None) -> None:
        """`layout` is "line", "circle" or "constant"."""
        spelling.require_one_of(layout, ("line", "circle", "constant"), "travel")
        self._add("travel", layout, spelling.amount(time, "travel"), *spelling.options(plus=plus))

    def cost(self, table: Literal["carry", "empty"], entries: Entries) -> None:
        """`cost("carry", {("M1", "M2"): 9, ("M2", "M1"): None})`. None forbids the move."""
        spelling.require_one_of(table, ("carry", "empty"), "cost")
        self._block(f"cost {table}", spelling.table(entries, "cost"))

    def wait(self, entries: Entries) -> None:
        """`wait({("M1", "O"): False})` forbids idling just before that pick."""

        def written(value: object) -> str:
            return spelling.amount(int(value) if isinstance(value, bool) else value, "wait")

        self._block("wait", spelling.table(entries, "wait", written))

    def setup(self, machines: Names, entries: Entries) -> None:
        """`setup("M1", {("A", "B"): 12})`: the time between an A and a B."""
        self._block(f"setup {spelling.names(machines, 'setup')}", spelling.table(entries, "setup"))

    def part(
        self,
        name: str,
        *,
        time: Amount | None = None,
        on: Names | None = None,
        route: Sequence[Mapping[str, Amount | Window]] | None = None,
        operations: Mapping[str, Amount | Work] | None = None,
        demand: Amount | None = None,
    ) -> None:
        """Give one of `time` (with `on`), `route` and `operations`.

        A step of a route maps machines to times or windows: `{"M1": 10, "M2": (20, 30)}`.
        An operation has a time, or a time and its machines: `{"drill": 25, "rough": (40, ["M1"])}`.
        Once a part has a `demand`, those without one have 1.
        """
        head = f"part {spelling.name(name, 'part')}"
        shares = [] if demand is None else [spelling.share(name, demand)]
        given = {"time": time, "on": on, "route": route, "operations": operations}
        match [word for word, value in given.items() if value is not None]:
            case ["time"] | ["time", "on"]:
                self._add(head, spelling.work(time, on))
            case ["route"]:
                is_list = isinstance(route, Iterable) and not isinstance(route, str | Mapping)
                if route is None or not is_list:
                    raise spelling.wrong_type("route", 'a list such as [{"M1": 10}]', route)
                self._block(f"{head} route", list(map(spelling.step, route)))
            case ["operations"]:
                named = spelling.pairs(operations, "operations", 'a dict such as {"drill": 25}')
                self._block(f"{head} operations", [spelling.operation(*pair) for pair in named])
            case words:
                raise spelling.wrong_type("part", "time (with on), route or operations", words)
        self._shares += shares
        self._fills_demand |= bool(shares)
        if not shares:
            self._unshared[name_key(name)] = spelling.share(name, 1)

    def parts_from(self, path: str | PathLike[str]) -> None:
        """A part list, which `build` reads."""
        text = fspath(path) if isinstance(path, PathLike) else path
        written = spelling.name(spelling.instance(text, str, "parts_from", "a path"), "parts_from")
        self._add("parts from", written if written.endswith('"') else f'"{written}"')

    def demand(self, shares: Mapping[str, Amount]) -> None:
        """Counts, or percentages such as "40%", by part."""
        given = spelling.pairs(shares, "demand", 'a dict such as {"A": 3, "B": 1}')
        self._shares += [spelling.share(*pair) for pair in given]
        self._demanded.update(name_key(part) for part, _ in given)

    def split(self, kind: Literal["none", "any", "step"], step: Amount | None = None) -> None:
        """`split("any")`, or `split("step", 5)`."""
        spelling.require_one_of(kind, ("none", "any", "step"), "split")
        self._add("split", kind, *([] if step is None else [spelling.amount(step, "step")]))

    def cycle(self, sets: int | str | None = None, *, up_to: int | str | None = None) -> None:
        """`cycle(2)`, `cycle(up_to=3)` or `cycle("any")`."""
        if (sets is None) == (up_to is None):
            raise spelling.wrong_type("cycle", 'a number, "any", or up_to', (sets, up_to))
        if up_to is not None:
            self._add("cycle up to", spelling.amount(up_to, "up_to"), "sets")
        else:
            self._add("cycle", "any" if sets == "any" else spelling.amount(sets, "cycle"), "sets")

    def build(self, /, **parameters: int | float | Fraction | str) -> Cell:
        """The cell, with those `let` parameters overridden. Raises CellError."""
        try:
            return cell_with_origin(Source(str(self)), parameters)
        except CellError as error:
            for found in error.diagnostics:
                if found.source_line and not found.file:
                    error.add_note(f"line {found.line}: {found.source_line:.200}")
            raise

    def __str__(self) -> str:
        shares = list(self._shares)
        if self._fills_demand:
            shares += [text for key, text in self._unshared.items() if key not in self._demanded]
        demand = [f"demand {', '.join(shares[at : at + 8])}" for at in range(0, len(shares), 8)]
        return "".join(f"{line}\n" for line in self._lines + demand)

    def _declare(self, keyword: str, names: Sequence[str], *more: str, **numbers: object) -> None:
        self._add(keyword, spelling.names(names, keyword), *spelling.options(**numbers), *more)

    def _add(self, *words: str) -> None:
        self._lines.append(" ".join(words))

    def _block(self, head: str, lines: list[str]) -> None:
        self._lines += [f"{head} {{", *(f"  {line}" for line in lines), "}"]
