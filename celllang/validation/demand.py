"""The `demand` rule: a cycle makes a whole number of sets."""

from collections import Counter
from fractions import Fraction

from celllang.model.cell import INPUT
from celllang.model.verdict import Finding
from celllang.validation.order import Order

_MOST_NAMED = 8


def count_sets(order: Order, doubtful: set[int]) -> int | Finding:
    """The number of sets, judged by the types that are not `doubtful`, or else the violation."""
    made = Counter(p for p, source in zip(order.part, order.source, strict=True) if source == INPUT)
    sure = [(part, made[at]) for at, part in enumerate(order.cell.parts) if at not in doubtful]
    votes: Counter[Fraction] = Counter()
    for (count, wanted), types in Counter((count, part.count) for part, count in sure).items():
        if count and wanted:
            votes[Fraction(count, wanted)] += types
    sets = max(1, round(max(votes, key=lambda ratio: (votes[ratio], -ratio), default=1)))
    wrong = [
        f"{count} of {part.name}, not {part.count * sets}"
        for part, count in sure
        if count != part.count * sets
    ]
    if not wrong:
        return sets
    if len(wrong) > _MOST_NAMED:
        wrong[_MOST_NAMED:] = [f"and {len(wrong) - _MOST_NAMED} more"]
    nearest = "1 set" if sets == 1 else f"{sets} sets"
    text = f"the cycle makes no whole number of sets: for {nearest} it has {'; '.join(wrong)}"
    return Finding(rule="demand", message=text)
