"""The rules of time: each stay, and the closing of the cycle."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from celllang.model.cell import RoutePart, TimePart
from celllang.model.jobs import Job, Room, fit
from celllang.model.numbers import TOLERANCE, show
from celllang.model.verdict import Finding
from celllang.validation.occupancy import UNSEEN, Journey
from celllang.validation.order import Ticks
from celllang.validation.robot import Robot
from celllang.validation.structure import Structure
from celllang.validation.tasks import Task, task_of


class Need(NamedTuple):
    least: Ticks
    longest: Ticks | None
    job: Job


Visit = tuple[int, int, Need]
"""The positions of a load and its unload, and what the stay between them needs."""


class Replay:
    """`length` is the claim, or else the shortest cycle time that closes, or a run's duration."""

    def __init__(self, structure: Structure, claim: Fraction | None = None) -> None:
        self.structure = structure
        self.order = order = structure.order
        self.robot = robot = Robot(order)
        self.faults = list(robot.faults)
        self.visits: list[Visit] = []
        self._needs: dict[Task, list[Need]] = {}
        self._fitted: dict[Hashable, Task | None] = {}
        self._wrapping: list[Visit] = []
        self._claim = None if claim is None else order.ticks(claim)
        self._closes_at = robot.back_at if order.is_cycle else max(robot.end)
        self._last_ready: Visit | None = None  # None where the robot is the last

        for journey, task in structure.parts:
            if not task.is_free:
                self._check_stays(journey, task)
        for journey, task in structure.parts:
            if task.is_free:
                self._check_free_stays(journey, task)
        self.length = self._closes_at if self._claim is None else self._claim
        if order.is_cycle:
            self.faults.extend(self._close_the_cycle())

    @property
    def is_length_known(self) -> bool:
        """An unclaimed cycle time means nothing where a carry, a trip or a stay has no length."""
        return self._claim is not None or not self.order.is_cycle or self.structure.can_be_timed

    def _needs_of(self, task: Task) -> list[Need]:
        if task not in self._needs:
            ticks = self.order.ticks
            self._needs[task] = [
                Need(ticks(least), None if longest is None else ticks(longest), job)
                for least, longest, job in zip(task.least, task.longest, task.jobs, strict=True)
            ]
        return self._needs[task]

    def _check_stays(self, journey: Journey, task: Task) -> None:
        start, end, tolerance = self.order.start, self.robot.end, self.robot.tolerance
        load = journey[0]
        for unload, need in zip(journey[1:], self._needs_of(task), strict=True):
            visit = (load, unload, need)
            self.visits.append(visit)
            if UNSEEN < load < unload:
                stay = start[unload] - end[load]
                if need.least and stay < need.least - tolerance:
                    self.faults.append(self._early(visit, stay))
            elif load == UNSEEN or unload == UNSEEN:
                stay = start[unload] if load == UNSEEN else self._closes_at - end[load]
            else:
                self._wrapping.append(visit)
                if (closes_at := end[load] + need.least - start[unload]) > self._closes_at:
                    self._closes_at, self._last_ready = closes_at, visit
                stay = 0
            if need.longest is not None:
                self.faults.extend(self._late(visit, stay))
            load = unload

    def _check_free_stays(self, journey: Journey, task: Task) -> None:
        """Choose what fits the stays, lengthening the cycle no more than need be."""
        start, end = self.order.start, self.robot.end
        lap = max(self._closes_at, self._claim or 0)
        stays = tuple(
            (None, False) if UNSEEN in (load, unload)
            else (start[unload] - end[load] + (lap if unload < load else 0), unload < load)
            for load, unload in pairwise(journey)
        )  # fmt: skip
        if (task, stays) not in self._fitted:
            self._fitted[task, stays] = self._fit(task, stays)
        chosen = self._fitted[task, stays]
        if chosen is None:
            return
        known, closing = len(self.faults), (self._closes_at, self._last_ready)
        self._check_stays(journey, chosen)
        if len(self.faults) > known:
            # The least bad choice may miss on several machines, and that is still one fault.
            last = self.faults[-1]
            what = "shares" if isinstance(task.part, TimePart) else "operations"
            message = f"{last.message}, even with the best choice of {what}"
            self.faults[known:] = [last.model_copy(update={"message": message})]
            self._closes_at, self._last_ready = closing

    def _fit(self, task: Task, stays: tuple[tuple[Ticks | None, bool], ...]) -> Task | None:
        cell, part = task.cell, task.part
        assert not isinstance(part, RoutePart)
        lengths = [None if stay is None else self.order.time(stay) for stay, _ in stays]
        wraps = [wrap for _, wrap in stays]
        # A stay a hair too short must not lose a whole step. Real shares lose only the hair.
        grace = 0 if isinstance(part, TimePart) and cell.split == "any" else TOLERANCE
        as_they_are = [
            Room(length if wrap or length is None else length + grace, stretches=wrap)
            for length, wrap in zip(lengths, wraps, strict=True)
        ]
        least_bad = [
            Room(None) if wrap else Room(length, stretches=True)
            for length, wrap in zip(lengths, wraps, strict=True)
        ]
        for rooms in (as_they_are, least_bad):
            if jobs := fit(cell, part, task.jobs, rooms, elsewhere=not task.is_whole):
                chosen = task_of(cell, part, jobs, task.entered, task.left)
                if chosen.faults or chosen.is_free:
                    break
                return chosen
        raise AssertionError(f"no choice was found for {part.name}, though its route allows one")

    def _early(self, visit: Visit, stay: Ticks) -> Finding:
        order, (load, unload, need) = self.order, visit
        move, loaded = order.moves[unload], order.moment(self.robot.end[load])
        text = (
            f"{move.part} leaves {move.source} {order.amount(need.least - stay)} early "
            f"(loaded at {loaded}, needs {order.number(need.least)})"
        )
        return order.finding("early-unload", unload, text)

    def _late(self, visit: Visit, stay: Ticks) -> Iterator[Finding]:
        order, robot, (load, unload, need) = self.order, self.robot, visit
        if (
            need.longest is None
            or stay <= need.longest + robot.tolerance
            or load in robot.vague_ends
        ):
            return
        excess, most = order.amount(stay - need.longest), order.number(need.longest)
        if unload == UNSEEN:
            move = order.moves[load]
            text = f"{move.part} is still on {move.target} when the run ends, {excess} late"
            yield order.finding("late-unload", load, f"{text} (may stay {most})", move.target)
            return
        if load == UNSEEN:
            excess, loaded = f"at least {excess}", "before the run"
        else:
            loaded = f"at {order.moment(robot.end[load])}" + (
                " of the cycle before" * (unload < load)
            )
        move = order.moves[unload]
        text = f"{move.part} leaves {move.source} {excess} late (loaded {loaded}, may stay {most})"
        yield order.finding("late-unload", unload, text)

    def _close_the_cycle(self) -> Iterator[Finding]:
        order, robot = self.order, self.robot
        if self._closes_at > self.length + robot.tolerance:
            yield self._too_short()
        yield from robot.forbidden_wait(0, self.length - robot.back_at)
        for visit in self._wrapping:
            load, unload, _ = visit
            yield from self._late(visit, order.start[unload] + self.length - robot.end[load])

    def _too_short(self) -> Finding:
        order = self.order
        at = self._last_ready[1] if self._last_ready else 0
        move, least = order.moves[at], order.time(self._closes_at)
        if self._last_ready:
            late = f"{move.part} is not ready on {move.source}"
        else:
            late = f"the robot is not back at {move.source} for {move.part}"
        is_rounded = Fraction(show(least)) != least and least.denominator < 10**4
        text = (
            f"the cycle time of {order.number(self.length)} is "
            f"{order.amount(self._closes_at - self.length)} too short: {late}; "
            f"the least that works is {show(least)}{f' ({least})' if is_rounded else ''}"
        )
        return order.finding("cycle-time", at, text)
