"""What the robots do and in what order, by index. Solvers make plans, and `timing` times them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, Self

from celllang.model.cell import INPUT, Cell, OperationsPart
from celllang.model.schedule import Move


class PlannedMove(NamedTuple):
    """`work` and `operations` say what is done on `target`, for a part spread over machines."""

    part: int
    source: int
    target: int
    work: Fraction | None = None
    operations: tuple[int, ...] | None = None
    robot: int = 0

    def operation_names(self, cell: Cell) -> tuple[str, ...] | None:
        part = cell.parts[self.part]
        if self.operations is None or not isinstance(part, OperationsPart):
            return None
        return tuple(part.operations[index].name for index in self.operations)

    def named(self, cell: Cell, start: Fraction | None = None, line: int | None = None) -> Move:
        part, done = cell.parts[self.part].name, self.operation_names(cell)
        source, target = cell.stations[self.source].name, cell.stations[self.target].name
        return Move(part, source, target, start, None, self.work, done, line)


MoveOrder = Sequence[PlannedMove]
"""One robot's moves round a cycle, in which each station is loaded and unloaded by turns."""


class Action(NamedTuple):
    """The pick or the place of one move of one part's journey.

    `lap` is the cycle in which that part meets it, counted from any cycle.
    """

    journey: int
    step: int
    is_place: bool
    lap: int = 0


@dataclass(frozen=True, slots=True)
class Plan:
    """The actions of all robots in the order in which they begin, with every part followed.

    An action is a number: of `n` moves, move `m` has the pick `m` and the place `n + m`.
    Whatever frees a place, a gripper or a carrier is listed before what takes it next. In a
    batch every lap is 0.
    """

    moves: Sequence[PlannedMove]  # in the order of their picks
    actions: Sequence[int]
    journeys: Sequence[Sequence[int]]  # each part's moves, from the input to the output
    laps: Sequence[int]  # by action: the cycle's ends that its part has seen since its first pick

    @classmethod
    def of_actions(cls, ways: Sequence[Sequence[PlannedMove]], order: Iterable[Action]) -> Self:
        """`ways` has the moves of each part, and `order` the two actions of each move."""
        order = list(order)
        picks = [action for action in order if not action.is_place]
        followed = [[0] * len(way) for way in ways]
        for move, pick in enumerate(picks):
            followed[pick.journey][pick.step] = move
        actions, laps = [], [0] * len(order)
        for journey, step, is_place, lap in order:
            moves = followed[journey]
            actions.append(moves[step] + is_place * len(picks))
            laps[actions[-1]] = lap - picks[moves[0]].lap
        followed.sort()
        return cls([ways[pick.journey][pick.step] for pick in picks], actions, followed, laps)

    @classmethod
    def of_moves(cls, moves: MoveOrder) -> Self:
        """Each place follows its pick, and the next pick at that station takes the part on."""
        count, followed = len(moves), journeys(moves)
        laps, actions = [0] * count, [0] * (2 * count)
        for journey in followed:
            for load, unload in pairwise(journey):
                laps[unload] = laps[load] + (unload < load)
        actions[::2], actions[1::2] = range(count), range(count, 2 * count)
        return cls(moves, actions, followed, laps * 2)

    def with_moves(self, moves: Sequence[PlannedMove]) -> "Plan":
        """The same order of actions, with other work or other robots."""
        return Plan(moves, self.actions, self.journeys, self.laps)

    def ways(self) -> list[list[PlannedMove]]:
        return [[self.moves[move] for move in journey] for journey in self.journeys]

    def order(self) -> list[Action]:
        """With `ways`, the inverse of `of_actions`."""
        steps = {m: (j, s) for j, moves in enumerate(self.journeys) for s, m in enumerate(moves)}
        return [
            Action(*steps[self.move_of(action)], self.is_place(action), self.laps[action])
            for action in self.actions
        ]

    def repeated(self, times: int) -> "Plan":
        """The cycle that is this one `times` over."""
        order, parts = self.order(), len(self.journeys)
        actions = []
        for cycle in range(times):
            for journey, step, is_place, lap in order:
                laps_ago, entered_in = divmod(cycle - lap, times)
                actions.append(Action(entered_in * parts + journey, step, is_place, -laps_ago))
        return Plan.of_actions(self.ways() * times, actions)

    def is_place(self, action: int) -> bool:
        return action >= len(self.moves)

    def move_of(self, action: int) -> int:
        return action % len(self.moves)

    def place_of(self, move: int) -> int:
        return len(self.moves) + move

    def station_of(self, action: int) -> int:
        move = self.moves[self.move_of(action)]
        return move.target if self.is_place(action) else move.source


def as_plan(plan: Plan | MoveOrder) -> Plan:
    return plan if isinstance(plan, Plan) else Plan.of_moves(plan)


def journeys(moves: MoveOrder) -> list[list[int]]:
    """For each part that enters, the positions of its moves, from input to output."""
    unload_after: dict[int, int] = {}
    next_pick = {move.source: index for index, move in reversed(list(enumerate(moves)))}
    next_pick.pop(INPUT, None)
    for index in reversed(range(len(moves))):
        move = moves[index]
        if move.target in next_pick:
            unload_after[index] = next_pick[move.target]
        if move.source != INPUT:
            next_pick[move.source] = index

    found = []
    for index, move in enumerate(moves):
        if move.source == INPUT:
            journey = [index]
            while journey[-1] in unload_after:
                journey.append(unload_after.pop(journey[-1]))
            found.append(journey)
    return found
