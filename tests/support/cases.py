"""Cells and schedules with known answers."""

import csv
import os
from fractions import Fraction
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"

# The hoist lines are other people's data under a licence that keeps them out of this repository.
HOIST = Path(os.environ.get("CELLLANG_HOIST_LINES", ""))
HOIST_OPTIMA = {"phillips-unger": 521, "phillips-unger-x2": 1076, "phillips-unger-x3": 1438}
needs_hoist = pytest.mark.skipif(
    not (HOIST / "phillips-unger.cell").is_file(), reason="CELLLANG_HOIST_LINES is not set"
)


def expected(folder):
    with (CASES / folder / "expected.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def optima(folder="optima"):
    """Cell name to its least time per set, or None where it has no cycle."""
    return {
        row["cell"]: None
        if row["time_per_set"] == "infeasible"
        else Fraction(row["time_per_set"]).limit_denominator(100)
        for row in expected(folder)
    }


def cell_path(name, folder="optima"):
    return CASES / folder / f"{name}.cell"


def line_cell(times, machines=2, eps=1, delta=2, more=""):
    """The text of the thesis's in-line cell, with parts P1, P2, ... and any further statements."""
    parts = "\n".join(f"part P{number} time {time}" for number, time in enumerate(times, 1))
    return (
        f"let eps = {eps}\nlet delta = {delta}\ninput I\nmachine M[1..{machines}]\noutput O\n"
        f"handling eps\ntravel line delta\n{parts}\n{more}\n"
    )
