"""The sheet for whoever programs the robots."""

from fractions import Fraction
from typing import Literal, NamedTuple

from celllang.model.cell import Cell

Section = Literal["start-up", "cycle", "wind-down"]


class Step(NamedTuple):
    """One action. Times and serials are those of a run that goes once through the cycle."""

    robot: str
    section: Section
    number: int  # from 1, for each robot
    waits_for: tuple[str, ...]
    action: Literal["pick", "place"]
    station: str
    part: str
    serial: int
    gripper: int  # from 1; a dedicated gripper for the input is the first
    start: Fraction
    end: Fraction
    note: str


class Program(NamedTuple):
    """Start-up, the cycle any number of times, and wind-down make a valid run."""

    cell: Cell
    cycle_time: Fraction  # of the sheet's cycle
    cycles: int  # of the schedule, that it takes to bring the grippers back to their roles
    sets: int  # made in the sheet's cycle
    steps: tuple[Step, ...]  # in the order of time


class NoProgram(NamedTuple):
    reason: str
    is_proved: bool
