import pytest

from celllang.lsp.draft import Draft
from celllang.lsp.positions import Positions
from tests.support.cell_texts import BASE


def in_utf16(text):
    return len(text.encode("utf-16-le")) // 2


@pytest.mark.parametrize(
    ("above", "before"),
    [
        ("", "\ufeffpart B time 1 on "),
        ("", "part Fra\u0308se\u0301 time 1 on "),
        ("# one\u2028# two\r\n", '\tpart "🤖e\u0301" time 1 on '),
        ("#\r\r\n", "#\x85part \u1112\u1161\u11ab time 1 on "),
    ],
)
def test_an_error_is_marked_where_the_client_has_it(above, before):
    text = f"{above}{before}M3 # e\u0301\n{BASE}"
    [error] = Draft(text, None).diagnostics
    positions = Positions(text, in_utf16)
    line, character = above.count("\r"), in_utf16(before)
    assert positions.theirs(error.line, error.column) == (line, character)
    assert positions.theirs(error.line, error.end_column) == (line, character + 2)
    assert positions.ours(line, character) == (error.line, error.column)
