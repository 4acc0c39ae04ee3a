"""Runs of the kernel that anneals an order, each from a new first order."""

import time
from collections.abc import Callable, Generator
from itertools import count
from random import Random
from typing import Any

from celllang.model.cell import Cell
from celllang.model.features import Feature
from celllang.model.support import is_supported, supports
from celllang.solvers.parallel.annealing import (
    WIDEST_BIN,
    Heat,
    arrays_for,
    compiled_annealing,
    demand_of,
)
from celllang.solvers.parallel.bank import Bank, Order
from celllang.solvers.parallel.dispatch import dispatch
from celllang.solvers.runtime.compiling import COMPILING
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task
from celllang.solvers.runtime.ticks import fits_kernel

# Its cycles split no part, rest none in a buffer, and use two grippers at most.
SEARCHED = frozenset(
    {Feature.SPLIT, Feature.NO_WAIT, Feature.GRIPPERS, Feature.WAITS_LOADED, Feature.BUFFERS}
)
FEWEST_PARTS = 10  # in a cycle

SLICE_SECONDS = 0.02
SECONDS_TO_TIME_A_PART = 1e-4
# Short runs come first, since they settle a cell whose bound is tight.
FIRST_SECONDS_PER_PART, GROWTH, MOST_SECONDS_PER_PAIR = 0.0002, 4, 0.0005

HOT, COLD = 0.35, 0.05  # temperatures, in the time for each part
FROZEN = 0.3  # in grains
QUENCH = 0.15  # the last share of a run, in which stays that are short become dear
MILD_PENALTY = 2  # A stay that is too short then costs as much as one that is too long.


def is_a_bank(cell: Cell) -> bool:
    """Whether the search suits the cell: enough `time` parts, and a robot that may wait for any."""
    return (
        is_supported(search_tasks, cell)
        and len(cell.machines) > 1
        and cell.parts_per_set * cell.max_sets >= FEWEST_PARTS
        and all(cell.wait[machine][cell.output] for machine in cell.machines)
    )


@supports(SEARCHED, "dispatching to parallel machines")
def offer_dispatched(ledger: Ledger) -> None:
    """A first cycle, with no heavy library."""
    bank = Bank(ledger, ledger.cell.min_sets)
    if order := dispatch(bank, Random(ledger.seed)):
        ledger.offer(bank.plan(order))


@supports(SEARCHED, "the search for parallel machines")
def search_tasks(ledger: Ledger) -> list[Task]:
    """One for each core."""
    search = _Search(ledger)
    return [search.task(name) for name in range(ledger.threads)]


class Run:
    """One cooling of one order."""

    def __init__(self, bank: Bank, order: Order, draw: Random) -> None:
        self.bank, self._draw = bank, draw
        self._demand, self.order, *self._scratch = arrays_for(demand_of(bank, order), order)

    def cool(self, kernel: Callable[..., Any], progress: float, laps: int) -> int:
        """Gives the order's length, at which some stays may still be too short."""
        heat, seed = self._heat(progress), self._draw.getrandbits(31)
        return int(kernel(self._demand, self.order, *self._scratch, heat, seed, laps))

    def _heat(self, progress: float) -> Heat:
        pace, machines = self.bank.pace, len(self._demand.used)
        cooled = min(1, progress / (1 - QUENCH))
        quenched = max(0, 1 - (1 - progress) / QUENCH)
        temperature = (pace * HOT * (COLD / HOT) ** cooled) ** (1 - quenched) * FROZEN**quenched
        penalty = MILD_PENALTY ** (1 - quenched) * max(machines, MILD_PENALTY) ** quenched
        width = max(1, int(min(temperature, pace / 4, WIDEST_BIN)))
        nudge = 1 + int(min(temperature, pace / 8))
        return Heat(float(temperature), float(penalty), width.bit_length() - 1, nudge)


class _Search:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self._banks: dict[int, Bank] = {}  # by number of sets
        self._offering = 0.0  # seconds a set, at the slowest so far

    def task(self, name: int) -> Task:
        ledger, draw = self.ledger, Random(f"{self.ledger.seed} {name}")
        for turn in count():
            counts = [
                k for k in ledger.open_set_counts if 2 * self._reserve(k) < ledger.seconds_left
            ]
            if not counts:
                return
            # The most sets leave the most freedom, and the fewest are the quickest to search.
            sets = counts[-((turn + name) % 2)]
            if sets not in self._banks:
                self._banks[sets] = Bank(ledger, sets)
            bank = self._banks[sets]
            order = dispatch(bank, draw)
            if order is None or not fits_kernel(bank.gaps, order, terms=2 * len(order.calls)):
                return
            run = Run(bank, order, draw)
            while not (kernel := compiled_annealing()):
                ledger.announce(COMPILING)
                yield False
            ledger.announce("searching")
            length = yield from _cool(run, kernel, self._seconds_for(run, sets, turn))
            held = ledger.best_of.get(sets)
            if not held or length * bank.hands * bank.grain < 1.01 * held.cycle_time:
                began = time.monotonic()
                ledger.offer(bank.plan(run.order))
                self._offering = max(self._offering, (time.monotonic() - began) / sets)
            yield True

    def _reserve(self, sets: int) -> float:
        """The time to keep back for timing a plan."""
        guess = SECONDS_TO_TIME_A_PART * self.ledger.cell.parts_per_set
        return SLICE_SECONDS + sets * (1.5 * self._offering or guess)

    def _seconds_for(self, run: Run, sets: int, turn: int) -> float:
        parts, reserve = len(run.order.calls) // 2, self._reserve(sets)
        left, enough = self.ledger.seconds_left - reserve, MOST_SECONDS_PER_PAIR * parts * parts
        grown = FIRST_SECONDS_PER_PART * parts * GROWTH ** min(turn, 20)
        return min(enough, grown if (GROWTH + 1) * (grown + reserve) < left else left)


def _cool(run: Run, kernel: Callable[..., Any], seconds: float) -> Generator[bool, None, int]:
    began, laps = time.monotonic(), 1
    while (now := time.monotonic()) < began + seconds:
        run.cool(kernel, (now - began) / seconds, laps)
        wanted = min(SLICE_SECONDS, seconds / 100)
        laps = max(1, round(laps * min(4, wanted / (time.monotonic() - now + 1e-6))))
        yield True
    return run.cool(kernel, 1, laps)
