from fractions import Fraction
from random import Random

import pytest
from scipy.optimize import linprog

from celllang.timing.shares.simplex import Simplex


def test_it_agrees_with_highs_after_each_added_constraint():
    outcomes = set()
    for seed in range(60):
        random = Random(seed)
        size = random.randint(1, 4)
        simplex, rows, limits = Simplex(size), [], []
        for _ in range(6):
            rows.append([random.randint(-2, 3) for _ in range(size)])
            limits.append(random.randint(-3, 5))
            simplex.require(rows[-1], Fraction(limits[-1]))
            values = simplex.solve()
            negated = [[-factor for factor in row] for row in rows]
            theirs = linprog([1] + [0] * (size - 1), negated, [-limit for limit in limits])
            outcomes.add(theirs.success)
            assert (values is not None) == theirs.success
            if values is None:
                break
            assert float(values[0]) == pytest.approx(theirs.fun)
            for row, limit in zip(rows, limits, strict=True):
                assert sum(a * x for a, x in zip(row, values, strict=True)) >= limit
    assert outcomes == {True, False}
