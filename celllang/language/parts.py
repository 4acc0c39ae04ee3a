"""The parts of a cell."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from celllang.language import syntax
from celllang.language.findings import Findings, earlier
from celllang.language.stations import Layout
from celllang.language.syntax import Token
from celllang.language.values import Values
from celllang.model.cell import Choice, Operation, OperationsPart, Part, RoutePart, TimePart
from celllang.model.limits import MAX_ROUTE_CHOICES
from celllang.model.numbers import show
from celllang.text.names import name_key, quoted

PartStatement = syntax.Work | syntax.Operations | syntax.Route


def first_of_each(names: Iterable[Token], kind: str, findings: Findings) -> dict[str, Token]:
    """The names by key, with an error for each that is blank or repeats."""
    firsts: dict[str, Token] = {}
    for name in names:
        if not name.name.strip():
            findings.error(name, "a name cannot be blank")
        elif (first := firsts.setdefault(name.key, name)) is not name:
            message = f"{kind} {quoted(name.name)} is already declared {earlier(first, name)}"
            findings.error(name, f"{message}; rename one")
    return firsts


class PartBuilder:
    """After an error it still gives a part, to go on checking; no cell is made of such a part."""

    def __init__(self, layout: Layout, values: Values, findings: Findings, broken: set[str]):
        self._layout = layout
        self._values = values
        self._findings = findings
        self._broken = broken
        self._used: set[int] = set()
        self._choices = 0  # so far, in all routes

    def build(self, statement: PartStatement, count: int) -> Part:
        name = statement.name.name
        if isinstance(statement, syntax.Work):
            time, machines = self._work(statement)
            return TimePart.model_construct(name=name, count=count, time=time, machines=machines)
        if isinstance(statement, syntax.Route):
            return RoutePart.model_construct(name=name, count=count, steps=self._steps(statement))
        operations = self._operations(statement)
        return OperationsPart.model_construct(name=name, count=count, operations=operations)

    def warn_of_unused_machines(self) -> None:
        for machine in self._layout.machines:
            if machine not in self._used:
                site = self._layout.sites[machine]
                name = quoted(site.station.name)
                message = f"no part can use machine {name}; give it work or remove it"
                self._findings.warn("unused-machine", site.declaration, message)

    def _work(self, work: syntax.Work) -> tuple[Fraction, tuple[int, ...]]:
        machines = self._layout.machines_on(work.on)
        self._used.update(machines)
        return self._values.not_negative(work.time, "a time") or Fraction(0), machines

    def _operations(self, part: syntax.Operations) -> tuple[Operation, ...]:
        if not part.lines and "operation" not in self._broken:
            self._findings.error(part.name, "this part has no operations; add `drill time 25`")
        first_of_each((line.name for line in part.lines), "operation", self._findings)
        works = ((line.name.name, *self._work(line)) for line in part.lines)
        return tuple(
            Operation.model_construct(name=name, time=time, machines=machines)
            for name, time, machines in works
        )

    def _steps(self, part: syntax.Route) -> tuple[tuple[Choice, ...], ...]:
        is_whole = "step" not in self._broken
        if not part.lines and is_whole:
            self._findings.error(part.name, "this route has no steps; add one, as `M1 time 10`")
        steps = [[(stay, self._machines(stay)) for stay in stays] for stays in part.lines]
        for before, step in pairwise(steps):
            stay, names = step[0]
            keys = {name_key(name) for _, group in before + step for name in group or [""]}
            if is_whole and names and len(keys) == 1:
                advice = "make them one step, or change a machine"
                message = f"two steps in a row use {quoted(names[0])}; {advice}"
                self._findings.error(stay.machines.name, message)
        return tuple(map(self._step, steps))

    def _machines(self, stay: syntax.Stay) -> list[str]:
        """Empty after an error."""
        if self._choices > MAX_ROUTE_CHOICES:
            return []
        names = self._layout.expand(stay.machines) or []
        self._choices += len(names)
        if self._choices > MAX_ROUTE_CHOICES:
            message = f"the machines named in routes pass the limit of {MAX_ROUTE_CHOICES:,}"
            self._findings.error(stay.machines.name, message)
        return names

    def _step(self, stays: list[tuple[syntax.Stay, list[str]]]) -> tuple[Choice, ...]:
        choices: dict[int, Choice] = {}
        for stay, names in stays if self._choices <= MAX_ROUTE_CHOICES else ():
            place = stay.machines.name
            time, longest = self._window(stay)
            for name in names:
                if (machine := self._layout.machine(name, place)) is None:
                    break
                if machine in choices:
                    self._findings.error(place, f"this step names {quoted(name)} twice; keep one")
                    break
                choices[machine] = Choice.model_construct(
                    machine=machine, time=time, longest=longest
                )
        self._used.update(choices)
        return tuple(choices.values())

    def _window(self, stay: syntax.Stay) -> tuple[Fraction, Fraction | None]:
        is_dashed = stay.time.postfix[-1].type == "MINUS"
        advice = "; write a window with dots, as in 20..30" if is_dashed else ""
        time = self._values.not_negative(stay.time, "a time", advice) or Fraction(0)
        if stay.longest is None:
            return time, None
        longest = self._values.not_negative(stay.longest, "a time")
        ends = stay.time, stay.longest
        span = syntax.Expression([], stay.time.first, stay.longest.last)
        if any(map(self._values.has_unit, ends)) and not all(map(self._values.is_duration, ends)):
            message = "this window has a unit on one end only; give both one, as in `5 min..6 min`"
            self._findings.error(span, message)
        elif longest is not None and longest < time:
            message = f"the window {show(time)}..{show(longest)} is empty; put its lower end first"
            self._findings.error(span, message)
        return time, longest
