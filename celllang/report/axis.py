"""Round numbers along an axis."""

import math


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
