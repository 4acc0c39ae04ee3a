"""Turns a parsed file into a Cell, or into everything that is wrong with it."""

from fractions import Fraction
from typing import NamedTuple, TypeVar

from celllang.language import syntax
from celllang.language.demand import minimal_part_set
from celllang.language.findings import Findings, earlier
from celllang.language.notes import note_surprising_names, note_tiny_times
from celllang.language.parser import Document
from celllang.language.parts import PartBuilder, PartStatement, first_of_each
from celllang.language.robots import Fleet
from celllang.language.setups import SetupBuilder
from celllang.language.stations import Layout
from celllang.language.syntax import Token
from celllang.language.tables import TableBuilder
from celllang.language.values import Settings, Values
from celllang.model.cell import Cell, Part, RoutePart
from celllang.model.errors import CellError, Diagnostic
from celllang.model.limits import MAX_CARRIERS, MAX_MOVES, MAX_PARTS

_Single = TypeVar(
    "_Single",
    syntax.Label,
    syntax.Handling,
    syntax.Travel,
    syntax.Split,
    syntax.Cycle,
    syntax.Carriers,
)


class Reading(NamedTuple):
    """A good cell, with what its text tells beyond the model."""

    cell: Cell
    warnings: tuple[Diagnostic, ...]
    counting: frozenset[str]  # the parameters that set a count: of machines, sets or demand
    file: str | None
    part_names: tuple[Token, ...]  # where each is declared, by index
    station_names: tuple[Token, ...]


class Resolver:
    """Resolves all that it can, whatever the errors, which also serves an editor.

    `cell` is sound only if there are no errors; `reading` gives it then and raises otherwise.
    """

    def __init__(self, document: Document, settings: Settings) -> None:
        self._document = document
        self.findings = Findings(document.file, document.errors + document.notes)
        self.values = Values(document, settings, self.findings)
        self.layout = Layout(document, self._handling(), self.values, self.findings)
        self.fleet = Fleet(document, self.layout, self.values, self.findings)
        self._statements = [s for s in document.statements if isinstance(s, PartStatement)]
        self.part_names = first_of_each((s.name for s in self._statements), "part", self.findings)
        self._parts = self._resolve_parts()
        self.cell = self._assemble()
        self.values.warn_of_unused()
        note_surprising_names(document, self.values, self.findings)
        note_tiny_times(self.cell, self.findings)

    def reading(self) -> Reading:
        if self.findings.has_errors:
            raise CellError(self.findings.diagnostics)
        return Reading(
            self.cell,
            self.findings.diagnostics,
            self.values.counting,
            self._document.file,
            tuple(self.part_names.values()),
            tuple(site.declaration for site in self.layout.sites),
        )

    def _handling(self) -> Fraction:
        handling = self._only(self._document.every(syntax.Handling))
        time = handling and self.values.not_negative(handling.time, "a handling time")
        return time or Fraction(0)

    def _resolve_parts(self) -> tuple[Part, ...]:
        broken = self._document.broken
        if not self._statements and broken.isdisjoint(("part", "parts")):
            self.findings.error(None, "the cell has no part; add a line `part A time 87`")
        counts = minimal_part_set(self._document, self.part_names, self.values, self.findings)
        builder = PartBuilder(self.layout, self.values, self.findings, broken)
        parts = tuple(builder.build(s, counts.get(s.name.key, 0)) for s in self._statements)
        builder.warn_of_unused_machines()
        return parts

    def _assemble(self) -> Cell:
        every = self._document.every
        builder = TableBuilder(self.layout, self.values, self.findings)
        for block in every(syntax.Table):
            builder.read(block)
        tables = builder.build(self._only(every(syntax.Travel)))
        split = self._only(every(syntax.Split))
        step = self.values.positive(split.step, "a split step") if split and split.step else None
        cycle = self._only(every(syntax.Cycle))
        min_sets, max_sets = self._sets(cycle)
        setups = SetupBuilder(
            self._document, self.layout, self.part_names, self.values, self.findings
        )
        # Every field has been checked, and pydantic's own check would take as long as the parse.
        cell = Cell.model_construct(
            title=self._label("cell"),
            unit=self._label("unit"),
            parameters=self.values.parameters,
            stations=setups.stations(),
            parts=self._parts,
            split=split.kind if split else "none",
            split_step=step,
            min_sets=min_sets,
            max_sets=max_sets,
            any_sets=cycle is not None and cycle.sets is None,
            robots=tuple(self.fleet.robots),
            tracks=self.fleet.tracks,
            carriers=self._carriers(),
            uses_serials=self._uses_serials(),
            **tables._asdict(),
        )
        if _times_actions_apart(cell):
            builder.refuse_short_carries()
        return cell

    def _carriers(self) -> int | None:
        if carriers := self._only(self._document.every(syntax.Carriers)):
            return self.values.count(carriers.number, "the number of carriers", 1, MAX_CARRIERS)
        return None

    def _uses_serials(self) -> bool:
        words = {word for site in self.layout.sites for word in (site.role, *site.options)}
        kinds = (syntax.Robots, syntax.Setups, syntax.Carriers)
        has_statement = any(isinstance(statement, kinds) for statement in self._document.statements)
        return has_statement or not words.isdisjoint(("buffer", "holds", "setup", "clean"))

    def _only(self, statements: list[_Single]) -> _Single | None:
        for repeat in statements[1:]:
            keyword = repeat.keyword
            where = earlier(statements[0].keyword, keyword)
            self.findings.error(keyword, f'"{keyword.key}" is already given {where}; remove one')
        return statements[0] if statements else None

    def _label(self, keyword: str) -> str | None:
        labels = self._document.every(syntax.Label)
        label = self._only([label for label in labels if label.keyword.key == keyword])
        return label.text.name if label else None

    def _sets(self, cycle: syntax.Cycle | None) -> tuple[int, int]:
        sets = (
            cycle and cycle.sets and self.values.count(cycle.sets, "the number of sets", 1)
        ) or 1
        parts = sets * sum(part.count for part in self._parts)
        moves = sets * sum(part.count * _fewest_moves(part) for part in self._parts)
        for size, limit, things in ((parts, MAX_PARTS, "parts"), (moves, MAX_MOVES, "moves")):
            if size > limit:
                message = f"a cycle of {size:,} {things} passes the limit of {limit:,}"
                self.findings.error(cycle.sets if cycle else None, message)
                break
        return (1 if cycle and cycle.is_upper_limit else sets), sets


def _times_actions_apart(cell: Cell) -> bool:
    has_several = len(cell.robots) > 1 or any(robot.grippers > 1 for robot in cell.robots)
    return has_several or any(
        s.holds > 1 or s.setup or s.clean or any(s.changeovers.values()) for s in cell.stations
    )


def _fewest_moves(part: Part) -> int:
    return len(part.steps) + 1 if isinstance(part, RoutePart) else 2
