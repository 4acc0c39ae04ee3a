"""What the three kinds of part have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from celllang.model.cell import Cell, Part
from celllang.model.jobs import Job


class Fault(NamedTuple):
    rule: str
    visit: int  # one past the last is the move that leaves
    text: str


class Task(ABC):
    """A part and its visits. Parts that go the same way share one.

    `least` and `longest` bound each stay, as far as the faults leave that known. `is_free` says
    that shares or operations are still to be chosen. In a run, a part that has not both
    `entered` and `left` within it may visit other machines too.
    """

    def __init__(
        self,
        cell: Cell,
        part: Part,
        jobs: Sequence[Job],
        entered: bool,
        left: bool,
        tolerance: Fraction,
    ) -> None:
        self.cell, self.part, self.entered, self.left = cell, part, entered, left
        self.tolerance = tolerance
        self.is_whole = entered and left
        self.jobs = list(jobs)
        self.faults: list[Fault] = []
        self.is_free = False
        self.longest: list[Fraction | None] = [None] * len(jobs)
        work = self._check()
        self.least = [cell.duration(w, job.machine) for w, job in zip(work, jobs, strict=True)]

    @abstractmethod
    def _check(self) -> list[Fraction]:
        """Note the faults, and give the work that each visit needs for certain."""

    def _fault(self, rule: str, visit: int, text: str) -> None:
        self.faults.append(Fault(rule, visit, text))

    def _where(self, visit: int) -> str:
        return self.cell.stations[self.jobs[visit].machine].name

    def _any_of(self, machines: Iterable[int]) -> str:
        return " or ".join(self.cell.stations[machine].name for machine in machines)

    def _forbid_second_visits(self) -> None:
        seen = set()
        for visit, job in enumerate(self.jobs):
            if job.machine in seen:
                self._fault("route", visit, f"{self.part.name} visits {self._where(visit)} again")
            seen.add(job.machine)
