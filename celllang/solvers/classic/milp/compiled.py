"""The MILP as users get it: to add to, solve, read back and export."""

import re
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from pyscipopt import quicksum

from celllang.formats.milp_names import NotATourError
from celllang.model.cell import Cell
from celllang.model.errors import InputError
from celllang.model.features import CLASSIC
from celllang.model.numbers import show
from celllang.model.plan import MoveOrder, Plan
from celllang.model.result import Result
from celllang.model.support import supports
from celllang.solvers.classic.milp.clock import Clock, tick_of
from celllang.solvers.classic.milp.model import build, can_follow_stays
from celllang.solvers.classic.milp.network import Network, Node
from celllang.solvers.classic.milp.scip import values_in
from celllang.text.files import FilePath, write_file
from celllang.text.names import name_key, quoted, unknown
from celllang.timing.cycle import Timing, time_plan
from celllang.timing.schedules import schedule_of
from celllang.validation import validate

_FINEST = 1000  # SCIP's numbers are taken for fractions of a tick with at most this denominator
_UNPROVED = "From a compiled MILP, which may have been changed: nothing is proved of the cell."
_RETIMED = "SCIP's times were not exact, so its order was retimed: check any constraint on times."


@supports(CLASSIC, "the MILP", "solve the cell with the method auto or exact")
def compile_milp(
    cell: Cell, sets: int | None = None, *, horizon: float | Fraction | None = None
) -> "Milp":
    """The node/arc MILP of `sets` sets a cycle, by default the most that the cell allows.

    It holds every cycle no longer than `horizon`. The default is long enough for the best timing
    of any order, so raise it only if your constraints make the robot wait beyond that.
    """
    if sets is None and cell.any_sets:
        raise InputError.saying(
            "a MILP is for one number of sets, and the cell says `cycle any sets`; "
            "give one with --sets, or with sets= in Python"
        )
    if sets is None:
        sets = cell.max_sets
    if not isinstance(sets, int) or sets < 1:
        raise InputError.saying("the number of sets must be a whole number, 1 or more")
    if horizon is not None and not 0 <= horizon < 1e15:
        raise InputError.saying("the horizon must be a time from 0 to 1e15")
    network = Network(cell, sets)
    return Milp(network, network.horizon if horizon is None else Fraction(horizon))


