"""One cooling of one chain, from a plan to an offer."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from math import inf, sqrt
from random import Random

from celllang.model.features import Feature
from celllang.model.plan import Plan
from celllang.solvers.general.search import changes
from celllang.solvers.general.search.annealing import anneal, new_chain
from celllang.solvers.general.search.tables import Encoding, as_arrays
from celllang.solvers.general.stops import Stops
from celllang.solvers.runtime.compiling import compiled, is_compiling
from celllang.solvers.runtime.ledger import Ledger
from celllang.timing.pools import ImpossiblePlanError

SLICE_SECONDS = 0.01
STEPS = 100  # of temperature
MOST_SHARES_TO_POLISH = 8

# Cells differ in what suits them, so each run draws its own settings from these ranges.
# Temperatures are in the layout's unit.
HOT, COLD = (0.3, 1.5), 0.06
AIMING_HOT, AIMING_COLD, SHORT_OF_BEST = (0.08, 0.16), 0.025, (0.003, 0.04)
AIMING_CHANCE, MOST_MOVES_TO_AIM = 0.75, 60
ENOUGH_TRIES_PER_PAIR = 20  # of moves. A run with fewer cannot afford to melt its plan.


class Run:
    """It is interpreted until `compile` succeeds."""

    def __init__(self, ledger: Ledger, stops: Stops, sets: int, plan: Plan, draw: Random) -> None:
        self.ledger, self.sets, self.moves = ledger, sets, len(plan.moves)
        self._encoding, self._per_unit = Encoding(stops, plan), stops.per_unit
        self._layout = layout = self._encoding.layout
        self._anneal: Callable[..., None] = anneal
        self._offered, self.tries, aim = inf, 0, 0.0

        def between(low: float, high: float) -> float:
            return float(low * (high / low) ** draw.random())

        may_aim = Feature.WINDOWS in ledger.cell.features and self.moves <= MOST_MOVES_TO_AIM
        if may_aim and draw.random() < AIMING_CHANCE:
            self._hot, self._cold = between(*AIMING_HOT), AIMING_COLD
            aim = 1 - between(*SHORT_OF_BEST)
        else:
            # In a short cycle a whole part has to shift for another order to come within reach.
            per_move = stops.span(ledger.best) * sets / self.moves if ledger.best else 0
            shift = per_move / layout.unit * min(1, 5 / self.moves)
            self._hot, self._cold = between(HOT[0], max(HOT[1], shift)), COLD
        seed = draw.randrange(1, 2**31 - 1)
        self._chain = new_chain(layout, self._encoding.draft, self._kinds(), seed, aim)

    def _kinds(self) -> list[int]:
        cell, graph = self.ledger.cell, self._layout.graph
        is_timely = bool(cell.features & {Feature.WINDOWS, Feature.ROBOTS})
        has_forks = len(graph.onward) > len(graph.station) - len(cell.mps)
        weights = {
            changes.JUMP: 6,
            changes.SLIDE: 8 if is_timely else 2,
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
        scale = self._layout.unit * min(1, sqrt(tries / ENOUGH_TRIES_PER_PAIR) / self.moves)
        while step < STEPS and not self.ledger.is_over:
            now = time.monotonic()
            while step < STEPS and time.monotonic() < now + SLICE_SECONDS:
                temperature = scale * self._hot * (self._cold / self._hot) ** (step / (STEPS - 1))
                size, called = min(at_once, per_step - done), time.monotonic()
                self._anneal(self._layout, self._chain, size, temperature)
                rate = size / (time.monotonic() - called + 1e-6)
                at_once, done = max(1, int(rate * SLICE_SECONDS)), done + size
                self.tries += size
                due = int(STEPS * (called - began) / seconds)
                if done == per_step or due > step:
                    step, done = max(step + 1, due), 0
            yield

    @property
    def time_per_set(self) -> float:
        return float(self._chain.best.cycle_time[0]) / self._per_unit / self.sets

    def best_plan(self) -> Plan:
        return self._encoding.decode(self._chain.best)

    def offer(self) -> None:
        ledger, found = self.ledger, self.time_per_set
        held = ledger.best_of.get(self.sets)
        if found >= self._offered or (held and found * self.sets >= held.cycle_time * (1 - 1e-12)):
            return
        self._offered, plan = found, self.best_plan()
        with suppress(ImpossiblePlanError):
            timing = ledger.offer(plan)
            if timing and 0 < sum(m.work is not None for m in plan.moves) <= MOST_SHARES_TO_POLISH:
                ledger.offer_best_shares(plan, timing.cycle_time)
