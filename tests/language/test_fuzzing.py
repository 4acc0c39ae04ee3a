"""Damaged cells and part lists. FUZZ_EXAMPLES=100000 makes a long run."""

import os
import re

from hypothesis import given, settings
from hypothesis import strategies as st

from celllang.language import parse_cell
from celllang.language.formatter import format_cell
from celllang.language.grammar import keywords
from celllang.lsp.draft import Draft
from celllang.model.cell import Cell
from celllang.model.errors import CellError
from tests.support.cases import CASES
from tests.support.cell_texts import MODELS, STATIONS

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "250"))
CELLS = [p.read_text("utf-8") for p in MODELS + sorted((CASES / "syntax").glob("[ap]*[rs].cell"))]
LIST = "part,time,demand,on\nA,40,50%,M1+M2\nB,2 t,25%,M[2..2]\nC,12 s,25%,\n"
PIECES = [
    *sorted(keywords()),
    *"{}[]()|,=+-*/%#\"'\n :;X0\t\r“”’→…−İß",
    *(
        "->",
        "..",
        "1e9",
        "1e-29",
        "0.5",
        "M1",
        "M2'",
        '"a b"',
        '""',
        "eps",
        "min",
        "1:20",
        '$"\\{a}"',
        "| |",
        "\n|",
        "\n}\n",
    ),
]


@st.composite
def damaged(draw, texts):
    words = re.findall(r"\w+|\W", draw(st.sampled_from(texts)))
    random = draw(st.randoms(use_true_random=True))
    for _ in range(draw(st.integers(1, 4))):
        at, other = random.randrange(len(words) + 1), random.randrange(len(words) + 1)
        new = random.choice([[], [random.choice(PIECES)], words[other : other + 12], None])
        words[at : at + random.choice([0, 1, 1, 5])] = [draw(st.text())] if new is None else new
    return "".join(words)


def reading(text, file=None):
    try:
        cell = parse_cell(text, file=file)
    except CellError as error:
        assert error.diagnostics
        assert all(found.message and not found.warning for found in error.diagnostics)
        return None
    assert Cell(**dict(cell)) == cell
    assert cell.parts_per_set
    return cell


@settings(max_examples=EXAMPLES)
@given(damaged(CELLS))
def test_a_damaged_cell_is_read_or_refused_and_formats_to_the_same(text):
    cell = reading(text)
    try:
        formatted = format_cell(text)
    except CellError:
        assert cell is None
    else:
        assert reading(formatted) == cell
        assert format_cell(formatted) == formatted


@settings(max_examples=EXAMPLES // 2)
@given(damaged(CELLS), st.integers(1, 40), st.integers(1, 30))
def test_an_editor_may_ask_anywhere_in_a_damaged_cell(text, line, column):
    draft = Draft(text, None)
    assert draft.hover(line, column) != ""
    assert all(offer.text for offer in draft.completions(line, column))
    declaration = draft.definition(line, column)
    assert declaration is None or declaration.type in ("NAME", "STRING")


@settings(max_examples=EXAMPLES // 2)
@given(content=damaged([LIST]))
def test_a_damaged_part_list_is_read_or_refused(tmp_path_factory, content):
    folder = tmp_path_factory.getbasetemp()
    (folder / "fuzzed.csv").write_bytes(content.encode())
    reading(f'{STATIONS}let t = 1\nparts from "fuzzed.csv"', str(folder / "a.cell"))
