"""Runs of the kernel that anneals an order, each from the dispatched one."""

import threading
import time
from collections.abc import Callable, Iterator
from itertools import count, takewhile
from random import Random
from typing import Any

from celllang.model.cell import Cell
from celllang.model.collector import collector_paused
from celllang.model.features import Feature
from celllang.model.support import is_supported, supports
from celllang.solvers.parallel.annealing import Heat, arrays_for, compiled_annealing
from celllang.solvers.parallel.bank import Bank, Order
from celllang.solvers.parallel.dispatch import dispatch
from celllang.solvers.parallel.edits import WIDEST_BIN, demand_of
from celllang.solvers.runtime.compiling import COMPILING, numba_is_loaded
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task
from celllang.solvers.runtime.ticks import fits_kernel

# Its cycles split no part, rest none in a buffer, and use two grippers at most.
SEARCHED = frozenset(
    {Feature.SPLIT, Feature.NO_WAIT, Feature.GRIPPERS, Feature.WAITS_LOADED, Feature.BUFFERS}
)
FEWEST_PARTS = 10  # in a cycle

SLICE_SECONDS = 0.02
SECONDS_TO_TIME_A_PART = 6e-5  # for each gripper in use; twice what a quick computer takes
SECONDS_TO_LOAD_NUMBA = 1
SMALLEST_HAND, LARGEST_HAND, HAND_FOR_A_SECOND = 1500, 20_000, 2000  # parts
# Short runs come first, since they settle a cell whose bound is tight.
FIRST_SECONDS_PER_PART, GROWTH, MOST_SECONDS_PER_PAIR = 0.0002, 4, 0.0005

FEW_PARTS = 150  # With no more, there are many runs, and each tries the orders that it passes.
TRYING = 0.2  # the most of its time that a run gives to that
WARM = 1 / 3  # of a run, from which its order is worth a try
ALMOST = 1 - 1e-12  # A float that is shorter by less is no shorter.

HOT, COLD = 0.42, 0.06  # temperatures, in reloads
FROZEN = 0.06  # in grains
# The last share of a run, in which it freezes, and stays that are too short become dear. A long
# one helps to fill the machines exactly, which is all that is left to gain where parts are long.
SHORT_QUENCH, LONG_QUENCH = 0.2, 0.75
# At 2, a stay that is too short costs as much as one that is too long.
PENALTY, MILDEST_PENALTY = 2.0, 1.3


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
    """A first cycle, with no heavy library, unless it is too long for a second to be timed."""
    sets, draw = ledger.cell.min_sets, Random(ledger.seed)
    left, timing = ledger.seconds_left, _seconds_to_time(ledger.cell, sets)
    may_load = numba_is_loaded() or left > timing / 2 + SECONDS_TO_LOAD_NUMBA
    kernel = compiled_annealing() if may_load and left < 4 * timing else None
    left = ledger.seconds_left
    seconds = max(left / 8, left - 1.5 * timing) if kernel else 0
    with collector_paused():
        bank = Bank(ledger, sets, _hand_for(seconds))
        if order := dispatch(bank, draw):
            if kernel and Run.fits(bank, order):
                run = Run(bank, order, draw)
                for _ in takewhile(lambda _: ledger.seconds_left, _cool(run, kernel, seconds)):
                    pass
                order = run.order
            ledger.offer(bank.plan(order))


@supports(SEARCHED, "the search for parallel machines")
def search_tasks(ledger: Ledger) -> list[Task]:
    """One for each core."""
    search = _Search(ledger)
    return [search.task(name) for name in range(ledger.threads)]


class Run:
    """One cooling of one order."""

    def __init__(self, bank: Bank, order: Order, draw: Random) -> None:
        self.bank, self._draw, self.parts = bank, draw, len(order.calls) // 2
        self._quench = LONG_QUENCH if bank.pace >= 2 * bank.reload else SHORT_QUENCH
        self._penalty = PENALTY
        if self.parts <= FEW_PARTS:
            self._quench = draw.uniform(SHORT_QUENCH, LONG_QUENCH)
            self._penalty = draw.uniform(MILDEST_PENALTY, PENALTY)
        self._demand, self.order, *self._scratch = arrays_for(demand_of(bank, order), order)

    @staticmethod
    def fits(bank: Bank, order: Order) -> bool:
        return fits_kernel(bank.gaps, order, terms=4 * len(order.calls))

    def cool(self, kernel: Callable[..., Any], progress: float, laps: int) -> int:
        """Gives the order's length, at which some stays may still be too short."""
        heat, seed = self._heat(progress), self._draw.getrandbits(31)
        return int(kernel(self._demand, self.order, *self._scratch, heat, seed, laps))

    def _heat(self, progress: float) -> Heat:
        # Where the robot takes next to no time, the parts' own times have to set the scale.
        unit, machines = max(self.bank.reload, self.bank.pace / 8), len(self._demand.used)
        cooled = min(1, progress / (1 - self._quench))
        quenched = max(0, 1 - (1 - progress) / self._quench)
        temperature = (unit * HOT * (COLD / HOT) ** cooled) ** (1 - quenched) * FROZEN**quenched
        dear = quenched**4
        penalty = self._penalty ** (1 - dear) * max(machines, PENALTY) ** dear
        width = max(1, int(min(temperature, unit / 3, WIDEST_BIN)))
        nudge = 1 + int(min(temperature, unit / 6))
        return Heat(float(temperature), float(penalty), width.bit_length() - 1, nudge)


