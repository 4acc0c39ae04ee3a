"""A long batch is a good cycle of its part mix, repeated; or with set-ups, one type at a time."""

from collections import Counter
from collections.abc import Iterator, Mapping
from math import gcd

from celllang.model.cell import Cell
from celllang.model.features import GENERAL, Feature
from celllang.model.support import supports
from celllang.solvers.general.batches.unrolling import Campaign, Sample, in_full, sample_of
from celllang.solvers.general.bounds import raise_bounds
from celllang.solvers.general.first_cycles import offer_first_cycles
from celllang.solvers.general.first_cycles.dealing import cheap_succession
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.ways import fewest_moves
from celllang.timing.cycle import Timing

LARGEST_MIX = 30  # parts, unless there are more types
FEWEST_REPEATS = 2
ENOUGH = 0.99  # of the batch, for a mix to cover
MOST_SETS, MOVES_OVER_ALL_SETS = 6, 100  # of a cycle that is found in passing
MOST_TYPES_IN_TURN = 100
MOVES_OVER_ALL_SAMPLES = 10_000
MOST_MOVES_TO_RETIME = 5000


def mix_of(cell: Cell) -> Cell | None:
    """The cell of one set whose repeats make up most of a batch, if there is one."""
    mix = _small_mix(_counts(cell))
    return None if mix is None else _cycle_cell(cell, mix)


@supports(GENERAL, "batches")
def offer_first_batches(ledger: Ledger) -> None:
    """From first cycles alone, in a time that hardly grows with the batch."""
    cell, counts = ledger.cell, _counts(ledger.cell)
    choices: list[list[Campaign]] = []
    if (mix := _small_mix(counts)) and (campaign := _quick_campaign(ledger, mix, counts)):
        choices += _completed(ledger, campaign)
    if Feature.SETUPS in cell.features and 1 < len(counts) <= MOST_TYPES_IN_TURN:
        types = cheap_succession(cell)
        in_turn = [_quick_campaign(ledger, {part: 1}, {part: counts[part]}) for part in types]
        if all(in_turn):
            choices.append([*filter(None, in_turn)])
    _offer_best(ledger, choices)


@supports(GENERAL, "batches")
def offer_batch_from(ledger: Ledger, cycle_cell: Cell, timing: Timing) -> None:
    """`cycle_cell` has the batch's stations and types, in any mix."""
    campaign = Campaign(cycle_cell, timing.plan, _counts(ledger.cell))
    _offer_best(ledger, list(_completed(ledger, campaign)))


def _completed(ledger: Ledger, campaign: Campaign) -> Iterator[list[Campaign]]:
    """What whole cycles leave over is made by a thinner cycle, or by one of its own."""
    plan, counts = campaign.plan, Counter(campaign.counts)
    made = Counter(plan.moves[journey[0]].part for journey in plan.journeys)
    if counts.keys() <= made.keys():
        yield [campaign]
    cycles = max(1, min(counts[part] // count for part, count in made.items()))
    left = counts - Counter({part: count * cycles for part, count in made.items()})
    if left.total() > made.total() or left.keys() - made.keys():
        mix = _small_mix(left) if left.total() > LARGEST_MIX else None
        if left != counts and (rest := _quick_campaign(ledger, mix or left, left)):
            for ending in list(_completed(ledger, rest))[-1:]:
                yield [campaign._replace(counts=counts - left), *ending]


def _offer_best(ledger: Ledger, choices: list[list[Campaign]]) -> None:
    samples = [sample for campaigns in choices for sample in _samples(ledger, campaigns)]
    best = min(samples, key=lambda sample: sample.makespan, default=None)
    if best and (ledger.best is None or best.makespan < ledger.best):
        timing = in_full(best)
        ledger.keep(timing)
        if len(timing.starts) <= MOST_MOVES_TO_RETIME:
            ledger.offer(timing.plan)  # Without its pins it may be shorter still.


def _samples(ledger: Ledger, campaigns: list[Campaign]) -> Iterator[Sample]:
    """Which part enters first decides both ends, and whether they work at all."""
    head, *rest = campaigns
    spent = 0
    for first in range(len(head.plan.journeys)):
        sample = sample_of(ledger.cell, [head._replace(first=first), *rest])
        if sample:
            yield sample
        spent += len(sample.timing.starts if sample else head.plan.moves)
        if spent > MOVES_OVER_ALL_SAMPLES or ledger.is_over:
            return


def _quick_campaign(
    ledger: Ledger, mix: Mapping[int, int], counts: Mapping[int, int]
) -> Campaign | None:
    cell = _cycle_cell(ledger.cell, mix)
    repeats = min(counts[part] // count for part, count in mix.items())
    most = min(MOST_SETS, MOVES_OVER_ALL_SETS // fewest_moves(cell), repeats // FEWEST_REPEATS)
    books = ledger.beside(cell.model_copy(update={"max_sets": max(1, most)}))
    raise_bounds(books)
    offer_first_cycles(books)
    sets = books.best_sets
    return Campaign(books.cell, books.best_of[sets].plan, counts) if sets else None


def _small_mix(counts: Mapping[int, int]) -> dict[int, int] | None:
    """The exact ratios, or else the smallest mix whose repeats leave little over."""
    total, common = sum(counts.values()), gcd(*counts.values())
    largest = max(LARGEST_MIX, 2 * len(counts))
    if common >= FEWEST_REPEATS and (total // common <= largest or common > LARGEST_MIX):
        return {part: count // common for part, count in counts.items()}
    best, covered = None, total / 2
    for size in (*range(1, LARGEST_MIX), largest):
        rounded = {part: round(count * size / total) for part, count in counts.items()}
        if mix := {part: count for part, count in rounded.items() if count}:
            repeats = min(counts[part] // count for part, count in mix.items())
            if repeats >= FEWEST_REPEATS and repeats * sum(mix.values()) > covered:
                best, covered = mix, repeats * sum(mix.values())
        if covered >= ENOUGH * total:
            break
    return best


def _counts(cell: Cell) -> dict[int, int]:
    return {index: part.count for index, part in enumerate(cell.parts) if part.count}


def _cycle_cell(cell: Cell, mix: Mapping[int, int]) -> Cell:
    parts = (
        part.model_copy(update={"count": mix.get(at, 0)}) for at, part in enumerate(cell.parts)
    )
    return cell.model_copy(update={"parts": tuple(parts), "is_batch": False})
