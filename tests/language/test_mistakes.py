import pytest

from celllang.language import Source, load_cell
from celllang.model.errors import CellError
from tests.support.cell_texts import BASE, MOVES, STATIONS, errors_of, marked

# What is added to a good cell, the span that must be marked, and a part of the message.
MISTAKES = [
    ("machin M3\npart B time 1 on M3", "machin", 'did you mean "machine"?'),
    ("partB time 3\ndemand A 1, B 1", "partB", 'did you mean "part"?'),
    ("conveyor 3", "conveyor", "expected cell, unit, let"),
    ("cell My line", "line", "in quotes"),
    ("let d 2\npart B time d", "2", 'expected "="'),
    ("let d = 1,5", ",", "with a point"),
    ("let d = .5", ".", "digits on both sides"),
    ("let d = (1 + 2", "2", '")"'),
    ("let d = 1 $ 2", "$", "expected an operator"),
    ("let a = 1\nlet d = a a", "a", "expected an operator"),
    ("let X = 1", "X", "another name"),
    ("let d = 1\nlet D = 2", "D", "already defined on line 7"),
    ("let a = b\nlet b = a\npart B time a", "a", "a -> b -> a"),
    ("let a = a + a", "a", "a -> a"),
    ("let d = 1 / (2 - 2)\npart B time d", "1 / (2 - 2)", "division by zero"),
    ("let delta = 1\npart B time 2 detla", "detla", 'did you mean "delta"?'),
    ("let step = 1\npart B time 2 step", "step", "quote it"),
    ("let on = 1\npart B time 2 on", "on", "quote it"),
    ("let up = 1\ncycle up sets", "sets", "quote it"),
    ("part B time 87s", "s", "a unit of time"),
    ("part B time 3 - 5", "3 - 5", "cannot be negative"),
    ("part B time 20..30", "..", "route"),
    ("part B time 1 on M3", "M3", 'unknown machine "M3"; did you mean "M2"?'),
    ("part B time 1 on M[1..9]", "M", 'unknown machine "M3"'),
    ("part B time 1 on I", "I", "is the input"),
    ("part B time 1 onn M1", "M1", 'did you mean "on"?'),
    ("part B tme 1", "tme", 'did you mean "time"?'),
    ("part Gear-12 time 1", "-", "quote"),
    ('part "B time 1', '"', "not closed"),
    ('part "" time 1', '""', "blank"),
    ("part a time 1", "a", "already declared on line 6"),
    ("part B route {\n}", "B", "no steps"),
    ("part B route {\nM1 10\n}", "10", 'expected "time"'),
    ("part B route {\nM1 time 1\nM2 2\nM1 time 1\n}", "2", 'expected "time"'),
    ("part B route {\nM1 time 1\nm1 time 2\n}", "m1", "two steps in a row"),
    ("part B route {\nM1 time 1 or M1 time 2\n}", "M1", "twice"),
    ("part B route {\nM1 time 9..3\n}", "9..3", "is empty"),
    ("part B route {\nM1 time 20–30\n}", "20–30", "20..30"),
    ("part B route {\nM1 time 1\npart C time 1\nsplit any", "{", "not closed"),
    ("part B route\nM1 time 1\n}", "route", '"{"'),
    ("part B rout {\nM1 time 1\n}", "rout", 'did you mean "route"?'),
    ("part B operations {}", "B", "no operations"),
    ("part B operations {\nhandling 5\n}", "5", 'expected "time"'),
    ("part B operations {\na time 1\nA time 2\n}", "A", "already declared"),
    ("}", "}", "closes no block"),
    ("input J", "J", "one input"),
    ("machine m1", "m1", "also declared on line 2"),
    ("machine O", "O", "also declared"),
    ("machine M3 M4\npart B time 1 on M4", "M4", "commas"),
    ("machine M3 speed 0", "0", "above 0"),
    ("machine M3 at -1", "-1", "negative"),
    ("machine M3 at 1 at 2", "at", "twice"),
    ("machine M3 copy M1", "M3", "already stands for"),
    ("machine M3, M4 copy C", "M4", "already stands for"),
    ("machine N[1..2.5]\npart B time 1 on N2", "2.5", "whole number"),
    ("machine N[3..1]", "3..1", "is empty"),
    ("handling 2", "handling", "already given on line 4"),
    ("travel lin 2", "lin", 'did you mean "line"?'),
    ("split step 0", "0", "above 0"),
    ("cycle 0 sets", "0", "from 1 up"),
    ("cycle 1.000000001 sets", "1.000000001", "is 1.000000001"),
    ("demand A 90%", "A 90", "add up to 90"),
    ("demand A 0", "A 0", "every demand is 0"),
    ("demand A -1", "-1", "negative"),
    ("demand A 1, a 2", "a", "already has a demand"),
    ("demand AA 1", "AA", 'did you mean "A"?'),
    ("part B time 1\ndemand A 1", "A 1", 'omits "B"'),
    ("part B time 1\ndemand A 50%, B 50", "50", "mixes"),
    ("wait { M1 -> O = X }", "X", "1 (the robot may wait) or 0"),
    ("wait { M1 -> O = 2 }", "2", "1 (the robot may wait) or 0"),
    ("cost carry { M1 -> O = 2 X }", "X", "stands alone"),
    ("cost carry { M1 -> O = 1\nM1' -> O = 2 }", "2", "already 1 on line 7"),
    ("cost empty {\n| | M1 | M1' |\n| O | X | 2 |\n}", "2", "already X"),
    ("cost empty {\n| | M1 | M3 |\n| O | 1 | 2 |\n| I | 1 | 2 |\n}", "M3", "unknown station"),
    ("cost empty {\n| | M1 | M2 |\n| O | 1 |\n}", "| O | 1 |", "2 columns"),
    ("cost empty {\n| O | 1 | 2 |\n| I | 1 | 2 |\n}", "1", "expected a name"),
    ('parts from "absent.csv"\ndemand A 1, B 1', '"absent.csv"', "cannot read"),
]
OVER_A_LIMIT = [
    "part B time 1\ndemand A 999999937, B 999999929",
    "machine N[1..999999999]",
    "machine N[1..199]",
    "machine " + ", ".join(f"N{n}" for n in range(500)),
    "part B time 1 on M[1..999999999]",
    "let p0 = 2\n" + "".join(f"let p{n + 1} = p{n} * p{n}\n" for n in range(60)),
    "let p = 1e999999999",
    "let p = 1e-999999999",
    "let p = " + "9" * 10_000,
    "let p = " + "(" * 100_000,
    "cycle up to 999999999 sets",
    "part B route {\n" + "M1 time 1\nM2 time 1\n" * 10 + "}\ncycle 90000 sets",
    "".join(f"part B{n} time 1/{10**20 + n}\n" for n in range(80)),
    "#" * 5_000_001,
    "\n" * 100_000,
    "?" * 750_000,
]


