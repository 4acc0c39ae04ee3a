"""`--method milp`: SCIP proposes orders and bounds, and the ledger times each order exactly."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

from pyscipopt import Model, quicksum

from celllang.formats.milp_names import NotATourError
from celllang.model.features import CLASSIC
from celllang.model.limits import MAX_MILP_ARCS
from celllang.model.support import supports
from celllang.solvers.classic.branching.proofs import Proofs
from celllang.solvers.classic.first_cycles import offer_first_cycles
from celllang.solvers.classic.milp.clock import ProvingClock
from celllang.solvers.classic.milp.model import build, can_follow_stays
from celllang.solvers.classic.milp.network import Network, refuse_oversize, size_of
from celllang.solvers.classic.milp.scip import Watcher, optimize, values_in
from celllang.solvers.classic.milp.variables import Variables
from celllang.solvers.classic.milp.warm_start import warm_start
from celllang.solvers.general.bounds import raise_bounds
from celllang.solvers.general.obstacles import rule_out_obstacles
from celllang.solvers.runtime.ledger import Ledger
from celllang.timing.cycle import Timing
from celllang.timing.shares import UndecidedError, best_timing

_BADLY_SCALED = "The cell's times span too many orders of magnitude for the MILP to go further."
_LIGHT_NODES = 500  # what the lighter model may search before the tighter one takes over
_LAST_SECONDS = 1.0  # for choosing the shares of a solution that comes as time runs out


class OutOfTimeError(Exception):
    """A proof's share of the time has run out."""


@supports(CLASSIC, "milp", "use auto or exact")
def run_milp(ledger: Ledger) -> None:
    """Solve one MILP for each number of sets that might beat the best cycle."""
    cell = ledger.cell
    refuse_oversize(cell, cell.min_sets)
    rule_out_obstacles(ledger)
    for prepare in (raise_bounds, offer_first_cycles):
        if not ledger.is_over:
            prepare(ledger)

    waiting = [sets for sets in ledger.open_set_counts if size_of(cell, sets) <= MAX_MILP_ARCS]
    while not ledger.is_over and (waiting := [k for k in waiting if k in ledger.open_set_counts]):
        sets = waiting.pop(0)
        # Fewer sets are much quicker, so they go first, and come back if their share runs out.
        seconds = ledger.seconds_left / 2 if waiting else ledger.seconds_left
        ledger.announce(f"MILP of {sets} set{'s' * (sets > 1)}")
        try:
            Proof(ledger.within(seconds), sets).run()
        except OutOfTimeError:
            waiting.append(sets)
    if too_large := [k for k in ledger.open_set_counts if size_of(cell, k) > MAX_MILP_ARCS]:
        ledger.notes.append(f"The MILP of {too_large[0]} or more sets is too large to build.")


