"""Local search for any cell: runs of annealing, each from the best plan so far."""

import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count, cycle, islice
from math import inf
from random import Random

from celllang.model.features import GENERAL
from celllang.model.plan import Action, Plan
from celllang.model.support import supports
from celllang.solvers.general.first_cycles.dealing import deal, entry_orders
from celllang.solvers.general.search.annealing import anneal
from celllang.solvers.general.search.runs import Run
from celllang.solvers.general.stops import Stops
from celllang.solvers.runtime.compiling import COMPILING, is_compiling, numba_is_loaded
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task
from celllang.solvers.ways import fewest_moves

MOST_MOVES = 5000  # Each try times the whole plan, so beyond this there are too few to matter.
SECONDS_BETWEEN_OFFERS = 0.25
TINY_MOVES, HEAD_START_SECONDS = 8, 0.15  # interpreted, which may settle it before numba loads
REPEATABLE_RUNS = 4  # not the number of cores, so that every computer gives the same result
BREADTH, BREADTH_OVER_ALL_TYPES = 128, 4000

# Short runs come first, since they settle a cell whose bound is tight. They grow until they are
# as long as the cell needs, which goes with the square of its moves.
FIRST_TRIES_PER_MOVE, GROWTH, TRIES_PER_PAIR, FEWEST_AT_LAST = 50, 3, 700, 20_000
# Runs from the best plan may never leave its valley, so on a short cycle some start anew.
RUNS_BEFORE_ANEW, CHANCE_ANEW, MOST_MOVES_ANEW = 4, 0.6, 40


@supports(GENERAL, "search")
def search_tasks(ledger: Ledger) -> list[Task]:
    """One for each thread. They run until the ledger is over."""
    if fewest_moves(ledger.cell) > MOST_MOVES:
        return []
    return [_Searcher(ledger, str(name)).task(is_first=not name) for name in range(ledger.threads)]


@supports(GENERAL, "search")
def search_repeatably(ledger: Ledger, iterations: int) -> None:
    """Equal runs side by side, whose results are offered in a fixed order."""
    if fewest_moves(ledger.cell) > MOST_MOVES:
        return
    searcher, counts = _Searcher(ledger, "repeatably"), _set_counts(ledger)
    turns = islice(cycle(counts), max(REPEATABLE_RUNS, len(counts)))
    runs = [run for sets in turns if (run := searcher.new_run(sets))]
    for run in runs:
        while not ledger.is_over and not run.compile():
            ledger.announce(COMPILING)
            time.sleep(0.1)
    ledger.announce("searching")

    def cool(run: Run) -> None:
        for _ in run.cool(-(-iterations // len(runs)), seconds=inf):
            pass

    with ThreadPoolExecutor(ledger.threads) as pool:
        list(pool.map(cool, runs))
    for run in runs:
        run.offer()


def compile_search(ledger: Ledger) -> bool:
    """Whether the kernel is ready. Any cell with a way for each part will do to ask."""
    run = _Searcher(ledger, "compile").new_run(ledger.cell.min_sets)
    return run is not None and run.compile()


def _set_counts(ledger: Ledger) -> list[int]:
    per_set = fewest_moves(ledger.cell) // ledger.cell.min_sets
    return [sets for sets in ledger.open_set_counts if sets * per_set <= MOST_MOVES]


class _Searcher:
    def __init__(self, ledger: Ledger, name: str) -> None:
        self.ledger, self._draw = ledger, Random(f"{ledger.seed} {name}")
        breadth = min(BREADTH, BREADTH_OVER_ALL_TYPES // len(ledger.cell.mps))
        self._stops = Stops(ledger.cell, ledger.ticks, breadth)

    def task(self, is_first: bool) -> Task:
        """Interpreted code holds the interpreter's lock, so only the first task runs any."""
        ledger, runs, rate = self.ledger, Counter[int](), inf
        is_tiny = fewest_moves(ledger.cell) <= TINY_MOVES and not numba_is_loaded()
        compiles_from = time.monotonic() + HEAD_START_SECONDS * is_tiny
        for turn in count():
            while not is_first and (time.monotonic() < compiles_from or is_compiling(anneal)):
                yield False
            if ledger.is_over or not (counts := _set_counts(ledger)):
                return
            best = ledger.best_sets if ledger.best_sets in counts else counts[0]
            sets = counts[turn // 2 % len(counts)] if turn % 2 else best
            anew = runs[sets] >= RUNS_BEFORE_ANEW and self._draw.random() < CHANCE_ANEW
            if not (run := self.new_run(sets, anew)):
                return
            is_fast = time.monotonic() >= compiles_from and run.compile()
            ledger.announce(COMPILING if is_compiling(anneal) else "searching")
            tries = FIRST_TRIES_PER_MOVE * run.moves * GROWTH ** min(runs[sets], 30)
            tries = min(tries, max(FEWEST_AT_LAST, TRIES_PER_PAIR * run.moves**2))
            seconds = 0.97 * ledger.seconds_left + 1e-3
            if not is_fast:
                seconds = min(seconds, 0.1 if is_tiny else 1)
            elif 2 * tries > rate * seconds:  # No longer run could follow, so this is the last.
                tries = max(tries, int(rate * seconds))
            began = time.monotonic()
            yield from self._follow(run, run.cool(tries, seconds))
            if is_fast:
                runs[sets], rate = runs[sets] + 1, run.tries / (time.monotonic() - began + 1e-6)

    def _follow(self, run: Run, slices: Iterator[None]) -> Task:
        offered, pause = time.monotonic(), SECONDS_BETWEEN_OFFERS * max(1, run.moves / 200)
        try:
            for _ in slices:
                is_due = time.monotonic() > offered + pause
                if is_due or run.time_per_set <= self.ledger.bound_of(run.sets) * (1 + 1e-9):
                    run.offer()
                    offered = time.monotonic()
                yield True
        finally:
            run.offer()

    def new_run(self, sets: int, anew: bool = False) -> Run | None:
        plan = self._best_known(sets)
        if not plan or (anew and len(plan.moves) <= MOST_MOVES_ANEW):
            plan = self._one_at_a_time(sets) or plan
        return Run(self.ledger, self._stops, sets, plan, self._draw) if plan else None

    def _best_known(self, sets: int) -> Plan | None:
        """It may be a shorter cycle repeated."""
        known = [(k, t) for k, t in list(self.ledger.best_of.items()) if sets % k == 0]
        if not known:
            return None
        fewer, timing = min(known, key=lambda each: (each[1].cycle_time / each[0], -each[0]))
        return timing.plan if fewer == sets else timing.plan.repeated(sets // fewer)

    def _one_at_a_time(self, sets: int) -> Plan | None:
        """Whatever that breaks."""
        parts = next(entry_orders(self.ledger.cell, sets))
        if not all(self._stops.entry(part).onward for part in parts):
            return None
        ways = [[a.move(b, robot) for a, b, robot in way] for way in deal(self._stops, parts).ways]
        steps = ((journey, step) for journey, way in enumerate(ways) for step in range(len(way)))
        return Plan.of_actions(ways, (Action(*at, end) for at in steps for end in (False, True)))
