"""The `route` and `work` rules: what one part's visits must be, and how long each must last."""

from collections.abc import Sequence
from fractions import Fraction

from celllang.model.cell import Cell, Part, RoutePart, TimePart
from celllang.model.jobs import Job
from celllang.validation.replay.tasks.base import Task
from celllang.validation.replay.tasks.operations import OperationsTask
from celllang.validation.replay.tasks.route import RouteTask
from celllang.validation.replay.tasks.shares import SharesTask

__all__ = ["Task", "least_stay", "task_of"]


def task_of(
    cell: Cell, part: Part, jobs: Sequence[Job], entered: bool, left: bool, tolerance: Fraction
) -> Task:
    if isinstance(part, TimePart):
        return SharesTask(cell, part, jobs, entered, left, tolerance)
    if isinstance(part, RoutePart):
        return RouteTask(cell, part, jobs, entered, left, tolerance)
    return OperationsTask(cell, part, jobs, entered, left, tolerance)


def least_stay(cell: Cell, index: int, station: int) -> tuple[Fraction, bool]:
    """What any stay of a part there needs, and whether it never matters which stay it is."""
    part = cell.parts[index]
    if cell.is_buffer(station):
        return Fraction(0), False
    if isinstance(part, RoutePart):
        times = [c.time for step in part.steps for c in step if c.machine == station]
        return cell.duration(min(times, default=Fraction(0)), station), len(times) < 2
    if isinstance(part, TimePart):
        is_whole = cell.split == "none" or len(part.machines) == 1
        return cell.duration(part.time, station) * is_whole, is_whole
    bound = (each.time for each in part.operations if each.machines == (station,))
    return cell.duration(sum(bound, Fraction(0)), station), False
