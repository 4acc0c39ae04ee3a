"""`early-unload`: a part is picked before its work is done."""

from collections.abc import Iterable, Iterator

from celllang.model.verdict import Finding
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.replay import Journey, Replay
from celllang.validation.replay.ways import Way
from celllang.validation.rules.gaps import Gap, TimeRule


def gaps_of(replay: Replay, parts: Iterable[tuple[Journey, Way]]) -> Iterator[Gap]:
    order, size, unload_of = replay.order, replay.order.size, replay.stays.unload_of
    start, end, robot, laps = order.start, order.end, order.robot, replay.stay_laps
    for journey, way in parts:
        for step, least in way.leasts:
            if (unload := unload_of[load := journey[step]]) == NONE:
                continue
            # One robot's own order keeps a stay of no work from being shorter still.
            if (
                least
                or robot[load] != robot[unload]
                or load in laps
                or load in replay.stays.backward
            ):
                yield (
                    size + load,
                    unload,
                    start[unload] - end[load] - least,
                    laps.get(load, 0),
                    least,
                )


def _gaps(replay: Replay) -> Iterator[Gap]:
    return gaps_of(replay, (part for part in replay.parts if not part[1].is_free))


def _fault(replay: Replay, gap: Gap, miss: Ticks) -> Finding:
    order, clock, (place, unload, _, _, least) = replay.order, replay.order.clock, gap
    move, loaded = order.moves[unload], clock.moment(order.end[place - order.size])
    text = (
        f"{move.part} leaves {move.source} {clock.amount(miss)} early "
        f"(loaded at {loaded}, needs {clock.number(least)})"
    )
    return order.finding("early-unload", unload, text, amount=miss)


def _not_ready(replay: Replay, gap: Gap) -> str:
    move = replay.order.moves[gap[1]]
    return f"{move.part} is not ready on {move.source}"


RULE = TimeRule(_gaps, _fault, _not_ready)
