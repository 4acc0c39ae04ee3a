"""An explanation, in the terminal and as JSON."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from rich.console import Group, RenderableType
from rich.text import Text

from celllang.model.cell import Cell
from celllang.model.explanation import Explanation, Link, WhatIf
from celllang.model.numbers import percent, show
from celllang.report.terminal.grid import Grid, spaced
from celllang.report.words import amount, counted, exact_amount, printable, share

_MOST_ROWS = 16


def explanation_json(explanation: Explanation) -> dict[str, object]:
    is_cycle = explanation.makespan is None
    return {
        "time_per_set": explanation.time_per_set if is_cycle else None,
        "cycle_time": explanation.cycle_time if is_cycle else None,
        "sets": explanation.sets if is_cycle else None,
        "makespan": explanation.makespan,
        "bottleneck": explanation.bottleneck,
        "shares": [each._asdict() for each in explanation.shares],
        "critical": [link._asdict() for link in explanation.critical],
        "laps": explanation.laps,
        "slack": [slack._asdict() for slack in explanation.slack],
        "sensitivity": explanation.sensitivity,
        "what_if": [dict(what_if) for what_if in explanation.what_if],
        "notes": list(explanation.notes),
    }


def explanation_view(explanation: Explanation, full: bool = False) -> RenderableType:
    cell = explanation.cell
    title = f"{cell.title}: " if cell.title else ""
    pace = f"{title}{exact_amount(explanation.time_per_set, cell)} {_span(cell)}"
    if explanation.sets > 1:
        pace += f", {amount(explanation.cycle_time, cell)} a cycle of {explanation.sets} sets"
    lines = (*explanation.notes, explanation.bottleneck)
    headline = Group(Text(printable(pace), "bold"), *(Text(printable(line)) for line in lines))
    return spaced([headline, *_sections(explanation, full)])


def _sections(explanation: Explanation, full: bool) -> Iterator[RenderableType]:
    over = "" if explanation.laps == 1 else f", over {explanation.laps} cycles"
    rows = [[each.cause, show(each.time), percent(each.share)] for each in explanation.shares]
    yield _section(f"Where the time goes{over}", ["Cause", "Time", "Share"], rows, full=True)

    rows = list(_chain_rows(explanation.critical, full))
    yield _section(f"Critical chain{over}", ["Moves", "Time", "What"], rows, full)

    slack = sorted(explanation.slack, key=lambda each: each.time)
    rows = [[each.part, each.machine, str(each.move), show(each.time)] for each in slack]
    title = "Slack: how much longer one stay could need at no cost"
    if rows:
        yield _section(title, ["Part", "Machine", "Move", "Slack"], rows, full)

    rows = [
        [name, show(explanation.cell.parameters[name]), _cost(explanation, name, slope)]
        for name, slope in explanation.sensitivity.items()
    ]
    if rows:
        cost = "makespan" if explanation.cell.is_batch else "time per set"
        title = f"Cost of a rise: {cost} for a unit of each parameter, in this order"
        yield _section(title, ["Parameter", "Value", "Cost"], rows, full=True)
    if explanation.what_if:
        gains = (Text(printable(_gain(explanation, each))) for each in explanation.what_if)
        yield Group(Text("What would gain", "bold"), *gains)


def _section(title: str, headers: list[str], rows: list[list[str]], full: bool) -> RenderableType:
    shown = rows if full else rows[:_MOST_ROWS]
    grid = Grid(
        headers, shown, left={"Cause", "Moves", "What", "Part", "Machine", "Parameter", "Cost"}
    )
    rest = len(rows) - len(shown)
    more = [Text(f"... and {counted(rest, 'more row')}; --full lists all.")] if rest else []
    return Group(Text(title, "bold"), grid, *more)


def _chain_rows(chain: Sequence[Link], full: bool) -> Iterator[list[str]]:
    """In a long chain, moves that the robot makes without a pause share a row."""
    is_long = not full and len(chain) > _MOST_ROWS
    for kind, group in groupby(chain, key=lambda link: link.kind):
        links = list(group)
        if is_long and kind == "robot" and len(links) > 1:
            time = sum((link.time for link in links), Fraction(0))
            span = f"{links[0].before} -> {links[-1].after}"
            yield [span, show(time), f"{len(links):,} steps without a pause"]
        else:
            yield from (
                [f"{each.before} -> {each.after}", show(each.time), each.text] for each in links
            )


def _cost(explanation: Explanation, name: str, slope: Fraction | None) -> str:
    if slope is None:
        return f"none: {explanation.without_sensitivity[name]}"
    return f"+{show(slope)}" if slope > 0 else show(slope)


def _gain(explanation: Explanation, what_if: WhatIf) -> str:
    cell, found = explanation.cell, what_if.time_per_set
    change = f"With `{what_if.statement}`" if what_if.statement else "Another order"
    if found is None or not what_if.gain:
        return f"{change}: no gain{', proved' if what_if.proved else ' was found'}."
    gain = f"{amount(what_if.gain, cell)} ({share(what_if.gain, found + what_if.gain)})"
    certainty = "proved" if what_if.proved else "found, not proved"
    return f"{change}: {amount(found, cell)} {_span(cell)}, a gain of {gain}, {certainty}."


def _span(cell: Cell) -> str:
    return "for the batch" if cell.is_batch else "a set"
