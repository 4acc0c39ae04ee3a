"""The experiment's tables, beside those of the thesis's Chapter 6."""

from collections.abc import Callable, Iterator, Sequence

from rich.console import Group, RenderableType
from rich.text import Text

from celllang.analysis.experiment import ALL, GROUPS, Spread, Summary, Table, summarise
from celllang.analysis.runs import Row
from celllang.report.terminal.grid import Grid
from celllang.report.terminal.rows import percent, remarks
from celllang.report.words import counted

# In the order of GROUPS, as printed there. The last line of each is from the chapter's text.
_TABLE_6_2 = (
    (4.32, 0.6, 24.3), (2.16, 0, 14.5), (1.54, 0, 28.3),
    (2.12, 0, 19.4), (3.23, 0, 28.3),
    (0.8, 0, 10.3), (2.72, 0, 28.3), (4.49, 2, 24.3),
    (2.62, 0.1, 28.3), (2.78, 0, 24.3), (2.62, 0, 18.2),
    (2.82, 0.2, 28.3), (3.05, 0.2, 17.9), (2.14, 0, 19.4),
    (3.3, None, 28.3),
)  # fmt: skip
_TABLE_6_4 = (
    (42, 3.39), (131, 1.03), (62, 0.2),
    (76, 1.58), (159, 1.07),
    (20, 0.82), (87, 0.5), (128, 1.8),
    (78, 1.3), (77, 1.15), (80, 1.25),
    (48, 0.92), (74, 1.26), (112, 1.43),
    (235, 1.23),
)  # fmt: skip
_TABLE_6_5 = (
    (3, 6.65), (21, 1.27), (9, 0.37),
    (16, 2.02), (17, 1.35),
    (5, 2.4), (23, 1.74), (5, 0.44),
    (5, 2.5), (10, 1.55), (18, 1.51),
    (1, 0.3), (3, 3.03), (29, 1.38),
    (34, 1.66),
)  # fmt: skip

Column = Sequence[str]
"""A text for each of GROUPS."""
Section = tuple[str, list[tuple[str, Column]], str]
"""A title, headed columns, and a note."""


def experiment_view(rows: Sequence[Row]) -> RenderableType:
    summary, methods = summarise(rows), {row.method for row in rows}
    groups_run = set(summary.auto_gap).union(*summary.above_bound.values())
    parts: list[RenderableType] = [
        Text(f"{counted(summary.cells, 'cell')}, {counted(len(rows), 'run')}", style="bold")
    ]
    for title, columns, note in _sections(summary, methods):
        lines = [
            [*group, *(column[index] for _, column in columns)]
            for index, group in enumerate(GROUPS)
            if group in groups_run
        ]
        headers = ["factor", "level", *(header for header, _ in columns)]
        grid = Grid(headers, lines, left=("factor", "level"))
        parts += [Text(), Text(title, style="bold"), grid, Text(note)]
    return Group(*parts, *remarks(rows, with_notes=False))


def _sections(summary: Summary, methods: set[str]) -> Iterator[Section]:
    """The tables whose methods were run."""
    if gains := summary.stage1_over_lpt:
        columns = []
        for index, figure in enumerate(("mean", "least", "most")):
            columns.append((figure, _shares(gains, figure)))
            columns.append(("thesis", [_printed(line[index]) for line in _TABLE_6_2]))
        losses = counted(gains[ALL].below_zero, "cell")
        note = f"Stage 1 loses on {losses} of {gains[ALL].cells:,}; in the thesis, on 3 of 1,620."
        yield "Stage 1's gain over LPT (Table 6.2)", columns, note
    for name, pair, table, printed in (
        ("LPT (Table 6.4)", {"lpt", "lpt-stage2"}, summary.stage2_over_lpt, _TABLE_6_4),
        ("Stage 1 (Table 6.5)", {"stage1", "stage2"}, summary.stage2_over_stage1, _TABLE_6_5),
    ):
        if pair <= methods:
            columns = [
                ("improved", _counts(table, lambda spread: spread.cells)),
                ("thesis", [str(count) for count, _ in printed]),
                ("mean gain", _shares(table)),
                ("thesis", [_printed(mean) for _, mean in printed]),
            ]
            note = "The mean is over the improved cells. The thesis counts out of 1,620."
            yield f"Stage 2's gain over {name}", columns, note
    yield from _distances(summary)
    for name, worth in ("up to 8 sets", summary.sets), ("splitting", summary.splitting):
        if worth.found:
            columns = [
                ("cells", _counts(worth.found, lambda spread: spread.cells)),
                ("gain on", _counts(worth.found, lambda spread: spread.above_zero)),
                ("proved on", _counts(worth.at_least, lambda spread: spread.above_zero)),
                ("largest", _shares(worth.found, "most")),
                ("mean", _shares(worth.found)),
                ("at least", _shares(worth.at_least)),
                ("at most", _shares(worth.at_most)),
            ]
            note = "By auto, on the first run of each combination. The bounds limit the true mean."
            yield f"The gain from {name}, over one set of whole parts", columns, note


def _distances(summary: Summary) -> Iterator[Section]:
    if above_auto := {method: table for method, table in summary.above_auto.items() if table}:
        columns = [(method, _shares(table)) for method, table in above_auto.items()]
        worst = ", ".join(f"{m} {percent(table[ALL].most)}" for m, table in above_auto.items())
        yield "Mean distance from auto's best cycle of whole parts", columns, f"At most: {worst}."
    tables = summary.above_bound | {"auto": summary.auto_gap}
    if above_bound := {method: table for method, table in tables.items() if table}:
        columns = [(method, _shares(table)) for method, table in above_bound.items()]
        proved = (f"{m} {t[ALL].cells - t[ALL].above_zero:,}" for m, t in above_bound.items())
        note = f"Proved optimal: {', '.join(proved)}."
        if any(method.endswith("stage2") for method in above_bound):
            note += "\nStage 2 is held to a bound that allows splitting, which is weaker."
        yield "Mean distance from the lower bound", columns, note


def _shares(table: Table, figure: str = "mean") -> Column:
    return [percent(getattr(table[group], figure), 2) if group in table else "" for group in GROUPS]


def _counts(table: Table, count: Callable[[Spread], int]) -> Column:
    return [f"{count(table[group]) if group in table else 0:,}" for group in GROUPS]


def _printed(percentage: float | None) -> str:
    return "" if percentage is None else f"{percentage:.2f}%"
