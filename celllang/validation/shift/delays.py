"""How much sooner each action of a run could have come, with the order kept."""

from itertools import chain

from celllang.model.features import Feature
from celllang.model.verdict import Repeat
from celllang.validation.judgement import Judgement
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.order import NOWHERE
from celllang.validation.rules import (
    carriers,
    collision,
    early_unload,
    forbidden_wait,
    late_unload,
    robot_overlap,
    setup,
)
from celllang.validation.shift.open_work import open_stays

_MOST_PASSES = 10  # over the run, in keeping to windows that the tables' times may not allow
_LOOK_AHEAD = 500  # actions, by which a delay has been passed on or made up


class Delays:
    """`own[action]` is how long it came after all that it had to wait for.

    What went before the run is unknown, so it is taken to have held an action up for as long as it
    could have: a part's whole work, a machine's longest set-up, a robot's longest carry or move.
    """

    def __init__(self, judgement: Judgement) -> None:
        self._replay = replay = judgement.replay
        self._order = order = judgement.order
        size = order.size
        # By action: its slack after its robot's last action, and after others that it waits for.
        self._last = replay.actions.before
        self.idle: list[Ticks] = [0] * (2 * size)
        self._others: dict[int, list[tuple[int, Ticks]]] = {}
        for at, delay in order.delay.items():
            self.idle[size + at] = delay
        for _, action, slack, _, _ in robot_overlap.TRIP.gaps(replay):
            self.idle[action] = slack
            if action >= size and action - size < order.whole:
                self._others[action] = [(action - size, order.delay.get(action - size, 0))]
        gaps = chain(
            early_unload.RULE.gaps(replay),
            setup.RULE.gaps(replay),
            carriers.RULE.gaps(replay),
            collision.gaps(replay, is_near_only=False),
        )
        waits_for = self._others.setdefault
        for before, action, slack, _, _ in gaps:
            waits_for(action, []).append((before, slack))
        self._wait_for_the_unseen()
        if replay.has_free_work:
            self._wait_for_open_work(judgement)
        self.own = list(self.idle)
        for action, others in self._others.items():
            for _, slack in others:
                if slack < self.own[action]:
                    self.own[action] = slack
        self._windows = list(late_unload.RULE.gaps(replay))
        self._excuse_last_loads()
        self._needed: dict[int, Ticks] = {}  # of an action's own delay, to keep to a window
        self._gains = self._sooner()

    def avoidable(self, action: int) -> Ticks:
        return self.own[action] - self._needed.get(action, 0)

    def cost(self, late: int) -> Ticks:
        """How much sooner the run would have gone on without this one action's delay."""
        turn, sequence = self._replay.actions.rank[late], self._replay.actions.sequence
        # After a stop the work is long done, and a robot that keeps its pace loses no more by it.
        if self._gains[late] - self._gains[self._last[late]] <= self._order.tolerance:
            return 0
        sooner, ahead = {late: self.avoidable(late)}, sequence[turn : turn + _LOOK_AHEAD]
        for action in ahead[1:]:
            waits = [(self._last[action], self.idle[action]), *self._others.get(action, ())]
            sooner[action] = min(sooner.get(a, 0) + slack for a, slack in waits) - self.own[action]
        return sooner[ahead[-1]]

    def _wait_for_open_work(self, judgement: Judgement) -> None:
        order, others = self._order, self._others

        def is_late(pick: int) -> bool:
            return min([self.idle[pick], *(s for _, s in others.get(pick, ()))]) > order.tolerance

        for load, unload, need in list(open_stays(judgement, is_late)):
            if load == NONE:
                wait = NONE, max(order.start[unload] - need, 0)
            else:
                wait = order.size + load, order.start[unload] - order.end[load] - need
            others.setdefault(unload, []).append(wait)

    def _wait_for_the_unseen(self) -> None:
        order, cell, clock = self._order, self._order.cell, self._order.clock
        waits = [
            (journey[0], way.first_need.least)
            for journey, way in self._replay.parts
            if way.first_need
        ]
        for machine in cell.machines if Feature.SETUPS in cell.features else ():
            station = cell.stations[machine]
            longest = clock.ticks(
                max([station.clean + station.setup, *station.changeovers.values()])
            )
            waits += [
                (a, longest) for a in self._replay.stays.calls[machine][:1] if a >= order.size
            ]
        for place in range(order.size + order.whole, 2 * order.size):
            if order.station[place] != NOWHERE:
                longest = max(row[order.station[place]] for row in clock.carry)
                waits.append((place, longest - order.ends[place] + order.begins[place]))
        for pick in self._replay.actions.steps if order.size > order.whole else ():
            place = self._last[pick]
            if place >= order.size + order.whole and pick < order.size:
                robot = cell.robots[order.robot[pick]]  # Which gripper it emptied is not known.
                if (
                    robot.dedicated
                    and (swap := clock.ticks(robot.swap)) > self._replay.trips.time[pick]
                ):
                    self.idle[pick] = max(order.begins[pick] - order.ends[place] - swap, 0)
        for action, longest in waits:
            self._others.setdefault(action, []).append(
                (NONE, max(order.begins[action] - longest, 0))
            )
        move = max(map(max, clock.carry)) + max(map(max, clock.empty))
        for own in self._replay.actions.own.values():
            if first := [
                action for action in own[: 2 * len(cell.robots) + 1] if self._last[action] == NONE
            ]:
                self.idle[first[-1]] = max(order.begins[first[-1]] - move, 0)

    def _excuse_last_loads(self) -> None:
        """A load may be late so that a pick beyond the run's end keeps to its window.

        It is taken to be so, by as much as any earlier load of that station was late.
        """
        order, size = self._order, self._order.size
        for unload, place, *_ in self._windows:
            if unload != NONE or place == NONE:
                continue
            shift = 0 if order.cell.robots[order.robot[place - size]].may_pause else size
            loads = [a for a in self._replay.stays.calls[order.station[place]] if a >= size]
            earlier = (
                self.own[a - shift] for a in loads[: loads.index(place)] if a - size < order.whole
            )
            late = place - shift
            if (excused := min(self.own[late], max(earlier, default=self.own[late]))) > 0:
                self.own[late] -= excused
                self.idle[late] -= excused
                self._others[late] = [
                    (a, slack - excused) for a, slack in self._others.get(late, ())
                ]

    def lost(self, repeat: Repeat | None) -> Ticks:
        """The run's duration, less that of its best timing. Within the tolerance it is none.

        The last moves may have waited for the sake of moves beyond the run's end. So where it ends
        in its repeat, its last cycle lost no more than it took beyond that order's best.
        """
        order, sooner = self._order, self._gains
        ends = zip(order.end[: order.whole], sooner[order.size :], strict=False)
        lost = order.duration - max(end - gain for end, gain in ends) - sooner[0]
        if repeat and repeat.best_cycle_time is not None:
            best = order.clock.ticks(repeat.best_cycle_time)
            if lost > order.tolerance and self._keeps_pace(repeat.moves, best):
                return 0
            last = max(
                range(max(order.whole - repeat.moves, 0), order.whole), key=order.end.__getitem__
            )
            earlier = last - repeat.moves
            is_in_repeat = repeat.first_move + (repeat.cycles + 1) * repeat.moves > order.whole
            if (
                is_in_repeat
                and earlier >= 0
                and order.carry_name(earlier) == order.carry_name(last)
            ):
                beyond = order.end[last] - order.end[earlier] - best
                lost = min(lost, sooner[order.size + earlier] + beyond)
        return lost if lost > order.tolerance else 0

    def _keeps_pace(self, period: int, cycle_time: Ticks) -> bool:
        """Whether each move comes round once in each cycle time, from the first to the last."""
        order = self._order
        return all(
            order.part[at] == order.part[at % period]
            and order.station[action] == order.station[action - laps * period]
            and order.begins[action] - order.begins[action - laps * period]
            <= laps * cycle_time + order.tolerance
            for at in reversed(range(period, order.whole))
            for laps in [at // period]
            for action in (at, order.size + at)
        )

    def _sooner(self) -> list[Ticks]:
        """Each action gains what those before it gain, and its slack after them.

        A window or a zero in the wait table takes back some of an earlier action's gain, and the
        pass goes on from there.
        """
        order, sequence = self._order, self._replay.actions.sequence
        last, idle, others = self._last, self.idle, self._others
        holds_back = self._holds_back()
        most: dict[int, Ticks] = {}
        sooner: list[Ticks] = [0] * (2 * order.size + 1)  # The last is for NONE.
        turn, turns_left = 0, _MOST_PASSES * len(sequence)
        while turn < len(sequence):
            action = sequence[turn]
            gain = sooner[last[action]] + idle[action]
            for before, slack in others.get(action, ()):
                if sooner[before] + slack < gain:
                    gain = sooner[before] + slack
            sooner[action] = gain
            turn += 1
            if not holds_back:
                continue
            if action in most:
                self._needed[action] = max(gain - most[action], 0)
                sooner[action] = gain = min(gain, most[action])
            if (turns_left := turns_left - 1) > 0:
                for earlier, slack in holds_back.get(action, ()):
                    if sooner[earlier] > gain + slack + order.tolerance and sooner[earlier] > 0:
                        most[earlier] = max(gain + slack, 0)
                        turn = min(turn, self._replay.actions.rank[earlier])
        return sooner

    def _holds_back(self) -> dict[int, list[tuple[int, Ticks]]]:
        order, size = self._order, self._order.size
        gaps = chain(self._windows, forbidden_wait.RULE.gaps(self._replay))
        holds_back: dict[int, list[tuple[int, Ticks]]] = {}
        for action, earlier, slack, _, _ in gaps:
            if NONE not in (action, earlier):
                holds_back.setdefault(action, []).append((earlier, slack))
        # A robot that may not pause holds its pick back until the place can follow.
        for place in {*self._others, *(e for each in holds_back.values() for e, _ in each)}:
            at = place - size
            if 0 <= at < order.whole and not order.cell.robots[order.robot[at]].may_pause:
                holds_back.setdefault(place, []).append((at, -order.delay.get(at, 0)))
        return holds_back
