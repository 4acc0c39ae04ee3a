"""Writing the `log` form."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from celllang.formats.fields import robot_order
from celllang.model.cell import Cell
from celllang.model.errors import ScheduleError
from celllang.model.numbers import TOLERANCE
from celllang.model.schedule import Move, Schedule
from celllang.text.grids import Value

_OPTIONAL = ("robot", "serial", "lap", "gripper")


class _Action(NamedTuple):
    time: Fraction
    is_pick: bool
    move: Move
    laps: int = 0  # by which it was brought back into the cycle

    @property
    def station(self) -> str:
        return self.move.source if self.is_pick else self.move.target


def rows(cell: Cell, schedule: Schedule) -> list[Sequence[Value]]:
    """Where actions overlap the cycle's end, the log is one cycle's worth, as a robot keeps it."""
    if not schedule.is_timed:
        raise _refusal(schedule, "a schedule with no times")
    actions = _actions(cell, schedule)
    if sum(robot.grippers for robot in cell.robots) > 1:
        actions = _in_one_cycle(cell, actions, schedule.cycle_time)
    named = [f for f in _OPTIONAL if any(getattr(m, f) is not None for m in schedule.moves)]
    table: list[Sequence[Value]] = [["time", "action", "station", "part", *named]]
    for action in actions:
        move = action.move
        extras = {field: getattr(move, field) for field in named}
        if move.lap is not None:
            extras["lap"] += action.laps
            if move.serial is not None and extras["lap"]:  # That is another piece than lap 0's.
                extras["serial"] = f"{move.serial}-{extras['lap']}"
        verb = "pick" if action.is_pick else "place"
        table.append((action.time, verb, action.station, move.part, *extras.values()))
    return table


def _refusal(schedule: Schedule, cause: str, line: int | None = None) -> ScheduleError:
    return ScheduleError.saying(f"a log cannot hold {cause}", schedule.file, line)


def _actions(cell: Cell, schedule: Schedule) -> list[_Action]:
    actions: list[_Action] = []
    is_one_hand = sum(robot.grippers for robot in cell.robots) == 1
    for number, move in enumerate(robot_order(schedule), 1):
        start = move.start or Fraction(0)
        carry = cell.carry[cell.station_index[move.source]][cell.station_index[move.target]]
        end = start + carry if move.end is None and carry is not None else move.end
        if end is None:
            cause = f"move {number}: its carry is forbidden, so it has no end"
            raise _refusal(schedule, cause, move.line)
        free_at = actions[-1].time if actions and is_one_hand else start
        if end < start or (free_at > start and free_at - start > TOLERANCE):
            raise _refusal(schedule, f"move {number}: its events would be out of order", move.line)
        actions += _Action(max(start, free_at), True, move), _Action(end, False, move)
    return actions


def _in_one_cycle(cell: Cell, actions: list[_Action], length: Fraction | None) -> list[_Action]:
    if length:
        zero = actions[0].time
        for at, action in enumerate(actions):
            cycles = (action.time - zero) / length
            is_instant = action.time == action.move.start
            if laps := cycles // 1 if action.is_pick or is_instant else ceil(cycles) - 1:
                actions[at] = action._replace(time=action.time - laps * length, laps=laps)

    def rank(action: _Action) -> tuple[Fraction, int, int]:
        """At one instant: places that took time, what takes none, and picks that will."""
        station = cell.stations[cell.station_index[action.station]]
        turn = action.move.turns[not action.is_pick] if action.move.turns else 0
        return action.time, bool(station.pick) if action.is_pick else -bool(station.place), turn

    actions.sort(key=rank)
    # In a swap that takes no time, the finished part leaves first.
    for at, (one, other) in enumerate(pairwise(list(actions))):
        is_swap = (one.is_pick, other.is_pick, one.station) == (False, True, other.station)
        if is_swap and rank(one) == rank(other) and _is_swap(cell, one, other):
            actions[at : at + 2] = other, one
    return actions


def _is_swap(cell: Cell, place: _Action, pick: _Action) -> bool:
    robot = cell.robots[cell.robot_index.get(pick.move.robot or "", 0)]
    coming, leaving = ((a.move.serial, (a.move.lap or 0) + a.laps) for a in (place, pick))
    has_room = robot.grippers > 1 or place.move.robot != pick.move.robot
    return coming != leaving and has_room
