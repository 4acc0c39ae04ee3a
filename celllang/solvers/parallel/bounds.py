"""A bound for a few parallel machines that sees the robot and the machines hinder each other."""

from collections import Counter
from fractions import Fraction
from statistics import fmean

from celllang.model.cell import INPUT, Cell
from celllang.model.features import Feature
from celllang.model.support import is_supported, supports
from celllang.solvers.parallel.bank import in_turn, time_parts
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import Task

MACHINES = range(3, 7)  # Two have their flow, and with more the work bounds are as good.
MOST_GRAINS = 48  # in a reload
LONGEST_LEG = 1000  # grains
LONGEST_MEAN = 3  # reloads of every machine; longer parts leave the robot out of it
GROWTH = 1.35  # of the cap on ages
MOST_STATES = 250_000
MANY_STATES = 10_000  # A network of this size that gains nothing is the last.
WORTHWHILE_GAP = Fraction(3, 1000)  # for a larger network than that


def has_few_like_machines(cell: Cell) -> bool:
    """Whether `bound_by_ages` is worth its time."""
    speeds = {cell.stations[machine].speed for machine in cell.machines}
    return is_supported(bound_by_ages, cell) and len(cell.machines) in MACHINES and len(speeds) == 1


@supports({Feature.NO_WAIT}, "the bound by ages")
def bound_by_ages(ledger: Ledger) -> Task:
    """It holds for every number of sets, and rises as the cap on ages does.

    The cell is relaxed first: the robot may wait anywhere, a forbidden trip is only long, any
    machine makes any part at its quickest, and all times are rounded down to grains.
    """
    cell, ticks = ledger.cell, ledger.ticks
    places, output = [*cell.machines, cell.output], cell.output
    unloads = [ticks.carry[k][output] for k in cell.machines]
    trips = [ticks.empty[at][k] for at in places for k in cell.machines]
    loads = [
        in_turn(ticks.empty[at][INPUT], ticks.carry[INPUT][k])
        for at in places
        for k in cell.machines
    ]
    reload = min(filter(None, map(in_turn, unloads, loads[-len(unloads) :])), default=0)
    times: Counter[int] = Counter()
    for part in time_parts(cell).values():
        fastest = max(part.machines, key=lambda machine: cell.stations[machine].speed)
        times[ticks.of_work(part.time, fastest)] += part.count
    work = sum(time * count for time, count in times.items())
    if not reload or work > LONGEST_MEAN * len(unloads) * reload * times.total():
        return
    grains = _grains_in_a_reload(reload, [leg or 0 for leg in (*unloads, *loads)], times, cell)
    grain = ticks.time(Fraction(reload, grains))

    def in_grains(legs: list[int | None]) -> list[int]:
        return [LONGEST_LEG if t is None else min(LONGEST_LEG, t * grains // reload) for t in legs]

    if not all(in_grains([*unloads, *loads])):
        return  # A rate needs every arc to take time.
    stays: Counter[int] = Counter()
    for time, count in times.items():
        stays[time * grains // reload] += count

    from celllang.solvers.parallel.ages import legs_of, network
    from celllang.solvers.parallel.policy import compiled_improvement
    from celllang.solvers.parallel.pricing import rising_bounds

    while not (improve := compiled_improvement()):
        yield False
    legs, before = legs_of(*map(in_grains, (trips, unloads, loads))), ledger.rate_bound
    cap = min(max(stays), grains // 2)
    while net := network(legs, cap, MOST_STATES):
        for bound in rising_bounds(net, cap, stays, improve, ledger.rate_bound / grain):
            if bound:
                ledger.raise_rate_bound(bound * grain)
            yield True
        is_close = ledger.best and ledger.best < (ledger.bound or 0) * (1 + WORTHWHILE_GAP)
        is_large = len(net.head) > MANY_STATES
        if cap == max(stays) or (is_large and (is_close or ledger.rate_bound == before)):
            return
        cap = min(max(stays), int(cap * GROWTH) + 1)


def _grains_in_a_reload(reload: int, legs: list[int], times: Counter[int], cell: Cell) -> int:
    """The number for which rounding down loses least. A part has two legs, and one stay."""
    sample = list(times)[:200]

    def loss(grains: int) -> float:
        def lost(lengths: list[int]) -> float:
            return fmean(length * grains % reload / reload for length in lengths) / grains

        return 2 * lost(legs) + lost(sample) / len(cell.machines)

    return min(range(1, MOST_GRAINS + 1), key=loss)
