import json
from fractions import Fraction
from importlib.resources import files
from math import lcm
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from celllang.formats import parse_schedule, read_schedule, resolve_names, schedule_json
from celllang.formats.layouts import MOVES
from celllang.language import load_cell, parse_cell
from celllang.model.errors import ScheduleError
from celllang.model.schedule import Move, Schedule
from tests.support.cases import CASES, cell_path, line_cell

CELL = parse_cell(line_cell([87, 84], more="unit s"))
SCHEMA = json.loads(files("celllang.formats").joinpath("schedule.schema.json").read_text())
MOVE = {"part": "P1", "from": "I", "to": "M1"}


def starts(text, cell=CELL):
    return [move.start for move in parse_schedule(cell, text).moves]


def as_json(*times):
    return json.dumps({"moves": [MOVE | {"start": time} for time in times]})


def as_csv(*times, header="start"):
    return f"part,from,to,{header}\n" + "".join(f"P1,I,M1,{time}\n" for time in times)


def errors(text, form=None):
    with pytest.raises(ScheduleError) as raised:
        parse_schedule(CELL, text, form)
    return [(error.line, error.message) for error in raised.value.diagnostics]


def test_a_json_move_has_every_field_a_declared_name_and_its_line():
    text = """{"note": {"a": "{[\\"", "b": [{}]}, "Cycle_Time": "46/3", "moves": [
      {"part": "p1#2", "from": " i", "to": "m1'", "start": -0.1, "end": 4, "work": "2e1"},

      {"why": {},
       "part": "P2", "from": "M2’", "to": "O", "start": 1e1, "end": null}]}"""
    assert parse_schedule(CELL, text, file="f") == Schedule(
        moves=(
            Move("P1", "I", "M1", Fraction(-1, 10), 4, 20, line=2),
            Move("P2", "M2", "O", 10, line=4),
        ),
        cycle_time=Fraction(46, 3),
        file="f",
    )


@pytest.mark.parametrize(
    "text",
    [
        json.dumps([MOVE | {"start": 3}]),
        json.dumps({"status": "optimal", "cycle_time": 9, "schedule": json.loads(as_json(3))}),
        f"```json\n{as_json(3)}\n```",
        "{“moves”:\xa0[{“part”: “P1”, “from”: “I”, “to”: “M1”, “start”: 3}]}",
        "From;Monday;To;Friday\n\nJob;Source;Destination;Start time\nP1;I;M1;3,0",
        as_csv(3000, header="start (ms)"),
        as_csv("0.05 min"),
    ],
)
def test_a_schedule_is_found_in_its_wrapping(text):
    assert starts(text) == [3]


@pytest.mark.parametrize("written", [as_json, as_csv])
def test_a_solvers_floats_become_the_fractions_that_they_were(written):
    times = [Fraction(46, 3), Fraction(10**6, 7), Fraction(3, 10), Fraction(49, 3), 0]
    assert starts(written(*map(float, times[:2]), 0.1 + 0.2, 49 / 3, 1.4e-14)) == times


@pytest.mark.parametrize("written", [as_json, as_csv])
def test_arbitrary_numbers_stay_within_a_nanosecond_and_share_a_small_denominator(written):
    random = Random(1)
    times = [random.uniform(0, 1000) for _ in range(500)]
    times += [f"1/{10**6 + number}" for number in range(500)]
    read = starts(written(*times))
    assert max(abs(a - Fraction(b)) for a, b in zip(read, times, strict=True)) < 1e-9
    assert lcm(*(time.denominator for time in read)) < 10**30


