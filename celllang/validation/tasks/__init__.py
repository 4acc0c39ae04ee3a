"""The `route` and `work` rules: what one part's visits must be, and how long each must last."""

from collections.abc import Sequence

from celllang.model.cell import Cell, Part, RoutePart, TimePart
from celllang.model.jobs import Job
from celllang.validation.tasks.base import Task
from celllang.validation.tasks.operations import OperationsTask
from celllang.validation.tasks.route import RouteTask
from celllang.validation.tasks.shares import SharesTask

__all__ = ["Task", "task_of"]


def task_of(cell: Cell, part: Part, jobs: Sequence[Job], entered: bool, left: bool) -> Task:
    if isinstance(part, TimePart):
        return SharesTask(cell, part, jobs, entered, left)
    if isinstance(part, RoutePart):
        return RouteTask(cell, part, jobs, entered, left)
    return OperationsTask(cell, part, jobs, entered, left)
