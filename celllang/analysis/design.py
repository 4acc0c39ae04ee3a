"""The thesis's factorial design (Table 6.1), and random cells at its levels."""

import math
from itertools import product
from random import Random
from typing import NamedTuple

from celllang.model.errors import InputError
from celllang.text.names import quoted

_ROBOT_TIMES = {"low": (1, 3), "medium": (4, 6), "high": (7, 9)}
# The thesis gives the first three low levels no lower end; 3, 5 and 10 are ours.
FACTORS = {
    "parts": {"low": (3, 10), "medium": (11, 99), "high": (100, 800)},
    "mean": {"low": (5, 50), "high": (51, 4800)},
    "range": {"low": (10, 139), "medium": (140, 149), "high": (150, 640)},
    "eps": _ROBOT_TIMES,
    "delta": _ROBOT_TIMES,
}
COMBINATIONS = ["".join(d) for d in product(*("123"[: len(f)] for f in FACTORS.values()))]
"""A digit a factor, which counts its levels from 1."""


class Drawn(NamedTuple):
    levels: str
    seed: int
    times: list[int]
    eps: int
    delta: int


def matching(pattern: str) -> list[str]:
    """The combinations that fit five digits, of which `x` stands for any."""
    found = [
        levels
        for levels in COMBINATIONS
        if len(pattern) == len(levels)
        and all(want in (digit, "x") for want, digit in zip(pattern.lower(), levels, strict=True))
    ]
    if not found:
        raise _no_such_levels(pattern)
    return found


def _no_such_levels(text: str) -> InputError:
    return InputError.saying(
        f"{quoted(text)} is not a combination of levels; give five digits, such as 21333: "
        "parts 1 to 3, mean time 1 or 2, range 1 to 3, eps 1 to 3, delta 1 to 3"
    )


def level_names(levels: str) -> dict[str, str]:
    """Factor to `low`, `medium` or `high`."""
    return {
        factor: list(names)[int(digit) - 1]
        for (factor, names), digit in zip(FACTORS.items(), levels, strict=True)
    }


def draw(levels: str, seed: int) -> Drawn:
    """Uses only `random()`, the one method whose stream Python keeps from version to version."""
    if levels not in COMBINATIONS:
        raise _no_such_levels(levels)
    random = Random(f"{levels} {seed}")
    names = level_names(levels)
    count, mean, span, eps, delta = (
        _whole(random, *FACTORS[factor][name], log=(factor, name) == ("mean", "high"))
        for factor, name in names.items()
    )
    least = max(1, mean - span // 2)
    alpha = 2 * (mean - least) / span
    times = [least + round(span * _beta(random, alpha, 2 - alpha)) for _ in range(count)]
    return Drawn(levels, seed, times, eps, delta)


def _whole(random: Random, low: int, high: int, log: bool) -> int:
    if log:
        return math.floor(low * math.pow((high + 1) / low, random.random()))
    return low + math.floor((high + 1 - low) * random.random())


def _beta(random: Random, alpha: float, beta: float) -> float:
    """Jöhnk's method, which accepts at least half of its draws when alpha + beta is 2."""
    while True:
        x, y = math.pow(random.random(), 1 / alpha), math.pow(random.random(), 1 / beta)
        if 0 < x + y <= 1:
            return x / (x + y)


def cell_text(drawn: Drawn, machines: int = 2) -> str:
    parts = (f"part P{number} time {time}\n" for number, time in enumerate(drawn.times, 1))
    return (
        f'cell "Levels {drawn.levels}, seed {drawn.seed}"\n\n'
        f"let m = {machines}\nlet eps = {drawn.eps}\nlet delta = {drawn.delta}\n\n"
        "input I\nmachine M[1..m]\noutput O\n\n"
        f"handling eps\ntravel line delta\n\n{''.join(parts)}"
    )
