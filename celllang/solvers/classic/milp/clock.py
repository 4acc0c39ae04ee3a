"""How exact times become the MILP's floating-point numbers, and what its answers prove."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor, gcd

from celllang.model.cell import OperationsPart, TimePart
from celllang.model.numbers import common_denominator
from celllang.solvers.classic.milp.network import Network

_MOST_TICKS = 1_000_000  # in a horizon; SCIP's tolerances cannot tell finer times apart
_DOUBT = 1e-6  # how far we distrust SCIP's bound, as a share of the horizon
_FAR = 100  # horizons; a longer time is read as this long, which keeps coefficients moderate


class Clock:
    """Times in the cell's own unit, as users and other solvers see them."""

    is_coarse = False
    slack = 0  # how far a stay may pass its limits

    def __init__(self, horizon: Fraction) -> None:
        self.horizon = float(horizon)

    def read(self, time: Fraction) -> float:
        return float(time)


class ProvingClock(Clock):
    """Times in whole ticks, so that no answer hangs on a tolerance.

    Where the cell's times are too fine for that, the clock is coarse: it rounds them down and
    loosens each stay by all that a lap can lose. The MILP is then a relaxation, whose bounds hold.
    """

    def __init__(self, network: Network, horizon: Fraction) -> None:
        self._tick = tick_of(network)
        self.is_coarse = horizon > _MOST_TICKS * self._tick
        if self.is_coarse:
            self._tick = horizon / _MOST_TICKS
            self.slack = len(network.nodes)
        super().__init__(horizon / self._tick)
        self._doubt = _DOUBT * (self.horizon + 1)
        self.has_real_shares = network.cell.split == "any" and any(
            isinstance(journey.part, TimePart) and len(journey.visits) > 1
            for journey in network.journeys
        )
        # A cycle time is a whole number of ticks over the laps of its critical chain, which
        # crosses the cycle's end at most once with the robot and once on each machine.
        is_whole = not self.is_coarse and not self.has_real_shares
        self._laps = range(1, len(network.visits_to) + 2) if is_whole else range(0)

    def read(self, time: Fraction) -> float:
        return min(floor(time / self._tick), _FAR * ceil(self.horizon + 1))

    def exactly(self, time: Fraction) -> float:
        return float(time / self._tick)

    def cut_off(self, cycle_time: Fraction) -> float | None:
        """A reading that every shorter cycle stays under, if there is one below this cycle's."""
        ticks = cycle_time / self._tick
        shorter = [(ceil(ticks * laps) - 1) / laps + 2 * self._doubt for laps in self._laps]
        return max(shorter) if shorter and max(shorter) < ticks else None

    def proved_by(self, bound: float) -> Fraction:
        """The cycle time that SCIP's `bound` proves necessary."""
        ticks = Fraction(floor((bound - self._doubt) * _MOST_TICKS), _MOST_TICKS)
        possible = (Fraction(ceil(ticks * laps), laps) for laps in self._laps)
        return min(possible, default=ticks) * self._tick


def tick_of(network: Network) -> Fraction:
    """The longest time of which every move and every stay, real shares aside, is a multiple."""
    times = {*network.costs.values(), *_durations(network)}
    return Fraction(gcd(*(time.numerator for time in times)) or 1, common_denominator(times))


def _durations(network: Network) -> Iterator[Fraction]:
    cell = network.cell
    for journey in network.journeys:
        for load, _, choice in journey.visits:
            works = [choice.time, choice.longest]
            if isinstance(journey.part, OperationsPart):
                works += [operation.time for operation in journey.part.operations]
            elif isinstance(journey.part, TimePart):
                works.append(cell.split_step)
            yield from (cell.duration(work, load.at) for work in works if work)
