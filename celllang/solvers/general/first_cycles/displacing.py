"""The backward order and the swap order: a part moves on only when another needs its place."""

from collections import deque

from celllang.model.cell import INPUT, Cell
from celllang.model.plan import Plan
from celllang.solvers.general.first_cycles.dealing import Deal, Leg
from celllang.solvers.general.first_cycles.streams import Deed, plan_of


class _DeadlockError(Exception):
    """Parts need each other's places."""


def displacing_plan(cell: Cell, deal: Deal, swaps: bool) -> Plan | None:
    """With `swaps`, a robot that has a gripper to spare takes a part out as it puts one in."""
    line = _Line(cell, deal, swaps)
    try:
        return line.batch() if cell.is_batch else line.cycle()
    except _DeadlockError:
        return None


class _Line:
    def __init__(self, cell: Cell, deal: Deal, swaps: bool) -> None:
        self.cell, self.ways, self.room, self.swaps = cell, deal.ways, deal.room, swaps
        self.steps: dict[int, int] = {}  # of the parts in the cell, by serial, the oldest first
        self.queues: list[deque[int]] = [deque() for _ in cell.stations]
        self.deeds: list[Deed] = []

    def batch(self) -> Plan:
        for serial in range(len(self.ways)):
            self._enter(serial)
        while self.steps:
            self._push(min(self.steps, key=self.steps.__getitem__))
        return plan_of(self.deeds, {})

    def cycle(self) -> Plan | None:
        count = len(self.ways)
        before: list[int] = []
        state_before = None
        for lap in range(3 + 2 * sum(self.room) // count):
            self.deeds = []
            for serial in range(lap * count, (lap + 1) * count):
                self._enter(serial)
            inside = [serial for queue in self.queues for serial in queue]
            state = [(serial % count, self.steps[serial]) for serial in inside]
            if state == state_before:
                return plan_of(self.deeds, dict(zip(inside, before, strict=True)))
            before, state_before = inside, state
        return None

    def _enter(self, serial: int) -> None:
        while len(self.steps) == self.cell.carriers:
            self._push(next(iter(self.steps)))
        self.steps[serial] = 0
        self._push(serial)

    def _push(self, serial: int, waiting: tuple[int, ...] = ()) -> None:
        """Move a part on, and each that it displaces: first those that cannot be swapped."""
        chain = [serial]
        while (blocker := self._blocker(chain[-1])) is not None and blocker not in chain:
            if blocker in waiting:
                raise _DeadlockError
            if not self._can_swap(chain[-1], blocker):
                self._push(blocker, (*waiting, *chain))
                break
            chain.append(blocker)
        self._pick(serial)
        while (blocker := self._blocker(serial)) is not None:
            if blocker in waiting or not self._can_swap(serial, blocker):
                raise _DeadlockError
            self._pick(blocker)
            self._place(serial)
            serial = blocker
        self._place(serial)

    def _leg(self, serial: int) -> Leg:
        return self.ways[serial % len(self.ways)][self.steps[serial]]

    def _blocker(self, serial: int) -> int | None:
        station = self._leg(serial).target.station
        return self.queues[station][0] if len(self.queues[station]) >= self.room[station] else None

    def _can_swap(self, coming: int, leaving: int) -> bool:
        leg = self._leg(coming)
        robot = self.cell.robots[leg.robot]
        grippers = robot.grippers - (robot.dedicated and leg.source.station != INPUT)
        return self.swaps and grippers > 1 and self._leg(leaving).robot == leg.robot

    def _pick(self, serial: int) -> None:
        source, target, robot = self._leg(serial)
        if source.station != INPUT:
            self.queues[source.station].remove(serial)
        self.deeds.append(Deed(serial, source.move(target, robot), False))

    def _place(self, serial: int) -> None:
        source, target, robot = self._leg(serial)
        self.deeds.append(Deed(serial, source.move(target, robot), True))
        if target.onward:
            self.queues[target.station].append(serial)
            self.steps[serial] += 1
        else:
            del self.steps[serial]
