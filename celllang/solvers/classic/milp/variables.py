"""The MILP's variables. The thesis's name for each is in brackets."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

from pyscipopt import Expr, Model, Variable, quicksum

from celllang.formats.milp_names import ARC, DOES, REST, STEPS, name_of
from celllang.model.cell import OperationsPart, TimePart
from celllang.solvers.classic.milp.clock import Clock
from celllang.solvers.classic.milp.network import Arc, Journey, Network, Node, StayNodes
from celllang.solvers.ways import most_visits

# Below this share of the horizon, a solver's tolerance lets a carry pass for taking no time.
_NEGLIGIBLE = 1e-4

_total: Callable[[Iterable[Expr | float]], Expr] = quicksum  # which has no types of its own


class Variables:
    """A stay's variables are kept under its load node. `checkpoint` may raise, to give up."""

    def __init__(
        self,
        model: Model,
        network: Network,
        clock: Clock,
        follows_stays: bool,
        checkpoint: Callable[[], None],
    ) -> None:
        self.network, self.clock = network, clock
        self._model, self._checkpoint = model, checkpoint
        self.horizon = horizon = clock.horizon
        loads = [visit.load for visit in network.visits]

        self.cycle_time = self._add("cycle_time", most=horizon)  # [C]
        self.arc = {  # [y]
            arc: self._add(ARC, *_labels(arc), vtype="B") for arc in network.costs
        }
        self.visited = self._each("visited", loads, vtype="B")
        self.time = self._each("time", network.nodes, most=horizon)  # [comp]
        self.idle = self._each("idle", network.picks, most=horizon)  # [w]
        self.stay = self._each("stay", loads, most=horizon)
        self.wraps = self._each("wraps", loads, vtype="B")  # [1 - z]
        self.holds = {  # [m]
            (machine, arc): self._add("holds", network.names.stations[machine], *_labels(arc))
            for machine in network.visits_to
            for arc in network.costs
            if machine not in (arc[0].at, arc[1].at)
        }
        self.rank: dict[Node, Variable] = {}
        if any(clock.read(cost) <= _NEGLIGIBLE * horizon for cost in network.carries.values()):
            self.rank = self._each("rank", network.nodes, most=len(network.nodes))

        self.during: dict[tuple[Node, Arc], Variable] = {}
        self.idle_during: dict[tuple[Node, Node], Variable] = {}
        for load in loads if follows_stays else ():
            self._follow(load)

        self.turn: dict[Node, Variable] = {}
        self.does: dict[tuple[Node, str], Variable] = {}
        self.share: dict[Node, Variable] = {}
        self.steps: dict[Node, Variable] = {}
        self.rest: dict[Node, Variable] = {}
        self.pieces: dict[Node, list[tuple[Variable, Fraction]]] = {}  # [P], as a weighted sum
        for journey in network.journeys:
            for visit in journey.visits:
                self.pieces[visit.load] = self._pieces(journey, visit)
            # A loop beside the part's way takes two visits, and the way itself a third.
            unordered = [visit.load for visit in journey.visits if visit.load.step is None]
            if unordered and most_visits(network.cell, journey.part) > 2:
                self.turn |= self._each("turn", unordered, most=len(unordered) - 1)

    @property
    def decisions(self) -> list[Variable]:
        """The variables from which a plan is read."""
        kinds = (self.arc, self.does, self.steps, self.rest)
        return [variable for kind in kinds for variable in kind.values()]

    def used(self, arcs: Iterable[Arc]) -> Expr:
        return _total(self.arc[arc] for arc in arcs)

    def cost(self, arc: Arc) -> float:
        return self.clock.read(self.network.costs[arc])

    def busy(self, load: Node) -> Expr:
        """How long the machine works on the part."""
        return _total(time * amount for amount, time in self._durations(load))

    def busiest(self, load: Node) -> float:
        """The most that `busy` can be."""
        return sum(time * float(amount.getUbOriginal()) for amount, time in self._durations(load))

    def loaded(self, machine: int, arc: Arc) -> Expr | float:
        """1 if the robot takes `arc` while `machine` holds a part."""
        if (machine, arc) in self.holds:
            return self.holds[machine, arc]
        return self.arc[arc] if arc in self.network.trips else 0

    def staying(self, visit: StayNodes, arc: Arc) -> Expr | float:
        """1 if the robot takes `arc` in the course of this stay."""
        if arc[0] is visit.load or arc[1] is visit.unload:
            return self.arc[arc]
        return self.during.get((visit.load, arc), 0)

    def _durations(self, load: Node) -> Iterator[tuple[Variable, float]]:
        for amount, work in self.pieces[load]:
            yield amount, self.clock.read(self.network.cell.duration(work, load.at))

    def _follow(self, load: Node) -> None:
        for arc in self.network.costs:
            if (load.at, arc) in self.holds:
                self.during[load, arc] = self._add("during", load.label, *_labels(arc))
        for pick in self.network.picks:
            if pick.at != load.at:
                idle = self._add("idle_during", load.label, pick.label, most=self.horizon)
                self.idle_during[load, pick] = idle

    def _pieces(self, journey: Journey, visit: StayNodes) -> list[tuple[Variable, Fraction]]:
        part, load, cell = journey.part, visit.load, self.network.cell
        if isinstance(part, OperationsPart):
            words = self.network.names.operations[cell.part_index[part.name]]
            able = [
                (operation, word)
                for operation, word in zip(part.operations, words, strict=True)
                if load.at in operation.machines
            ]
            for operation, word in able:
                self.does[load, operation.name] = self._add(DOES, load.label, word, vtype="B")
            return [(self.does[load, operation.name], operation.time) for operation, _ in able]
        if not isinstance(part, TimePart) or most_visits(cell, part) == 1:
            return [(self.visited[load], visit.choice.time)]
        step = cell.split_step
        if cell.split == "any" or step is None or self.clock.is_coarse:
            self.share[load] = self._add("share", load.label)
            return [(self.share[load], part.time)]
        self.steps[load] = self._add(STEPS, load.label, vtype="I", most=part.time // step)
        if not part.time % step:
            return [(self.steps[load], step)]
        self.rest[load] = self._add(REST, load.label, vtype="B")
        return [(self.steps[load], step), (self.rest[load], part.time % step)]

    def _each(
        self, kind: str, nodes: Iterable[Node], vtype: str = "C", most: float = 1
    ) -> dict[Node, Variable]:
        return {node: self._add(kind, node.label, vtype=vtype, most=most) for node in nodes}

    def _add(self, kind: str, *subjects: str, vtype: str = "C", most: float = 1) -> Variable:
        self._checkpoint()
        return self._model.addVar(name_of(kind, *subjects), vtype=vtype, lb=0, ub=most)


def _labels(arc: Arc) -> tuple[str, str]:
    return arc[0].label, arc[1].label
