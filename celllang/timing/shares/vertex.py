"""The exact corner of a linear programme, from the rows that a solver found tight."""

from collections.abc import Iterable
from fractions import Fraction
from heapq import heapify, heappop, heappush
from typing import NamedTuple


class LinearRow(NamedTuple):
    """`sum(factor * x[column] for column, factor in terms)`, compared with `bound`."""

    terms: dict[int, Fraction]
    bound: Fraction


def vertex(rows: Iterable[LinearRow], columns: int) -> list[Fraction]:
    """Where the first `columns` independent rows meet, by sparse elimination in fractions."""
    pivots: list[
        tuple[int, LinearRow]
    ] = []  # a column, and a row without it that it is left over from
    rank_of: dict[int, int] = {}
    for row in rows:
        terms, bound = _reduced(row, pivots, rank_of)
        if not terms:
            continue
        column = max(terms)
        factor = terms.pop(column)
        rank_of[column] = len(pivots)
        pivots.append(
            (column, LinearRow({c: f / factor for c, f in terms.items()}, bound / factor))
        )
        if len(pivots) == columns:
            break
    values = [Fraction(0)] * columns
    for column, (terms, bound) in reversed(pivots):
        values[column] = bound - sum(factor * values[other] for other, factor in terms.items())
    return values


def _reduced(
    row: LinearRow, pivots: list[tuple[int, LinearRow]], rank_of: dict[int, int]
) -> LinearRow:
    terms, bound = dict(row.terms), row.bound
    ranks = [rank_of[column] for column in terms if column in rank_of]
    heapify(ranks)
    while ranks:
        column, pivot = pivots[heappop(ranks)]
        if not (factor := terms.pop(column)):
            continue
        bound -= factor * pivot.bound
        for other, other_factor in pivot.terms.items():
            if other not in terms and other in rank_of:
                heappush(ranks, rank_of[other])
            terms[other] = terms.get(other, Fraction(0)) - factor * other_factor
    return LinearRow({column: factor for column, factor in terms.items() if factor}, bound)
