"""Which part a machine gets next."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from celllang.solvers.classic.thesis.dispatch import Dispatcher

Finishes = list[tuple[int, int]]
"""(finish time, machine), earliest first."""


class LongestFirst(Dispatcher):
    """LPT."""

    def opening_part(self) -> None:
        return None

    def select(self, machine: int, loaded_at: int) -> int:
        return self.stock[machine].parts[-1]


class LeastBlocking(Dispatcher):
    """Stage 1 (Algorithm 2).

    Imagine a part loaded, and then every machine served once, in order of finish. Take the part
    that leaves the machines blocked least, then the robot waiting least, then the lowest index.
    """

    def opening_part(self) -> int:
        return next(index for index, part in enumerate(self.ledger.cell.parts) if part.count)

    def select(self, machine: int, loaded_at: int) -> int:
        return min(self._candidates(machine, loaded_at))[2]

    def _candidates(self, machine: int, loaded_at: int) -> Iterator[tuple[int, int, int]]:
        """(blocked, waiting, part) for the few parts that can be best.

        Parts that give `machine` the same turn in the round share the robot's time of arrival.
        The best of them is the last to finish before that, or the first to finish after it.
        """
        stock = self.stock[machine]
        durations = stock.durations
        others = sorted(
            (finish, other)
            for other, finish in self.finish.items()
            if other != machine and self.stock[other].parts
        )
        now, robot_at, blocked, waiting, low = loaded_at, machine, 0, 0, 0
        for turn in range(len(others) + 1):
            later = others[turn:]
            high = bisect_right(durations, later[0][0] - loaded_at) if later else len(durations)
            arrival = now + self.empty[robot_at][machine]
            unblocked = bisect_left(durations, arrival - loaded_at, low, high)
            if unblocked > low:
                late = arrival - loaded_at - durations[unblocked - 1]
                more_blocked, more_waiting = self._rest_of_round(machine, arrival, later)
                part = stock.parts[unblocked - 1]
                yield blocked + late + more_blocked, waiting + more_waiting, part
            if unblocked < high:
                finish = loaded_at + durations[unblocked]
                more_blocked, more_waiting = self._rest_of_round(machine, finish, later)
                longest = durations[unblocked] + self._slack(machine, finish, later)
                part = min(stock.parts[unblocked : bisect_right(durations, longest, low, high)])
                yield blocked + more_blocked, waiting + finish - arrival + more_waiting, part
            if high == len(durations):
                return
            finish, other = later[0]
            arrival = now + self.empty[robot_at][other]
            blocked += max(0, arrival - finish)
            waiting += max(0, finish - arrival)
            now, robot_at, low = max(arrival, finish) + self.reload[other], other, high

    def _rest_of_round(self, machine: int, pick: int, later: Finishes) -> tuple[int, int]:
        """Blocked and waiting time at the `later` machines, if `machine` is unloaded at `pick`."""
        blocked = waiting = 0
        for finish, other in later:
            pick += self.reload[machine] + self.empty[machine][other]
            if pick > finish:
                blocked += pick - finish
            else:
                waiting += finish - pick
                pick = finish
            machine = other
        return blocked, waiting

    def _slack(self, machine: int, pick: int, later: Finishes) -> int:
        """The wait at the next machine. A part longer by that much only moves the wait: a tie."""
        return self._rest_of_round(machine, pick, later[:1])[1]
