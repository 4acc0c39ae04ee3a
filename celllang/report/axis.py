"""Round numbers along an axis."""

import math
from fractions import Fraction

from celllang.model.verdict import Verdict

_DAY = 86_400
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)


def ticks(low: float, high: float, most: int = 10) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten within `low..high`, at most `most` steps."""
    if high <= low:
        return [low]
    least_step = (high - low) / max(most, 1)
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least_step)
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [float(tick_label(index * step)) for index in range(first, last + 1)]


def tick_label(value: float) -> str:
    return f"{value:.12g}"


def clock_ticks(verdict: Verdict, low: float, high: float, most: int) -> list[tuple[float, str]]:
    """Times of a timeline with their labels: round clock times, where its log had a clock."""
    clock = verdict.clock
    if clock is None or not verdict.run:
        return [(tick, tick_label(tick)) for tick in ticks(low, high, most)]
    unit = float(clock.seconds_per_unit)
    least = (high - low) * unit / max(most, 1)
    step = next((s for s in _CLOCK_STEPS if s >= least), _DAY * math.ceil(least / _DAY))
    ahead = -seconds_of_day(verdict, low) % min(step, _DAY)
    found = []
    while (time := low + ahead / unit) <= high:
        *date, face = clock.show(verdict.origin + Fraction(time + 1e-4 / unit)).split()
        is_new_day = date and (step >= _DAY or face.startswith("00:00:00"))
        found.append((time, date[0] if is_new_day else face[: 8 if step < 60 else 5]))
        ahead += step
    return found


def seconds_of_day(verdict: Verdict, time: float) -> float:
    """What the log's clock showed at a time of the timeline."""
    assert verdict.clock
    face = verdict.clock.show(verdict.origin + Fraction(time)).split()[-1]
    hours, minutes, seconds = map(float, face.split(":"))
    return 3600 * hours + 60 * minutes + seconds


def axis_name(verdict: Verdict) -> str:
    if verdict.clock and verdict.run:
        return "clock time"
    return f"time ({verdict.cell.unit})" if verdict.cell.unit else "time"
