"""The tables of a cycle, which the terminal and the page both show."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from celllang.model.features import Feature
from celllang.model.numbers import show
from celllang.model.verdict import ReplayedMove, Stay, Verdict
from celllang.report.chart.lanes import is_at_its_limit
from celllang.report.terminal.grid import Grid
from celllang.report.words import robot_title, share

Decimals = Callable[[Fraction], str]
FAULT_COLUMN = "Fault"


def moves_table(verdict: Verdict, moves: Sequence[ReplayedMove], number: Decimals = show) -> Grid:
    """Each row reads in the robot's order: the empty trip, the wait, then the carry."""
    cell, clock = verdict.cell, verdict.clock
    broken: dict[int | None, dict[str, None]] = {}
    for finding in verdict.violations:
        broken.setdefault(finding.move, {})[finding.rule] = None
    numbers = range(1, len(moves) + 1)
    columns = {
        "Move": [str(at) for at in numbers],
        "Robot": [move.robot for move in moves] if cell.robots[1:] else [],
        "Part": [move.part for move in moves],
        "From": [move.source for move in moves],
        "To": [move.target for move in moves],
        "Gripper": [str(m.gripper + 1) for m in moves] if Feature.GRIPPERS in cell.features else [],
        "Travel": [number(move.travel) if move.travel else "-" for move in moves],
        "Wait": [number(move.wait) if move.wait else "-" for move in moves],
        "Start": [number(move.start) for move in moves],
        "End": [number(move.end) for move in moves],
        "Clock": [clock.show(verdict.origin + m.start).split()[-1] for m in moves] if clock else [],
        "Work": ["" if move.work is None else number(move.work) for move in moves],
        "Operations": [" + ".join(move.operations or ()) for move in moves],
        FAULT_COLUMN: [", ".join(broken.get(at, ())) for at in numbers],
    }
    return table_of(columns, left={"Robot", "Part", "From", "To", "Operations", FAULT_COLUMN})


def table_of(columns: dict[str, list[str]], left: Iterable[str]) -> Grid:
    """Without the columns that have nothing in them."""
    filled = {header: texts for header, texts in columns.items() if any(texts)}
    return Grid(list(filled), list(zip(*filled.values(), strict=True)), set(left))


def time_tables(verdict: Verdict, number: Decimals = show) -> list[Grid]:
    """Where the stations' time goes, and the robots'. A faulty schedule has neither."""
    if not verdict.machines or not verdict.robot:
        return []

    def shares(*times: Fraction, whole: Fraction | None = None) -> list[str]:
        whole = sum(times, Fraction(0)) if whole is None else whole
        return [f"{number(time)} {f'({share(time, whole)})':>6}" for time in times]

    cell, rows = verdict.cell, []
    has_setups = any(time.setup for time in verdict.machines.values())
    for name, time in verdict.machines.items():
        holds = cell.stations[cell.station_index[name]].holds
        row = [f"{name} ({holds:,} places)" if holds > 1 else name]
        row += shares(time.busy, time.blocked, time.empty)
        row += shares(time.setup, whole=time.busy + time.blocked + time.empty) * has_setups
        rows.append(row)
    blocked = "Blocked or in window" if Feature.WINDOWS in cell.features else "Blocked"
    headers = ["Machine", "Busy", blocked, "Empty", *["Of it set-up"] * has_setups]
    robots = [
        [robot_title(name), *shares(time.carrying, time.travelling, time.waiting)]
        for name, time in (verdict.robots or {cell.robots[0].name: verdict.robot}).items()
    ]
    return [
        Grid(headers, rows, left={"Machine"}),
        Grid(["", "Carrying", "Travelling", "Waiting"], robots, left={""}),
    ]


def windows_table(stays: Sequence[Stay], number: Decimals = show) -> Grid:
    """Of a valid schedule's stays that have a window."""
    rows = []
    for stay in stays:
        latest = stay.end if stay.latest is None else stay.latest
        least, longest, own = (time - stay.start for time in (stay.ready, latest, stay.end))
        spare = "at its limit" if is_at_its_limit(stay) else number(longest - own)
        window = f"{number(least)} to {number(longest)}"
        rows.append([stay.machine, stay.part, window, number(own), spare])
    return Grid(["Machine", "Part", "Window", "Stay", "To spare"], rows, left={"Machine", "Part"})