class _Search:
    """What the searching tasks of one solve share."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self._starts: dict[int, tuple[Bank, Order | None]] = {}  # by number of sets
        self._seconds_a_set = _seconds_to_time(ledger.cell, 1)
        self._has_offered = False
        self._lock = threading.Lock()

    def task(self, name: int) -> Task:
        ledger, draw = self.ledger, Random(f"{self.ledger.seed} {name}")
        while not (kernel := compiled_annealing()):
            ledger.announce(COMPILING)
            yield False
        for turn in count():
            counts = [k for k in ledger.open_set_counts if self._seconds_left(k) > self._reserve(k)]
            if not counts:
                return
            # The most sets leave the most freedom, and the fewest are the quickest to search.
            sets = counts[-((turn + name) % 2)]
            bank, order = self._start(sets)
            if order is None or not Run.fits(bank, order):
                return
            ledger.announce("searching")
            run = Run(bank, order, draw)
            yield from self._finish(
                run, sets, _cool(run, kernel, self._seconds_for(run, sets, turn))
            )

    def _start(self, sets: int) -> tuple[Bank, Order | None]:
        with self._lock:
            if sets not in self._starts:
                bank = Bank(self.ledger, sets, _hand_for(self._seconds_left(sets)))
                self._starts[sets] = bank, dispatch(bank, Random(self.ledger.seed))
            return self._starts[sets]

    def _finish(self, run: Run, sets: int, cooling: Iterator[float]) -> Task:
        is_few, next_try, progress = run.parts * run.bank.hands <= FEW_PARTS, 0.0, 0.0
        try:
            for progress in cooling:
                if is_few and progress > WARM and (began := time.monotonic()) > next_try:
                    self._offer(run, sets)
                    next_try = began + (time.monotonic() - began) / TRYING
                yield True
        finally:  # Even a run that is cut short may be far ahead of the first cycle.
            if progress > WARM and self.ledger.open_set_counts:
                self._offer(run, sets)

    def _offer(self, run: Run, sets: int) -> None:
        """One at a time, so that runs which end together cannot pass the time limit together."""
        with self._lock:
            held, began = self.ledger.best_of.get(sets), time.monotonic()
            if self._has_offered and self.ledger.seconds_left < self._seconds_a_set * sets / 2:
                return
            if not held or run.bank.least_time(run.order) < held.cycle_time * ALMOST:
                self.ledger.offer(run.bank.plan(run.order))
                self._seconds_a_set, self._has_offered = (time.monotonic() - began) / sets, True

    def _reserve(self, sets: int) -> float:
        """The time to keep back for timing a plan."""
        return 3 * SLICE_SECONDS + 1.5 * sets * self._seconds_a_set

    def _seconds_left(self, sets: int) -> float:
        return self.ledger.seconds_left - self._reserve(sets)

    def _seconds_for(self, run: Run, sets: int, turn: int) -> float:
        parts, left = run.parts, self._seconds_left(sets)
        grown = FIRST_SECONDS_PER_PART * parts * GROWTH ** min(turn, 20)
        has_another = (GROWTH + 1) * (grown + self._reserve(sets)) < left
        return min(MOST_SECONDS_PER_PAIR * parts * parts, grown if has_another else left)


def _seconds_to_time(cell: Cell, sets: int) -> float:
    return SECONDS_TO_TIME_A_PART * min(2, cell.robots[0].grippers) * sets * cell.parts_per_set


def _hand_for(seconds: float) -> int:
    return int(min(max(SMALLEST_HAND, HAND_FOR_A_SECOND * seconds), LARGEST_HAND))


def _cool(run: Run, kernel: Callable[..., Any], seconds: float) -> Iterator[float]:
    """Gives its progress after each slice, up to 1."""
    began, laps, progress = time.monotonic(), 1, 0.0
    while progress < 1:
        now = time.monotonic()
        progress = (now - began) / seconds if now < began + seconds else 1
        run.cool(kernel, progress, laps)
        wanted = min(SLICE_SECONDS, max(seconds / 200, SLICE_SECONDS / 20))
        laps = max(1, round(laps * min(4, wanted / (time.monotonic() - now + 1e-6))))
        yield progress
