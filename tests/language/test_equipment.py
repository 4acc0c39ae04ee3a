"""Robots, buffers, places, set-ups and durations: what they mean, and how they go wrong."""

from fractions import Fraction

import pytest

from celllang.language import Source, parse_cell
from celllang.language.formatter import format_cell
from tests.support.cell_texts import BASE, MOVES, STATIONS, errors_of, marked

TIMED = BASE + "unit s\n"


def test_a_carry_is_pick_travel_and_place():
    cell = parse_cell(
        "input I pick 3\nmachine M1 handling 2 place 7\nmachine M2 at 1\noutput O at 4\n"
        "handling 1\ntravel line 10 plus 0.5\npart A time 1"
    )
    assert [(s.pick, s.place) for s in cell.stations] == [(3, 1), (2, 7), (1, 1), (1, 1)]
    assert (cell.carry[0][1], cell.carry[1][2], cell.carry[1][3]) == (20.5, 3, 33.5)
    assert (cell.empty[1][2], cell.empty[3][0], cell.uses_serials) == (0, 40.5, False)


def test_a_buffer_moves_no_station_and_leaves_the_circle_as_long():
    text = STATIONS + "travel circle 1\npart A time 1\n"
    plain = parse_cell(text)
    cell = parse_cell("buffer S after M2, M1\nbuffer T holds 2 at 3.5\n" + text)
    assert cell.stations[:4] == plain.stations
    assert tuple(row[:4] for row in cell.empty[:4]) == plain.empty
    shelves = [(s.position, s.holds, s.after) for s in cell.stations[4:]]
    assert shelves == [(2, 1, (1, 2)), (3.5, 2, (0, 1, 2))]
    assert cell.empty[5][0] == 0.5


def test_set_up_entries_override_clean_plus_setup():
    block = "setup N1, N2 {\n| | A | B |\n| A | 1 | - |\nB -> A = 0\n}"
    cell = parse_cell(BASE + f"part B time 1\nmachine N[1..3] setup 30 clean 5\n{block}")
    pairs = [(0, 0), (0, 1), (1, 0), (1, 1)]
    assert [cell.setup_time(4, *pair) for pair in pairs] == [1, 35, 0, 5]
    assert [cell.setup_time(5, *pair) for pair in pairs] == [5, 35, 35, 5]


def test_robots_have_their_own_names():
    cell = parse_cell(BASE + "track M2, M1\nrobot M[1..2] waits loaded reach O, M[1..2]")
    assert [(r.name, r.may_pause, r.reach) for r in cell.robots] == [
        ("M1", True, (1, 2, 3)),
        ("M2", True, (1, 2, 3)),
    ]
    assert cell.tracks == ((1, 0),)


def test_a_range_in_a_route_is_a_choice():
    short, long = "M[1..2] time 5..9", "M1 time 5..9 or M2 time 5..9"
    assert len({repr(parse_cell(BASE + f"part B route {{ {s} }}")) for s in (short, long)}) == 1


@pytest.mark.parametrize(
    "line",
    [
        "robot R",
        "buffer S at 1",
        "machine N holds 1",
        "machine N clean 0",
        "setup M1 {}",
        "carriers 9",
    ],
)
def test_the_words_that_make_serials_count(line):
    assert parse_cell(BASE + line).uses_serials


@pytest.mark.parametrize(
    ("unit", "text", "time"),
    [
        ("s", "1:20", 80),
        ("s", "1:05:00.5", 3900.5),
        ("s", "1.5min + 500 MS", 90.5),
        ("s", "(1 + 1) * hours / 100", 72),
        ("min", "2:45", 2.75),
        ("Hours", "1/2 min", Fraction(1, 120)),
        ("ms", "2 * 0:01", 2000),
    ],
)
def test_durations(unit, text, time):
    assert parse_cell(BASE + f"unit {unit}\npart B time {text}").parts[1].time == time


