"""Texts for the tests of the language."""

import pytest

from celllang.language import parse_cell
from celllang.model.errors import CellError
from tests.support.cases import CASES, ROOT

STATIONS = "input I\nmachine M1, M2\noutput O\n"
MOVES = "handling 1\ntravel line 2\n"
BASE = STATIONS + MOVES + "part A time 10\n"
"""Six lines, to which a test adds its own."""

MODELS = sorted((ROOT / "models").glob("*.cell"))
GOOD_FILES = MODELS + sorted(CASES.glob("*/*.cell"))


def errors_of(text, settings=None, file=None):
    with pytest.raises(CellError) as raised:
        parse_cell(text, settings, file)
    return raised.value.diagnostics


def marked(diagnostic):
    return diagnostic.source_line[diagnostic.column - 1 : diagnostic.end_column - 1]
