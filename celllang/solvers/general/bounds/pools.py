"""What each move and each stay claims of the machines, robots, tracks and carriers."""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from celllang.model.cell import INPUT, Cell, Robot
from celllang.model.numbers import scaled
from celllang.solvers.general.bounds.demand import Demand
from celllang.solvers.general.trips import PICKING, PLACED, Carry, Moment, Trips, distances_to
from celllang.solvers.runtime.ticks import Ticks

FEW_SOURCES = 4  # with more, the quickest way home passes one of them anyway, or nearly
MOST_STRETCHES = 60

Claims = dict[Carry, int]


class Pool(NamedTuple):
    """The claims of a cycle add up to at most `tokens` cycle times, and those of a batch to at
    most `tokens` times the sum of the makespan and `overhang`. No claim is negative."""

    tokens: int
    claims: Claims
    overhang: int
    stays_on: Container[int] = ()
    robots: tuple[int, ...] | None = None  # whose moves claim it; None for all


class Refill(NamedTuple):
    """From the start of a pick to the end of the place that takes its token, a machine needs at
    least `leaving` of the one carry plus `entering` of the other."""

    entering: Claims
    leaving: Claims

    @property
    def least(self) -> int:
        return min(self.entering.values()) + min(self.leaving.values())


class Pools:
    def __init__(self, cell: Cell, ticks: Ticks, demand: Demand) -> None:
        self.cell, self.ticks, self.demand = cell, ticks, demand
        self.trips = [Trips(cell, ticks, robot, demand.carries) for robot in cell.robots]
        self.anywhere = Trips(cell, ticks, Robot(), demand.carries)
        self._homes: dict[Trips, dict[int, int]] = {}
        self.into, self.out_of = defaultdict(list), defaultdict(list)
        for a, b in sorted(demand.carries):
            self.into[b].append(a)
            self.out_of[a].append(b)
        self.refills = {at: self._refills(at) for at in cell.machines if self.into[at]}

    def of_machine(self, machine: int, refill: Refill) -> Pool:
        before, after = (
            {carry: claim - self.anywhere.carries[carry] for carry, claim in side.items()}
            for side in refill
        )
        claims, holds = refill.entering | refill.leaving, self.cell.stations[machine].holds
        return Pool(holds, claims, self._overhang(before, after), (machine,))

    def of_robots(self) -> Iterator[Pool]:
        for index, trips in enumerate(self.trips):
            if trips.carries and trips.robot.grippers == 1:
                yield self._one_gripper(trips)._replace(robots=(index,))
            elif trips.carries:
                yield self._shared_travel(trips)._replace(robots=(index,))
                yield self._approaches(trips)._replace(robots=(index,))

    def of_tracks(self) -> Iterator[Pool]:
        """All moves over one stretch of a track either cross or are one robot's."""
        carries, at = self.anywhere.carries, [station.position for station in self.cell.stations]
        stretches = list(pairwise(sorted(set(at))))[:MOST_STRETCHES]
        for track in (track for track in self.cell.tracks if len(track) > 1):
            for low, high in stretches:
                over = [
                    c
                    for c in carries
                    if min(at[s] for s in c) <= low < high <= max(at[s] for s in c)
                ]
                if over:
                    back = self.anywhere.until_pick({a: 0 for a, _ in over}, (b for _, b in over))
                    after = {(a, b): back.get(b, 0) for a, b in over}
                    claims = {carry: carries[carry] + after[carry] for carry in over}
                    yield Pool(1, claims, self._overhang(dict.fromkeys(over, 0), after), (), track)

    def of_carriers(self) -> Iterator[Pool]:
        cell = self.cell
        if cell.carriers is not None:
            back = 0
            if len(self.trips) == 1:
                back = self.trips[0].until_pick({INPUT: 0}, [cell.output]).get(cell.output, 0)
            claims = {c: n + back * (c[1] == cell.output) for c, n in self.anywhere.carries.items()}
            yield Pool(cell.carriers, claims, back, cell.machines)

    def least_setup(self, machine: int, is_change: bool) -> int:
        """Between any two parts, or between two that are unlike."""
        station, parts = self.cell.stations[machine], self.cell.parts
        if not (station.changeovers or station.clean or station.setup):
            return 0
        given = {p: t for p, t in station.changeovers.items() if all(parts[i].count for i in p)}
        types, alike = len(self.cell.mps), sum(a == b for a, b in given)
        times = [time for (a, b), time in given.items() if a != b or not is_change]
        if alike < types and not is_change:
            times.append(station.clean)
        if len(given) - alike < types * (types - 1):
            times.append(station.clean + station.setup)
        return scaled(min(times, default=station.clean), self.ticks.per_unit)

    def exchange(self, machine: int, gap: int) -> Refill:
        """The pick, a gap, and the place."""
        return Refill(
            {(a, machine): self.anywhere.place[machine] for a in self.into[machine]},
            {(machine, b): self.anywhere.pick[machine] + gap for b in self.out_of[machine]},
        )

    def _refills(self, machine: int) -> list[Refill]:
        """Each is true by itself. The likeliest to be tight comes first."""
        ins = [(a, machine) for a in self.into[machine]]
        outs = [(machine, b) for b in self.out_of[machine]]
        serving = [t for t in self.trips if any(carry in t.carries for carry in ins + outs)]
        trips, robot = serving[0], serving[0].robot
        shares_gripper = robot.dedicated and robot.grippers == 2 and (INPUT, machine) not in ins
        if len(serving) > 1:
            found = [self.exchange(machine, 0)]
        elif robot.grippers == 1 or shares_gripper:
            found = [self._round_trip(machine, trips, home) for home in (self._home(trips), None)]
        else:
            # Unless a swap follows the pick or comes before the place, both moves are made whole.
            both = sum(min(trips.carries[carry] for carry in side) for side in (ins, outs))
            travel = both - trips.pick[machine] - trips.place[machine]
            found = [self.exchange(machine, min(trips.swap, travel))]
        if setup := self.least_setup(machine, is_change=False):
            found.append(self.exchange(machine, setup))
        distinct = [each for at, each in enumerate(found) if each not in found[:at]]
        return sorted(distinct, key=lambda refill: -refill.least)

    def _round_trip(self, machine: int, trips: Trips, home: dict[int, int] | None) -> Refill:
        """One gripper carries a part away, travels, and brings the next.

        The travel is charged to the carry before it, as far as the nearest source. With `home` it
        is charged all the way home, and the next carry gets back what it saves of that.
        """
        level: dict[int, int] = defaultdict(int, home or {})
        sources, targets = self.into[machine], self.out_of[machine]
        onward = {b: level[b] for b in targets}
        if len(sources) <= FEW_SOURCES:
            onward |= trips.until_pick({a: level[a] for a in sources}, targets)
        return Refill(
            {(a, machine): trips.carries[a, machine] + level[machine] - level[a] for a in sources},
            {(machine, b): trips.carries[machine, b] + onward[b] - level[machine] for b in targets},
        )

    def _one_gripper(self, trips: Trips) -> Pool:
        """An empty trip lasts at least as long as it brings the robot nearer home. A cycle ends
        where it began, so the trips bring it as much nearer as the carries take it away."""
        home = self._home(trips)
        before = {(a, b): -home[a] for a, b in trips.carries}
        after = {(a, b): home[b] for a, b in trips.carries}
        claims = {c: before[c] + length + after[c] for c, length in trips.carries.items()}
        return Pool(1, claims, self._overhang(before, after))

    def _shared_travel(self, trips: Trips) -> Pool:
        """Picks and places take the whole robot. The way out from home, and so the way back, may
        be shared by as many parts as there are grippers."""
        stations, grippers = {s for carry in trips.carries for s in carry}, trips.robot.grippers
        handling = {(a, b): trips.pick[a] + trips.place[b] for a, b in trips.carries}
        hops = [(a, b, n - handling[a, b]) for (a, b), n in trips.carries.items()]
        hops += [
            (a, b, n) for a in stations for b in stations if (n := trips.empty[a][b]) is not None
        ]
        home = _levels(stations, hops)
        out = _levels(stations, [(b, a, n) for a, b, n in hops])
        claims = {
            (a, b): grippers * time + max(0, out[b] - out[a] + home[b] - home[a])
            for (a, b), time in handling.items()
        }
        before = {(a, b): -home[a] for a, b in claims}
        return Pool(grippers, claims, self._overhang(before, {(a, b): home[b] for a, b in claims}))

    def _approaches(self, trips: Trips) -> Pool:
        """Each action comes after a trip or a swap; or, for a lone robot that picks where it has
        just placed the only part, after that part's stay."""
        waits = self.demand.least_stays() if len(self.trips) == 1 else {}
        least: dict[Moment, int] = {}
        for (at, moment), then, length in trips.steps:
            if moment == PICKING:
                length -= trips.pick[at]
            elif then == (at, PICKING) and self.cell.stations[at].holds == 1:
                length = max(length, waits.get(at, 0))
            least[then] = min(length, least.get(then, length))
        before = {(a, b): least.get((a, PICKING), 0) for a, b in trips.carries}
        claims = {(a, b): n + trips.pick[a] + least[b, PLACED] for (a, b), n in before.items()}
        return Pool(1, claims, self._overhang(before, dict.fromkeys(claims, 0)))

    def _home(self, trips: Trips) -> dict[int, int]:
        if trips not in self._homes:
            hops = [(one[0], other[0], length) for one, other, length in trips.steps]
            self._homes[trips] = _levels({s for carry in trips.carries for s in carry}, hops)
        return self._homes[trips]

    @cached_property
    def _margins(self) -> tuple[Claims, Claims, int]:
        return self.demand.margins(self.ticks)

    def _overhang(self, before: Claims, after: Claims) -> int:
        """Given what is claimed before a token's first move starts and after its last one ends.

        It is seldom above 0, since a part has far to come and to go. A token that is never used
        claims nothing, so it is no lower than minus a makespan that is sure.
        """
        if not self.cell.is_batch:
            return 0
        head, tail, longest = self._margins
        early = max(claim - head[carry] for carry, claim in before.items())
        return max(-longest, early + max(claim - tail[carry] for carry, claim in after.items()))


def _levels(stations: set[int], hops: list[tuple[int, int, int]]) -> dict[int, int]:
    """The distance to the first station. No hop is shorter than the fall in level along it."""
    found = distances_to({min(stations): 0}, hops)
    farthest = max(found.values())
    return {station: found.get(station, farthest) for station in stations}
