"""The way that a part takes through the cell: its rests, its work, and what each stay needs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from celllang.model.cell import INPUT, OperationsPart
from celllang.model.jobs import Job
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.order import NOWHERE, Order
from celllang.validation.replay.tasks import Task, task_of


class Need(NamedTuple):
    least: Ticks
    longest: Ticks | None
    job: Job


class WayFault(NamedTuple):
    rule: str
    step: int  # the move of the journey that is at fault
    text: str


class Way:
    """Parts whose moves say the same share one.

    `needs` are those of the stays that its moves begin. In a run, `first_need` is that of a stay
    that began before it. `task` is what the stays on machines add up to.
    """

    def __init__(self, order: Order, journey: Sequence[int], jobs: Sequence[Job] = ()) -> None:
        """`jobs` stand in for what the moves say is done on the machines."""
        self._order, self._journey = order, journey
        cell, first, last = order.cell, journey[0], journey[-1]
        self._part = part = cell.parts[order.part[first]]
        self.faults: list[WayFault] = []
        self.task: Task | None = None
        self.needs: list[Need] = []
        self.first_need: Need | None = None
        self.entered, self.left = order.source[first] == INPUT, order.target[last] == cell.output
        self._unseen = int(order.source[first] not in (INPUT, NOWHERE, cell.output))
        stays = [Job(order.source[first])] * self._unseen + list(self._jobs())
        self.is_judged = not self.faults
        if not self.is_judged:
            return
        self._check_rests(stays)
        self.visits = [at for at, job in enumerate(stays) if not cell.is_buffer(job.machine)]
        needs = [Need(0, None, Job(job.machine)) for job in stays]
        if self.visits:
            jobs = jobs or [stays[at] for at in self.visits]
            tolerance = order.clock.time(order.tolerance)
            self.task = task = task_of(cell, part, jobs, self.entered, self.left, tolerance)
            ticks = order.clock.ticks
            limits = zip(self.visits, task.least, task.longest, task.jobs, strict=True)
            for at, least, longest, job in limits:
                needs[at] = Need(ticks(least), None if longest is None else ticks(longest), job)
            for rule, visit, text in task.faults:
                self._fault(rule, self.visits[visit] if visit < len(jobs) else len(stays), text)
        elif self.entered and self.left:
            self._fault("route", len(stays), f"{part.name} leaves, and has been on no machine")
        self.first_need, self.needs = needs[0] if self._unseen else None, needs[self._unseen :]
        self.leasts = [(step, need.least) for step, need in enumerate(self.needs)]
        self.is_free = bool(self.task and self.task.is_free)

    def _fault(self, rule: str, stay: int, text: str) -> None:
        step = min(max(stay - self._unseen, 0), len(self._journey) - 1)
        self.faults.append(WayFault(rule, step, text))

    def _jobs(self) -> Iterator[Job]:
        order, part = self._order, self._part
        names = [each.name for each in part.operations] if isinstance(part, OperationsPart) else []
        for step, at in enumerate(self._journey):
            move, target, done = order.moves[at], order.target[at], None
            if target in (INPUT, NOWHERE, order.cell.output):
                return
            if move.operations is not None:
                if strangers := [name for name in move.operations if name not in names]:
                    text = f'{move.part} has no operation "{strangers[0]}"'
                    self.faults.append(WayFault("work", step, text))
                    return
                done = tuple(map(names.index, move.operations)) if names else None
            yield Job(target, move.work, done)

    def _check_rests(self, stays: list[Job]) -> None:
        cell, name = self._order.cell, self._part.name
        came_from = INPUT if self.entered else None
        for at, job in enumerate(stays):
            buffer = cell.stations[job.machine]
            if buffer.after is not None:
                if came_from is not None and (
                    cell.is_buffer(came_from) or came_from not in buffer.after
                ):
                    last = cell.stations[came_from].name
                    why = "twice in a row" if cell.is_buffer(came_from) else "which it may not"
                    self._fault("route", at, f"{name} rests in {buffer.name} after {last}, {why}")
                if job.work or job.operations:
                    self._fault(
                        "work", at, f"{buffer.name} is a buffer, and does no work on {name}"
                    )
            came_from = job.machine
