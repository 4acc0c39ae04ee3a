import pytest

from celllang.language import parse_cell
from celllang.language.formatter import format_cell
from tests.support.cell_texts import GOOD_FILES, MODELS

UNTIDY = """

LET eps=1#one
let Travel   =  -(1 / 2eps)+3   # two


Machine M [ 1 .. 2 ] , “Big one”  SPEED 2*eps
part E operations { a time 1 on M1,M2


# why
   finish time 2

}
demand E 100 %
cost  empty
{
|to \\ from|I|M1 / M1’| # head
|:-:|--|--| # rule
|機械|2eps|-
| O ||X|
M1→I=X
}
"""
TIDY = """\
let eps = 1                  #one
let Travel = -(1/2 eps) + 3  # two

machine M[1..2], "Big one" speed 2 * eps
part E operations {
  a      time 1 on M1, M2

  # why
  finish time 2
}
demand E 100%
cost empty {
  | to \\ from | I     | M1/M1' |  # head
  |-----------|-------|--------|
  # rule
  | 機械      | 2 eps | -      |
  | O         |       | X      |
  M1 -> I = X
}
"""


def test_the_layout():
    assert format_cell(UNTIDY) == TIDY
    assert format_cell(TIDY) == TIDY


def test_known_cells_keep_their_meaning_and_settle_at_once():
    for path in GOOD_FILES:
        text = path.read_text(encoding="utf-8")
        formatted = format_cell(text)
        assert parse_cell(formatted, file=str(path)) == parse_cell(text, file=str(path))
        assert format_cell(formatted) == formatted


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_models_are_formatted(path):
    text = path.read_text(encoding="utf-8")
    assert format_cell(text) == text


@pytest.mark.parametrize(
    "text",
    [
        "input Input\n",
        "part Route route {\n  Time time Step\n}\n",
        "wait {\n  |   | Output |\n  |---|--------|\n  | I | Set    |\n}\n",
    ],
)
def test_a_keyword_used_as_a_name_keeps_its_case(text):
    assert format_cell(text) == text
