"""`demand`: a cycle makes a whole number of sets, and a batch just its parts."""

from collections import Counter
from fractions import Fraction
from itertools import compress
from operator import not_

from celllang.model.verdict import Finding
from celllang.validation.replay.replay import Replay

_MOST_NAMED = 8


def count_sets(replay: Replay, has_faults: bool) -> tuple[int | None, list[Finding]]:
    """Judged by the types that no fault leaves in doubt."""
    order, doubtful = replay.order, replay.causes.doubtful_parts
    # Where a log's faults leave no move at all, what it fails to make follows from them.
    if not (order.is_cycle or order.cell.is_batch) or (has_faults and not order.whole):
        return None, []
    made = Counter(compress(order.part, map(not_, order.source)))  # from the input, which is 0
    sure = [(part, made[at]) for at, part in enumerate(order.cell.parts) if at not in doubtful]
    votes: Counter[Fraction] = Counter()
    for (count, wanted), types in Counter((count, part.count) for part, count in sure).items():
        if count and wanted and order.is_cycle:
            votes[Fraction(count, wanted)] += types
    sets = max(1, round(max(votes, key=lambda ratio: (votes[ratio], -ratio), default=1)))
    wrong = [
        f"{count} of {part.name}, not {part.count * sets}"
        for part, count in sure
        if count != part.count * sets
    ]
    if not order.is_cycle and not all(way.entered and way.left for _, way in replay.parts):
        wrong.append("parts in the cell at its start or end")
    if not wrong:
        return sets if order.is_cycle and not doubtful else None, []
    if len(wrong) > _MOST_NAMED:
        wrong[_MOST_NAMED:] = [f"and {len(wrong) - _MOST_NAMED} more"]
    nearest = "1 set" if sets == 1 else f"{sets} sets"
    lead = f"the cycle makes no whole number of sets: for {nearest}"
    text = f"{lead if order.is_cycle else 'the run is not the batch:'} it has {'; '.join(wrong)}"
    return None, [Finding(rule="demand", message=text)]