def test_a_parameter_may_carry_a_windows_unit_and_be_set_with_one():
    text = TIMED + "let low = 1 min\npart B route { M1 time low..2 min }"
    for settings, low in (({}, 60), ({"low": "0:30"}, 30), ({"low": 45}, 45)):
        [[choice]] = parse_cell(text, settings).parts[1].steps
        assert (choice.time, choice.longest) == (low, 120)


@pytest.mark.parametrize(
    ("word", "line", "same"),
    [
        ("setup", "machine N at 2 setup", "machine N at 6"),
        ("pick", "machine N at 2 pick - 1 speed 2", "machine N at 5 speed 2"),
        ("holds", "machine holds, robot handling 2 holds", 'machine "holds", "robot" handling 6'),
        ("after", "demand A after", "demand A 3"),
        ("swap", "cost empty { O -> I = 2 swap }", "cost empty { O -> I = 6 }"),
        ("any", "cycle any sets", "cycle 3 sets"),
        ("any", "cycle any - 1 sets", "cycle 2 sets"),
        ("min", "part B route { M1 time 1..2 min }", "part B route { M1 time 1..6 }"),
        ("setup", "machine N at 2 setup setup", "machine N setup 3 at 2"),
        ("other", "machine N at 2 pick +1", "machine N pick 1 at 2"),
    ],
)
def test_a_word_is_a_name_in_any_line_that_can_be_read_so(word, line, same):
    head = f"{TIMED}let {word} = 3\n"
    assert parse_cell(head + line) == parse_cell(head + same)
    assert parse_cell(format_cell(head + line)) == parse_cell(head + same)


def test_plus_is_a_factor_or_the_keyword():
    head = STATIONS + "let plus = 3\npart A time 1\ntravel line "
    assert [parse_cell(head + t).empty[0][2] for t in ("2 plus", "2 plus plus")] == [12, 7]


SHORT = "cost carry { M1 -> O = 1.5 }\n"
MISTAKES = [
    ("robot R dedicated", "dedicated", "grippers 2"),
    ("robot R grippers 0", "0", "from 1 up"),
    ("robot R, r", "r", "also declared"),
    ("robot R swap 1 swap 2", "swap", "twice"),
    ("robot R reach I, M9", "M9", "unknown station"),
    ("robot R grippers 2\nrobot S\ntrack R, S", "R", "one gripper"),
    ("robot R, S\ntrack R, S\ntrack S", "S", "already on the track"),
    ("robot R\ntrack R, S", "S", "unknown robot"),
    ("buffer S", "S", "no position"),
    ("buffer S after O", "O", "not after"),
    ("buffer S at 1\nbuffer T after S", "S", "not after"),
    ("buffer S at 1 setup 3", "setup", "only a machine"),
    ("machine N after M1", "after", "only a buffer"),
    ("buffer S at 1\npart B route { S time 1 }", "S", "time 0"),
    ("machine N holds 2 clean 1", "1", "holds 2 parts"),
    ("machine N holds 2\nsetup N { A -> A = 3 }", "3", "holds 2 parts"),
    ("setup M1 { A -> A = X }", "X", "cannot be forbidden"),
    ("setup M1 { A -> Z = 1 }", "Z", "unknown part"),
    ("setup M1 { A -> A = 1 }\nsetup M[1..2] { A -> A = 2 }", "2", "already 1"),
    ("carriers 1\ncarriers 2", "carriers", "already given"),
    (SHORT + "robot R grippers 2", "1.5", "less than its pick plus its place"),
    (SHORT + "robot R, S", "1.5", "less than"),
    (SHORT + "machine N clean 1", "1.5", "less than"),
    (SHORT + "machine N holds 2", "1.5", "less than"),
    ("part B route { M[1..2] time 1 or M2 time 2 }", "M2", "twice"),
    ("part B route { M[1..9] time 1 }", "M", 'unknown machine "M3"'),
    ("part B route { M1 time 5..6 min }", "5..6 min", "one end only"),
    ("part B route { M1 time 1:20..100 }", "1:20..100", "one end only"),
    ("part B time 1:75", "1:75", "not a duration"),
    ("part B time h", "h", "unknown parameter"),
    ("machine N holds 2 min", "2 min", "not a time"),
    ("robot R grippers 9", "9", "limit of 8"),
    ("robot R[1..1e9]", "1..1e9", "limit of 20"),
    ("robot R[1..20], S", "S", "limit of 20"),
    ("buffer S[1..50], T at 1", "T", "limit of 50"),
    ("machine N holds 1001", "1001", "limit of 1,000"),
    ("carriers 1e9", "1e9", "limit of 100,000"),
    ("machine N at 2 capacity 4", "capacity", "holds 4"),
    ("machine N load 8 unload 5", "load", "place 8 pick 5"),
    ("robot R gripper dual", "gripper", "grippers 2"),
    ("gripper dual", "gripper", "grippers 2"),
    ("robot grippers 2", "grippers", "a name comes before"),
    ("robot 2", "2", "R[1..2]"),
    ("holds 4", "holds", "machine M1 holds 4"),
    ("setup 30", "30", "machine M1 setup 30"),
    ("machine N holds = 4", "=", 'with no "="'),
    ("// comment", "/", '"#"'),
    ("part B time 1 // comment", "/", '"#"'),
    ("grip = 3.5\npart B time grip", "grip", "let grip = 3.5"),
    ("part B route { M1 time 25 to 40 }", "to", "25..40"),
    ("machine Lathe 1", "1", 'Lathe1 or "Lathe 1"'),
    ("robot Hoist 1", "1", "Hoist1"),
    ("part 4711-A time 1", "4711", '"4711-A"'),
    ("part B time 1 min 30 s", "30", "1 min + 30 s"),
]


