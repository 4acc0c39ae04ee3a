"""What a finite run did, and where its time went."""

from functools import cache
from itertools import pairwise

from celllang.model.verdict import Run
from celllang.validation.judgement import Judgement
from celllang.validation.rounding import unrounded
from celllang.validation.shift.cycles import cycle_starts, repeat_of
from celllang.validation.shift.delays import Delays
from celllang.validation.shift.losses import losses, middle, slow_entries, stops


def analysed(run: Run, judgement: Judgement) -> Run:
    order, clock = judgement.order, judgement.order.clock
    repeating, firsts = cycle_starts(order)
    repeat = repeating and repeat_of(order, repeating)
    found: dict[str, object] = {"repeat": repeat}
    if order.is_timed:
        delays = Delays(judgement)
        lost, starts = delays.lost(repeat), [order.start[at] for at in firsts]
        cycles = [later - start for start, later in pairwise(starts)]
        found |= {
            "lost": unrounded(clock.time(lost)),
            "losses": losses(judgement, delays),
            "stops": stops(judgement, delays) if lost else (),
            "slow_entries": slow_entries(judgement, delays),
            "cycles": tuple(map(cache(clock.time), cycles)),
            "cycle_starts": tuple(map(clock.time, starts[:-1])),
            "median_cycle": unrounded(clock.time(middle(cycles))) if cycles else None,
        }
    return run.model_copy(update=found)
