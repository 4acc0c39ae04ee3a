"""The `route` and `work` rules: what one part's visits must be, and how long each must last."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from celllang.model.cell import Cell, Choice, OperationsPart, Part, RoutePart, TimePart
from celllang.model.numbers import show
from celllang.timing.choices import ZERO, Job, Room, fit
from celllang.validation.tolerance import TOLERANCE, tidy


class Fault(NamedTuple):
    rule: str
    visit: int  # one past the last is the move that leaves
    text: str


class Task:
    """A part and its visits. Parts that go the same way share one.

    `least` and `longest` bound each stay, as far as the faults leave that known. In a run, a
    part that has not `entered` or `left` within it may visit other machines too.
    """

    __slots__ = ("cell", "entered", "faults", "is_free", "jobs", "least", "left", "longest", "part")

    def __init__(
        self, cell: Cell, part: Part, jobs: Sequence[Job], entered: bool = True, left: bool = True
    ) -> None:
        self.cell, self.part, self.entered, self.left = cell, part, entered, left
        self.jobs = list(jobs)
        self.faults: list[Fault] = []
        self.is_free = False
        self.longest: list[Fraction | None] = [None] * len(jobs)
        if isinstance(part, RoutePart):
            work = self._follow_route(part)
        elif isinstance(part, TimePart):
            work = self._share_time(part)
        else:
            work = self._do_operations(part)
        self.least = [cell.duration(w, job.machine) for w, job in zip(work, jobs, strict=True)]

    @property
    def is_whole(self) -> bool:
        return self.entered and self.left

    def _name(self, machine: int) -> str:
        return self.cell.stations[machine].name

    def _names(self, machines: Sequence[int]) -> str:
        return " or ".join(map(self._name, machines))

    def _fault(self, rule: str, visit: int, text: str) -> None:
        self.faults.append(Fault(rule, visit, text))

    def _follow_route(self, part: RoutePart) -> list[Fraction]:
        spare = len(part.steps) - len(self.jobs)
        skips = [0] if self.entered else [max(spare, 1)] if self.left else range(1, spare + 1)
        if not self.entered:  # a stay that the run began in may be the first step
            skips = [max(spare, 0)] if self.left else range(max(spare, 0) + 1)
        readings = [list(self._choices(part, skipped)) for skipped in skips]
        furthest = max(readings, key=len)
        if len(furthest) < len(self.jobs) or (self.is_whole and spare):
            step = skips[readings.index(furthest)] + len(furthest)
            self._fault("route", len(furthest), self._off_route(part, step, len(furthest)))
            return [ZERO] * len(self.jobs)
        work = []
        whole = (reading for reading in readings if len(reading) == len(self.jobs))
        for visit, choices in enumerate(zip(*whole, strict=True)):
            job = self.jobs[visit]
            work.append(min(choice.time for choice in choices))
            windows = [choice.longest for choice in choices if choice.longest is not None]
            if len(windows) == len(choices):
                self.longest[visit] = self.cell.duration(max(windows), job.machine)
            if job.work is not None and not any(_within(job.work, each) for each in choices):
                text = (
                    f"{part.name}'s step on {self._name(job.machine)} is {show(work[-1])} of work"
                )
                self._fault("work", visit, f"{text}, not {show(job.work)}")
            self.jobs[visit] = Job(job.machine)
        return work

    def _choices(self, part: RoutePart, skipped: int) -> Iterator[Choice]:
        for job, step in zip(self.jobs, part.steps[skipped:], strict=False):
            choice = next((choice for choice in step if choice.machine == job.machine), None)
            if choice is None:
                return
            yield choice

    def _off_route(self, part: RoutePart, step: int, visit: int) -> str:
        if visit == len(self.jobs):
            goes = f"{part.name} leaves"
        else:
            goes = f"{part.name} goes to {self._name(self.jobs[visit].machine)}"
        if step == len(part.steps):
            return f"{goes} after the last step of its route"
        machines = self._names([choice.machine for choice in part.steps[step]])
        return f"{goes}, but step {step + 1} of its route is on {machines}"

    def _forbid_second_visits(self) -> None:
        seen = set()
        for visit, job in enumerate(self.jobs):
            if job.machine in seen:
                self._fault(
                    "route", visit, f"{self.part.name} visits {self._name(job.machine)} again"
                )
            seen.add(job.machine)

    def _share_time(self, part: TimePart) -> list[Fraction]:
        jobs, may_split = self.jobs, self.cell.split != "none"
        for visit, job in enumerate(jobs):
            if job.machine not in part.machines:
                text = f"{part.name} may not use {self._name(job.machine)}"
                self._fault("route", visit, f"{text}, only {self._names(part.machines)}")
        if len(jobs) > 1 and may_split:
            self._forbid_second_visits()
        elif len(jobs) > 1:
            text = f"{part.name} goes on to {self._name(jobs[1].machine)}"
            self._fault("route", 1, f"{text}, but the cell does not allow a split")
        may_go_on = may_split and not self.is_whole and len(jobs) < len(part.machines)
        if len(jobs) == 1 and jobs[0].work is None and not may_go_on:
            return [part.time]
        if len(jobs) == 1 and not may_go_on:
            self._add_up(part, can_fall_short=False)
            self.jobs = [Job(jobs[0].machine, part.time)]
            return [part.time if not self.faults else min(part.time, jobs[0].work or ZERO)]
        has_gaps = any(job.work is None for job in jobs)
        excess = self._add_up(part, can_fall_short=may_go_on or has_gaps)
        self.is_free = has_gaps and not self.faults
        # Whichever share is the one too large, each visit needs at least this much.
        return [max((job.work or ZERO) - excess, ZERO) for job in self.jobs]

    def _add_up(self, part: TimePart, can_fall_short: bool) -> Fraction:
        """Check the shares that are given, make them exact, and give their excess."""
        given = {at: job.work for at, job in enumerate(self.jobs) if job.work is not None}
        if not given:
            return ZERO
        step = self.cell.split_step if self.cell.split == "step" else None
        exact = {at: _exact_share(work, step) for at, work in given.items()}
        odd = [at for at, work in exact.items() if step and work % step]
        excess = sum(given.values()) - part.time
        slack = TOLERANCE * len(given)
        negative = [at for at, work in given.items() if work < -TOLERANCE]
        if negative:
            problem = "include one below 0"
        elif excess > slack or (excess < -slack and not can_fall_short):
            problem = f"add up to {show(part.time + excess)}, not {show(part.time)}"
        elif step and len(odd) > 1:
            problem = f"are off the split step of {show(step)}; only one may be"
        elif step and odd and _exact_share(-excess, step) % step:
            problem = f"leave {show(-excess)}, so two would be off the split step of {show(step)}"
        else:
            # One share takes up what rounding has lost or gained.
            rest = part.time - sum(exact.values())
            taker = odd[0] if odd else max(exact, key=exact.__getitem__)
            if abs(excess) <= slack:
                exact[taker] += rest
            elif step and odd:
                exact[taker] += rest - _exact_share(-excess, step)
            self.jobs = [Job(job.machine, exact.get(at)) for at, job in enumerate(self.jobs)]
            return ZERO
        shares = ", ".join(
            f"{show(w)} on {self._name(self.jobs[at].machine)}" for at, w in given.items()
        )
        at = negative[0] if negative else max(given)
        self._fault("work", at, f"the shares of {part.name} ({shares}) {problem}")
        return max(excess, ZERO)

    def _do_operations(self, part: OperationsPart) -> list[Fraction]:
        self._forbid_second_visits()
        uses = Counter(index for job in self.jobs for index in job.operations or ())
        for visit, job in enumerate(self.jobs):
            self._check_operations(part, visit, job)
        for index in (index for index, count in uses.items() if count > 1):
            visit = max(at for at, job in enumerate(self.jobs) if index in (job.operations or ()))
            self._fault(
                "work", visit, f"{part.operations[index].name} of {part.name} is done twice"
            )
        if not self.faults:
            self._place_the_rest(part, [at for at in range(len(part.operations)) if at not in uses])
        return [
            sum((part.operations[at].time for at in job.operations or () if uses[at] == 1), ZERO)
            for job in self.jobs
        ]

    def _check_operations(self, part: OperationsPart, visit: int, job: Job) -> None:
        machine = self._name(job.machine)
        if not any(job.machine in operation.machines for operation in part.operations):
            self._fault("route", visit, f"no operation of {part.name} may use {machine}")
        elif job.operations is not None:
            done = [part.operations[index] for index in job.operations]
            for operation in (each for each in done if job.machine not in each.machines):
                text = f"{operation.name} of {part.name} may not use {machine}"
                self._fault("route", visit, f"{text}, only {self._names(operation.machines)}")
            time = sum((operation.time for operation in done), ZERO)
            if not done:
                self._fault("work", visit, f"{part.name} visits {machine} for no operation")
            elif job.work is not None and abs(job.work - time) > TOLERANCE:
                text = f"the operations of {part.name} on {machine} add up to {show(time)}"
                self._fault("work", visit, f"{text}, not {show(job.work)}")

    def _place_the_rest(self, part: OperationsPart, rest: list[int]) -> None:
        """The operations that no move names must suit the visits that name none."""
        free = [at for at, job in enumerate(self.jobs) if job.operations is None]
        machines = {self.jobs[at].machine for at in free}
        if not self.is_whole:
            machines |= set(self.cell.machines) - {job.machine for job in self.jobs}
        homeless = [
            part.operations[i] for i in rest if machines.isdisjoint(part.operations[i].machines)
        ]
        if homeless and not free:
            names = ", ".join(operation.name for operation in homeless)
            self._fault("work", len(self.jobs), f"{part.name} goes without {names}")
        elif homeless:
            text = f"{homeless[0].name} of {part.name} may use only {self._names(homeless[0].machines)}"
            self._fault("route", free[-1], f"{text}, and has no visit there")
        elif free:
            rooms, elsewhere = [Room(None)] * len(self.jobs), not self.is_whole
            unweighed = [job._replace(work=None) for job in self.jobs]
            if not fit(self.cell, part, unweighed, rooms, elsewhere):
                text = f"{part.name} visits more machines than it has operations for"
                self._fault("route", free[-1], text)
            elif not (jobs := fit(self.cell, part, self.jobs, rooms, elsewhere)):
                self._fault("work", free[-1], self._no_such_work(part))
            elif any(self._has_other_work(part, job) for job in jobs):
                self._fault("work", free[-1], self._no_such_work(part))
            elif len(free) == 1 and self.is_whole:
                self.jobs = list(jobs)
            else:
                self.is_free = True

    @staticmethod
    def _no_such_work(part: OperationsPart) -> str:
        return f"no choice of {part.name}'s operations adds up to the work that is given"

    @staticmethod
    def _has_other_work(part: OperationsPart, job: Job) -> bool:
        time = sum(part.operations[index].time for index in job.operations or ())
        return job.work is not None and abs(job.work - time) > TOLERANCE


def _within(work: Fraction, choice: Choice) -> bool:
    return choice.time - TOLERANCE <= work <= (choice.longest or choice.time) + TOLERANCE


def _exact_share(work: Fraction, step: Fraction | None) -> Fraction:
    if step and abs(work - (whole := round(work / step) * step)) <= TOLERANCE:
        return whole
    return max(tidy(work), ZERO)
