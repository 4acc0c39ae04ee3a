"""Non-delay dispatching, set after set, and the end-up policy that closes it into a cycle."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from operator import neg
from typing import NamedTuple, cast

from celllang.model.cell import INPUT, Cell, TimePart
from celllang.model.plan import PlannedMove
from celllang.solvers.classic.thesis.scope import usable_machines
from celllang.solvers.runtime.ledger import Ledger

MOST_SETS = 8
SECONDS_TO_TIME_A_PART = 2e-5  # kept back from the limit


class Load(NamedTuple):
    """The robot takes the machine's last part to the output, and brings it this one."""

    machine: int
    part: int


class Stock:
    """The part types that a machine could still take in this set."""

    def __init__(self, duration_of: dict[int, int]) -> None:
        self.duration_of = duration_of
        self.durations: list[int] = []  # rising, and each once
        self.parts: list[int] = []  # the lowest type of each
        self._alike: dict[int, list[int]] = {}  # all of a duration, falling

    def refill(self) -> None:
        self._alike = defaultdict(list)
        for part, duration in reversed(self.duration_of.items()):
            self._alike[duration].append(part)
        self.durations = sorted(self._alike)
        self.parts = [self._alike[duration][-1] for duration in self.durations]

    def remove(self, part: int) -> None:
        if (duration := self.duration_of.get(part)) is not None:
            alike, position = self._alike[duration], bisect_left(self.durations, duration)
            del alike[bisect_left(alike, -part, key=neg)]
            if alike:
                self.parts[position] = alike[-1]
            else:
                del self.parts[position], self.durations[position]


class Dispatcher(ABC):
    """Algorithm 1, in ticks: serve an empty machine, or else the one that finishes first."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        cell, ticks = ledger.cell, ledger.ticks
        # Of the forbidden trips, only the cold start takes any, and that is in no cycle.
        self.empty = [[cost or 0 for cost in row] for row in ticks.empty]
        self._carry_in = [cost or 0 for cost in ticks.carry[INPUT]]
        self.reload = [
            (row[cell.output] or 0) + self.empty[cell.output][INPUT] + carry_in
            for row, carry_in in zip(ticks.carry, self._carry_in, strict=True)
        ]
        self.stock = _stocks(ledger)
        self.finish: dict[int, int] = {}  # of the machines that hold a part
        self.is_hurried = False
        self._now = 0
        self._robot_at = INPUT

    @abstractmethod
    def opening_part(self) -> int | None:
        """The part that opens every set, if the rule fixes one."""

    @abstractmethod
    def select(self, machine: int, loaded_at: int) -> int:
        """The part that `machine` gets next."""

    def next_set(self) -> Iterator[Load]:
        left = [part.count for part in self.ledger.cell.parts]
        stocks = set(self.stock.values())
        for stock in stocks:
            stock.refill()
        part = self.opening_part()
        for _ in range(sum(left)):
            machine = min(
                (self.finish.get(machine, -1), machine)
                for machine, stock in self.stock.items()
                if (stock.parts if part is None else part in stock.duration_of)
            )[1]
            self._serve(machine)
            if part is None:
                longest = self.stock[machine].parts[-1]
                part = longest if self.is_hurried else self.select(machine, self._now)
            self.finish[machine] = self._now + self.stock[machine].duration_of[part]
            left[part] -= 1
            if not left[part]:
                for stock in stocks:
                    stock.remove(part)
            yield Load(machine, part)
            part = None

    def state(self) -> tuple[int, ...]:
        """All that the future depends on, just after a set's first load."""
        finishes = ((machine, time - self._now) for machine, time in sorted(self.finish.items()))
        return self._robot_at, *chain(*finishes)

    def _serve(self, machine: int) -> None:
        if machine in self.finish:
            arrival = self._now + self.empty[self._robot_at][machine]
            self._now = max(arrival, self.finish[machine]) + self.reload[machine]
        else:
            self._now += self.empty[self._robot_at][INPUT] + self._carry_in[machine]
        self._robot_at = machine


def _stocks(ledger: Ledger) -> dict[int, Stock]:
    """Machines that are alike share a stock, so that a part is struck off only once."""
    cell = ledger.cell
    shared, stocks = {}, {}
    for machine, parts in usable_machines(cell).items():
        kind = (cell.stations[machine].speed, *parts)
        if kind not in shared:
            times = ((part, cast(TimePart, cell.parts[part]).time) for part in parts)
            shared[kind] = Stock({p: ledger.ticks.of_work(time, machine) for p, time in times})
        stocks[machine] = shared[kind]
    return stocks


def steady_cycles(dispatcher: Dispatcher) -> Iterator[tuple[int, list[Load]]]:
    """Numbers of sets and their loads: the period, or else the last k sets for each allowed k."""
    allowed = dispatcher.ledger.cell.set_counts
    sets, is_period = _dispatch(dispatcher)
    if not sets:
        return
    if is_period and len(sets) in allowed:
        counts = [len(sets)]
    else:
        counts = [count for count in allowed if count <= MOST_SETS] or [allowed[0]]
    for count in counts:
        yield count, [load for back in range(-count, 0) for load in sets[back % len(sets)]]


def _dispatch(dispatcher: Dispatcher) -> tuple[list[list[Load]], bool]:
    """The sets of one period and True, or all the whole sets dispatched and False.

    As time runs short, a first set is finished in a hurry, as long as it can still be timed.
    """
    ledger = dispatcher.ledger
    sets: list[list[Load]] = []
    first_seen: dict[tuple[int, ...], int] = {}
    kept_back = SECONDS_TO_TIME_A_PART * ledger.cell.parts_per_set * ledger.cell.min_sets
    while True:
        coming = dispatcher.next_set()
        loads = [next(coming)]
        since = first_seen.setdefault(dispatcher.state(), len(sets))
        if since < len(sets):
            return sets[since:], True
        if len(sets) == MOST_SETS or dispatcher.is_hurried:
            return sets, False
        for load in coming:
            if (left := ledger.seconds_left) <= kept_back:
                if sets or left <= kept_back / 2:
                    return sets, False
                dispatcher.is_hurried = True
            loads.append(load)
        sets.append(loads)


def plan_of(cell: Cell, loads: Sequence[Load]) -> list[PlannedMove]:
    """The loads as a cycle: each machine starts with the part that it is given last."""
    holds = dict(loads)
    plan = []
    for machine, part in loads:
        plan.append(PlannedMove(holds[machine], machine, cell.output))
        plan.append(PlannedMove(part, INPUT, machine))
        holds[machine] = part
    return plan
