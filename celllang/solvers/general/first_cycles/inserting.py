"""For windows: enter one part after another in a timetable that repeats, each as early as fits."""

from collections.abc import Callable, Iterator
from math import ceil, inf, sqrt
from typing import NamedTuple

from celllang.model.cell import Cell
from celllang.model.plan import Action, Plan
from celllang.solvers.general.first_cycles.dealing import Deal, Leg
from celllang.solvers.general.stops import Stop, Stops
from celllang.timing import pools

TRIES_PER_MOVE = 6
CLOSE_ENOUGH = 1.03
MOMENT = 0.5  # Even a pick of no time cannot follow the place that it makes room for.


class _Booking(NamedTuple):
    trip: tuple[int, int, int]  # a robot and two stations
    start: float
    end: float


class _Tenancy(NamedTuple):
    stop: Stop
    begin: float
    end: float


def periodic_plans(
    stops: Stops, deal: Deal, below: Callable[[], float], is_over: Callable[[], bool]
) -> Iterator[Plan | None]:
    """For periods `below` the best, by bisection, although a longer one need not fit better."""
    low, high = deal.busiest, _one_by_one(stops, deal)
    while (high := min(high, below())) > low * CLOSE_ENOUGH + 1 and not is_over():
        table = _Timetable(stops, period := ceil(sqrt(low * high)) or 1)
        spacing = period / len(deal.ways)
        if all(table.book(way, turn * spacing // 1) for turn, way in enumerate(deal.ways)):
            yield table.plan(deal)
            high = period - 1
        else:
            low = period


def emptying_plan(stops: Stops, deal: Deal, is_over: Callable[[], bool]) -> Plan | None:
    """From an empty cell to an empty cell, in time that grows with the moves."""
    table = _Timetable(stops, period=4 * _one_by_one(stops, deal) + 1)
    carriers, slack = stops.cell.carriers or len(deal.ways), _longest_gap(stops)
    entry = 0.0
    for turn, way in enumerate(deal.ways):
        if turn >= carriers:
            entry = max(entry, table.booked[turn - carriers][-1].end)
        table.forget(entry - slack)
        if is_over() or not (table.book(way, entry) or table.book(way, table.last_end + slack)):
            return None
        entry = table.booked[-1][0].start
    return table.plan(deal)


def _longest_gap(stops: Stops) -> float:
    stations = stops.cell.stations
    setups = [each.clean + each.setup + sum(each.changeovers.values()) for each in stations]
    return stops.span(max(setups)) + max(t for row in stops.empty for t in row if t < inf)


def _one_by_one(stops: Stops, deal: Deal) -> float:
    gap, legs = _longest_gap(stops), (leg for way in deal.ways for leg in way)
    return sum(gap + stops.carry[a.station][b.station] + b.least for a, b, _ in legs)


class _Timetable:
    def __init__(self, stops: Stops, period: float) -> None:
        self.stops, self.period = stops, period
        self.booked: list[list[_Booking]] = []  # by part
        self.last_end = 0.0
        self._bookings: list[_Booking] = []
        self._tenancies: list[_Tenancy] = []

    def forget(self, before: float) -> None:
        self._bookings = [each for each in self._bookings if each.end >= before]
        self._tenancies = [each for each in self._tenancies if each.end >= before]

    def book(self, way: list[Leg], entry: float) -> bool:
        """Where a stay would be too long, or finds no place, the move before it is put off."""
        stops, bookings, tenancies = self.stops, self._bookings, self._tenancies
        others, other_tenancies = len(bookings), len(tenancies)
        floors = [entry] * len(way)
        step = 0
        for _ in range(TRIES_PER_MOVE * len(way) * (2 + len(self.booked[:8]))):
            del bookings[others + step :], tenancies[other_tenancies + max(0, step - 1) :]
            source, target, robot = way[step]
            trip = (robot, source.station, target.station)
            ready = bookings[-1].end + source.least if step else entry
            if (start := self._earliest(trip, max(ready, floors[step]))) == inf:
                break
            if step:
                load = bookings[-1]
                begin = load.end - stops.place[source.station]
                tenancy = _Tenancy(source, begin, start + max(stops.pick[source.station], MOMENT))
                if (delay := max(start - load.end - source.longest, self._delay(tenancy))) > 0:
                    step -= 1
                    floors[step] = load.start + delay
                    continue
                tenancies.append(tenancy)
            bookings.append(_Booking(trip, start, start + stops.carry[trip[1]][trip[2]]))
            if (step := step + 1) == len(way):
                self.booked.append(bookings[others:])
                self.last_end = max(self.last_end, bookings[-1].end)
                return True
        del bookings[others:], tenancies[other_tenancies:]
        return False

    def _earliest(self, trip: tuple[int, int, int], start: float) -> float:
        """The first time from `start` at which the robot, and its stretch of track, are free."""
        stops, period, (robot, source, target) = self.stops, self.period, trip
        barred = []
        for other, begins, ends in self._bookings:
            if other[0] == robot or stops.cross(trip, other):
                # A forbidden trip matters only between neighbours, which the ledger will see.
                after, before = stops.empty[other[2]][source], stops.empty[target][other[1]]
                opens = begins - stops.carry[source][target] - (before if before < inf else 0)
                barred.append((opens, ends + (after if after < inf else 0) - opens))
        latest, moved = start + period, True
        for _ in range(2 * len(barred) + 2):
            moved = False
            for opens, length in barred:
                if 0 < (into := (start - opens) % period) < length:
                    start, moved = start + length - into, True
            if not moved or start > latest:
                break
        return inf if moved else start

    def _delay(self, new: _Tenancy) -> float:
        """0 if the station has a place throughout, and else how much later to try."""
        station, part, period = new.stop.station, new.stop.part, self.period
        holds, setup = self.stops.cell.stations[station].holds, self.stops.setup
        if (excess := new.end + setup(station, part, part) - new.begin - holds * period) > 0:
            return excess
        spans = []
        for other in self._tenancies:
            if other.stop.station == station:
                begin = other.begin - setup(station, part, other.stop.part)
                end = other.end + setup(station, other.stop.part, part)
                laps = range(
                    int((new.begin - end) // period) + 1, -int((begin - new.end) // period)
                )
                spans += [(begin + lap * period, end + lap * period) for lap in laps]
        for moment in (max(new.begin, begin) for begin, _ in spans):
            own = (moment - new.begin) // period - (moment - new.end) // period
            if own + sum(begin <= moment < end for begin, end in spans) > holds:
                return min(end for _, end in spans) - new.begin
        return 0.0

    def plan(self, deal: Deal) -> Plan | None:
        keyed = []
        for journey, bookings in enumerate(self.booked):
            for step, (trip, start, end) in enumerate(bookings):
                for is_place, time in enumerate((start, end - self.stops.place[trip[2]])):
                    lap, phase = divmod(max(start, time), self.period)
                    action = Action(journey, step, bool(is_place), int(lap))
                    keyed.append((phase, min(0, start - time), end - start, action))
        ways = [[source.move(target, robot) for source, target, robot in way] for way in deal.ways]
        plan = Plan.of_actions(ways, (action for *_, action in sorted(keyed)))
        return plan if _overfills_nothing(self.stops.cell, plan) else None


def _overfills_nothing(cell: Cell, plan: Plan) -> bool:
    """Rounding can misorder a timetable, and `timing` takes a classic cell's order on trust."""
    rank = sorted(range(len(plan.actions)), key=plan.actions.__getitem__)
    places = [(uses, cell.stations[at].holds) for at, uses in pools.uses_of_places(plan).items()]
    try:
        for uses, tokens in (*places, *pools.uses_of_grippers(cell, plan)):
            list(pools.handovers(plan, rank, uses, tokens))
    except pools.ImpossiblePlanError:
        return False
    return True
