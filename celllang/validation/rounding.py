"""Times from floating-point sources, read back as what they stand for."""

from fractions import Fraction

from celllang.model.numbers import TOLERANCE


def unrounded(value: Fraction, grid: int = 1) -> Fraction:
    """46/3 for 15.333333333333334: the plain fraction of `1 / grid` that a long decimal rounds.

    Any other number is exact already, and comes back as it is.
    """
    steps = value * grid
    denominator = steps.denominator
    if denominator < 10**6 // 64 or 10 ** denominator.bit_length() % denominator:
        return value
    for largest in (30, 1000, 30_000):
        plain = steps.limit_denominator(largest)
        error = abs(plain - steps)
        # Some fraction of denominator q is always within 1 / q², so that would be no evidence.
        if error <= TOLERANCE * grid and error * plain.denominator**2 < Fraction(1, 10**4):
            return plain / grid
    return value
