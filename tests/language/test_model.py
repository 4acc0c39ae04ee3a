"""`Model` and `dumps`, against the text that says the same."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from celllang.language import load_cell, parse_cell
from celllang.language.dumping import dumps
from celllang.language.formatter import format_cell
from celllang.language.grammar import keywords
from celllang.language.model import Model
from celllang.model.errors import CellError
from celllang.text.names import name_key
from tests.support.cases import ROOT
from tests.support.cell_texts import BASE, GOOD_FILES, errors_of
from tests.support.real_cells import random_real_cell

EVERYTHING = """cell "All of it"
unit s
let eps = 1
input I at 1 pick 2
machine M1, M2 setup 30 clean 1/3 speed 1.5
machine Oven holds 4 handling 2 eps copy Baked
output O place 0.1
buffer Shelf holds 3 after M1, M2
robot Arm grippers 2 dedicated swap 1 reach I, M1, M2, Shelf
robot H1, H2 waits loaded
track H1, H2
carriers 5
handling eps
travel circle 2 plus 1
cost carry { M1 -> M2 = 9
  M2 -> M1 = X }
cost empty { O -> I = 3 }
wait { Oven -> O = 0 }
part A time 87 on M1
part B route { M1 time 10 or M2 time 12
  Oven time 90..120 }
part C operations { drill time 25
  bake time 40 on Oven }
