"""The verdict on a finite run, in the terminal and as JSON."""

from collections.abc import Iterator, Mapping

from rich.console import RenderableType

from celllang.model.cell import Cell
from celllang.model.numbers import show
from celllang.model.verdict import Repeat, Run, Verdict
from celllang.report.figures import Figure, Headline, judgement
from celllang.report.json import verdict_json
from celllang.report.tables import machines_table, moves_table, robot_table
from celllang.report.terminal.answers import findings_section, headline_view
from celllang.report.terminal.grid import Grid, spaced
from celllang.report.words import amount, counted, per_hour, share

_MOST_LISTED = 8


def run_json(verdict: Verdict, run: Run) -> dict[str, object]:
    return verdict_json(verdict)


def run_view(verdict: Verdict, run: Run, full: bool = False) -> RenderableType:
    headline = Headline(*judgement(verdict, "run"), list(_figures(verdict, run, full)))
    sections = [headline_view(verdict.cell, headline), *findings_section(verdict, full)]
    if run.losses:
        sections.append(_losses_table(run, full))
    if verdict.machines and verdict.robot:
        sections += [machines_table(verdict.machines), robot_table(verdict.robot)]
    if full and verdict.timeline:
        sections.append(moves_table(verdict.timeline.moves))
    return spaced(sections)


def _figures(verdict: Verdict, run: Run, full: bool) -> Iterator[Figure]:
    cell = verdict.cell
    if run.duration is not None:
        yield Figure(
            "Duration", amount(run.duration, cell), f"for {counted(verdict.move_count, 'move')}"
        )
    made = sum(run.parts_made.values())
    types = _listed([f"{count:,} {name}" for name, count in run.parts_made.items()], full)
    yield Figure("Parts made", f"{made:,}", f"({types})" if made else "")
    if hourly := per_hour(run.throughput, cell):
        yield Figure("Throughput", show(hourly, 2), "parts per hour")
    elif run.throughput:
        yield Figure("Throughput", "1 part", f"every {amount(1 / run.throughput, cell)}")
    yield Figure("At the start", _holding(run.held_at_start, full))
    yield Figure("At the end", _holding(run.held_at_end, full))
    yield from _repeat_figures(run.repeat, cell)


def _repeat_figures(repeat: Repeat | None, cell: Cell) -> Iterator[Figure]:
    if repeat is None:
        yield Figure("Cycle", "none", "(no long stretch of moves repeats)")
        return
    when = f"{repeat.cycles:,} times from move {repeat.first_move:,}"
    parts = counted(sum(repeat.parts.values()), "part")
    yield Figure("Cycle", counted(repeat.moves, "move"), f"for {parts}, {when}")
    best = repeat.best_cycle_time
    if repeat.cycle_time is not None:
        retimed = "" if best is None else f"; {amount(best, cell)} at its best timing"
        yield Figure("Cycle time", amount(repeat.cycle_time, cell), f"on average{retimed}")
    elif best is not None:
        yield Figure("Cycle time", amount(best, cell), "at its best timing")


def _holding(held: Mapping[str, str], full: bool) -> str:
    return _listed([f"{part} on {machine}" for machine, part in held.items()], full) or "empty"


def _listed(items: list[str], full: bool) -> str:
    if not full and len(items) > _MOST_LISTED:
        items = [*items[:_MOST_LISTED], f"and {len(items) - _MOST_LISTED:,} more"]
    return ", ".join(items)


def _losses_table(run: Run, full: bool) -> Grid:
    rows = [
        [loss.cause, loss.station, f"{loss.moves:,}", show(loss.time), share(loss.time, whole)]
        for loss in (run.losses if full else run.losses[:_MOST_LISTED])
        if (whole := run.duration)
    ]
    return Grid(["Time lost", "At", "Moves", "Time", "Of the run"], rows, left={"Time lost", "At"})
