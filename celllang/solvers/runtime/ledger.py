"""What the methods of one solve share: the best cycles, the bounds and the clock."""

import copy
import threading
import time
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar, cast

from celllang.model.cell import Cell
from celllang.model.plan import MoveOrder, Plan, as_plan
from celllang.model.result import Progress
from celllang.solvers.runtime.ticks import Ticks
from celllang.solvers.variants import with_sets
from celllang.timing.cycle import Clash, Timing, time_plan
from celllang.timing.shares import ever_shorter_timings

Study = TypeVar("Study")


class Ledger:
    """A method is a function of a ledger: it offers plans and raises bounds until `is_over`.

    Plans are timed here, exactly, so no method's own arithmetic reaches the user. Any thread
    may call any of this.
    """

    def __init__(
        self,
        cell: Cell,
        time_limit: float,
        *,
        seed: int = 0,
        threads: int = 1,
        iterations: int | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> None:
        self.cell = cell
        self.seed = seed
        self.threads = threads
        self.iterations = iterations  # of the search
        self.best_of: dict[int, Timing] = {}  # by number of sets
        self.ceiling: Fraction | None = None  # a time per set above which no cycle is of use
        self.notes: list[str] = []
        self.reasons: list[str] = []  # why there is no cycle
        self._bounds = dict.fromkeys(cell.set_counts, Fraction(0))
        self._steps: set[str] = set()
        self._studies: dict[object, Any] = {}
        self._obstacles: list[str] = []
        self._rate_bounds = [Fraction(0)]
        self._stops: list[bool] = []  # not an Event, whose lock a signal handler must not take
        self._wider: Ledger | None = None
        self._deadline = time.monotonic() + time_limit
        self._announced: tuple[str, Fraction | None] = ("starting", None)
        self._on_progress = on_progress
        self._lock = threading.RLock()

    @cached_property
    def ticks(self) -> Ticks:
        return Ticks(self.cell)

    def studied(self, study: Callable[[Cell, Ticks], Study]) -> Study:
        """Worked out once for all numbers of sets, so it must not depend on them."""
        if study not in self._studies:
            self._studies[study] = study(self.cell, self.ticks)
        return cast("Study", self._studies[study])

    def within(self, seconds: float) -> "Ledger":
        """The same books, with less time. What the two share is held in lists and dicts."""
        hurried = copy.copy(self)
        hurried._deadline = min(self._deadline, time.monotonic() + seconds)
        return hurried

    def restricted_to(self, cell: Cell) -> "Ledger":
        """Books for a cell that allows less. Its cycles count here too, but not its bounds."""
        narrower = self.beside(cell)
        narrower._wider = self
        return narrower

    def beside(self, cell: Cell) -> "Ledger":
        """Books for another cell, which share only the clock and the means to stop."""
        other = Ledger(
            cell,
            self.seconds_left,
            seed=self.seed,
            threads=self.threads,
            iterations=self.iterations,
        )
        other._stops = self._stops
        return other

    def for_other_sets(
        self, sets: int, on_progress: Callable[[Progress], object] | None = None
    ) -> "Ledger":
        """Books for the same cell with that many sets, which share what has been studied."""
        other = self.beside(with_sets(self.cell, sets))
        other._studies, other._on_progress = self._studies, on_progress
        return other

    def offer(self, plan: Plan | MoveOrder) -> Timing | None:
        """Time a plan, and keep it if it is the best of an allowed number of sets."""
        timing = time_plan(self.cell, plan)
        if isinstance(timing, Clash):
            return None
        self.keep(timing)
        return timing

    def offer_best_shares(self, plan: Plan | MoveOrder, below: Fraction) -> bool:
        """Offer a plan with all of its shares chosen afresh, if that gives a cycle time below
        `below`. False means that time ran out before that was settled."""
        plan = as_plan(plan)
        unshared = plan.with_moves([move._replace(work=None) for move in plan.moves])
        for timing in ever_shorter_timings(self.cell, unshared, below):
            if timing:
                self.keep(timing)
            elif not self.seconds_left:
                return False
        return True

    def keep(self, timing: Timing) -> None:
        """For a plan that is already timed exactly. The validator still has the last word."""
        sets = len(timing.plan.journeys) // self.cell.parts_per_set
        with self._lock:
            held = self.best_of.get(sets)
            is_allowed = self.cell.any_sets or sets in self.cell.set_counts
            if is_allowed and (not held or timing.cycle_time < held.cycle_time):
                self.best_of[sets] = timing
                self._report()
        if self._wider:
            self._wider.keep(timing)

    def raise_bound(self, per_set: Fraction, sets: int | None = None) -> None:
        """Record a proof that no cycle of `sets` sets (default: any) takes less a set."""
        with self._lock:
            for count, bound in self._bounds.items():
                if sets in (None, count):
                    self._bounds[count] = max(bound, per_set)
            self._report()

    def raise_rate_bound(self, per_set: Fraction) -> None:
        """Record a proof that holds for every number of sets, allowed or not."""
        with self._lock:
            self._rate_bounds[:] = [max(per_set, self.rate_bound)]
        self.raise_bound(per_set)

    def rule_out(self, reason: str | None = None, sets: int | None = None) -> None:
        """Record a proof that no cycle of `sets` sets (default: any) exists."""
        with self._lock:
            for count in [count for count in self._bounds if sets in (None, count)]:
                del self._bounds[count]
            if reason:
                self.reasons.append(reason)
            self._report()

    def rule_out_every_cycle(self, reason: str) -> None:
        """Record a proof that holds for every number of sets, allowed or not."""
        self._obstacles.append(reason)
        self.rule_out(reason)

    def announce(self, activity: str, best: Fraction | None = None) -> None:
        """`best` is a time per set that other books hold, and will hand over."""
        if self._wider:
            self._wider.announce(activity, best)
        with self._lock:
            if (activity, best) != self._announced:
                self._announced = (activity, best)
                self._report()

    def is_first_to(self, step: str) -> bool:
        """True just once for each step."""
        with self._lock:
            is_first = step not in self._steps
            self._steps.add(step)
        return is_first

    def stop(self) -> None:
        self._stops.append(True)

    @property
    def best_sets(self) -> int | None:
        """The number of sets of the best cycle; the fewest, in a tie."""
        with self._lock:
            ranked = [(timing.cycle_time / k, k) for k, timing in self.best_of.items()]
        return min(ranked)[1] if ranked else None

    @property
    def best(self) -> Fraction | None:
        """The least time per set so far."""
        sets = self.best_sets
        return None if sets is None else self.best_of[sets].cycle_time / sets

    @property
    def bound(self) -> Fraction | None:
        """The proved least time per set. None once the cell is proved to have no cycle."""
        with self._lock:
            return min(self._bounds.values(), default=None)

    @property
    def rate_bound(self) -> Fraction:
        """The proved least time per set, for every number of sets."""
        return self._rate_bounds[0]

    @property
    def has_no_cycle_at_all(self) -> bool:
        return bool(self._obstacles)

    def bound_of(self, sets: int) -> Fraction:
        """The proved least time per set of that many sets; 0 once they are ruled out."""
        return self._bounds.get(sets, Fraction(0))

    @property
    def open_set_counts(self) -> list[int]:
        """The numbers of sets that might still beat the best cycle."""
        with self._lock:
            best, ceiling = self.best, self.ceiling
            return [
                sets
                for sets, bound in self._bounds.items()
                if (best is None or bound < best) and (ceiling is None or bound <= ceiling)
            ]

    @property
    def seconds_left(self) -> float:
        if self._stops or (self._wider and self._wider.is_over):
            return 0.0
        return max(0.0, self._deadline - time.monotonic())

    @property
    def is_over(self) -> bool:
        return not self.seconds_left or not self.open_set_counts

    def _report(self) -> None:
        if self._on_progress:
            activity, promised = self._announced
            best = min((time for time in (self.best, promised) if time is not None), default=None)
            self._on_progress(Progress(activity, best, self.bound))