setup M1 { A -> B = 12 }
demand A 2, B 1, C 1
split step 5
cycle up to 3 sets
"""


def base():
    model = Model(handling=1, travel=("line", 2))
    model.input("I")
    model.machine("M1", "M2")
    model.output("O")
    model.part("A", time=10)
    return model


def test_the_whole_language():
    model = Model("All of it", unit="s", handling="eps", travel=("circle", np.int64(2), 1))
    model.let("eps", 1)
    model.input("I", at=1, pick=2)
    model.machine("M1", "M2", setup=30, clean=Fraction(1, 3), speed=Decimal("1.5"))
    model.machine("Oven", holds=4, handling="2 eps", copy="Baked")
    model.output("O", place=np.float32(0.1))
    model.buffer("Shelf", holds=3, after=["M1", "M2"])
    model.robot("Arm", grippers=2, dedicated=True, swap=1, reach=("I", "M1", "M2", "Shelf"))
    model.robot("H1", "H2", waits_loaded=np.True_)
    model.track("H1", "H2")
    model.carriers(5)
    model.cost("carry", {("M1", "M2"): 9, ("M2", "M1"): None})
    model.cost("empty", {("O", "I"): 3})
    model.wait({("Oven", "O"): False})
    model.part("A", time=87.0, on="M1", demand=2)
    model.part("B", route=[{"M1": 10, "M2": 12}, {"Oven": ("1:30", timedelta(minutes=2))}])
    model.part("C", operations={"drill": 25, "bake": (40, ["Oven"])})
    model.setup("M1", {("A", "B"): 12})
    model.split("step", 5)
    model.cycle(up_to=3)
    assert model.build() == parse_cell(EVERYTHING)
    assert model.build(eps=2) == parse_cell(EVERYTHING, {"eps": 2})


def test_a_part_list_and_percentages(tmp_path):
    (tmp_path / "p.csv").write_text("part,time\nB,5\n")
    model = base()
    model.parts_from(tmp_path / "p.csv")
    model.demand({"A": "60%", "B": "40%"})
    model.cycle("any")
    text = BASE + "part B time 5\ndemand A 3, B 2\ncycle any sets"
    assert model.build() == parse_cell(text)


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (lambda model: model.part("B", time=1, on=["M3"]), "part B time 1 on M3"),
        (lambda model: model.part("B", time=-1), "part B time -1"),
        (lambda model: model.part("B", route=[{"M1": (9, 3)}]), "part B route { M1 time 9..3 }"),
        (lambda model: model.part("B", route=[]), "part B route { }"),
        (lambda model: model.machine("M3", holds=2, setup=1), "machine M3 holds 2 setup 1"),
        (lambda model: model.robot("R", dedicated=True), "robot R dedicated"),
        (lambda model: model.carriers(1.5), "carriers 1.5"),
        (lambda model: model.setup("M1", {("A", "A"): None}), "setup M1 { A -> A = X }"),
    ],
)
def test_an_error_reads_as_it_does_in_a_file(call, line):
    model = base()
    call(model)
    with pytest.raises(CellError) as raised:
        model.build()
    assert [e.message for e in raised.value.diagnostics] == [errors_of(BASE + line)[0].message]


@pytest.mark.parametrize(
    ("call", "taken"),
    [
        (lambda model: model.machine(3), "machine takes a name"),
        (lambda model: model.machine(), "at least one name"),
        (lambda model: model.machine("M3", speed=[1]), "speed takes a number"),
        (lambda model: model.machine("M3", holds=True), "holds takes a number"),
        (lambda model: model.robot("R", dedicated="no"), "True or False"),
        (lambda model: model.part("B"), "route or operations"),
        (lambda model: model.part("B", time=float("nan")), "finite"),
        (lambda model: model.part("B", time=1, on=[]), "at least one name"),
        (lambda model: model.part("B", route={"M1": 1}), "a list"),
        (lambda model: model.part("B", route=[("M1", 1)]), "each a dict"),
        (lambda model: model.part("B", route=[{"M1": (1, 2, 3)}]), "window"),
        (lambda model: model.cost("carry", {"M1": 1}), "a dict such as"),
        (lambda model: model.travel("ring", 1), "'circle'"),
        (lambda model: Model(travel=2), r'\("line", 2\)'),
        (lambda model: dumps(model), "a Cell"),
    ],
)
def test_a_wrong_type_is_told_what_is_taken_and_changes_nothing(call, taken):
    model = base()
    with pytest.raises(TypeError, match=taken):
        call(model)
    assert model.build() == parse_cell(BASE)


def assert_round_trip(cell):
    text = dumps(cell)
    assert parse_cell(text) == cell
    return text


def test_a_plain_cell_is_written_as_a_person_would():
    text = dumps(parse_cell(BASE))
    assert (
        text == "input I\nmachine M1, M2\noutput O\n\nhandling 1\ntravel line 2\n\npart A time 10\n"
    )


def test_stored_and_random_cells_parse_back():
    texts = [EVERYTHING, *(random_real_cell(seed) for seed in range(60))]
    for cell in [*map(parse_cell, texts), *map(load_cell, GOOD_FILES[::4])]:
        text = assert_round_trip(cell)
    assert format_cell(text) == text
    assert "cycle any sets" in assert_round_trip(load_cell(ROOT / "models" / "plating-line.cell"))


NAMES = st.one_of(
    st.sampled_from([*sorted(keywords()), "s", "min", "X", "a’", "e\u0301", '12" pipe', "a\nb"]),
    st.text("ab'\"\\{}#|$“ \t\r\x85\ufeff", min_size=1, max_size=4),
    st.text(min_size=1, max_size=4),
).filter(lambda name: name.strip())


@settings(max_examples=60)
@given(st.lists(NAMES, min_size=5, max_size=5, unique_by=lambda n: name_key(n).rstrip("' ")))
def test_any_names_parse_back(names):
    source, machine, other, target, shelf = names
    assume(name_key(source) not in ("x", "any"))
    model = Model(source, unit=machine, travel=("line", 2, 1))
    model.let(source, 3)
    model.input(source)
    model.machine(machine, other, at=2, setup=4)
    model.output(target)
    model.buffer(shelf, after=machine)
    model.robot(source, machine, reach=names)
    model.track(source, machine)
    model.part(source, time=1, on=[other], demand=2)
    model.part(machine, route=[{machine: 1}, {other: (1, 2)}])
    model.part(other, operations={source: 1})
    model.setup(other, {(a, b): 1 for a in names[:3] for b in names[:3]})
    model.cost("empty", {(shelf, source): 7})
    cell = model.build()
    assert [station.name for station in cell.stations] == names
    assert_round_trip(cell)
