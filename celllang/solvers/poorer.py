"""A richer cell starts from the best cycle of one robot with one gripper, one place and no buffer.

That cycle's order is one for the richer cell too. Its bound is not.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar

from celllang.model.cell import Cell, Robot
from celllang.solvers.runtime.ledger import Ledger
from celllang.timing.pools import ImpossiblePlanError

Entry = TypeVar("Entry")

SHARE_OF_TIME = 1 / 5


def start_from_a_poorer_cell(ledger: Ledger, method: Callable[[Ledger], None]) -> None:
    cell = ledger.cell
    everywhere = range(cell.output + 1)
    robot = next((at for at, each in enumerate(cell.robots) if each.reaches(*everywhere)), None)
    if robot is None or cell.is_batch:
        return
    poorer = ledger.beside(_poorer(cell)).within(ledger.seconds_left * SHARE_OF_TIME)
    poorer.ceiling = ledger.best
    try:
        method(poorer)
    finally:
        for timing in poorer.best_of.values():
            moves = [move._replace(robot=robot) for move in timing.plan.moves]
            with suppress(ImpossiblePlanError):  # It may need more carriers than there are.
                ledger.offer(timing.plan.with_moves(moves))


def _poorer(cell: Cell) -> Cell:
    size = cell.output + 1

    def cut(table: tuple[tuple[Entry, ...], ...]) -> tuple[tuple[Entry, ...], ...]:
        return tuple(row[:size] for row in table[:size])

    plain = {"holds": 1, "setup": Fraction(0), "clean": Fraction(0), "changeovers": {}}
    return cell.model_copy(
        update={
            "stations": tuple(station.model_copy(update=plain) for station in cell.stations[:size]),
            "carry": cut(cell.carry),
            "empty": cut(cell.empty),
            "wait": cut(cell.wait),
            "robots": (Robot(),),
            "tracks": (),
            "carriers": None,
        }
    )
