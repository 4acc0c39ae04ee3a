"""The kernel: change a draft, put it in order, price it, and keep it if it is not much worse."""

from copy import copy
from math import inf, log
from typing import NamedTuple

from celllang.solvers.general.search.arcs import Pricer, new_pricer
from celllang.solvers.general.search.changes import MOST_PERMUTED, TIE, below, chance, change
from celllang.solvers.general.search.ordering import Usher, new_usher, put_in_order
from celllang.solvers.general.search.pricing import NOISE, price
from celllang.solvers.general.search.tables import Draft, Layout, Times, new_draft
from celllang.solvers.runtime.compiling import Row, kernel

# The weight of a broken deadline rises while the draft has one, and falls while it has none. But a
# chain with an aim has nothing to gain from breaking one, so there the weight can stay light.
LIGHTEST, HEAVIEST, AIMING_WEIGHT = 0.1, 100.0, 0.15
RISE, FALL = 1.001, 0.997


class Chain(NamedTuple):
    now: Draft  # not priced yet while its cycle time is infinite
    trial: Draft
    best: Draft  # of those that break nothing
    weight: Times  # of the excess
    aim: float  # a share of the best cycle time, below which a draft gains nothing; 0 for none
    kinds: Row  # of change, each as often as it is to be tried
    dice: Row
    chosen: Row
    usher: Usher
    pricer: Pricer


def new_chain(layout: Layout, start: Draft, kinds: Row, seed: int, aim: float) -> Chain:
    drafts = Draft._make(map(copy, start)), new_draft(layout), new_draft(layout)
    chosen = [0] * (MOST_PERMUTED + 1)
    return Chain(
        *drafts,
        [AIMING_WEIGHT if aim else 2.0],
        aim,
        kinds,
        [seed],
        chosen,
        new_usher(layout),
        new_pricer(layout),
    )


@kernel
def anneal(layout: Layout, chain: Chain, tries: int, temperature: float) -> None:
    now, trial, dice = chain.now, chain.trial, chain.dice
    for _ in range(tries):
        weight, aim = chain.weight[0], 0.0
        if chain.aim and chain.best.cycle_time[0] < inf:
            aim = chain.aim * chain.best.cycle_time[0]
        else:
            weight = min(max(weight * (RISE if now.excess[0] else FALL), LIGHTEST), HEAVIEST)
            chain.weight[0] = weight
        limit = (
            max(now.cycle_time[0], aim) + weight * now.excess[0] - temperature * log(chance(dice))
        )
        _copy_ways(now, trial)
        kind = chain.kinds[below(dice, len(chain.kinds))]
        if (
            (limit == inf or change(layout, now, trial, kind, dice, chain.chosen))
            and put_in_order(layout, now, trial, chain.usher)
            and price(layout, trial, chain.usher, chain.pricer, weight, limit, aim)
        ):
            gain = chain.best.cycle_time[0] - trial.cycle_time[0]
            if not trial.excess[0] and gain > NOISE * layout.unit:
                _adopt(layout, trial, chain.pricer, chain.best, 0)
            _adopt(
                layout,
                trial,
                chain.pricer,
                now,
                0 if layout.is_batch else below(dice, trial.size[0]),
            )


@kernel
def _copy_ways(draft: Draft, into: Draft) -> None:
    for journey in range(len(draft.length)):
        into.length[journey] = draft.length[journey]
    for move in range(len(draft.stop)):
        into.stop[move], into.robot[move] = draft.stop[move], draft.robot[move]
    for action in range(len(draft.time)):
        into.station[action], into.time[action] = draft.station[action], draft.time[action]
    into.period[0] = draft.period[0]


@kernel
def _adopt(layout: Layout, draft: Draft, pricer: Pricer, into: Draft, start: int) -> None:
    """With the times just found, and the cycle turned to begin at the action of rank `start`."""
    _copy_ways(draft, into)
    size, tie, cycle_time = draft.size[0], TIE * layout.unit, draft.cycle_time[0]
    into.size[0], into.cycle_time[0], into.excess[0] = size, cycle_time, draft.excess[0]
    into.period[0] = period = cycle_time + tie * size
    zero = 0.0
    for turned in range(size):
        rank = turned + start - size * (turned + start >= size)
        into.order[turned] = action = draft.order[rank]
        first = 2 * layout.parts.first_move[layout.journey[action >> 1]]
        phase = pricer.time[pricer.event[action]] + pricer.offset[action]
        phase += tie * rank - draft.lap[action] * cycle_time + period * (rank < start)
        zero = zero if turned else phase - tie / 2
        # Laps count from about the part's entry, or they would drift for ever.
        into.lap[action] = lap = draft.lap[action] - draft.lap[first] - (rank < start)
        into.time[action] = phase - zero + lap * period
