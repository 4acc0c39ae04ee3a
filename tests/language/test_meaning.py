import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from celllang.language import Source, load_cell, parse_cell
from celllang.language.grammar import keywords
from celllang.model.cell import Cell
from tests.support.cases import HOIST, HOIST_OPTIMA, ROOT, cell_path, needs_hoist
from tests.support.cell_texts import BASE, GOOD_FILES, MOVES, STATIONS

X = None


def value_of(expression):
    return parse_cell(f"{BASE}let a = 3\nlet b = 5\nlet v = {expression}").parameters["v"]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + 2 * 3", 7),
        ("10 - 3 - 2", 5),
        ("12 / 3 / 2", 2),
        ("2 a + 3 (a + b)", 30),
        ("2a", 6),
        ("1/2 a", Fraction(3, 2)),
        ("b / 2 a", Fraction(15, 2)),
        ("-2 a", -6),
        ("2 - -a", 5),
        ("2 -a", -1),
        ("-(a - b) * 2", 4),
        ("0.1 + 0.2", Fraction(3, 10)),
        ("2e-1", Fraction(1, 5)),
        ("1.5E+2", 150),
        ('2 "A"', 6),
        ("2 × a − 1", 5),
        ("+".join(["1"] * 5000), 5000),
    ],
    ids=lambda case: str(case)[:20],
)
def test_arithmetic_is_exact(expression, value):
    assert value_of(expression) == value


def _joined(left, operator, right):
    return f"{left} {operator} {right}"


@given(
    st.recursive(
        st.sampled_from(["a", "b", "7", "11"]),
        lambda inner: (
            st.builds(_joined, inner, st.sampled_from("+-*"), inner)
            | inner.map("({})".format)
            | inner.map("-{}".format)
            | inner.map("{} / b".format)
        ),
        max_leaves=10,
    )
)
def test_precedence_is_that_of_python(expression):
    as_python = expression.replace("7", "F(7)").replace("11", "F(11)")
    assert value_of(expression) == eval(
        as_python, {"F": Fraction, "a": Fraction(3), "b": Fraction(5)}
    )


def test_tables_of_a_line():
    cell = parse_cell(BASE)
    assert cell.carry == ((X, 4, 6, X), (X, X, 4, 6), (X, 4, X, 4), (X, X, X, X))
    assert cell.empty == ((0, 2, 4, 6), (2, 0, 2, 4), (4, 2, 0, 2), (6, 4, 2, 0))
    assert all(map(all, cell.wait))


@pytest.mark.parametrize(
    ("stations", "travel", "from_input"),
    [
        (STATIONS, "circle 2", (0, 2, 4, 2)),
        (STATIONS, "constant 2", (0, 2, 2, 2)),
        ("output O at 0\nmachine M1, M2\ninput I\n", "constant 2", (0, 2, 2, 0)),
        ("input I\nmachine M1 at 7\nmachine M2\noutput O\n", "line 1", (0, 7, 2, 3)),
        ("input I\nmachine M1 at 7\nmachine M2\noutput O\n", "circle 1", (0, 1, 2, 3)),
    ],
)
def test_travel_follows_positions(stations, travel, from_input):
    assert parse_cell(f"{stations}travel {travel}\npart A time 1").empty[0] == from_input


def test_options_and_a_copy_in_a_table():
    cell = load_cell(cell_path("positions", "syntax"))
    assert [station.copy_name for station in cell.stations] == [None, "LatheDone", "Mill'", None]
    assert cell.carry[0] == (X, 1 + 3 + 1, 1 + 8 + 3, X)
    assert cell.empty[1] == (3, 0, 9, 3)
    assert cell.stations[2].speed == 2


def test_a_stations_handling_may_be_zero():
    assert parse_cell(BASE.replace("input I", "input I handling 0")).carry[0][1] == 3


def test_without_travel_only_given_costs_are_allowed():
    cell = parse_cell(STATIONS + "part A time 1\ncost carry {\nI -> M1 = 0\n}")
    assert cell.carry[0] == (X, 0, X, X)
    assert cell.empty[1] == (X, 0, X, X)


def test_a_block_overrides_what_it_names_wherever_it_stands():
    block = """cost empty {
      | from \\ to | I | M1' | M2/M2' |
      |:--|:-:|---|---|
      | M1 | - | 7 | x |
      | O  |   | 9 | 1 + 2
      M2' -> I = 11
    }
    """
    empty = parse_cell(block + BASE).empty
    assert empty == ((0, 2, 4, 6), (2, 0, X, 4), (11, 2, 0, 2), (6, 9, 3, 0))


@pytest.mark.parametrize(
    "block", ["wait { M1 -> O = 0 }", "wait\n{\nM1 -> O = 0\n}", "wait {\nM1 -> O = 0 } # c"]
)
def test_braces_may_stand_anywhere(block):
    assert parse_cell(BASE + block).wait[1] == (True, True, True, False)


def test_written_out_tables_are_those_of_the_line():
    written, filled = (
        load_cell(ROOT / "models" / f) for f in ("thesis-tables.cell", "example-1.cell")
    )
    assert written.carry == filled.carry


