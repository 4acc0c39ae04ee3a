"""What the page's scripts draw. Stations are known by their place along the robots' way."""

import json
from collections.abc import Iterable, Sequence
from itertools import permutations
from math import ceil

from celllang.model.cell import INPUT, Cell
from celllang.model.explanation import Link
from celllang.model.verdict import Verdict
from celllang.report.axis import axis_name, seconds_of_day
from celllang.report.chart.bars import Bar, Lane
from celllang.report.chart.faults import faults
from celllang.report.chart.lanes import Chart
from celllang.report.drawing import PART_HUES, Markup
from celllang.report.page.critical import BarKey, critical_bars
from celllang.report.words import printable, robot_title

_CLOCK_SAMPLES = 5000


def page_data(verdict: Verdict, chart: Chart, chain: Sequence[Link]) -> Markup:
    """JSON that cannot end the script element which holds it."""
    cell = verdict.cell
    order = sorted(range(len(cell.stations)), key=lambda index: _rank(cell, index))
    slots = {cell.stations[index].name: slot for slot, index in enumerate(order)}
    parts = {name: index for index, name in enumerate(chart.numbers.entering)}
    critical = critical_bars(chart, chain)
    data = {
        "length": chart.length,
        "is_cycle": chart.is_cycle and chart.is_whole,
        "unit": printable(cell.unit or ""),
        "axis": printable(axis_name(verdict)),
        "clock": _clock(verdict, chart.length),
        "is_ring": _is_ring(cell, order),
        "hues": PART_HUES,
        "is_one_type": chart.is_one_type,
        "parts": _records(
            "name colour entering",
            [(printable(p), chart.colour(p, None), n) for p, n in chart.numbers.entering.items()],
        ),
        "stations": [_station(cell, index) for index in order],
        "robots": [_robot(cell, index, order) for index in range(len(cell.robots))],
        "pace": _pace(cell, order) if cell.tracks else None,
        "starts": [move.start for move in chart.moves],
        "stays": _records(
            "load unload start ready end latest",
            [(s.load, s.unload, s.start, s.ready, s.end, s.latest) for s in chart.timeline.stays],
        ),
        "setups": _records(
            "leaving coming",
            [(printable(s.leaving), printable(s.coming)) for s in chart.timeline.setups],
        ),
        "lanes": [_lane(lane, cell, slots, parts, critical) for lane in chart.lanes],
        "violations": [
            {
                "number": number,
                "time": time,
                "station": slots.get(finding.station or ""),
                "text": printable(f"{finding.rule}, {finding.message}"),
            }
            for time, number, finding in faults(verdict.violations, chart)
        ],
    }
    text = json.dumps(data, separators=(",", ":"), default=float)
    return Markup(text.replace("<", "\\u003c"))


def _rank(cell: Cell, index: int) -> tuple[object, ...]:
    """A buffer that shares a position stands after the machines there, and before the output."""
    return cell.stations[index].position, index == cell.output, index


def _records(fields: str, rows: Iterable[Sequence[object]]) -> dict[str, object]:
    return {"fields": fields.split(), "rows": list(rows)}


def _station(cell: Cell, index: int) -> dict[str, object]:
    station = cell.stations[index]
    role = {INPUT: "input", cell.output: "output"}.get(index, "machine")
    role = "buffer" if cell.is_buffer(index) else role
    return {"name": printable(station.name), "role": role, "holds": station.holds}


def _robot(cell: Cell, index: int, order: Sequence[int]) -> dict[str, object]:
    robot = cell.robots[index]
    track = next((track for track in cell.tracks if index in track), (index,))
    reached = [slot for slot, station in enumerate(order) if robot.reaches(station)] or [0]
    name = printable(robot_title(robot.name))
    return {"name": name, "track": track, "first": reached[0], "last": reached[-1]}


def _lane(
    lane: Lane, cell: Cell, slots: dict[str, int], parts: dict[str, int], critical: set[BarKey]
) -> dict[str, object]:
    def row(bar: Bar) -> tuple[object, ...]:
        is_critical = (bar.kind, bar.of, bar.is_place) in critical
        shared = bar.kind, bar.since, bar.until, bar.of, parts.get(bar.part), bar.number or 0
        way = (slots[bar.source], slots[bar.target], int(bar.is_place)) if bar.source else ()
        return *shared, int(is_critical), *way

    way = " from to is_place" if lane.role == "robot" else ""
    bars = (row(bar) for bar in lane.bars if bar.kind != "window")
    windows = (
        (bar.start, bar.end, bar.since, bar.until, int(bar.is_at_limit))
        for bar in lane.bars
        if bar.kind == "window"
    )
    return {
        "name": printable(lane.name),
        "role": lane.role,
        "owner": (slots if lane.role == "place" else cell.robot_index)[lane.owner],
        "bars": _records(f"kind since until of part number critical{way}", bars),
        "windows": _records("start end since until is_at_limit", windows),
    }


def _clock(verdict: Verdict, length: float) -> dict[str, object] | None:
    """What the clock showed at 0, and again wherever summer time turned it."""
    if not verdict.clock or not verdict.run:
        return None
    unit = float(verdict.clock.seconds_per_unit)
    settings = [{"start": 0.0, "face": seconds_of_day(verdict, 0)}]
    step = 900 * ceil(length * unit / 900 / _CLOCK_SAMPLES)
    ahead = -settings[0]["face"] % 900 + 0.001
    while ahead < length * unit:
        face, last = seconds_of_day(verdict, ahead / unit), settings[-1]
        if 1 < (face - last["face"] - ahead + last["start"] * unit) % 86_400 < 86_399:
            settings.append({"start": (ahead - 0.001) / unit, "face": round(face)})
        ahead += step
    return {"seconds_per_unit": unit, "settings": settings}


def _pace(cell: Cell, order: Sequence[int]) -> float:
    """The least time in which an empty hoist passes from one station to the next."""
    trips = (
        (cell.empty[order[one]][order[other]], abs(one - other))
        for one, other in permutations(range(len(order)), 2)
    )
    return float(min((time / gap for time, gap in trips if time), default=0))


def _is_ring(cell: Cell, order: Sequence[int]) -> bool:
    """Whether the last station is no further from the first than one of those between them."""
    first, *between, last = order
    end = cell.stations[last].position
    trips = cell.empty[first]
    inner = [trips[at] or 0 for at in between if cell.stations[at].position < end]
    return not cell.tracks and 0 < (trips[last] or 0) <= max(inner, default=0)
