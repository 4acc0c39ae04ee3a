"""`cycle-time`: a robot or a part is not ready across the cycle's end."""

from fractions import Fraction

from celllang.model.numbers import show
from celllang.model.verdict import Finding
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.replay import Replay


def too_short(replay: Replay, action: int, late: str, length: Ticks, least: Ticks) -> Finding:
    clock = replay.order.clock
    exact = clock.time(least)
    is_rounded = Fraction(show(exact)) != exact and exact.denominator < 10**4
    text = (
        f"the cycle time of {clock.number(length)} is {clock.amount(least - length)} too short: "
        f"{late}; the least that works is {show(exact)}{f' ({exact})' if is_rounded else ''}"
    )
    return replay.finding("cycle-time", action, text, least - length)