def test_parts_of_each_kind():
    cell = parse_cell(
        "input I\nmachine M[1..3]\noutput O\npart A time 4 on m3, M[1..1]\n"
        "part E operations {\nrough time 40 on M1\ndrill time 25\n}\n"
        "part D route {\nM1 time 10\nM2 time 20..30 or M3 time 25\nM1 time 5\n}"
    )
    a, e, d = cell.parts
    assert (a.time, a.machines) == (4, (1, 3))
    assert [(op.name, op.machines) for op in e.operations] == [
        ("rough", (1,)),
        ("drill", (1, 2, 3)),
    ]
    assert [[(c.machine, c.time, c.longest) for c in step] for step in d.steps] == [
        [(1, 10, None)],
        [(2, 20, 30), (3, 25, None)],
        [(1, 5, None)],
    ]


@pytest.mark.parametrize(
    ("demand", "mps"),
    [
        ("", {"A": 1, "B": 1, "C": 1}),
        ("demand A 40%, B 35%, C 25%", {"A": 8, "B": 7, "C": 5}),
        ("demand c 250, A 400, B 350", {"A": 8, "B": 7, "C": 5}),
        ("demand A 12.5%, B 87.5%, C 0%", {"A": 1, "B": 7}),
        ("demand A 0, B 75%, C 25%", {"B": 3, "C": 1}),
        ("demand A 0%, B 6, C 2", {"B": 3, "C": 1}),
        ("demand A 100/3%, B 100/3%, C 100/3%", {"A": 1, "B": 1, "C": 1}),
        ("demand A 2e9, B 1e9\ndemand C 0", {"A": 2, "B": 1}),
    ],
)
def test_demand_is_reduced(demand, mps):
    assert parse_cell(f"{BASE}part B time 1\npart C time 1\n{demand}").mps == mps


@pytest.mark.parametrize(
    ("line", "sets"), [("", [1]), ("cycle 2 sets", [2]), ("CYCLE UP TO 3 SETS", [1, 2, 3])]
)
def test_cycle(line, sets):
    assert list(parse_cell(BASE + line).set_counts) == sets


def test_order_case_and_quotes_do_not_matter():
    cell = load_cell(cell_path("any-order", "syntax"))
    assert [(p.name, p.time) for p in cell.parts] == [
        ("Gear 12-B", 87),
        ("Fräsrad", 84),
        ("on", 57),
    ]
    assert cell.carry == parse_cell(BASE).carry


@pytest.mark.parametrize(
    "word", [*sorted(keywords() - {"up"}), "partA", "timer", "é", "मशीन", "_1"]
)
def test_any_word_works_as_a_name(word):
    cell = parse_cell(
        f"let {word} = 4\ninput I\nmachine {word} at {word}\noutput O\ntravel line 1\n"
        f"part {word} route {{\n{word} time {word}\n}}\ndemand {word} 1\ncycle {word} sets\n"
        f"cost empty {{\n{word} -> I = {word} * 2\n}}"
    )
    assert (cell.mps, cell.empty[1][0], cell.max_sets) == ({word: 1}, 8, 4)


def test_x_may_name_a_machine_or_a_part():
    cell = parse_cell("input I\nmachine X\noutput O\npart X time 1 on x\ncost empty { X -> I = X }")
    assert cell.mps == {"X": 1}


def test_text_pasted_from_a_document():
    pasted = f"\ufeffcell “A b”\r\n{BASE}cost\xa0empty {{\rM1’ → I = 2×3\r\n}}\u200b"
    assert parse_cell(pasted) == parse_cell(f'cell "A b"\n{BASE}cost empty {{\nM1 -> I = 6\n}}')


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "a.cell").write_bytes(f"{BASE}part Fräsrad time 1".encode(encoding))
    assert list(load_cell(tmp_path / "a.cell").mps) == ["A", "Fräsrad"]


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        (3, 3),
        (0.1, Fraction(1, 10)),
        (1e-9, Fraction(1, 10**9)),
        (1 + Fraction(1, 10**9), Fraction(10**9 + 1, 10**9)),
        ("2 b + 1/2", Fraction(21, 2)),
    ],
)
def test_a_setting_reaches_all_that_depends_on_it(setting, value):
    cell = parse_cell(f"{BASE}let Alpha = 1\nlet b = 5\nlet c = 2 alpha", {"ALPHA": setting})
    assert cell.parameters == {"Alpha": value, "b": 5, "c": 2 * value}


def test_one_parse_serves_many_settings_and_processes():
    source = pickle.loads(pickle.dumps(Source.read(ROOT / "models" / "m-machines.cell")))
    assert [len(source.resolve({"m": m}).cell.machines) for m in (5, 1, 3)] == [5, 1, 3]


def test_parameters_that_set_a_count_are_known():
    text = (
        f"let n = 1\nlet m = 2 n\nlet k = 1\nlet t = m\ninput I\nmachine M[1..m]\noutput O\n{MOVES}"
    )
    assert Source(text + "part A time t\ncycle k sets").resolve().counting == {"n", "m", "k"}


def test_a_long_chain_of_parameters():
    chain = "".join(f"let p{n} = p{n + 1} + 1\n" for n in range(3000))
    assert parse_cell(f"{BASE}{chain}let p3000 = 0").parameters["p0"] == 3000


def test_cells_pass_the_models_own_validation():
    for path in GOOD_FILES:
        cell = load_cell(path)
        assert Cell(**dict(cell)) == cell
        costs = [cost for row in cell.carry + cell.empty for cost in row]
        assert all(isinstance(cost, Fraction | None) for cost in costs)


@needs_hoist
def test_hoist_lines_load():
    sizes = [len(load_cell(HOIST / f"{name}.cell").machines) for name in HOIST_OPTIMA]
    assert sizes == [12, 24, 36]
