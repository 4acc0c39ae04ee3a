"""Runs of the annealing kernel, each cooling from the best plan so far."""

import random
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from statistics import fmean

from celllang.model.plan import Plan
from celllang.solvers.compiled import COMPILING, compiled, is_compiling
from celllang.solvers.exact.shares import offer_best_shares
from celllang.solvers.ledger import Ledger
from celllang.solvers.search.annealing import BEST, anneal, new_chain
from celllang.solvers.search.rules import Encoding
from celllang.solvers.start import best_plan
from celllang.solvers.team import Task

SLICE_SECONDS = 0.01
SECONDS_PER_PART = 0.0005  # of the first run; each later one is twice as long
SECONDS_BETWEEN_OFFERS = 1
REPEATABLE_RUNS = 4  # not the number of cores, so that every computer gives the same result
REPEATABLE_SLICES = 100
MOST_SHARES_TO_POLISH = 8

# Temperatures, in mean carry times. Cells differ in what suits them, so each run draws its own.
HOTTEST, HOT, COLD = 1.5, 0.1, 0.02


class _Run:
    """One cooling of one chain."""

    def __init__(
        self, ledger: Ledger, sets: int, plan: Plan, encoding: Encoding, seed: str
    ) -> None:
        self.ledger, self.sets, self.encoding = ledger, sets, encoding
        self._random = random.Random(f"{ledger.seed} {seed}")
        most_moves = sets * ledger.cell.parts_per_set * (encoding.rules.most_visits + 1)
        self._chain = new_chain(encoding.rules, encoding.encode(plan), most_moves)
        carries = [cost for row in ledger.cell.carry for cost in row if cost is not None]
        # Where the robot takes next to no time, the parts' own times have to set the scale.
        unit = max(fmean(carries), float(ledger.best or 0) * sets / len(plan) / 100)
        self._unit = unit * float(encoding.per_unit)
        self._hot = HOT * (HOTTEST / HOT) ** self._random.random()

    def kernel(self) -> Callable[..., None] | None:
        return compiled(anneal, self.encoding.rules, self._chain, 0, 0, 0.0)

    def cool(self, kernel: Callable[..., None], progress: float, tries: int) -> None:
        temperature = self._unit * self._hot * (COLD / self._hot) ** progress
        kernel(self.encoding.rules, self._chain, self._random.getrandbits(31), tries, temperature)

    @property
    def time_per_set(self) -> Fraction:
        return int(self._chain.cycle_time[BEST]) / Fraction(self.encoding.per_unit * self.sets)

    def offer(self) -> None:
        held = self.ledger.best_of.get(self.sets)
        if held and self.time_per_set * self.sets >= held.cycle_time:
            return
        plan = self.encoding.decode(self._chain.plans[BEST][: self._chain.size[BEST]])
        timing = self.ledger.offer(plan)
        shares = sum(move.work is not None for move in plan)
        if timing and self.ledger.cell.split == "any" and 0 < shares <= MOST_SHARES_TO_POLISH:
            offer_best_shares(self.ledger, plan, timing.cycle_time)


class Search:
    """What the searching tasks of one solve share."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self._encodings: dict[int, Encoding] = {}

    def task(self, name: int) -> Task:
        """Runs of growing length, until the ledger is over."""
        ledger = self.ledger
        seconds = SECONDS_PER_PART * max(10, ledger.cell.parts_per_set * ledger.cell.min_sets)
        runs = 0
        while not ledger.is_over:
            run = None if is_compiling(anneal) else self._next_run(runs + name, f"{name} {runs}")
            kernel = run and run.kernel()
            if run and kernel:
                ledger.announce("searching")
                left = ledger.seconds_left
                yield from self._cool_for(run, kernel, left if left < 3 * seconds else seconds)
                runs, seconds = runs + 1, seconds * 2 ** (1 / len(ledger.cell.set_counts))
            else:
                if run:
                    ledger.announce(COMPILING)
                yield False

    def repeatably(self, iterations: int) -> None:
        """Equal runs side by side, whose results are offered in a fixed order."""
        ledger = self.ledger
        count = max(REPEATABLE_RUNS, 2 * len(ledger.open_set_counts))
        runs = [run for turn in range(count) if (run := self._next_run(turn, str(turn)))]
        kernel = None
        while runs and not ledger.is_over and not (kernel := runs[0].kernel()):
            ledger.announce(COMPILING)
            time.sleep(0.1)
        if kernel is None:
            return
        ledger.announce("searching")
        tries = -(-iterations // (len(runs) * REPEATABLE_SLICES))

        def cool(run: _Run) -> None:
            for done in range(REPEATABLE_SLICES):
                for left in range(tries, 0, -10_000):
                    if not ledger.is_over:
                        run.cool(kernel, done / REPEATABLE_SLICES, min(left, 10_000))

        with ThreadPoolExecutor(ledger.threads) as pool:
            try:
                list(pool.map(cool, runs))
            except KeyboardInterrupt:
                ledger.stop()
                raise
            finally:
                pool.shutdown()
                for run in runs:
                    run.offer()

    def _next_run(self, turn: int, seed: str) -> _Run | None:
        """Every other run is on the best number of sets, and the rest take the others in turn."""
        ledger = self.ledger
        counts = ledger.open_set_counts or [ledger.cell.min_sets]
        sets = counts[turn // 2 % len(counts)]
        if turn % 2 and ledger.best_sets in counts:
            sets = ledger.best_sets
        plan = best_plan(ledger, sets)
        if plan is None:
            return None
        if sets not in self._encodings:
            timing = ledger.best_of.get(sets) or ledger.offer(plan)
            if timing is None:
                return None
            self._encodings[sets] = Encoding(ledger.cell, ledger.ticks, timing.cycle_time)
        return _Run(ledger, sets, plan, self._encodings[sets], seed)

    def _cool_for(self, run: _Run, kernel: Callable[..., None], seconds: float) -> Task:
        ledger = self.ledger
        began = offered = time.monotonic()
        tries = 200
        try:
            while (now := time.monotonic()) < began + seconds and not ledger.is_over:
                run.cool(kernel, (now - began) / seconds, tries)
                took = time.monotonic() - now
                tries = max(10, int(tries * min(4, SLICE_SECONDS / (took + 1e-6))))
                if (
                    run.time_per_set <= (ledger.bound or 0)
                    or now > offered + SECONDS_BETWEEN_OFFERS
                ):
                    run.offer()
                    offered = now
                yield True
        finally:
            run.offer()
