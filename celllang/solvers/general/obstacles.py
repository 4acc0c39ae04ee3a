"""Quick proofs that a cell has no cycle, each with its reason. Not every such cell has one."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, Choice, Part, RoutePart
from celllang.model.features import CLASSIC, GENERAL
from celllang.model.numbers import show
from celllang.model.support import supports
from celllang.solvers.general.journeys import Journeys, reached_by, shape_of, steps_of
from celllang.solvers.general.trips import Carry, Trips
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.ticks import Ticks
from celllang.text.names import listed

MOST_NAMED = 3


class Obstacle(NamedTuple):
    reason: str
    part: int | None = None  # the culprits, by index
    station: int | None = None


@supports(GENERAL, "the look for obstacles")
def rule_out_obstacles(ledger: Ledger) -> None:
    if obstacle := find_obstacle(ledger.cell):
        ledger.rule_out(obstacle.reason)


@supports(GENERAL, "the look for obstacles")
def find_obstacle(cell: Cell) -> Obstacle | None:
    """Why the cell has no cycle of any number of sets, if that is plain to see."""
    return _Survey(cell).obstacle()


class _Survey:
    def __init__(self, cell: Cell) -> None:
        self.cell = cell
        self.parts = [(part, shape_of(cell, part)) for part in cell.parts if part.count]
        self.ways = {shape: Journeys(cell, shape) for shape in {shape for _, shape in self.parts}}
        self.errands: dict[int, Fraction | None] = {}

    def obstacle(self) -> Obstacle | None:
        for part, shape in self.parts:
            if not self.ways[shape].arcs:
                reason = self.no_way_across(part, self.ways[shape])
                return Obstacle(reason, self.cell.part_index[part.name])
        if way_back := self.no_way_back():
            return Obstacle(way_back, station=self.cell.output)
        may_wait = all(all(self.cell.wait[machine]) for machine in self.cell.machines)
        if not may_wait and self.cell.features <= CLASSIC:
            for part, shape in self.parts:
                if obstacle := self.no_time_to_return(part, self.ways[shape]):
                    return obstacle
        return None

    @cached_property
    def ticks(self) -> Ticks:
        return Ticks(self.cell)

    @cached_property
    def trips(self) -> Trips:
        """Of the only robot."""
        usable = {carry for ways in self.ways.values() for carry in ways.carries}
        return Trips(self.cell, self.ticks, self.cell.robots[0], usable)

    def no_way_across(self, part: Part, ways: Journeys) -> str:
        """Name the moves, forbidden or out of reach, that end every journey of a part."""
        reached = reached_by(ways.allowed)
        barred = [(a, b) for a, b in ways.candidates if a in reached and b not in reached]
        goal = "cannot cross the cell"
        if isinstance(part, RoutePart):
            done = max(step for step, _ in reached)
            barred = [(a, b) for a, b in barred if a[0] == done]
            goal = f"cannot reach step {done + 1} of its route"
            if done == len(part.steps):
                goal = "cannot leave the cell"
        if not barred:
            return f"part {part.name} {goal}: two steps in a row need different machines"
        moves = sorted({(a[1], b[1]) for a, b in barred})
        forbidden = [(a, b) for a, b in moves if self.cell.carry[a][b] is None]
        causes = []
        if forbidden:
            subject = "the carry {} is" if len(forbidden) == 1 else "the carries {} are"
            causes.append(f"{subject.format(self.named(forbidden))} forbidden")
        if too_far := [move for move in moves if move not in forbidden]:
            causes.append(
                f"no robot reaches both ends of {self.named(too_far)}; widen a `reach`, or hand "
                "the part over in a buffer that two robots reach"
            )
        return f"part {part.name} {goal}: {', and '.join(causes)}"

    def no_way_back(self) -> str | None:
        """Some delivery is followed, sooner or later, by a pick at the input."""
        cell = self.cell
        if cell.empty[cell.output][INPUT] is not None or cell.is_batch or len(cell.robots) > 1:
            return None
        if self.trips.until_pick({INPUT: 0}, [cell.output]):
            return None
        return (
            f"the robot cannot get back to {cell.stations[INPUT].name} after a delivery: the empty "
            f"trip {self.named([(cell.output, INPUT)])} is forbidden, and no carry between "
            "machines leads round it"
        )

    def no_time_to_return(self, part: Part, ways: Journeys) -> Obstacle | None:
        """Where it may not wait for a part, the robot must fit another move into the stay."""
        steps = steps_of(self.cell, part)
        if not steps:
            return None
        choices = {(n, each.machine): each for n, step in enumerate(steps, 1) for each in step}
        stuck = {
            (a, b): choices[a]
            for a, b in ways.arcs
            if a in choices and not self.cell.wait[a[1]][b[1]] and self.is_stuck(choices[a])
        }
        if not stuck or ways.through([arc for arc in ways.arcs if arc not in stuck]):
            return None
        (spot, after), choice = min(stuck.items(), key=lambda item: item[0])
        name = self.cell.stations[choice.machine].name
        where = f"{name} at step {spot[0]}" if isinstance(part, RoutePart) else name
        errand = self.errand(choice.machine)
        if errand is None or choice.longest is None:
            why = "it has no other move to make meanwhile"
        else:
            window = (self.cell.duration(t, choice.machine) for t in (choice.time, choice.longest))
            why = (
                f"any other move keeps it away for at least {show(errand)}, "
                f"too long for the window {'..'.join(map(show, window))}"
            )
        others = "; every other way is barred likewise" if len(stuck) > 1 else ""
        reason = (
            f"part {part.name} cannot be taken from {where}: the robot may not wait for it "
            f"(wait {self.named([(spot[1], after[1])])} is 0), and {why}{others}"
        )
        return Obstacle(reason, self.cell.part_index[part.name], choice.machine)

    def is_stuck(self, choice: Choice) -> bool:
        if not choice.time:
            return False
        errand = self.errand(choice.machine)
        if errand is None:
            return True
        longest = choice.longest
        return longest is not None and errand > self.cell.duration(longest, choice.machine)

    def errand(self, machine: int) -> Fraction | None:
        """The least time in which the robot leaves a full machine, moves a part and is back."""
        if machine not in self.errands:
            back = self.trips.until_pick({machine: 0}, range(len(self.cell.stations)))
            times = [
                away + length + back[b]
                for (a, b), length in self.trips.carries.items()
                if machine not in (a, b)
                and b in back
                and (away := self.ticks.empty[machine][a]) is not None
            ]
            self.errands[machine] = self.ticks.time(min(times)) if times else None
        return self.errands[machine]

    def named(self, moves: Iterable[Carry]) -> str:
        stations = self.cell.stations
        names = (f"{stations[a].name} -> {stations[b].name}" for a, b in moves)
        return listed(names, "and", MOST_NAMED)