@pytest.mark.parametrize(("added", "span", "message"), MISTAKES)
def test_one_mistake_gives_one_marked_error(added, span, message):
    [error] = errors_of(BASE + added, file="a.cell")
    assert message in error.message
    assert (error.file, marked(error)) == ("a.cell", span)
    assert error.source_line == (BASE + added).split("\n")[error.line - 1]


@pytest.mark.parametrize("added", OVER_A_LIMIT, ids=lambda added: added[:30])
def test_limits(added):
    [error] = errors_of(BASE + added)
    assert "limit" in error.message


def test_the_most_machines_are_allowed():
    assert len(Source(BASE + "machine N[1..198]").resolve().cell.machines) == 200


def test_independent_errors_come_in_one_run_in_order():
    text = (
        BASE
        + "let = 1\npart B time 1 on M9\nsplit some\npart C time q\nwait {\nM1 O\nM1 -> Z = 0\n}"
    )
    assert [error.line for error in errors_of(text)] == [7, 8, 9, 10, 12, 13]


def test_an_empty_file_says_all_that_it_lacks():
    lacks = [error.message.split(";")[0] for error in errors_of("# nothing")]
    assert lacks == [f"the cell has no {what}" for what in ("input", "machine", "output", "part")]


@pytest.mark.parametrize("line", ["", "input", "inptu I", "input I at"])
def test_a_lost_input_is_one_error(line):
    assert len(errors_of(BASE.replace("input I", line) + "cost empty { O -> I = 1 }")) == 1


def test_a_flood_of_errors_is_cut_short():
    errors = errors_of("?\n" * 10_000)
    assert (len(errors), errors[-1].message) == (101, "stopped after 100 errors")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"detla": 1}, 'unknown parameter "detla"; did you mean "delta"?'),
        ({"delta": "1 +"}, "expected a number"),
        ({"delta": ""}, "give a number"),
        ({"delta": "delta"}, "circular"),
        ({"delta": float("nan")}, "nan"),
        ({"delta": 10**5000}, "limit"),
        ({"delta": -1}, "negative"),
    ],
    ids=range(7),
)
def test_bad_settings(settings, message):
    [error] = errors_of(BASE + "let delta = 1\npart B time delta", settings)
    assert message in error.message


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CellError, match=r"absent\.cell: cannot read"):
        load_cell(tmp_path / "absent.cell")


@pytest.mark.parametrize(
    ("text", "name", "span"),
    [
        (BASE + "let spare = 1", "unused-parameter", "spare"),
        (STATIONS + MOVES + "part A time 1 on M1", "unused-machine", "M2"),
        (BASE + "cost carry { O -> I = 6 }", "impossible-carry", "6"),
        (BASE + "cost carry { I -> O = 0 }", "impossible-carry", "0"),
        (BASE + "cost carry { M1 -> I = 6 }", "impossible-carry", "6"),
    ],
)
def test_warnings(text, name, span):
    [warning] = Source(text).resolve().warnings
    assert (warning.warning, marked(warning)) == (name, span)


def test_what_never_warns():
    blocks = "cost carry { O -> I = X\nO -> O = 3 }\ncost empty { I -> O = 1 }\nwait { O -> I = 0 }"
    text = f"{BASE}{blocks}\nlet a = 1\nlet b = a\npart B time b"
    assert Source(text).resolve({"b": 2}).warnings == ()
