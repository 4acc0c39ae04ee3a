"""A `time` part is done whole, or in shares that the cell's `split` allows."""

from fractions import Fraction

from celllang.model.cell import TimePart
from celllang.model.jobs import ZERO, Job
from celllang.model.numbers import show
from celllang.validation.replay.tasks.base import Task
from celllang.validation.rounding import unrounded


class SharesTask(Task):
    part: TimePart

    def _check(self) -> list[Fraction]:
        part, jobs = self.part, self.jobs
        self._check_machines()
        may_go_on = (
            self.cell.split != "none" and not self.is_whole and len(part.machines) > len(jobs)
        )
        given = {visit: job.work for visit, job in enumerate(jobs) if job.work is not None}
        if not given and len(jobs) == 1 and not may_go_on:
            return [part.time]
        has_gaps = len(given) < len(jobs)
        excess = self._add_up(given, can_fall_short=may_go_on or has_gaps) if given else ZERO
        self.is_free = has_gaps and not self.faults
        # Whichever share is the one too large, each visit needs at least this much.
        return [max((job.work or ZERO) - excess, ZERO) for job in self.jobs]

    def _check_machines(self) -> None:
        part = self.part
        for visit, job in enumerate(self.jobs):
            if job.machine not in part.machines:
                text = f"{part.name} may not use {self._where(visit)}"
                self._fault("route", visit, f"{text}, only {self._any_of(part.machines)}")
        if len(self.jobs) == 1:
            return
        if self.cell.split == "none":
            text = f"{part.name} goes on to {self._where(1)}, but the cell does not allow a split"
            self._fault("route", 1, text)
        else:
            self._forbid_second_visits()

    def _add_up(self, given: dict[int, Fraction], can_fall_short: bool) -> Fraction:
        """Check the shares that are given, make them exact, and give any excess."""
        time = self.part.time
        step = self.cell.split_step if self.cell.split == "step" else None
        left = time - sum(given.values())
        is_all = abs(left) <= self.tolerance * len(given)
        exact = {visit: self._exact(work, step) for visit, work in given.items()}
        odd = [visit for visit, work in exact.items() if step and work % step]
        if min(given.values()) < -self.tolerance:
            problem = "include one below 0"
        elif not is_all and (left < 0 or not can_fall_short):
            problem = f"add up to {show(time - left)}, not {show(time)}"
        elif step and len(odd) > 1:
            problem = f"are off the split step of {show(step)}; only one may be"
        elif step and odd and not is_all and self._exact(left, step) % step:
            problem = f"leave {show(left)}, so two would be off the split step of {show(step)}"
        else:
            if is_all or odd:  # one share takes up what rounding has lost or gained
                taker = max(odd or exact, key=lambda at: (given[at] != exact[at], exact[at]))
                exact[taker] += (
                    time - sum(exact.values()) - (0 if is_all else self._exact(left, step))
                )
            self.jobs = [Job(job.machine, exact.get(at)) for at, job in enumerate(self.jobs)]
            return ZERO
        shares = ", ".join(f"{show(work, 7)} on {self._where(at)}" for at, work in given.items())
        self._fault("work", max(given), f"the shares of {self.part.name} ({shares}) {problem}")
        return max(-left, ZERO)

    def _exact(self, work: Fraction, step: Fraction | None) -> Fraction:
        if step and abs(work - (whole := round(work / step) * step)) <= self.tolerance:
            return whole
        return max(unrounded(work), ZERO)