class Milp:
    """`model` is a silent `pyscipopt.Model` that minimises `cycle_time`, in the cell's unit.

    The other variables are dicts, by the nodes that `node` finds:

    - `arc[a, b]`: 1 if the robot goes from node `a` straight to node `b`;
    - `time[node]`: when a pick begins or a place ends, from the first part's pick at the input;
    - `idle[pick]`: how long the robot waits before that pick;
    - `visited[load]`, `stay[load]`, `work[load]`: whether the part is loaded there, for how long,
      and how much of its own time is done there;
    - `wraps[load]`: 1 if that stay runs over the cycle's end;
    - `does[load, operation]`: 1 if the operation of that name is done there.

    All of them are 0 at a node that the robot does not visit. The model may be changed after
    `optimize()`, and solved again.
    """

    def __init__(self, network: Network, horizon: Fraction) -> None:
        self._network = network
        # On more machines, the larger LP mostly costs more than its bound saves.
        follows_stays = len(network.visits_to) <= 2 and can_follow_stays(network)
        self.model, v = build(network, Clock(horizon), follows_stays=follows_stays)
        self._variables = v
        self.sets, self.horizon = network.sets, horizon
        self.cycle_time, self.arc, self.time, self.idle = v.cycle_time, v.arc, v.time, v.idle
        self.visited, self.stay, self.wraps, self.does = v.visited, v.stay, v.wraps, v.does
        self.work = {
            load: quicksum(float(work) * amount for amount, work in pieces)
            for load, pieces in v.pieces.items()
        }

    def node(self, part: str, station: str, number: int = 1, step: int | None = None) -> Node:
        """The `number`-th part of its type to enter, at a station or at a machine's copy.

        `step` is needed only where a route comes back to the machine.
        """
        nodes = self._network.nodes
        nodes = _named("part", part, ((node.part, node) for node in nodes))
        nodes = _named("station", station, ((node.station, node) for node in nodes))
        found = [node for node in nodes if node.number == number and step in (None, node.step)]
        where = f"{quoted(part)} number {number} at {quoted(station)}"
        if not found:
            in_step = f" in step {step}" if step else ""
            raise InputError.saying(f"there is no node for {where}{in_step}")
        if len(found) > 1:
            steps = " or ".join(f"step={node.step}" for node in found)
            raise InputError.saying(f"there are several nodes for {where}; give {steps}")
        return found[0]

    def write(self, path: FilePath) -> None:
        """Export the model as it stands to an `.lp` or `.mps` file, whole or not at all."""
        with TemporaryDirectory() as folder:
            draft = Path(folder, f"model{export_suffix(path)}")
            self.model.writeProblem(str(draft), verbose=False)
            # An MPS file minimises unless it says otherwise, and GLPK knows no OBJSENSE.
            write_file(path, re.sub(rb"(?m)^OBJSENSE\s+MIN\s*?\n", b"", draft.read_bytes()))

    def result(self) -> Result:
        """SCIP's best solution after `model.optimize()`, made exact and validated.

        SCIP's own timing is kept, so that your constraints on times hold. The status is
        `feasible` or `unknown`, since what you added says nothing of the cell as written.
        """
        cell = self._network.cell
        if self.model.is_changed_since:
            return self._nothing("the model has changed since it was solved; call optimize() again")
        if not self.model.getNSols():
            status = self.model.getStatus()
            if status == "infeasible":
                horizon = show(self.horizon)
                return self._nothing(f"no cycle within the horizon, {horizon}, fits the model")
            return self._nothing(f"SCIP has no solution (its status is {status})")
        values = values_in(self.model, self.model.getBestSol(), self.model.getVars())
        try:
            solved = self._timing(values)
        except NotATourError as error:
            return self._nothing(f"SCIP's solution is no cycle: {error}")
        for timing, notes in ((solved, ()), (time_plan(cell, solved.plan.moves), (_RETIMED,))):
            if isinstance(timing, Timing):
                schedule = schedule_of(cell, timing)
                if (verdict := validate(cell, schedule, retime=False)).valid:
                    return Result(
                        cell=cell,
                        status="feasible",
                        method="milp",
                        cycle_time=timing.cycle_time,
                        sets=self.sets,
                        schedule=schedule,
                        verdict=verdict,
                        notes=(_UNPROVED, *notes),
                        seconds=self.model.getSolvingTime(),
                    )
        return self._nothing("SCIP's solution fits the cell only within SCIP's tolerances")

    def _nothing(self, reason: str) -> Result:
        return Result(cell=self._network.cell, status="unknown", method="milp", reason=reason)

    def _timing(self, values: dict[str, float]) -> Timing:
        tick = tick_of(self._network)

        def exact(time: float) -> Fraction:
            return (Fraction(time) / tick).limit_denominator(_FINEST) * tick

        tour = self._network.names.tour(values)
        arcs = {taken.name: arc for arc, taken in self.arc.items()}
        carries = [arcs[name] for name in tour]
        shares = self._real_shares([load for _, load in carries], values, tick)
        plan: MoveOrder = [
            move._replace(work=shares.get(load, move.work))
            for move, (_, load) in zip(tour.values(), carries, strict=True)
        ]
        starts = tuple(exact(values.get(self.time[pick].name, 0)) for pick, _ in carries)
        return Timing(Plan.of_moves(plan), exact(values.get(self.cycle_time.name, 0)), starts, ())

    def _real_shares(
        self, places: list[Node], values: dict[str, float], tick: Fraction
    ) -> dict[Node, Fraction]:
        """The work at each load of a part that is split freely. Its largest share evens the sum."""
        pieces = self._variables.pieces
        shares: dict[tuple[str, int], dict[Node, Fraction]] = defaultdict(dict)
        for load in places:
            if load in self._variables.share:
                [(share, whole)] = pieces[load]
                ticks = Fraction(max(values.get(share.name, 0), 0)) * whole / tick
                shares[load.part, load.number][load] = ticks.limit_denominator(_FINEST) * tick
        split = [works for works in shares.values() if len(works) > 1]
        for works in split:
            largest = max(works, key=works.__getitem__)
            works[largest] += pieces[largest][0][1] - sum(works.values())
        return {load: work for works in split for load, work in works.items()}


def export_suffix(path: FilePath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError.saying("a MILP is written to a file that ends in .lp or .mps", str(path))
    return suffix


def _named(kind: str, name: str, nodes: Iterable[tuple[str, Node]]) -> list[Node]:
    by_name = list(nodes)
    if found := [node for known, node in by_name if name_key(known) == name_key(name)]:
        return found
    raise InputError.saying(unknown(kind, name, dict(by_name)))
