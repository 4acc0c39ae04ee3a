"""Names what is at fault in a cell that is proved to have no cycle.

Restrictions are lifted for as long as the cell can be proved to have no cycle without them.
Those that are left clash.
"""

from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

from celllang.model.cell import INPUT, Cell, CostTable, Part, RoutePart
from celllang.model.features import CLASSIC
from celllang.model.numbers import show
from celllang.model.support import supports
from celllang.solvers.classic.branching.proofs import Proofs
from celllang.solvers.general.obstacles import rule_out_obstacles
from celllang.solvers.runtime.ledger import Ledger

MOST_NAMED = 6
SECONDS_PER_PROOF = 1


class Restriction(NamedTuple):
    """A table's entry by its two stations, or the windows of a step by part and step."""

    kind: Literal["window", "wait", "carry", "empty"]
    row: int
    column: int


@supports(CLASSIC, "naming a conflict")
def name_conflict(ledger: Ledger) -> str:
    cell = ledger.cell
    needed = list(_restrictions(cell))
    lifted: set[Restriction] = set()
    doubts = [needed[: len(needed) // 2], needed[len(needed) // 2 :]]
    while doubts and ledger.seconds_left:
        group = doubts.pop()
        seconds = min(SECONDS_PER_PROOF, ledger.seconds_left)
        if group and _has_no_cycle(
            ledger.beside(_without(cell, lifted.union(group))).within(seconds)
        ):
            lifted.update(group)
        elif len(group) > 1:
            doubts += [group[: len(group) // 2], group[len(group) // 2 :]]
    clashing = [_words(cell, each) for each in needed if each not in lifted]
    if len(clashing) > MOST_NAMED:
        clashing[MOST_NAMED - 1 :] = [f"and {len(clashing) - MOST_NAMED + 1} more"]
    return f"no order of the robot's moves keeps to all of this: {'; '.join(clashing)}"


def _restrictions(cell: Cell) -> Iterator[Restriction]:
    for index, part in enumerate(cell.parts):
        if isinstance(part, RoutePart) and part.count:
            for number, step in enumerate(part.steps):
                if any(choice.longest is not None for choice in step):
                    yield Restriction("window", index, number)
    for pick in (INPUT, *cell.machines):
        for place in (*cell.machines, cell.output):
            if not cell.wait[pick][place]:
                yield Restriction("wait", pick, place)
            if cell.carry[pick][place] is None and place != (pick or cell.output):
                yield Restriction("carry", pick, place)
            if cell.empty[place][pick] is None:
                yield Restriction("empty", place, pick)


def _without(cell: Cell, lifted: Collection[Restriction]) -> Cell:
    """A move that is no longer forbidden takes no time."""

    def costs(kind: str, table: CostTable) -> CostTable:
        return tuple(
            tuple(Fraction(0) if (kind, a, b) in lifted else cost for b, cost in enumerate(row))
            for a, row in enumerate(table)
        )

    def opened(index: int, part: Part) -> Part:
        if not isinstance(part, RoutePart):
            return part
        steps = [
            tuple(choice.model_copy(update={"longest": None}) for choice in step)
            if ("window", index, number) in lifted
            else step
            for number, step in enumerate(part.steps)
        ]
        return part.model_copy(update={"steps": tuple(steps)})

    wait = tuple(
        tuple(allowed or ("wait", a, b) in lifted for b, allowed in enumerate(row))
        for a, row in enumerate(cell.wait)
    )
    tables = {"carry": costs("carry", cell.carry), "empty": costs("empty", cell.empty)}
    parts = tuple(opened(index, part) for index, part in enumerate(cell.parts))
    return cell.model_copy(update={**tables, "wait": wait, "parts": parts})


def _has_no_cycle(ledger: Ledger) -> bool:
    rule_out_obstacles(ledger)
    for _ in Proofs(ledger).first_cycle():
        if ledger.is_over:
            break
    return ledger.bound is None


def _words(cell: Cell, restriction: Restriction) -> str:
    kind, row, column = restriction
    if kind == "window":
        part = cell.parts[row]
        assert isinstance(part, RoutePart)
        windows = " or ".join(
            f"{show(choice.time)}..{show(choice.longest)} on {cell.stations[choice.machine].name}"
            for choice in part.steps[column]
            if choice.longest is not None
        )
        return f"step {column + 1} of part {part.name} has the window {windows}"
    move = f"{cell.stations[row].name} -> {cell.stations[column].name}"
    if kind == "wait":
        return f"wait {move} is 0"
    return f"the {'carry' if kind == 'carry' else 'empty trip'} {move} is forbidden"
