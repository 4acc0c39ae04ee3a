"""Everything that an order of moves breaks or settles, whatever its times."""

from collections import Counter
from collections.abc import Hashable, Iterator
from fractions import Fraction
from itertools import pairwise

from celllang.model.cell import INPUT, OperationsPart
from celllang.model.plan import PlannedMove
from celllang.model.verdict import Finding
from celllang.timing.choices import Job
from celllang.validation.moves import move_faults
from celllang.validation.occupancy import UNSEEN, Journey, Occupancy
from celllang.validation.order import Order
from celllang.validation.tasks import Task

_MOST_NAMED = 8


class Structure:
    """`can_be_timed` unless a fault leaves a carry, a trip or a stay without a length."""

    def __init__(self, order: Order) -> None:
        self.order = order
        self.occupancy = Occupancy(order)
        self.faults = [*move_faults(order), *self.occupancy.faults]
        self.parts: list[tuple[Journey, Task]] = []
        self._assign_tasks()
        self.can_be_timed = bool(len(order)) and not self.faults
        self.sets = self._count_sets() if order.is_cycle else None

    def _assign_tasks(self) -> None:
        order = self.order
        said: list[Hashable] = [
            machine if move.work is None and move.operations is None
            else (machine, move.work, move.operations)
            for machine, move in zip(order.target, order.moves, strict=True)
        ]  # fmt: skip
        said.append(None)  # at UNSEEN
        known: dict[Hashable, Task] = {}
        for journey in self.occupancy.journeys:
            first = journey[journey[0] == UNSEEN]
            key = (order.part[first], order.source[first], *map(said.__getitem__, journey))
            if (task := known.get(key)) is None:
                if strangers := list(self._unknown_operations(journey)):
                    self.faults += strangers
                    self.occupancy.doubtful_stays += (
                        s for s in pairwise(journey) if UNSEEN not in s
                    )
                    continue
                task = known[key] = self._task_of(journey, first)
            self.parts.append((journey, task))
            for rule, visit, text in task.faults:
                at = (
                    first
                    if visit == 0
                    else max(journey[visit], journey[visit - 1] * (journey[visit] < 0))
                )
                self.faults.append(order.finding(rule, at, text, order.moves[at].target))

    def _operation_index(self, at: int) -> dict[str, int]:
        part = self.order.cell.parts[self.order.part[at]]
        operations = part.operations if isinstance(part, OperationsPart) else ()
        return {operation.name: index for index, operation in enumerate(operations)}

    def _unknown_operations(self, journey: Journey) -> Iterator[Finding]:
        for at in journey[:-1]:
            if at != UNSEEN and (move := self.order.moves[at]).operations:
                for name in (n for n in move.operations if n not in self._operation_index(at)):
                    text = f'{move.part} has no operation "{name}"'
                    yield self.order.finding("work", at, text, move.target)

    def _task_of(self, journey: Journey, first: int) -> Task:
        order = self.order
        part = order.cell.parts[order.part[first]]
        jobs = []
        for at in journey[:-1]:
            if at == UNSEEN:
                jobs.append(Job(order.source[first]))
                continue
            move, done = order.moves[at], None
            if move.operations is not None and isinstance(part, OperationsPart):
                done = tuple(map(self._operation_index(at).__getitem__, move.operations))
            jobs.append(Job(order.target[at], move.work, done))
        return Task(order.cell, part, jobs, journey[0] != UNSEEN, journey[-1] != UNSEEN)

    def _count_sets(self) -> int | None:
        """The `demand` rule, over the types whose number is beyond doubt."""
        order, doubtful = self.order, self.occupancy.doubtful_parts
        made = Counter(
            p for p, source in zip(order.part, order.source, strict=True) if source == INPUT
        )
        sure = [(p, made[at]) for at, p in enumerate(order.cell.parts) if at not in doubtful]
        ratios = Counter((count, part.count) for part, count in sure if part.count and count)
        votes: Counter[Fraction] = Counter()
        for (count, wanted), types in ratios.items():
            votes[Fraction(count, wanted)] += types
        sets = max(1, round(max(votes, key=lambda ratio: (votes[ratio], -ratio), default=1)))
        wrong = [(part, count) for part, count in sure if count != part.count * sets]
        if not wrong:
            return None if doubtful else sets
        listed = [
            f"{count} {part.name}, not {part.count * sets}" for part, count in wrong[:_MOST_NAMED]
        ]
        more = f"; and {len(wrong) - _MOST_NAMED} more" if len(wrong) > _MOST_NAMED else ""
        nearest = "1 set" if sets == 1 else f"{sets} sets"
        text = f"the cycle makes no whole number of sets: for {nearest} it has {'; '.join(listed)}{more}"
        self.faults.append(Finding(rule="demand", message=text))
        return None

    def plan(self) -> list[PlannedMove]:
        """The order for `timing`, with the work that it gives made exact."""
        order = self.order
        plan = list(map(PlannedMove, order.part, order.source, order.target))
        for journey, task in self.parts:
            if len(journey) > 2:
                for at, job in zip(journey, task.jobs, strict=False):
                    if job.work is not None or job.operations is not None:
                        plan[at] = PlannedMove(order.part[at], order.source[at], *job)
        return plan
