"""No pool does more work than its tokens have time for. Nor does a weighted sum of pools."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import ceil
from operator import mul
from typing import NamedTuple

from celllang.model.cell import Cell
from celllang.model.numbers import common_denominator, scaled
from celllang.solvers.general.bounds.demand import Demand, Kind
from celllang.solvers.general.bounds.packing import Job, busiest_load
from celllang.solvers.general.bounds.pools import Pools
from celllang.solvers.general.bounds.sharing import Sharing
from celllang.solvers.general.journeys import Spot
from celllang.solvers.general.trips import Carry
from celllang.solvers.runtime.ticks import Ticks
from celllang.solvers.ways import robots_for

EFFORT = 150_000  # arcs and claims priced, over all the weights that are tried
MOST_ROUNDS = 60


class Scale(NamedTuple):
    """On it, a cycle or a batch costs at most `tokens` times its length, plus `overhang`."""

    moves: dict[Carry, int]
    stays: list[int]  # by station, for each tick
    tokens: int
    overhang: int


class Weighing(NamedTuple):
    scale: Scale
    weights: list[int]  # by pool
    loads: list[int]  # by pool, of one set made in the ways that these weights make cheapest

    @property
    def cost(self) -> int:
        return sum(map(mul, self.weights, self.loads))


class Work:
    """All times are in ticks."""

    def __init__(self, cell: Cell, ticks: Ticks, demand: Demand) -> None:
        self.cell, self.demand, self.source = cell, demand, Pools(cell, ticks, demand)
        source = self.source
        self.refills = [(at, refill) for at, each in source.refills.items() for refill in each]
        self.pools = [source.of_machine(*refill) for refill in self.refills]
        self.pools += [*source.of_robots(), *source.of_carriers(), *source.of_tracks()]
        self.likeliest = {at: pool for pool, (at, _) in reversed(list(enumerate(self.refills)))}
        self.staying = [
            [index for index, pool in enumerate(self.pools) if station in pool.stays_on]
            for station in range(len(cell.stations))
        ]
        self.weighings = list(self._weighings())

    def rate(self) -> Fraction:
        """A set takes at least this, in a cycle of any number of them."""
        return max(Fraction(each.cost, each.scale.tokens) for each in self.weighings)

    def least_time(self, sets: int, effort: float) -> Fraction:
        """Of a cycle of just that many sets, or of the batch."""
        least = Fraction(0)
        for each in self.weighings:
            cost = sets * each.cost + self._changes(each) - each.scale.overhang
            time = Fraction(cost, each.scale.tokens)
            # One token's load is a sum of the cell's times, although a cycle time need not be.
            is_whole = self.cell.split != "any" and each.scale.tokens == sum(each.weights)
            least = max(least, Fraction(ceil(time)) if is_whole else time)
        if not self._jobs:
            return least
        overhang = max(self.pools[pool].overhang for pool in self.likeliest.values())
        load = busiest_load({job: count * sets for job, count in self._jobs.items()}, effort)
        return max(least, Fraction(load - overhang))

    def _weighings(self) -> Iterator[Weighing]:
        arcs = sum(len(kind.journeys.arcs) for kind in self.demand.priced)
        offers = len(self.demand.carries) * len(self.cell.robots)
        rounds = EFFORT // (arcs + offers + len(self.pools) ** 2 // 8)
        ways = []
        for weights in islice(self._plain_weights(), max(3, rounds)):
            yield (weighing := self._weigh(weights))
            ways.append(weighing.loads)
        sharing = Sharing([pool.tokens for pool in self.pools])
        for _ in range(min(rounds, MOST_ROUNDS)):
            yield (weighing := self._weigh(sharing.weights(ways)))
            if weighing.cost >= sharing.scale or weighing.loads in ways:
                return
            ways.append(weighing.loads)

    def _plain_weights(self) -> Iterator[list[int]]:
        """Machines by their speeds, so that work counts the same wherever in a group it is done;
        all robots alike; and each pool by itself."""
        groups = [
            {self.likeliest[at]: self.cell.stations[at].speed for at in group}
            for group in self.demand.groups
        ]
        robots = {
            at: Fraction(1, p.tokens) for at, p in enumerate(self.pools) if len(p.robots or ()) == 1
        }
        singles = ({at: Fraction(1)} for at in range(len(self.pools)))
        seen = []
        for weights in [groups[0], robots, *groups[1:], *singles]:
            if weights not in seen:
                seen.append(weights)
                scale = common_denominator(weights.values())
                yield [
                    scaled(weights[at], scale) if at in weights else 0
                    for at in range(len(self.pools))
                ]

    def _weigh(self, weights: list[int]) -> Weighing:
        stay_price = [sum(weights[pool] for pool in pools) for pools in self.staying]
        offers = {
            carry: min(
                (sum(weights[pool] * claim for pool, claim in claims), robot)
                for robot, claims in enumerate(by_robot)
            )
            for carry, by_robot in self._claims.items()
        }
        moves: Counter[Carry] = Counter()
        stays: Counter[int] = Counter()
        for kind in self.demand.priced:

            def price(a: Spot, b: Spot, kind: Kind = kind) -> int:
                return offers[a[1], b[1]][0] + kind.stays.get(b, 0) * stay_price[b[1]]

            for a, b in kind.journeys.cheapest(price):
                moves[a[1], b[1]] += kind.per_set
                stays[b[1]] += kind.per_set * kind.stays.get(b, 0)
        for times in self.demand.loose:
            machine = min((time * stay_price[at], at) for at, time in times.items())[1]
            stays[machine] += times[machine]
        loads = [0] * len(self.pools)
        for carry, count in moves.items():
            for pool, claim in self._claims[carry][offers[carry][1]]:
                loads[pool] += count * claim
        for machine, time in stays.items():
            for pool in self.staying[machine]:
                loads[pool] += time
        tokens = [weight * pool.tokens for weight, pool in zip(weights, self.pools, strict=True)]
        overhang = sum(map(mul, tokens, (pool.overhang for pool in self.pools)))
        prices = {carry: price for carry, (price, _) in offers.items()}
        return Weighing(Scale(prices, stay_price, sum(tokens) or 1, overhang), weights, loads)

    @cached_property
    def _claims(self) -> dict[Carry, list[list[tuple[int, int]]]]:
        """For each robot that may make a carry, the pools that it claims, and how much of each."""
        claimed = defaultdict(list)
        for index, pool in enumerate(self.pools):
            for carry, claim in pool.claims.items():
                claimed[carry].append((index, claim, pool.robots))
        return {
            carry: [
                [(pool, n) for pool, n, robots in claims if robots is None or robot in robots]
                for robot in robots_for(self.cell, *carry)
            ]
            for carry, claims in claimed.items()
        }

    def _changes(self, weighing: Weighing) -> int:
        """What set-ups add to the cost, however many sets there are.

        A machine changes over once for each type that it sees, unless it sees only one, and in a
        batch not for its first.
        """
        extra: Counter[int] = Counter()
        for weight, (machine, _), longer in zip(
            weighing.weights, self.refills, self._longer, strict=False
        ):
            extra[machine] += weight * longer
        if not extra.total():
            return 0
        total, certain = 0, Counter[int]()
        for shape, parts in self.demand.parts.items():
            total += len(parts) * max(min(extra[at] for at in need) for need in shape.needs)
            certain.update({need[0]: len(parts) for need in shape.needs if len(need) == 1})
        spared = (extra[at] for at in extra if certain[at] < 2 or self.cell.is_batch)
        return max(0, total - sum(spared))

    @cached_property
    def _longer(self) -> list[int]:
        """For each refill, the least by which one between unlike parts exceeds its claims."""
        found = []
        for machine, refill in self.refills:
            setup = self.source.least_setup(machine, is_change=True)
            claimed = max(refill.entering.values()) + max(refill.leaving.values())
            found.append(setup and max(0, self.source.exchange(machine, setup).least - claimed))
        return found

    @cached_property
    def _jobs(self) -> Counter[Job]:
        """The visits of a set whose stay is fixed and whose machines hold one part, each with its
        least claim on each machine."""
        jobs: Counter[Job] = Counter()
        overheads = {
            shape: self._overheads(each.arcs) for shape, each in self.demand.journeys.items()
        }
        for shape, _, count, stays in self.demand.kinds:
            more = overheads[shape]
            for step, need in enumerate(shape.needs if stays else (), 1):
                if all(self.cell.stations[at].holds == 1 for at in need):
                    spots = [(step, at) for at in need if (step, at) in more]
                    jobs[tuple((spot[1], stays[spot] + more[spot]) for spot in spots)] += count
        return jobs

    def _overheads(self, arcs: list[tuple[Spot, Spot]]) -> dict[Spot, int]:
        ins: dict[Spot, list[int]] = defaultdict(list)
        outs: dict[Spot, list[int]] = defaultdict(list)
        for a, b in arcs:
            for side, spot in (outs, a), (ins, b):
                if spot[1] in self.likeliest:
                    side[spot].append(self.pools[self.likeliest[spot[1]]].claims[a[1], b[1]])
        return {spot: min(ins[spot]) + min(outs[spot]) for spot in ins}


def work_of(cell: Cell, ticks: Ticks) -> Work | None:
    """None if some part has no way through the cell."""
    demand = Demand(cell, ticks)
    has_ways = all(journeys.arcs for journeys in demand.journeys.values())
    return Work(cell, ticks, demand) if has_ways else None
