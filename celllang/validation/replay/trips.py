"""The time that a robot needs before each action: a trip, or a swap of grippers."""

from celllang.model.cell import INPUT
from celllang.validation.replay.actions import Actions
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.order import NOWHERE, Order


class Trips:
    """By action. Where a fault leaves a trip unknown it takes no time, so that no other follows."""

    def __init__(self, order: Order, actions: Actions, vague: set[int]) -> None:
        self._order = order
        station, before, empty = order.station, actions.before, order.clock.empty
        steps = [step for step in actions.steps if step not in vague] if vague else actions.steps
        self.time: list[Ticks] = [0] * (2 * order.size)
        self.swaps: set[int] = set()  # The swap takes longer than the trip.
        self.named_swaps: set[int] = set()  # Only the grippers that a log names make it one.
        self.forbidden: set[int] = set()
        for action in steps:
            self.time[action] = empty[station[before[action]]][station[action]]
        if any(cost is None for row in order.cell.empty for cost in row):
            costs = order.cell.empty
            self.forbidden = {a for a in steps if costs[station[before[a]]][station[a]] is None}
        swap = [order.clock.ticks(r.swap) if r.grippers > 1 else 0 for r in order.cell.robots]
        robot, size, time = order.robot * 2, order.size, self.time
        for action in [a for a in steps if swap[robot[a]] > time[a]] if any(swap) else ():
            if not (
                before[action] >= size > action and self._is_one_gripper(before[action], action)
            ):
                time[action] = swap[robot[action]]
                self.swaps.add(action)

    def _is_one_gripper(self, place: int, pick: int) -> bool:
        order, may_be = self._order, self._may_be_one_gripper(place, pick)
        if not ((taking := order.moves[pick].gripper) and (emptied := order.told(place).gripper)):
            return may_be
        is_next_cycle = order.turn(place) > order.turn(pick)
        if taking == emptied or (may_be and is_next_cycle and self._do_grippers_trade_roles()):
            return True
        if may_be:
            self.named_swaps.add(pick)
        return False

    def _may_be_one_gripper(self, place: int, pick: int) -> bool:
        order = self._order
        source = order.source[place - order.size]
        if not order.cell.robots[order.robot[pick]].dedicated or source == NOWHERE:
            return True
        return (source == INPUT) == (order.source[pick] == INPUT)

    def _do_grippers_trade_roles(self) -> bool:
        order = self._order
        return any(
            order.told(at).gripper != order.told(order.size + at).gripper for at in order.joined
        )