def test_unknown_names_are_told_together_and_once_each():
    text = "part,from,to\nP1,I,M1\nP11,I,M22\nP11,Q,M22\n"
    assert errors(text) == [
        (3, 'unknown part "P11"; did you mean "P1"?'),
        (3, 'unknown station "M22"; did you mean "M2"?'),
        (4, 'unknown station "Q"; choose from "I", "M1", "M2", "O"'),
    ]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (" \n", None, "the file is empty"),
        ("Dear colleague,\nsee above.", 1, "no schedule in any known form"),
        ("part,from,start\nP1,I,0", 1, 'no column "to"'),
        ("from,to\nI,M1", 2, 'no "part"'),
        ("part,from,to\n", None, "no moves"),
        (as_csv(0, ""), 3, 'no "start"'),
        (as_csv(4, header="end"), 2, 'no "start"'),
        (as_csv("soon"), 2, 'start: "soon" is not a number'),
        (as_json("1e999999999"), 1, "limit of 30 digits"),
        (as_json(7).replace("7", "1e999999999"), 1, "limit of 30 digits"),
        (as_json(7).replace("7", "9" * 5000), 1, "limit of 30 digits"),
        (as_json(float("nan")), 1, "not a number"),
        (as_json(True), 1, '"start" must be one name or number'),
        (as_json(0).replace("start", "strat"), 1, 'did you mean "start"?'),
        (as_json(0).replace('"to"', '"from"'), 1, '"from" is given twice'),
        ('{"moves": [\n{},\n]}', 3, "no comma may follow"),
        ('{"moves": [\n{"part": "P1', 2, "not valid JSON: unterminated string"),
        ('{"moves": [1]}', 1, "move 1 is not an object"),
        ('{"format": "celllang-schedule/2", "moves": []}', 1, "unknown format"),
        ('{"status": "unknown", "schedule": null}', None, "holds no schedule"),
        ("[" * 100_000, 1, "limit of 50 levels"),
        ("[" + "{}," * 1_000_002, None, "limit of 1,000,000 moves"),
        ("A0:P1 " * 1_000_001, None, "limit of 1,000,000 moves"),
        ("part,from,to\n" + "P1,I,O\n" * 1_000_001, None, "limit of 1,000,000 rows"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_is_refused_with_place_and_cause(text, line, cause):
    assert any(at == line and cause in message for at, message in errors(text))


def test_a_named_form_overrides_the_content():
    assert "not valid JSON" in errors(as_csv(0), "json")[0][1]
    assert 'did you mean "tour"' in errors(as_csv(0), "tours")[0][1]


def test_a_cycle_time_column_is_a_claim_only_if_it_has_one_value():
    for cells, claim in [(("180", ""), 180), (("180", "180"), 180), (("87", "84"), None)]:
        assert parse_schedule(CELL, as_csv(*cells, header="Cycle time")).cycle_time == claim


def test_operations_are_joined_by_a_plus_which_a_name_may_hold():
    more = 'part E operations {\n rough time 1\n "drill+tap" time 2\n}'
    cell, text = parse_cell(line_cell([], more=more)), "from,to,operations\nI,M1,"
    [move] = parse_schedule(cell, text + "Drill+tap + ROUGH").moves
    assert move.operations == ("drill+tap", "rough")
    with pytest.raises(ScheduleError, match='unknown operation "ruogh"; did you mean "rough"'):
        parse_schedule(cell, text + "ruogh")


def test_a_schedule_built_by_hand_gets_declared_names():
    expected = (Move("P1", "I", "M1", Fraction(1, 3)),)
    assert resolve_names(CELL, Schedule(moves=[Move("p1#2", "i", "M1'", "1/3")])).moves == expected
    for start in (Fraction(1, 3), 1 / 3):
        assert resolve_names(CELL, {"moves": [MOVE | {"start": start}]}).moves == expected
    for wrong in ([Move("X", "I", "M1")], [*expected, Move("P1", "M1", "O")], []):
        with pytest.raises(ScheduleError):
            resolve_names(CELL, Schedule(moves=wrong))


def test_a_time_that_no_float_holds_is_written_as_a_fraction():
    moves = [Move("P1", "I", "M1", Fraction(top, 3)) for top in (6, 46, 10**12)]
    written = [move["start"] for move in schedule_json(Schedule(moves=moves))["moves"]]
    assert written == [2, 46 / 3, "1000000000000/3"]


def test_the_schema_accepts_the_known_schedules_and_what_we_write():
    Draft202012Validator.check_schema(SCHEMA)
    schema, paths = Draft202012Validator(SCHEMA), sorted(CASES.glob("*/*.json"))
    paths = [path for path in paths if "gurobi" not in path.name]
    assert len(paths) > 50
    for path in paths:
        schema.validate(json.loads(path.read_text()))
    for name in ("tooling", "example-1-split-any"):
        read = read_schedule(load_cell(cell_path(name)), cell_path(name).with_suffix(".json"))
        schema.validate(schedule_json(read))
    schema.validate({"cycle_time": "46/3", "moves": [MOVE]})


@pytest.mark.parametrize(
    "data",
    [
        {},
        {"moves": []},
        {"moves": [{"part": "P1", "from": "I"}]},
        {"moves": [MOVE, MOVE | {"start": 0}]},
        {"moves": [MOVE | {"end": 4}]},
        {"moves": [MOVE | {"start": "1/0"}]},
        {"moves": [MOVE | {"work": [1]}]},
        {"moves": [MOVE], "format": "other"},
    ],
)
def test_the_schema_and_the_reader_refuse_the_same_mistakes(data):
    assert not Draft202012Validator(SCHEMA).is_valid(data)
    assert errors(json.dumps(data))


@st.composite
def loose_json(draw):
    """A schedule with its keys and values in any of the spellings that people use."""

    def key(field):
        name = draw(st.just(field) | st.sampled_from((field, *MOVES.columns.get(field, ()))))
        return draw(st.sampled_from([name, name, name.title(), name.upper().replace(" ", "_")]))

    clocks = ["08:00:00", "1/2/2027 8:00 AM", "20270102080000", "2027-01-02T08:00:00Z"]
    times = [0, 1.5, -2, " 7 ", "46/3", "2 min", "1e2", "+.5"]
    values = {"part": ["P1", "p2#3"], "from": ["I", " m1"], "to": ["M1'", "O"]}
    values["start"] = draw(st.sampled_from([times, [None, ""], *([clock] for clock in clocks)]))
    optional = {"end": [None, *values["start"]], "work": [None, *times], "note": [[], {}, 1]}
    optional |= {"operations": [None, "", "+", []], "robot": [None, 7, {}], "lap": ["x", 1]}
    moves = [
        {key(field): draw(st.sampled_from(choices)) for field, choices in fields.items()}
        for _ in range(draw(st.integers(1, 2)))
        for fields in [values | {name: optional[name] for name in optional if draw(st.booleans())}]
    ]
    schedule = {key("moves"): moves, key("cycle_time"): draw(st.sampled_from([None, 3, "1 h"]))}
    schedule["format"] = draw(st.sampled_from([None, "", "Celllang-Schedule/1"]))
    result = {"status": "optimal", key("schedule"): draw(st.sampled_from([schedule, moves]))}
    return draw(st.sampled_from([moves, schedule, result]))


@given(loose_json())
@settings(max_examples=120)
def test_the_schema_accepts_whatever_the_reader_does(data):
    parse_schedule(CELL, json.dumps(data))
    Draft202012Validator(SCHEMA).validate(data)


@pytest.mark.parametrize("header", ["Pick start", "Move start (s)", "departure", "t0"])
def test_starts_are_found_by_other_names(header):
    assert starts(as_csv(0, 9, header=header)) == [0, 9]


@pytest.mark.parametrize("header", ["strat", "Startzeit", "Planned start"])
def test_starts_under_an_unknown_name_are_refused_and_not_retimed(header):
    assert header in errors(as_csv(0, 9, header=header))[0][1]
    assert header in errors(json.dumps([MOVE | {header: 0}]))[0][1]


def test_a_column_that_cannot_be_the_starts_is_ignored():
    assert starts(as_csv("06:00", "06:00", header="shift start")) == [None, None]
    assert starts(as_csv("0,3", "9,12", header="start,planned start")) == [0, 9]


@pytest.mark.parametrize("blank", ["-", "n/a", "#N/A", "NULL", "NaN"])
def test_a_word_for_no_value_is_a_blank(blank):
    text = as_csv(f"0,{blank},{blank},{blank}", header="start,end,work,operations")
    assert parse_schedule(CELL, text).moves == (Move("P1", "I", "M1", 0, line=2),)


def test_an_operation_may_be_called_none():
    cell = parse_cell(line_cell([1], more="part E operations {\nnone time 1\n}"))
    [move] = parse_schedule(cell, "part,from,to,operations\nE,I,M1,none").moves
    assert move.operations == ("none",)


def test_extra_columns_that_a_log_might_have_do_not_make_it_one():
    text = as_csv("7,carry,Robot 1,2026-03-01", header="start,type,resource,date")
    assert starts(text) == [7]


def test_a_footnote_needs_an_empty_row_above_it():
    assert starts(as_csv(0, 9) + "\nChecked on the line.\nAll times are rounded,,,\n") == [0, 9]
    assert errors(as_csv(0, 9) + "Checked on the line.\n")[0][0] == 4


@pytest.mark.parametrize(
    ("row", "separator"),
    [
        ("Cycle time,46.5", ","),
        (",,cycle_time,46.5,s", ","),
        ("Cycle time: 46.5 s", ","),
        ("Cycle time (min);0,775;;", ";"),
        ("Cycle time = 46.5", " "),
    ],
)
def test_a_row_above_or_below_the_table_is_a_claim(row, separator):
    table = as_csv(0, 9).replace(",", separator)
    for text in (f"{row}\n{table}", table + row, f"{table}\n{row}\n\n"):
        schedule = parse_schedule(CELL, text)
        assert (len(schedule.moves), schedule.cycle_time) == (2, Fraction(93, 2))


@pytest.mark.parametrize("title", ["Cycle time study 2", "Cycle time (old),50", "# cycle time 50"])
def test_a_title_or_a_comment_is_no_claim(title):
    assert parse_schedule(CELL, f"{title}\n{as_csv(0)}").cycle_time is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"Cycle time,46\n{as_csv(0)}Cycle time,47", "two different cycle times"),
        (f"Cycle time,46\n{as_csv(47, header='cycle time')}", "two different cycle times"),
        (f"Cycle time,46,500\n{as_csv(0)}", "not a number"),
        (f"Cycle time,46\n{as_csv(0, header='start (ms)')}", "give the cycle time its own"),
    ],
)
def test_a_claim_that_would_be_a_guess_is_refused(text, cause):
    [(_, message)] = errors(text)
    assert cause in message
