import pytest

from celllang.lsp.draft import Draft

HEAD = """let eps = 1/3
input I
machine M[1..2] speed 2
machine "Big one" copy Done
output O
part A time 6 eps on M1
this line is broken
"""


def at_cursor(text):
    """A draft, and the place where `‸` stood."""
    before, after = (HEAD + text).split("‸")
    return Draft(before + after, None), (before.count("\n") + 1, len(before.split("\n")[-1]) + 1)


@pytest.mark.parametrize(
    ("text", "offers"),
    [
        ("travel ‸", ["circle", "constant", "line"]),
        ("split st‸", ["any", "none", "step"]),
        ("part B time 2 * ‸", ["eps"]),
        ("part B time 2 ‸", ["on", "eps"]),
        ("part B time 2 on M1,‸", ["M1", "M2", '"Big one"']),
        ("part B route {\n  ‸\n}", ["M1", "M2", '"Big one"']),
        ("part B route {\n  M1 ‸", ["time"]),
        ("wait {\nI -> ‸\n}", ["I", "M1", "M2", '"Big one"', "O", "M1'", "M2'", "Done"]),
        ("demand ‸", ["A"]),
        ("setup ‸", ["M1", "M2", '"Big one"']),
        ("setup M1 {\nA -> ‸\n}", ["A"]),
        ("robot H[1..2]\ntrack ‸", ["H1", "H2"]),
        ("robot R waits ‸", ["loaded"]),
        ("cycle ‸", ["any", "up", "eps"]),
        ("unit s\npart B time 2 ‸", ["on", "eps", "s", "min", "h"]),
        ("let ‸", []),
        ("# travel ‸", []),
    ],
)
def test_completion_offers_only_what_can_stand_there(text, offers):
    draft, place = at_cursor(text)
    assert [offer.text for offer in draft.completions(*place)] == offers


@pytest.mark.parametrize(
    ("text", "hover"),
    [
        ("handling 3 e‸ps + 1", "eps = 1/3 (about 0.333)\n3 eps + 1 = 2"),
        ("wait { ‸M2' -> O = 0 }", "machine M2: node 3, at 2, speed 2, copy M2'"),
        ("demand ‸a 5", "part A, 1 in a set\ntime 2 on M1"),
        ("‸split any", None),
        ("unit s\nhandling 1:‸20", "1:20 = 80"),
        ("robot ‸R grippers 2 swap 3 eps", "robot R: grippers 2 swap 1"),
        ("buffer S holds 2 after M2\nrobot R reach ‸S", "buffer S: at 2, holds 2, after M2"),
    ],
)
def test_hover_resolves_values_in_spite_of_errors_elsewhere(text, hover):
    draft, place = at_cursor(text)
    assert draft.hover(*place) == hover


@pytest.mark.parametrize(
    ("text", "line", "column"),
    [
        ("handling ‸EPS", 1, 5),
        ("robot R, M1\ntrack R, ‸M1", 8, 10),
        ("setup M1 { ‸A -> A = 1 }", 6, 6),
        ("wait { ‸Done -> O = 0 }", 4, 9),
        ("part B route { M2‸ time 1 }", 3, 9),
        ("part eps time 1\ndemand A 1, ‸eps eps", 8, 6),
    ],
)
def test_definition_keeps_the_namespaces_apart(text, line, column):
    draft, place = at_cursor(text)
    token = draft.definition(*place)
    assert (token.line, token.column) == (line, column)
