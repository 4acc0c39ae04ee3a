"""What a finite run did, and where its time went."""

from functools import cache

from celllang.model.verdict import Run
from celllang.validation.judgement import Judgement
from celllang.validation.rounding import unrounded
from celllang.validation.shift.cycles import cycle_starts, repeat_of
from celllang.validation.shift.delays import Delays
from celllang.validation.shift.losses import losses, middle, slow_entries, stops


def analysed(run: Run, judgement: Judgement) -> Run:
    order, clock = judgement.order, judgement.order.clock
    repeat, firsts = cycle_starts(order)
    found: dict[str, object] = {"repeat": repeat and repeat_of(order, repeat)}
    if order.is_timed:
        delays = Delays(judgement)
        starts = [order.start[at] for at in firsts]
        cycles = [later - start for start, later in zip(starts, starts[1:], strict=False)]
        found |= {
            "lost": unrounded(clock.time(delays.lost())),
            "losses": losses(judgement, delays),
            "stops": stops(judgement, delays),
            "slow_entries": slow_entries(judgement, delays),
            "cycles": tuple(map(cache(clock.time), cycles)),
            "cycle_starts": tuple(map(clock.time, starts[:-1])),
            "median_cycle": unrounded(clock.time(middle(cycles))) if cycles else None,
        }
    return run.model_copy(update=found)
