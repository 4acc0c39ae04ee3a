"""Runs of the annealing kernel, each cooling from the best plan so far."""

import random
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import cycle, islice
from statistics import fmean

from celllang.model.plan import MoveOrder
from celllang.solvers.classic import classic_only
from celllang.solvers.classic.first_cycles import best_plan
from celllang.solvers.classic.search.annealing import BEST, anneal, new_chain
from celllang.solvers.classic.search.encoding import Encoding
from celllang.solvers.runtime.compiling import COMPILING, compiled, is_compiling
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task

SLICE_SECONDS = 0.01
# Short runs come first, since they settle a cell whose bound is tight. They grow until they are
# as long as the cell needs, which goes with the square of its parts.
FIRST_SECONDS_PER_PART = 0.0005
GROWTH = 3
SECONDS_PER_PAIR = 0.002
SECONDS_BETWEEN_OFFERS = 1
REPEATABLE_RUNS = 4  # not the number of cores, so that every computer gives the same result
REPEATABLE_SLICES = 100
MOST_SHARES_TO_POLISH = 8

# Temperatures, in mean carry times. Cells differ in what suits them, so each run draws its own.
HOTTEST, HOT, COLD = 1.2, 0.25, 0.03


class _Run:
    """One cooling of one chain."""

    def __init__(
        self, ledger: Ledger, sets: int, plan: MoveOrder, encoding: Encoding, seed: str
    ) -> None:
        self.ledger, self.sets, self.encoding = ledger, sets, encoding
        self._random = random.Random(f"{ledger.seed} {seed}")
        most_moves = sets * ledger.cell.parts_per_set * (encoding.tables.most_visits + 1)
        self._chain = new_chain(encoding.tables, encoding.encode(plan), most_moves)
        carries = [cost for row in ledger.cell.carry for cost in row if cost is not None]
        per_move = float(ledger.best or 0) * sets / len(plan)
        # Where the robot takes next to no time, the parts' own times have to set the scale.
        unit = min(max(fmean(carries), per_move / 100), per_move * 100)
        # In a short cycle a whole part has to shift for another order to come within reach.
        hottest = max(HOTTEST * unit, per_move * min(1, 10 / len(plan)))
        mix = self._random.random()
        self._hot = (HOT * unit) ** mix * hottest ** (1 - mix) * float(encoding.per_unit)
        self._cold = COLD * unit * float(encoding.per_unit)

    def kernel(self) -> Callable[..., None] | None:
        return compiled(anneal, self.encoding.tables, self._chain, 0, 0, 0.0)

    def cool(self, kernel: Callable[..., None], progress: float, tries: int) -> None:
        temperature = self._hot ** (1 - progress) * self._cold**progress
        kernel(self.encoding.tables, self._chain, self._random.getrandbits(31), tries, temperature)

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
            self.ledger.offer_best_shares(plan, timing.cycle_time)


class Search:
    """What the searching tasks of one solve share."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = classic_only(ledger)
        self._encodings: dict[int, Encoding] = {}

    def task(self, name: int) -> Task:
        """Runs of growing length, until the ledger is over."""
        ledger = self.ledger
        runs: Counter[int] = Counter()  # by number of sets
        while not ledger.is_over:
            sets = self._sets_for(runs.total() + 1)
            run = None if is_compiling(anneal) else self._run(sets, f"{name} {runs.total()}")
            kernel = run and run.kernel()
            if run and kernel:
                ledger.announce("searching")
                yield from self._cool_for(run, kernel, self._seconds_for(sets, runs[sets]))
                runs[sets] += 1
            else:
                if is_compiling(anneal):
                    ledger.announce(COMPILING)
                yield False

    def repeatably(self, iterations: int) -> None:
        """Equal runs side by side, whose results are offered in a fixed order."""
        ledger = self.ledger
        count = max(REPEATABLE_RUNS, len(ledger.open_set_counts))
        counts = islice(cycle(ledger.open_set_counts), count)
        runs = [run for turn, sets in enumerate(counts) if (run := self._run(sets, str(turn)))]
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

    def _seconds_for(self, sets: int, earlier_runs: int) -> float:
        parts, left = max(10, sets * self.ledger.cell.parts_per_set), self.ledger.seconds_left
        grown = FIRST_SECONDS_PER_PART * parts * GROWTH ** min(earlier_runs, 20)
        seconds = min(grown, SECONDS_PER_PAIR * parts * parts)
        return left if left < (GROWTH + 1) * seconds else seconds

    def _sets_for(self, turn: int) -> int:
        """Odd turns go to the best number of sets so far, or the fewest, and even ones to the
        others in order, as far as there is time for them."""
        ledger = self.ledger
        known = list(ledger.best_of)
        counts = [k for k in ledger.open_set_counts if any(k % sets == 0 for sets in known)]
        fewest, *more = counts or known or [ledger.cell.min_sets]
        more = [sets for sets in more if 8 * self._seconds_for(sets, 0) < ledger.seconds_left]
        if more and turn % 2 == 0:
            return more[(turn // 2 - 1) % len(more)]
        return ledger.best_sets if turn % 4 == 3 and ledger.best_sets in more else fewest

    def _run(self, sets: int, seed: str) -> _Run | None:
        ledger = self.ledger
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
