"""The answer for a run, such as a shift: its rate, and where its time went."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import islice

from celllang.model.cell import Cell
from celllang.model.numbers import show
from celllang.model.verdict import Run, SlowEntry, Stop, Verdict
from celllang.report.figures import Figure, Headline, advice, judgement
from celllang.report.tables import Decimals, table_of
from celllang.report.terminal.grid import Grid
from celllang.report.words import (
    amount,
    counted,
    long_amount,
    per_hour,
    rounded,
    rounded_amount,
    share,
)

_MOST_LISTED = 8
_MOST_EVENTS = 4  # of one stop
_PARTS_FOR_A_RATE = 10
_TRIPS = {"carry": "carry", "empty": "empty trip"}


def run_headline(verdict: Verdict, run: Run, full: bool = False) -> Headline:
    figures = [
        *_rate(run, verdict.cell),
        *_extent(verdict, run, full),
        *_repeat(run, verdict.cell),
        Figure("At the start", _holding(run.held_at_start, full), role="detail"),
        Figure("At the end", _holding(run.held_at_end, full), role="detail"),
    ]
    notes = (*advice(verdict), *_span(verdict, run))
    return Headline(*judgement(verdict, "run"), figures, notes, _worst(verdict, run))


def run_tables(verdict: Verdict, run: Run, number: Decimals = show) -> dict[str, Grid]:
    """Those that have rows, by their titles."""
    tables = {
        "Longest stops": _stops(run, number),
        "Always slower than the table": _slow_entries(run, number),
        "Where the robot was late": _delays(run, number),
    }
    return {title: grid for title, grid in tables.items() if grid.rows}


def cycles_table(
    verdict: Verdict, run: Run, number: Decimals = show, most: int | None = None
) -> Grid:
    cycles = islice(zip(run.cycle_starts, run.cycles, strict=True), most)
    rows = [
        [f"{at:,}", _moment(verdict, start, number), number(time)]
        for at, (start, time) in enumerate(cycles, 1)
    ]
    return Grid(["Cycle", "Began", "Time"], rows)


def _moment(verdict: Verdict, time: Fraction, number: Decimals = show) -> str:
    return verdict.clock.show(verdict.origin + time) if verdict.clock else number(time)


def _span(verdict: Verdict, run: Run) -> Iterator[str]:
    if verdict.clock and run.duration:
        began, ended = (_moment(verdict, t).partition(".")[0] for t in (Fraction(0), run.duration))
        day = began.rpartition(" ")[0]
        yield f"The run is from {began} to {ended.removeprefix(day).strip()}."


def _spelt_out(name: str, time: Fraction, cell: Cell, remark: str) -> Figure:
    long = long_amount(time, cell)
    return Figure(name, amount(time, cell), remark, long or rounded_amount(time, cell))


def _rate(run: Run, cell: Cell) -> Iterator[Figure]:
    reached, designed = run.throughput, run.designed_throughput
    if reached and _is_too_short(run):
        yield Figure("Throughput", "not known", "(the run is too short for a rate)")
    elif hourly := per_hour(reached, cell):
        aim = per_hour(designed, cell)
        against = f", against {show(aim, 2)} as designed" if aim else ""
        yield Figure("Throughput", show(hourly, 2), f"parts per hour{against}")
    elif reached:
        against = f", against {amount(1 / designed, cell)} as designed" if designed else ""
        yield Figure("Throughput", "1 part", f"every {amount(1 / reached, cell)}{against}")
    if run.lost is not None and run.duration:
        if run.lost:
            yield _spelt_out(
                "Time lost", run.lost, cell, f"({share(run.lost, run.duration)} of the run)"
            )
        else:
            yield Figure("Time lost", "none", "(no timing of these moves is faster)")
    yield from _steady_rate(run, cell)


def _is_too_short(run: Run) -> bool:
    """Where nothing repeats, the parts that were in the cell at its start would set the rate."""
    made = sum(run.parts_made.values())
    return run.repeat is None and made < _PARTS_FOR_A_RATE * (1 + len(run.held_at_start))


def _steady_rate(run: Run, cell: Cell) -> Iterator[Figure]:
    """Where a run is cut tilts its rate, which may then pass what the cell can keep up."""
    repeat, designed = run.repeat, run.designed_throughput
    if repeat and repeat.best_cycle_time and repeat.parts and designed:
        steady = sum(repeat.parts.values()) / repeat.best_cycle_time
        if abs(designed - steady) > steady / 200 and (hourly := per_hour(steady, cell)):
            why = "parts per hour as designed, without the run's two ends"
            yield Figure("Steady rate", show(hourly, 2), why)


def _extent(verdict: Verdict, run: Run, full: bool) -> Iterator[Figure]:
    if run.duration is not None:
        moves = f"for {counted(verdict.move_count, 'move')}"
        yield _spelt_out("Duration", run.duration, verdict.cell, moves)
    made = sum(run.parts_made.values())
    types = _listed([f"{count:,} {name}" for name, count in run.parts_made.items()], full)
    yield Figure("Parts made", f"{made:,}", f"({types})" if made else "")


def _repeat(run: Run, cell: Cell) -> Iterator[Figure]:
    repeat = run.repeat
    if repeat is None:
        yield Figure("Cycle", "none", "(no long stretch of moves repeats)", role="detail")
    else:
        when = f"{repeat.cycles:,} times from move {repeat.first_move:,}"
        made = f"for {counted(sum(repeat.parts.values()), 'part')}, {when}"
        yield Figure("Cycle", counted(repeat.moves, "move"), made, role="detail")
        best = repeat.best_cycle_time
        if repeat.cycle_time is not None:
            retimed = "" if best is None else f"; {amount(best, cell)} at its best timing"
            mean = amount(repeat.cycle_time, cell)
            yield Figure("Cycle time", mean, f"on average{retimed}", role="detail")
        elif best is not None:
            yield Figure("Cycle time", amount(best, cell), "at its best timing")
    if (median := run.median_cycle) is not None and run.cycles:
        least, most = (rounded(extreme(run.cycles)) for extreme in (min, max))
        spread = f", from {least} to {most}" if least != most else ""
        remark = f"of {counted(len(run.cycles), 'cycle')}{spread}"
        yield Figure("Median cycle", amount(median, cell), remark, rounded_amount(median, cell))


def _worst(verdict: Verdict, run: Run) -> str | None:
    """The longest stop, and a slow move that cost more than it."""
    sentences = [f"The longest stop was {describe_stop(s, verdict.cell)}" for s in run.stops[:1]]
    least = run.stops[0].duration if run.stops else 0
    for slow in run.slow_entries[:1]:
        if least < (slow.fits - slow.entry) * slow.moves and run.lost:
            sentences.append(describe_slow_entry(slow, verdict.cell))
    return " ".join(sentences) or None


def describe_stop(stop: Stop, cell: Cell) -> str:
    length = long_amount(stop.duration, cell) or amount(stop.duration, cell)
    began = stop.clock or f"{amount(stop.start, cell)} into the run"
    events = f": {_events(stop)}" if stop.events else ""
    return f"{length} at {stop.station}, from {began}{events}."


def describe_slow_entry(slow: SlowEntry, cell: Cell) -> str:
    return (
        f"The {_slow_name(slow)} always takes "
        f"{amount(slow.fits, cell)} or more, where the table says {amount(slow.entry, cell)}."
    )


def _slow_name(slow: SlowEntry) -> str:
    if slow.table == "work":
        return f"work on {slow.part} at {slow.source}"
    return f"{_TRIPS[slow.table]} from {slow.source} to {slow.target}"


def _events(stop: Stop) -> str:
    texts = Counter(event.text for event in stop.events)
    named = [text if times == 1 else f"{text} ({times:,} times)" for text, times in texts.items()]
    rest = len(named) - _MOST_EVENTS
    return "; ".join([*named[:_MOST_EVENTS], *[f"and {rest:,} more"] * (rest > 0)])


def _stops(run: Run, number: Decimals) -> Grid:
    columns = {
        "Stop": [str(at) for at in range(1, len(run.stops) + 1)],
        "Began": [stop.clock or number(stop.start) for stop in run.stops],
        "Lost": [number(stop.duration) for stop in run.stops],
        "At": [f"{s.station}, line {s.line}" if s.line else s.station for s in run.stops],
        "Logged in it": [_events(stop) for stop in run.stops],
    }
    return table_of(columns, left={"Began", "At", "Logged in it"})


def _slow_entries(run: Run, number: Decimals) -> Grid:
    rows = [
        [
            _slow_name(s),
            f"{s.moves:,}",
            number(s.entry),
            show(s.fits),
        ]
        for s in run.slow_entries
    ]
    return Grid(["Step", "Times", "Table", "Would fit"], rows, left={"Step"})


def _delays(run: Run, number: Decimals) -> Grid:
    """A wait for work to end is part of the design, and no delay."""
    rows = [
        [loss.cause, loss.station, f"{loss.moves:,}", number(loss.time), share(loss.time, whole)]
        for loss in run.losses
        if (whole := run.duration) and run.lost != 0 and loss.cause != "waiting for work"
    ]
    return Grid(["Cause", "At", "Moves", "Time", "Of the run"], rows, left={"Cause", "At"})


def _holding(held: Mapping[str, str], full: bool) -> str:
    return _listed([f"{part} on {machine}" for machine, part in held.items()], full) or "empty"


def _listed(items: list[str], full: bool) -> str:
    if not full and len(items) > _MOST_LISTED:
        items = [*items[:_MOST_LISTED], f"and {len(items) - _MOST_LISTED:,} more"]
    return ", ".join(items)
