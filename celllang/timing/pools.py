"""Places, grippers and carriers are pools of tokens, each handed from one use to a next."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell
from celllang.model.plan import Plan


class ImpossiblePlanError(ValueError):
    """The order makes a forbidden move, or takes a token that is not free, at any timing."""


class Use(NamedTuple):
    """A token is held from the start of one action to the end of another."""

    takes: int
    frees: int


class Handover(NamedTuple):
    """The token that one action frees is taken by another, `height` cycles later."""

    frees: int
    takes: int
    height: int


def handovers(plan: Plan, rank: Sequence[int], uses: list[Use], tokens: int) -> Iterator[Handover]:
    """Each use gets the token that has been free for longest, which holds it up least.

    `rank` is each action's position in the plan. The heights add up to the tokens not in use at
    the cycle's start.
    """
    takers = sorted((use.takes for use in uses), key=rank.__getitem__)
    givers = sorted((use.frees for use in uses), key=rank.__getitem__)
    spare = tokens - sum(plan.laps[use.frees] - plan.laps[use.takes] for use in uses)
    for turn, takes in enumerate(takers):
        laps_ahead, giver = divmod(turn - spare, len(uses))
        if (laps_ahead, rank[givers[giver]]) > (0, rank[takes]):
            raise ImpossiblePlanError(f"move {plan.move_of(takes) + 1} finds nothing free")
        yield Handover(givers[giver], takes, -laps_ahead)


def uses_of_places(plan: Plan) -> dict[int, list[Use]]:
    """By station."""
    uses: dict[int, list[Use]] = {}
    for journey in plan.journeys:
        for load, unload in pairwise(journey):
            uses.setdefault(plan.moves[load].target, []).append(Use(plan.place_of(load), unload))
    return uses


def uses_of_carriers(plan: Plan) -> list[Use]:
    return [Use(journey[0], plan.place_of(journey[-1])) for journey in plan.journeys]


def uses_of_grippers(cell: Cell, plan: Plan) -> Iterator[tuple[list[Use], int]]:
    """Each set of like grippers, and how many they are."""
    uses: dict[tuple[int, bool], list[Use]] = {}
    for at, move in enumerate(plan.moves):
        is_raw = cell.robots[move.robot].dedicated and move.source == INPUT
        uses.setdefault((move.robot, is_raw), []).append(Use(at, plan.place_of(at)))
    for (index, is_raw), each in uses.items():
        robot = cell.robots[index]
        yield each, 1 if is_raw else robot.grippers - robot.dedicated
