"""A dual simplex in fractions, for the few variables of a plan's shares.

A proof asks thousands of such questions and has to settle ties, so it can afford neither the
start-up of an LP library nor its tolerances.
"""

from collections.abc import Sequence
from fractions import Fraction


class Simplex:
    """Minimises the first variable over x >= 0. Constraints can be added at any time."""

    def __init__(self, size: int) -> None:
        self.size = size
        # Each row is a quantity that must not be negative, as a constant and then a coefficient
        # for each non-basic quantity. The first rows are the variables themselves.
        self.rows = [
            [Fraction(int(column == row + 1)) for column in range(size + 1)] for row in range(size)
        ]

    def copy(self) -> "Simplex":
        twin = Simplex(0)
        twin.size, twin.rows = self.size, list(self.rows)
        return twin

    def require(self, coefficients: Sequence[Fraction | int], at_least: Fraction) -> None:
        row = [-at_least, *[Fraction(0)] * self.size]
        for factor, variable in zip(coefficients, self.rows, strict=False):
            if factor:
                row = [own + factor * term for own, term in zip(row, variable, strict=True)]
        self.rows.append(row)

    def solve(self) -> list[Fraction] | None:
        """The lexicographically least solution, which also rules out cycling. None if none."""
        while (broken := min(self.rows, key=lambda row: row[0]))[0] < 0:
            columns = [column for column in range(1, self.size + 1) if broken[column] > 0]
            if not columns:
                return None
            for variable in self.rows[: self.size]:
                if len(columns) > 1:
                    ratios = [variable[column] / broken[column] for column in columns]
                    least = min(ratios)
                    columns = [
                        c for c, ratio in zip(columns, ratios, strict=True) if ratio == least
                    ]
            self.rows = [_pivoted(row, broken, columns[0]) for row in self.rows]
        return [row[0] for row in self.rows[: self.size]]


def _pivoted(row: list[Fraction], pivot: list[Fraction], column: int) -> list[Fraction]:
    if not row[column]:
        return row
    factor = row[column] / pivot[column]
    new = [own - factor * term if term else own for own, term in zip(row, pivot, strict=True)]
    new[column] = factor
    return new
