"""An `operations` part has each operation done once, and at least one on each visit."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

from celllang.model.cell import OperationsPart
from celllang.model.jobs import ZERO, Job, Room, fit, operations_left
from celllang.model.numbers import show
from celllang.validation.replay.tasks.base import Task


class OperationsTask(Task):
    part: OperationsPart

    def _check(self) -> list[Fraction]:
        self._forbid_second_visits()
        uses: Counter[int] = Counter()
        for visit, job in enumerate(self.jobs):
            self._check_visit(visit, job)
            for index in job.operations or ():
                uses[index] += 1
                if uses[index] == 2:
                    self._fault("work", visit, f"{self._name(index)} is done twice")
        if not self.faults:
            self._place_the_rest()
        return [self._time(at for at in job.operations or () if uses[at] < 2) for job in self.jobs]

    def _name(self, index: int) -> str:
        return f"{self.part.operations[index].name} of {self.part.name}"

    def _time(self, indices: Iterable[int]) -> Fraction:
        return sum((self.part.operations[index].time for index in indices), ZERO)

    def _has_other_work(self, job: Job) -> bool:
        return (
            job.work is not None
            and abs(job.work - self._time(job.operations or ())) > self.tolerance
        )

    def _check_visit(self, visit: int, job: Job) -> None:
        part, machine = self.part, self._where(visit)
        if not any(job.machine in operation.machines for operation in part.operations):
            self._fault("route", visit, f"no operation of {part.name} may use {machine}")
            return
        if job.operations is None:
            return
        for index in job.operations:
            if job.machine not in (able := part.operations[index].machines):
                text = f"{self._name(index)} may not use {machine}, only {self._any_of(able)}"
                self._fault("route", visit, text)
        if not job.operations:
            self._fault("work", visit, f"{part.name} visits {machine} for no operation")
        elif job.work is not None and self._has_other_work(job):
            text = f"the operations of {part.name} on {machine} add up to"
            time = self._time(job.operations)
            self._fault("work", visit, f"{text} {show(time)}, not {show(job.work)}")

    def _place_the_rest(self) -> None:
        """The operations that no move names must suit the visits that name none."""
        part = self.part
        free = [visit for visit, job in enumerate(self.jobs) if job.operations is None]
        machines = {self.jobs[visit].machine for visit in free}
        if not self.is_whole:
            machines |= set(self.cell.machines) - {job.machine for job in self.jobs}
        rest = operations_left(part, self.jobs)
        homeless = [at for at in rest if machines.isdisjoint(part.operations[at].machines)]
        if homeless and not free:
            names = ", ".join(part.operations[index].name for index in homeless)
            self._fault("work", len(self.jobs), f"{part.name} goes without {names}")
        elif homeless:
            able = self._any_of(part.operations[homeless[0]].machines)
            text = f"{self._name(homeless[0])} may use only {able}, and has no visit there"
            self._fault("route", free[-1], text)
        elif free:
            self._fill_visits(free)

    def _fill_visits(self, free: list[int]) -> None:
        name = self.part.name
        if not self._any_choice([job._replace(work=None) for job in self.jobs]):
            self._fault("route", free[-1], f"{name} has no operation left for one of its visits")
        elif not (jobs := self._any_choice(self.jobs)) or any(map(self._has_other_work, jobs)):
            self._fault("work", free[-1], f"no operations of {name} add up to the work given")
        elif len(free) == 1 and self.is_whole:
            self.jobs = list(jobs)
        else:
            self.is_free = True

    def _any_choice(self, jobs: Sequence[Job]) -> Sequence[Job] | None:
        return fit(self.cell, self.part, jobs, [Room(None)] * len(jobs), not self.is_whole)
