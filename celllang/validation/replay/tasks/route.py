"""A `route` part takes its steps in order."""

from collections.abc import Iterator
from fractions import Fraction

from celllang.model.cell import Choice, RoutePart
from celllang.model.jobs import ZERO, Job
from celllang.model.numbers import show
from celllang.validation.replay.tasks.base import Task


class RouteTask(Task):
    part: RoutePart

    def _check(self) -> list[Fraction]:
        spare = len(self.part.steps) - len(self.jobs)
        # A part that was in the cell before a run began may have taken any number of steps.
        most = 0 if self.entered else max(spare, 0)
        skips = range(most if self.left else 0, most + 1)
        readings = [list(self._choices(skipped)) for skipped in skips]
        furthest = max(readings, key=len)
        if len(furthest) < len(self.jobs) or (self.is_whole and spare):
            self._leave_route(len(furthest), skips[readings.index(furthest)] + len(furthest))
            return [ZERO] * len(self.jobs)
        fitting = (reading for reading in readings if len(reading) == len(self.jobs))
        return [self._step(at, choices) for at, choices in enumerate(zip(*fitting, strict=True))]

    def _choices(self, skipped: int) -> Iterator[Choice]:
        for job, step in zip(self.jobs, self.part.steps[skipped:], strict=False):
            choice = next((choice for choice in step if choice.machine == job.machine), None)
            if choice is None:
                return
            yield choice

    def _step(self, visit: int, choices: tuple[Choice, ...]) -> Fraction:
        """The loosest limits of the steps that a visit may be."""
        machine, work, _ = self.jobs[visit]
        least = min(choice.time for choice in choices)
        windows = [choice.longest for choice in choices if choice.longest is not None]
        if len(windows) == len(choices):
            self.longest[visit] = self.cell.duration(max(windows), machine)
        most = max(choice.longest or choice.time for choice in choices)
        if work is not None and not least - self.tolerance <= work <= most + self.tolerance:
            step = f"the step of {self.part.name} on {self._where(visit)}"
            self._fault("work", visit, f"{step} is {show(least)} of work, not {show(work)}")
        self.jobs[visit] = Job(machine)
        return least

    def _leave_route(self, visit: int, step: int) -> None:
        goes = "leaves" if visit == len(self.jobs) else f"goes to {self._where(visit)}"
        if step == len(self.part.steps):
            why = " after the last step of its route"
        else:
            machines = self._any_of(choice.machine for choice in self.part.steps[step])
            why = f", but step {step + 1} of its route is on {machines}"
        self._fault("route", visit, f"{self.part.name} {goes}{why}")
