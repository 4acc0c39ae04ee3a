"""`route` and `work`: a part goes where it may not, or its work does not add up.

What each kind of part asks of its visits is in `replay.tasks`, and of its rests in `replay.ways`.
"""

from collections.abc import Iterator

from celllang.model.verdict import Finding
from celllang.validation.replay.replay import Replay


def faults(replay: Replay) -> Iterator[Finding]:
    order = replay.order
    for loop in replay.loops:
        stations = ", ".join(dict.fromkeys(map(order.name, loop)))
        text = f"{order.moves[loop[0]].part} goes round {stations}, and never enters or leaves"
        yield order.finding("route", loop[0], text)
    for journey, way in (*replay.unjudged, *replay.parts):
        for rule, step, text in way.faults:
            # The nearest whole move has a number of its own.
            at = (
                min(journey[max(step - 1, 0) : step + 2])
                if journey[step] >= order.whole
                else journey[step]
            )
            yield order.finding(rule, at, text, order.moves[at].target)
