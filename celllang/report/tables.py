"""The tables of a cycle, which the terminal and the page both show."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from celllang.model.numbers import show
from celllang.model.verdict import MachineTime, ReplayedMove, RobotTime
from celllang.report.terminal.grid import Grid
from celllang.report.words import share


def moves_table(moves: Sequence[ReplayedMove]) -> Grid:
    """Each row reads in the robot's order: the empty trip, the wait, then the carry."""
    has_work = any(move.work is not None for move in moves)
    has_operations = any(move.operations for move in moves)
    headers = ["Move", "Part", "From", "To", "Travel", "Wait", "Start", "End"]
    headers += ["Work"] * has_work + ["Operations"] * has_operations
    rows = []
    for number, move in enumerate(moves, 1):
        row = [str(number), move.part, move.source, move.target]
        row += [show(time) if time else "-" for time in (move.travel, move.wait)]
        row += [show(move.start), show(move.end)]
        if has_work:
            row.append("" if move.work is None else show(move.work))
        if has_operations:
            row.append(" + ".join(move.operations or ()))
        rows.append(row)
    return Grid(headers, rows, left={"Part", "From", "To", "Operations"})


def machines_table(machines: Mapping[str, MachineTime]) -> Grid:
    rows = [[name, *_shares(t.busy, t.blocked, t.empty)] for name, t in machines.items()]
    return Grid(["Machine", "Busy", "Blocked", "Empty"], rows, left={"Machine"})


def robot_table(robot: RobotTime) -> Grid:
    row = ["Robot", *_shares(robot.carrying, robot.travelling, robot.waiting)]
    return Grid(["", "Carrying", "Travelling", "Waiting"], [row], left={""})


def _shares(*times: Fraction) -> list[str]:
    whole = sum(times, Fraction(0))
    return [f"{show(time)} {f'({share(time, whole)})':>6}" for time in times]