@pytest.mark.parametrize(("added", "span", "message"), MISTAKES)
def test_one_mistake_gives_one_marked_error(added, span, message):
    [error] = errors_of(TIMED + added)
    assert message in error.message
    assert marked(error) == span


def test_a_short_carry_is_allowed_where_moves_are_timed_whole():
    assert parse_cell(BASE + SHORT + "robot R\ncarriers 2\nbuffer S at 1").carry[1][3] == 1.5


def test_a_buffer_must_be_on_the_circle():
    [error] = errors_of(STATIONS + "travel circle 1\npart A time 1\nbuffer S at 4")
    assert "below 4" in error.message


def test_ranges_cannot_make_routes_of_any_size():
    [error] = errors_of(
        BASE + "machine N[1..190]\npart B route {\n" + "N[1..190] time 1\n" * 1400 + "}"
    )
    assert "limit" in error.message


def test_too_many_set_up_entries_are_refused_before_they_are_made():
    names = [f"P{number}" for number in range(1001)]
    parts, every = "".join(f"part {name} time 1\n" for name in names), "/".join(names)
    [error] = errors_of(f"{STATIONS}{MOVES}{parts}setup M1 {{ {every} -> {every} = 1 }}")
    assert "limit" in error.message


@pytest.mark.parametrize(
    ("added", "name", "message"),
    [
        ("let m = 3\nmachine N at 1.8 m", "hidden-word", "not a unit"),
        ("let s = 3\npart B time 2 s + 1 s", "hidden-word", "not a unit"),
        ("let setup = 3\nmachine N at 2 setup", "hidden-word", "not a keyword"),
        ("let any = 3\ncycle any sets", "hidden-word", "any number"),
        ("part B time 1\ndemand A 1.200, B 600", "decimal-demand", "1200"),
        ("part B time 1\ndemand A 66.67%, B 33.33%", "rounded-demand", "2 : 1"),
        ("demand A 200", "lone-demand", "--batch 200"),
        ("machine N speed 1e7", "tiny-time", "1e-06"),
    ],
)
def test_notes(added, name, message):
    [note] = Source(TIMED + added).resolve().warnings
    assert (note.warning, note.is_note) == (name, True)
    assert message in note.message


@pytest.mark.parametrize(
    "added",
    ["let min = 60\npart B time 2 min", "demand A 100%", "part B time 1\ndemand A 40%, B 60%"],
)
def test_what_surprises_no_one_has_no_note(added):
    assert Source(TIMED + added).resolve().warnings == ()
