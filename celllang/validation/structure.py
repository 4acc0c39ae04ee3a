"""Everything that an order of moves breaks or settles, whatever its times."""

from collections.abc import Hashable
from functools import cache
from itertools import pairwise

from celllang.model.cell import Cell, OperationsPart
from celllang.model.jobs import Job
from celllang.model.plan import PlannedMove
from celllang.model.schedule import Schedule
from celllang.model.verdict import Finding
from celllang.validation.demand import count_sets
from celllang.validation.moves import move_faults
from celllang.validation.occupancy import UNSEEN, Journey, Occupancy
from celllang.validation.order import Order
from celllang.validation.tasks import Task, task_of


def plan_of(cell: Cell, schedule: Schedule) -> list[PlannedMove] | None:
    """A schedule's order for `timing`. None if it is at fault whatever its times."""
    structure = Structure(Order(cell, schedule.as_cycle(cell)))
    return None if structure.faults else structure.plan()


class Structure:
    """`can_be_timed` unless a fault leaves a carry, a trip or a stay without a length."""

    def __init__(self, order: Order) -> None:
        self.order = order
        self.occupancy = Occupancy(order)
        self.faults = [*move_faults(order), *self.occupancy.faults]
        self.parts: list[tuple[Journey, Task]] = []
        self._assign_tasks()
        self.can_be_timed = bool(len(order)) and not self.faults
        self.sets = None
        # Where a log's faults leave no move at all, what it fails to make follows from them.
        if order.is_cycle and (len(order) or not self.faults):
            doubtful = self.occupancy.doubtful_parts
            if isinstance(sets := count_sets(order, doubtful), Finding):
                self.faults.append(sets)
            elif not doubtful:
                self.sets = sets

    def _assign_tasks(self) -> None:
        order = self.order
        said: list[Hashable] = list(order.target)
        for at, move in enumerate(order.moves):
            if move.work is not None or move.operations is not None:
                said[at] = (said[at], move.work, move.operations)
        said.append(None)  # at UNSEEN
        known: dict[Hashable, Task | None] = {}
        for journey in self.occupancy.journeys:
            first = journey[1] if journey[0] == UNSEEN else journey[0]
            key = (order.part[first], order.source[first], *map(said.__getitem__, journey))
            if (task := known.get(key)) is None:
                task = known[key] = self._task_of(journey, first)
            if task is None:
                self.occupancy.doubtful_stays += pairwise(at for at in journey if at != UNSEEN)
                continue
            self.parts.append((journey, task))
            for rule, visit, text in task.faults:
                seen = [at for at in journey[: visit + 1] if at != UNSEEN]
                at = seen[-1] if seen else first
                self.faults.append(order.finding(rule, at, text, order.moves[at].target))

    def _task_of(self, journey: Journey, first: int) -> Task | None:
        """None where a move names an operation that the part does not have."""
        order = self.order
        part = order.cell.parts[order.part[first]]
        names = [each.name for each in part.operations] if isinstance(part, OperationsPart) else []
        jobs = []
        for at in journey[:-1]:
            if at == UNSEEN:
                jobs.append(Job(order.source[first]))
                continue
            move, done = order.moves[at], None
            if move.operations is not None:
                if strangers := [name for name in move.operations if name not in names]:
                    text = f'{move.part} has no operation "{strangers[0]}"'
                    self.faults.append(order.finding("work", at, text, move.target))
                    return None
                done = tuple(map(names.index, move.operations)) if names else None
            jobs.append(Job(order.target[at], move.work, done))
        return task_of(order.cell, part, jobs, journey[0] != UNSEEN, journey[-1] != UNSEEN)

    def plan(self) -> list[PlannedMove]:
        """The order for `timing`, with the work that it gives made exact."""
        order = self.order
        plan = list(map(cache(PlannedMove), order.part, order.source, order.target))
        for journey, task in self.parts:
            for visit, job in enumerate(task.jobs):
                if job.work is not None or job.operations is not None:
                    at = journey[visit]
                    plan[at] = PlannedMove(order.part[at], order.source[at], *job)
        return plan
