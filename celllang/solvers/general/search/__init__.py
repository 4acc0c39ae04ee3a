"""Local search for any cell: runs of annealing, each from the best plan so far."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction
from itertools import count, cycle, islice
from math import inf
from random import Random

from celllang.model.features import GENERAL, Feature
from celllang.model.plan import Action, Plan
from celllang.model.support import supports
from celllang.solvers.general.first_cycles.dealing import deal, entry_orders
from celllang.solvers.general.search import changes
from celllang.solvers.general.search.annealing import anneal, new_chain
from celllang.solvers.general.search.tables import Encoding, as_arrays
from celllang.solvers.general.stops import Stops
from celllang.solvers.runtime.compiling import COMPILING, compiled, is_compiling, numba_is_loaded
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task
from celllang.solvers.ways import fewest_moves
from celllang.timing.pools import ImpossiblePlanError

MOST_MOVES = 5000  # Each try times the whole plan, so beyond this there are too few to matter.
SLICE_SECONDS = 0.01
SECONDS_BETWEEN_OFFERS = 0.25
TINY_MOVES, HEAD_START_SECONDS = 8, 0.15  # interpreted, which may settle it before numba loads
REPEATABLE_RUNS = 4  # not the number of cores, so that every computer gives the same result
STEPS = 100  # of temperature, in a run

# Short runs come first, since they settle a cell whose bound is tight.
FIRST_TRIES_PER_MOVE, GROWTH, TRIES_PER_PAIR = 100, 2, 1500
# Temperatures, in the layout's unit. Cells differ in what suits them, so each run draws its own.
HOTTEST, HOT, COLD = 1.5, 0.2, 0.03

MOST_SHARES_TO_POLISH = 8
BREADTH, BREADTH_OVER_ALL_TYPES = 128, 4000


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

    def cool(run: _Run) -> None:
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


class _Run:
    """One cooling of one chain. It is interpreted until `compile` succeeds."""

    def __init__(self, ledger: Ledger, stops: Stops, sets: int, plan: Plan, draw: Random) -> None:
        self.ledger, self.sets, self.moves = ledger, sets, len(plan.moves)
        self._encoding, self._per_unit = Encoding(stops, plan), stops.per_unit
        self._layout = layout = self._encoding.layout
        seed = draw.randrange(1, 2**31 - 1)
        self._chain = new_chain(layout, self._encoding.draft, self._kinds(), seed)
        self._anneal: Callable[..., None] = anneal
        self._offered = inf
        # In a short cycle a whole part has to shift for another order to come within reach.
        per_move = stops.span(ledger.best or Fraction(0)) * sets / self.moves
        hottest = max(HOTTEST * layout.unit, per_move * min(1, 5 / self.moves))
        mix = draw.random()
        self._hot, self._cold = (
            (HOT * layout.unit) ** mix * hottest ** (1 - mix),
            COLD * layout.unit,
        )

    def _kinds(self) -> list[int]:
        cell, graph = self.ledger.cell, self._layout.graph
        is_timely = bool(cell.features & {Feature.WINDOWS, Feature.ROBOTS})
        has_forks = len(graph.onward) > len(graph.station) - len(cell.mps)
        weights = {
            changes.JUMP: 6,
            changes.SLIDE: 8 if is_timely else 3,
            changes.PERMUTE: 6 * (len(cell.mps) > 1),
            changes.REROUTE: 3 * has_forks,
            changes.REASSIGN: 4 * (len(cell.robots) > 1),
            changes.STRETCH: int(not cell.is_batch and len(self._layout.parts.type) <= 4),
        }
        return [kind for kind, weight in weights.items() for _ in range(weight)]

    def compile(self) -> bool:
        if self._anneal is anneal and not is_compiling(anneal):
            layout, chain = as_arrays(self._layout), as_arrays(self._chain)
            if kernel := compiled(anneal, layout, chain, 0, 0.0):
                self._anneal, self._layout, self._chain = kernel, layout, chain
        return self._anneal is not anneal

    def cool(self, tries: int, seconds: float) -> Iterator[None]:
        """Slice by slice. Unless `seconds` hurry it, the clock does not change the outcome."""
        began, per_step, at_once = time.monotonic(), -(-tries // STEPS), 5
        step = done = 0
        while step < STEPS and not self.ledger.is_over:
            now = time.monotonic()
            while step < STEPS and time.monotonic() < now + SLICE_SECONDS:
                temperature = self._hot * (self._cold / self._hot) ** (step / (STEPS - 1))
                size, called = min(at_once, per_step - done), time.monotonic()
                self._anneal(self._layout, self._chain, size, temperature)
                rate = size / (time.monotonic() - called + 1e-6)
                at_once, done = max(1, int(rate * SLICE_SECONDS)), done + size
                due = int(STEPS * (called - began) / seconds)
                if done == per_step or due > step:
                    step, done = max(step + 1, due), 0
            yield

    @property
    def time_per_set(self) -> float:
        return float(self._chain.best.cycle_time[0]) / self._per_unit / self.sets

    def offer(self) -> None:
        ledger, found = self.ledger, self.time_per_set
        held = ledger.best_of.get(self.sets)
        if found >= self._offered or (held and found * self.sets >= held.cycle_time * (1 - 1e-12)):
            return
        self._offered, plan = found, self._encoding.decode(self._chain.best)
        with suppress(ImpossiblePlanError):
            timing = ledger.offer(plan)
            if timing and 0 < sum(m.work is not None for m in plan.moves) <= MOST_SHARES_TO_POLISH:
                ledger.offer_best_shares(plan, timing.cycle_time)


class _Searcher:
    def __init__(self, ledger: Ledger, name: str) -> None:
        self.ledger, self._draw = ledger, Random(f"{ledger.seed} {name}")
        breadth = min(BREADTH, BREADTH_OVER_ALL_TYPES // len(ledger.cell.mps))
        self._stops = Stops(ledger.cell, ledger.ticks, breadth)

    def task(self, is_first: bool) -> Task:
        """Interpreted code holds the interpreter's lock, so only the first task runs any."""
        ledger, runs = self.ledger, dict[int, int]()
        is_tiny = fewest_moves(ledger.cell) <= TINY_MOVES and not numba_is_loaded()
        compiles_from = time.monotonic() + HEAD_START_SECONDS * is_tiny
        for turn in count():
            while not is_first and (time.monotonic() < compiles_from or is_compiling(anneal)):
                yield False
            if not (counts := _set_counts(ledger)):
                return
            best = ledger.best_sets if ledger.best_sets in counts else counts[0]
            sets = counts[turn // 2 % len(counts)] if turn % 2 else best
            if not (run := self.new_run(sets)):
                return
            is_fast = time.monotonic() >= compiles_from and run.compile()
            ledger.announce(COMPILING if is_compiling(anneal) else "searching")
            runs[sets] = runs.get(sets, 0) + is_fast
            longest = max(20_000, TRIES_PER_PAIR * run.moves**2)
            tries = min(FIRST_TRIES_PER_MOVE * run.moves * GROWTH ** min(runs[sets], 40), longest)
            seconds = 0.97 * ledger.seconds_left if is_fast else 0.1 if is_tiny else 1
            yield from self._follow(run, run.cool(tries, seconds + 1e-3))

    def _follow(self, run: _Run, slices: Iterator[None]) -> Task:
        offered = time.monotonic()
        try:
            for _ in slices:
                is_due = time.monotonic() > offered + SECONDS_BETWEEN_OFFERS * max(
                    1, run.moves / 200
                )
                if is_due or run.time_per_set <= self.ledger.bound_of(run.sets) * (1 + 1e-9):
                    run.offer()
                    offered = time.monotonic()
                yield True
        finally:
            run.offer()

    def new_run(self, sets: int) -> _Run | None:
        plan = self._start(sets)
        return _Run(self.ledger, self._stops, sets, plan, self._draw) if plan else None

    def _start(self, sets: int) -> Plan | None:
        """The best known plan, which may be a shorter one repeated. Failing that, one part at a
        time, whatever that breaks."""
        known = [(k, t) for k, t in list(self.ledger.best_of.items()) if sets % k == 0]
        if known:
            fewer, timing = min(known, key=lambda each: (each[1].cycle_time / each[0], -each[0]))
            return timing.plan if fewer == sets else timing.plan.repeated(sets // fewer)
        parts = next(entry_orders(self.ledger.cell, sets))
        if not all(self._stops.entry(part).onward for part in parts):
            return None
        ways = [[a.move(b, robot) for a, b, robot in way] for way in deal(self._stops, parts).ways]
        steps = ((journey, step) for journey, way in enumerate(ways) for step in range(len(way)))
        return Plan.of_actions(ways, (Action(*at, end) for at in steps for end in (False, True)))
