"""A program as a table: in CSV, a workbook or Markdown."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from pathlib import Path

from celllang.model.errors import InputError
from celllang.model.features import GENERAL
from celllang.model.numbers import show
from celllang.model.program import Program, Step
from celllang.model.support import supports
from celllang.report.words import amount, counted, printable
from celllang.text.files import FilePath, write_file
from celllang.text.grids import Value, csv_text
from celllang.text.sheets import workbook_bytes

SUFFIXES = (".csv", ".xlsx", ".md")
_COLUMNS = [
    "step",
    "wait for",
    "action",
    "station",
    "part",
    "serial",
    "gripper",
    "start",
    "end",
    "note",
]


def refuse_other_suffix(path: FilePath) -> None:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError.saying("the name must end in .csv, .xlsx or .md", str(path))


@supports(GENERAL, "the sheet")
def write_sheet(program: Program, path: FilePath) -> None:
    refuse_other_suffix(path)
    suffix = Path(path).suffix.lower()
    if suffix == ".md":
        write_file(path, sheet_markdown(program))
        return
    rows: list[list[Value]] = [["robot", "section", *_COLUMNS, "repeats every"]]
    for step in _by_robot(program):
        period = _rounded(program.cycle_time) if step.section == "cycle" else None
        rows.append([step.robot, step.section, *_cells(step), period])
    write_file(path, csv_text(rows) if suffix == ".csv" else workbook_bytes(rows, "Program"))


def summary(program: Program) -> str:
    cell = program.cell
    parts = counted(program.sets * cell.parts_per_set, "part")
    text = f"The cycle makes {parts} in {amount(program.cycle_time, cell)}"
    if program.cycles > 1:
        return f"{text}. It is {program.cycles} of the schedule's, since the grippers trade roles."
    return f"{text}."


@supports(GENERAL, "the sheet")
def sheet_markdown(program: Program) -> str:
    return "\n".join(_markdown_lines(program)) + "\n"


def _markdown_lines(program: Program) -> Iterator[str]:
    cell = program.cell
    yield f"# {_escaped(cell.title or 'Robot program')}\n"
    unit = f", in {cell.unit}," if cell.unit else ""
    yield _escaped(f"{summary(program)} Times{unit} are those of a run with one pass of the cycle.")
    for (robot, section), steps in groupby(_by_robot(program), key=lambda step: step[:2]):
        yield f"\n## {_escaped(robot)}: {section}\n"
        yield f"| {' | '.join(_COLUMNS)} |\n{'|---' * len(_COLUMNS)}|"
        for step in steps:
            texts = (show(v) if isinstance(v, Fraction) else _escaped(str(v)) for v in _cells(step))
            yield f"| {' | '.join(texts)} |"


def _by_robot(program: Program) -> list[Step]:
    return sorted(program.steps, key=lambda step: program.cell.robot_index[step.robot])


def _cells(step: Step) -> list[Value]:
    return [
        step.number,
        "; ".join(step.waits_for),
        step.action,
        step.station,
        step.part,
        step.serial,
        step.gripper,
        _rounded(step.start),
        _rounded(step.end),
        step.note,
    ]


def _rounded(time: Fraction) -> Fraction:
    return Fraction(show(time))


def _escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<|#&~$])", r"\\\1", printable(text))
