"""What the page's scripts draw. Stations are known by their place along the robot's way."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations

from celllang.model.cell import INPUT, Cell
from celllang.model.explanation import Link
from celllang.model.verdict import ReplayedMove, Timeline, Verdict
from celllang.report.drawing import Markup
from celllang.report.lanes import Bar, Kind, Lane, faults, lanes
from celllang.report.words import printable


def page_data(verdict: Verdict, timeline: Timeline, chain: Sequence[Link]) -> Markup:
    """JSON that cannot end the script element which holds it."""
    cell = verdict.cell
    order = sorted(range(len(cell.stations)), key=lambda index: cell.stations[index].position)
    slots = {cell.stations[index].name: slot for slot, index in enumerate(order)}
    roles = {INPUT: "input", cell.output: "output"}
    robot, *machines = lanes(cell, timeline)
    critical = set(_critical_bars(timeline, chain))
    data = {
        "length": timeline.length,
        "unit": printable(cell.unit or ""),
        "is_ring": _is_ring(cell),
        "stations": [
            {"name": printable(cell.stations[index].name), "role": roles.get(index)}
            for index in order
        ],
        "moves": _records(
            "part source target travel wait start end",
            [_move(move, slots) for move in timeline.moves],
        ),
        "stays": _records(
            "part load unload start ready end",
            [
                (printable(s.part), s.load, s.unload, s.start, s.ready, s.end)
                for s in timeline.stays
            ],
        ),
        "lanes": [
            _lane(robot, -1, critical),
            *(_lane(lane, slots[lane.name], critical) for lane in machines),
        ],
        "violations": _violations(verdict, timeline, slots),
    }
    text = json.dumps(data, separators=(",", ":"), default=float)
    return Markup(text.replace("<", "\\u003c"))


def _records(fields: str, rows: Sequence[Sequence[object]]) -> dict[str, object]:
    return {"fields": fields.split(), "rows": rows}


def _move(move: ReplayedMove, slots: dict[str, int]) -> tuple[object, ...]:
    times = move.travel, move.wait, move.start, move.end
    return printable(move.part), slots[move.source], slots[move.target], *times


def _critical_bars(timeline: Timeline, chain: Sequence[Link]) -> Iterator[tuple[Kind, int]]:
    """The kind of each bar that the chain runs through, and the index of its move or stay."""
    stay_after = {stay.load: index for index, stay in enumerate(timeline.stays)}
    for link in chain:
        is_forward = link.kind in ("robot", "work")
        earlier, later = (link.before, link.after) if is_forward else (link.after, link.before)
        yield "carrying", earlier - 1
        if link.kind in ("robot", "no-wait"):
            yield "travelling", later - 1
        else:
            yield "processing", stay_after[earlier]
        if link.kind == "window":
            yield "blocked", stay_after[earlier]


def _lane(lane: Lane, slot: int, critical: set[tuple[Kind, int]]) -> dict[str, object]:
    def row(bar: Bar) -> tuple[object, ...]:
        flags = bar.from_last_cycle, bar.into_next_cycle, (bar.kind, bar.of) in critical
        return bar.kind, bar.start, bar.end, bar.of, *map(int, flags)

    fields = "kind start end of from_last_cycle into_next_cycle critical"
    bars = _records(fields, [row(bar) for bar in lane.bars])
    return {"name": printable(lane.name), "station": slot, "bars": bars}


def _violations(
    verdict: Verdict, timeline: Timeline, slots: dict[str, int]
) -> list[dict[str, object]]:
    return [
        {
            "number": number,
            "time": time,
            "station": slots.get(finding.station or ""),
            "text": printable(f"{finding.rule}, {finding.message}"),
        }
        for time, number, finding in faults(verdict.violations, timeline)
    ]


def _is_ring(cell: Cell) -> bool:
    """Whether most empty trips fit one pace round a circle, and fewer fit one along a line."""
    positions = [station.position for station in cell.stations]
    girth = max(positions) + 1
    along: Counter[Fraction] = Counter()
    around: Counter[Fraction] = Counter()
    for source, target in permutations(range(len(positions)), 2):
        gap = abs(positions[source] - positions[target])
        if gap and (time := cell.empty[source][target]):
            along[time / gap] += 1
            around[time / min(gap, girth - gap)] += 1
    return max(around.values(), default=0) > max([around.total() / 2, *along.values()])
