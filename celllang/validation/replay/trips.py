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
        self.forbidden: set[int] = set()
        for action in steps:
            self.time[action] = empty[station[before[action]]][station[action]]
        if any(cost is None for row in order.cell.empty for cost in row):
            costs = order.cell.empty
            self.forbidden = {a for a in steps if costs[station[before[a]]][station[a]] is None}
        swap = [order.clock.ticks(r.swap) if r.grippers > 1 else 0 for r in order.cell.robots]
        for action in steps if any(swap) else ():
            needed = swap[order.robot[action % order.size]]
            if needed > self.time[action] and not self._is_one_gripper(before[action], action):
                self.time[action] = needed
                self.swaps.add(action)

    def _is_one_gripper(self, before: int, after: int) -> bool:
        order, size = self._order, self._order.size
        if not before >= size > after:
            return False
        if (taking := order.moves[after].gripper) and (emptied := order.told(before).gripper):
            is_next_cycle = order.turn(before) > order.turn(after)
            return taking == emptied or (is_next_cycle and self._do_grippers_trade_roles())
        source = order.source[before - size]
        if not order.cell.robots[order.robot[after]].dedicated or source == NOWHERE:
            return True
        return (source == INPUT) == (order.source[after] == INPUT)

    def _do_grippers_trade_roles(self) -> bool:
        order = self._order
        return any(
            order.told(at).gripper != order.told(order.size + at).gripper for at in order.joined
        )
