"""The robot's side of a replay: when each move ends, and when the next can start."""

from collections.abc import Iterator

from celllang.model.cell import CostTable
from celllang.model.numbers import TOLERANCE
from celllang.model.verdict import Finding
from celllang.validation.moves import unknown_trips
from celllang.validation.order import Order, Ticks


class Robot:
    """Where a fault leaves a time unknown, the kindest is taken, so that no other follows."""

    def __init__(self, order: Order) -> None:
        self.order = order
        self.tolerance = order.ticks(TOLERANCE)
        self.faults: list[Finding] = []
        self.warnings: list[Finding] = []
        self.delays: dict[int, Ticks] = {}  # by slow move
        self.vague_ends: set[int] = set()  # the move may have ended later than `end` says
        self._vague_trips: set[int] = set()
        carry = self._costs(order.cell.carry, order.source, order.target, self.vague_ends)
        self.end = [start + time for start, time in zip(order.start, carry, strict=True)]
        left = order.target[-1:] + order.target[:-1]
        self.travel = self._costs(order.cell.empty, left, order.source, self._vague_trips)
        for at in unknown_trips(order):
            self._vague_trips.add(at)
            self.travel[at] = 0
        self._take_given_ends()
        for at in range(1, len(order)):
            idle = order.start[at] - self.end[at - 1] - self.travel[at]
            if idle < -self.tolerance:
                self.faults.append(self._overlap(at, -idle))
            elif idle > self.tolerance:
                self.faults.extend(self.forbidden_wait(at, idle))

    @property
    def back_at(self) -> Ticks:
        """When the robot can start the next cycle."""
        return self.end[-1] + self.travel[0]

    def _costs(
        self, table: CostTable, origins: list[int], goals: list[int], forbidden: set[int]
    ) -> list[Ticks]:
        pairs = list(zip(origins, goals, strict=True))
        costs = {
            (a, b): self.order.ticks(c) for a, b in set(pairs) if (c := table[a][b]) is not None
        }
        forbidden.update(at for at, pair in enumerate(pairs) if pair not in costs)
        return [costs.get(pair, 0) for pair in pairs]

    def _take_given_ends(self) -> None:
        order = self.order
        origin = order.ticks(order.origin)
        for at, move in enumerate(order.moves):
            if move.end is None:
                continue
            end = order.ticks(move.end) - origin
            delay = end - self.end[at]
            if at in self.vague_ends:
                self.end[at] = max(end, order.start[at])
            elif not -self.tolerance <= delay <= self.tolerance:
                miss = (
                    f"{order.amount(delay)} late" if delay > 0 else f"{order.amount(-delay)} early"
                )
                text = (
                    f"carrying {move.part} from {move.source} to {move.target} ends {miss} (at "
                    f"{order.moment(end)}; it takes {order.amount(self.end[at] - order.start[at])})"
                )
                self.end[at] = max(end, order.start[at])
                if delay > 0:
                    self.delays[at] = delay
                    self.warnings.append(order.finding("slow-move", at, text))
                else:
                    self.vague_ends.add(at)
                    self.faults.append(order.finding("robot-overlap", at, text))

    def _overlap(self, at: int, early: Ticks) -> Finding:
        order, move = self.order, self.order.moves[at]
        text = (
            f"the robot is {order.amount(early)} too late to pick {move.part} from "
            f"{move.source} (move {at} ends on {order.moves[at - 1].target} at "
            f"{order.moment(self.end[at - 1])}, and the trip takes "
            f"{order.amount(self.travel[at])})"
        )
        return order.finding("robot-overlap", at, text)

    def forbidden_wait(self, at: int, idle: Ticks) -> Iterator[Finding]:
        order = self.order
        if idle <= self.tolerance or order.cell.wait[order.source[at]][order.target[at]]:
            return
        if at in self._vague_trips or not self.vague_ends.isdisjoint((at, (at - 1) % len(order))):
            return
        move = order.moves[at]
        text = (
            f"the robot idles {order.amount(idle)} at {move.source} before carrying "
            f"{move.part} to {move.target}, where the wait table says 0"
        )
        yield order.finding(
            "forbidden-wait", at, text + ("" if at else " (across the cycle's end)")
        )
