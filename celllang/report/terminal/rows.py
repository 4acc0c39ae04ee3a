"""The rows of `compare`, `sweep` and `experiment`: in the terminal, as JSON and as CSV."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from rich.console import Group, RenderableType
from rich.text import Text

from celllang.analysis.compare import gains_over_lpt
from celllang.analysis.runs import Parameters, Row
from celllang.model.numbers import show
from celllang.report.terminal.grid import Grid
from celllang.report.words import gap_text, printable, rounded, share
from celllang.text.grids import csv_text

Value = Fraction | float | str | tuple[str, ...] | dict[str, Fraction | int] | None
Record = dict[str, Value]

_MOST_REMARKS = 20


def row_json(row: Row, **more: Value) -> Record:
    """A parameter whose name is one of our keys is given as `let NAME`."""
    outcome = row.outcome
    ours: Record = {
        "method": row.method,
        "status": outcome.status,
        "time_per_set": outcome.time_per_set,
        "exact": None if outcome.objective is None else str(outcome.objective),
        "lower_bound": outcome.lower_bound,
        "gap": outcome.gap,
        "sets": outcome.sets,
        "robot_work": outcome.robot_work,
        "bottleneck": outcome.bottleneck,
        "seconds": outcome.seconds,
        "reason": outcome.reason,
        **more,
    }
    return {_heading(name, ours): value for name, value in row.parameters.items()} | ours


def sweep_json(rows: Iterable[Row]) -> list[Record]:
    return [_with_rate(row_json(row, notes=row.outcome.notes), row) for row in rows]


def _with_rate(record: Record, row: Row) -> Record:
    """A parameter that has the name of one of these keys keeps it, as it did before they came."""
    outcome = row.outcome
    rate: Record = {
        "parts_per_hour": outcome.parts_per_hour,
        "makespan": outcome.makespan,
        "better": dict(outcome.better) if outcome.better else None,
    }
    return record | {key: value for key, value in rate.items() if key not in record}


def comparison_json(rows: list[Row]) -> list[Record]:
    return [
        _with_rate(row_json(row, notes=row.outcome.notes, gain_over_lpt=gain), row)
        for row, gain in zip(rows, gains_over_lpt(rows), strict=True)
    ]


def records_csv(records: Sequence[Record]) -> str:
    """Without `exact`, which a spreadsheet would take for a date."""
    keys = [key for key in records[0] if key != "exact"]
    values = ([record[key] for key in keys] for record in records)
    return csv_text([keys, *([_in_one_cell(value) for value in row] for row in values)])


def _in_one_cell(value: Value) -> Fraction | float | str | None:
    if isinstance(value, dict):
        return f"{value_text(value['time_per_set'])} with {value['sets']} sets"
    return " ".join(value) if isinstance(value, tuple) else value


def _heading(parameter: str, ours: Container[str]) -> str:
    return f"let {parameter}" if parameter in ours else parameter


def percent(part: Fraction | float | None, places: int = 1) -> str:
    return "" if part is None else f"{float(part):.{places}%}"


def value_text(value: Fraction | int | str | None) -> str:
    if value is None:
        return ""
    return show(value) if isinstance(value, Fraction) else str(value)


def settings_text(parameters: Parameters) -> str:
    return ", ".join(f"{name} = {value_text(value)}" for name, value in parameters.items())


def comparison_view(rows: list[Row]) -> RenderableType:
    lines = [
        {
            "cell": str(row.parameters.get("cell", "")),
            "method": row.method,
            **_result_columns(row),
            "sets": value_text(row.outcome.sets),
            "gain over LPT": "" if row.method == "lpt" else percent(gain),
            "seconds": "" if row.outcome.lower_bound is None else f"{row.outcome.seconds:.2f}",
        }
        for row, gain in zip(rows, gains_over_lpt(rows), strict=True)
    ]
    return Group(*_caveat(rows), _grid(lines), *remarks(rows))


def sweep_view(rows: Sequence[Row]) -> RenderableType:
    lines = []
    has_methods = any(row.method != "auto" for row in rows)
    has_sets = any((row.outcome.sets or 1) > 1 for row in rows)
    for row in rows:
        outcome = row.outcome
        ours = {"method": row.method if has_methods else "", **_result_columns(row)}
        ours |= {
            "sets": value_text(outcome.sets) if has_sets else "",
            "robot": "",
            "bottleneck": "",
        }
        if outcome.robot_work is not None and outcome.objective is not None:
            ours["robot"] = share(outcome.robot_work, outcome.objective)
            ours["bottleneck"] = outcome.bottleneck or ""
        varied = {_heading(name, ours): value_text(v) for name, v in row.parameters.items()}
        lines.append(varied | ours)
    return Group(*_caveat(rows), _grid(lines), *remarks(rows))


def _caveat(rows: Sequence[Row]) -> Iterator[Text]:
    if any(row.outcome.better for row in rows):
        text = "Another number of sets does better than the cell allows: --sets any finds it."
        yield Text(text, "bold")


def _result_columns(row: Row) -> dict[str, str]:
    outcome, better = row.outcome, row.outcome.better
    return {
        "status": "n/a" if outcome.status == "not-applicable" else outcome.status,
        "parts/h": rounded(outcome.parts_per_hour) if outcome.parts_per_hour else "",
        "per set": value_text(outcome.time_per_set),
        "makespan": value_text(outcome.makespan),
        "bound": "" if outcome.status == "optimal" else value_text(outcome.lower_bound),
        "gap": gap_text(outcome.gap) if outcome.gap else "",
        "better": f"{show(better.time_per_set)} ({better.sets} sets)" if better else "",
    }


def _grid(lines: Sequence[Mapping[str, str]]) -> Grid:
    """Leaves out the columns that are blank throughout."""
    headers = [header for header in lines[0] if any(line[header] for line in lines)]
    cells = [[line[header] for header in headers] for line in lines]
    return Grid(headers, cells, left=("cell", "method", "status", "bottleneck"))


def remarks(rows: Iterable[Row], with_notes: bool = True) -> Iterator[Text]:
    """Why rows have no time, and their notes: each remark once, at its first row."""
    rows_of: dict[str, list[Row]] = {}
    for row in rows:
        notes = row.outcome.notes if with_notes else ()
        for remark in filter(None, (row.outcome.reason, *notes)):
            rows_of.setdefault(remark, []).append(row)
    if rows_of:
        yield Text()
    for remark, (first, *others) in list(rows_of.items())[:_MOST_REMARKS]:
        where = [settings_text(first.parameters)] if first.parameters else []
        if not remark.startswith(f"{first.method} "):
            where.append(first.method)
        more = f" (and {len(others):,} more)" if others else ""
        place = f"{', '.join(where)}{more}: " if where else ""
        yield Text(printable(place + remark.replace("\n", "; ")))
    if len(rows_of) > _MOST_REMARKS:
        yield Text(f"{len(rows_of) - _MOST_REMARKS:,} more remarks are in the CSV and the JSON.")