class Proof:
    """Rounds of SCIP on one number of sets.

    The first round has the lighter model, which soon settles a cell whose robot is the bottleneck.
    If that takes long, the next follows each stay, for a tighter bound.

    Where SCIP's best is not the exact best, or its bound is too near to tell, the tours that it
    found are timed exactly with their best shares, and the next round looks among the others.
    With real shares, floating point never tells, and exact branching closes what is left.
    """

    def __init__(self, ledger: Ledger, sets: int) -> None:
        self._ledger, self._sets = ledger, sets
        self._network = Network(ledger.cell, sets)
        self._follows_stays = False
        self._timed_tours: set[frozenset[str]] = set()

    def run(self) -> None:
        while self._is_open:
            if not self._round():
                if _BADLY_SCALED not in self._ledger.notes:
                    self._ledger.notes.append(_BADLY_SCALED)
                return

    @property
    def _is_open(self) -> bool:
        return self._sets in self._ledger.open_set_counts

    @property
    def _to_beat(self) -> Fraction | None:
        best = self._ledger.best
        return None if best is None else best * self._sets

    def _checkpoint(self) -> None:
        if not self._ledger.seconds_left:
            raise OutOfTimeError

    def _round(self) -> bool:
        """False if the numbers defeat SCIP."""
        to_beat, horizon = self._to_beat, self._network.horizon
        clock = ProvingClock(self._network, horizon if to_beat is None else min(horizon, to_beat))
        model, v = build(
            self._network, clock, follows_stays=self._follows_stays, checkpoint=self._checkpoint
        )
        if not self._follows_stays and can_follow_stays(self._network):
            model.setParam("limits/totalnodes", _LIGHT_NODES)
        self._feed(model, v, clock)
        cut_off = None if to_beat is None or to_beat > horizon else clock.cut_off(to_beat)
        if cut_off is not None:
            model.setObjlimit(cut_off)
        limit = model.getObjlimit()
        watcher = Watcher(model, v.decisions)

        def carry_on() -> bool:
            while not watcher.solutions.empty():
                with suppress(UndecidedError):
                    self._offer(watcher.solutions.get(), keep_shares=True)
            self._raise_bound(clock, min(watcher.bound, limit))
            return self._is_open and bool(self._ledger.seconds_left)

        try:
            status = optimize(model, self._ledger.seconds_left, carry_on)
        finally:
            carry_on()
        if status == "infeasible" and cut_off is None:
            self._conclude()
        elif status in ("optimal", "infeasible"):
            self._raise_bound(clock, min(model.getDualbound(), limit))
            if clock.has_real_shares and self._is_open:
                Proofs(self._ledger).settle(self._sets)
            return not self._is_open or self._set_aside(model, v) or self._to_beat != to_beat
        elif status == "totalnodelimit":
            self._follows_stays = True
        elif status != "error" and self._is_open:
            raise OutOfTimeError
        return status != "error"

    def _feed(self, model: Model, v: Variables, clock: ProvingClock) -> None:
        least = clock.exactly(self._ledger.bound_of(self._sets) * self._sets) - clock.slack
        model.chgVarLb(v.cycle_time, min(max(least, 0), clock.horizon))
        arcs = {taken.name: taken for taken in v.arc.values()}
        for tour in sorted(map(sorted, self._timed_tours)):
            model.addCons(quicksum(arcs[name] for name in tour) <= len(tour) - 1)
        if (timing := self._ledger.best_of.get(self._sets)) and not clock.is_coarse:
            warm_start(model, v, clock, timing)
        model.setParam("randomization/randomseedshift", self._ledger.seed % 2**30)

    def _offer(self, values: Mapping[str, float], *, keep_shares: bool) -> None:
        try:
            plan = list(self._network.names.tour(values).values())
        except NotATourError:
            return  # a subtour that slipped through SCIP's tolerances
        if not keep_shares:
            plan = [move._replace(work=None, operations=None) for move in plan]
        seconds = max(self._ledger.seconds_left, _LAST_SECONDS)
        if isinstance(timing := best_timing(self._ledger.cell, plan, time_limit=seconds), Timing):
            self._ledger.offer(timing.plan.moves)

    def _set_aside(self, model: Model, v: Variables) -> bool:
        """Time SCIP's tours at their best, so that they can be left out. False if none is new."""
        before = len(self._timed_tours)
        for solution in model.getSols():
            self._checkpoint()
            values = values_in(model, solution, v.decisions)
            tour = frozenset(x.name for x in v.arc.values() if values.get(x.name, 0) > 0.5)
            if tour not in self._timed_tours:
                with suppress(UndecidedError):
                    self._offer(values, keep_shares=False)
                    self._timed_tours.add(tour)
        return len(self._timed_tours) > before

    def _raise_bound(self, clock: ProvingClock, bound: float) -> None:
        if not self._is_open:
            return
        proved = clock.proved_by(bound)
        if (to_beat := self._to_beat) is not None:
            proved = min(proved, to_beat)  # SCIP's bound says nothing of the tours set aside
        if proved > self._ledger.bound_of(self._sets) * self._sets:
            self._ledger.raise_bound(proved / self._sets, self._sets)

    def _conclude(self) -> None:
        """No tour is left that fits in the horizon."""
        if (best := self._ledger.best) is None:
            self._ledger.rule_out(sets=self._sets)
        else:
            self._ledger.raise_bound(best, self._sets)
