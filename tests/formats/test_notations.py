import pytest

from celllang.formats import parse_schedule
from celllang.language import parse_cell
from celllang.model.errors import ScheduleError
from celllang.validation import validate
from tests.support.cases import line_cell

ONE = parse_cell(line_cell([10]))
MIX = parse_cell(
    line_cell([10, 20, 30], more="part \"A 'b'\" time 1\ndemand P1 2, P2 0, P3 1, \"A 'b'\" 0")
)


def moves(cell, text):
    return " ".join(f"{m.part}:{m.source}>{m.target}" for m in parse_schedule(cell, text).moves)


@pytest.mark.parametrize(
    "text",
    [
        "1_1 1_2 1_6 1_4 1_5 1_3",
        "1_1 1_5 1_3 1_4 1_2 1_6",
        "Tour: 1_1 → 1_2 → 1_6 → 1_4 → 1_5 → 1_3 → 1_1",
        "The best tour\n\n[1₁, 1₂, 1₆, 1₄,\n 1₅, 1₃]  # from page 20",
        "$1_{1}$ – $1_{2}$ – $1_{6}$ – $1_{4}$ – $1_{5}$ – $1_{3}$",
        "A0 A2 A1",
        "a0,\xa0a2,\xa0a1.",
        "S2 = A₀A₂A₁",
        "# moves from input to output\n{A_0 -> A_2 -> A_1}",
        "Moves from input to output\nL1:p1\nU2\nA1\n",
    ],
)
def test_a_cycle_reads_the_same_as_any_paper_prints_it(text):
    assert moves(ONE, text) == "P1:I>M1 P1:M2>O P1:M1>M2"


def test_a_tour_may_start_at_any_node():
    assert moves(ONE, "1_2 1_6 1_4 1_5 1_3 1_1") == "P1:M2>O P1:M1>M2 P1:I>M1"


def test_a_machine_shown_once_is_loaded_waited_for_and_unloaded():
    assert moves(ONE, "1_1 1_2 1_6 1_4") == "P1:I>M1 P1:M1>M2 P1:M2>O"


def test_a_tour_counts_parts_through_the_set_and_on_into_the_next():
    tour = " ".join(f"{part}_1 {part}_2 {part}_4" for part in range(1, 7))
    parts = [move.part for move in parse_schedule(MIX, tour).moves[::2]]
    assert parts == ["P1", "P1", "P3", "P1", "P1", "P3"]


def test_activities_follow_a_part_round_the_end_of_the_cycle():
    assert moves(MIX, "U2 A1 L1:P3#1 U2 A1 A0:“a ‘B’”") == (
        "P3:M2>O A 'b':M1>M2 P3:I>M1 A 'b':M2>O P3:M1>M2 A 'b':I>M1"
    )


def test_a_move_has_its_line():
    schedule = parse_schedule(ONE, "Title\nL1\n\nU1 L2\nU2")
    assert [move.line for move in schedule.moves] == [2, 4, 4, 5]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("L1 U1 U2", "empty-unload"),
        ("L1 L1 U1", "double-load"),
        ("1_1 1_2 2_1 2_2 2_5 2_4", "double-load"),
        ("1_1 1_2 1_4 2_6 2_4", "empty-unload"),
        ("1_1 1_4", "forbidden-move"),
    ],
)
def test_a_faulty_order_is_a_violation_and_not_bad_input(text, rule):
    assert [found.rule for found in validate(ONE, parse_schedule(ONE, text)).violations] == [rule]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1_1 1_7", "1:5: there is no node 1_7: this cell's nodes are 1 to 6"),
        ("0_1 0_2", "1:1: there is no node 0_1: parts count from 1"),
        ("1_1 2_5 2_4", "1:1: part 1 is picked at 1_1 but not placed"),
        ("1_1 1_2\n1_x 1_4", '2:1: "1_x" is not a node'),
        ("A0:P1 A3", "1:7: there is no A3: the machines are 1 to 2"),
        ("AO A1 A2\nA0:P1", '1:1: "AO" is not an activity'),
        ("A0:P1 A01", '1:7: "A01" is not an activity'),
        ("L1 U1", "1:1: the cell makes several parts, so say which: L1:P1"),
        ("L1:P33 U1", '1:1: unknown part "P33"; did you mean "P3"'),
    ],
)
def test_a_mistake_is_placed(text, message):
    with pytest.raises(ScheduleError, match=message):
        parse_schedule(MIX, text)


@pytest.mark.parametrize("mark", ["-", "–", "- ", "-->", ">", "=>", "/", ".", "·", "\\to "])
def test_a_name_ends_at_the_mark_before_the_next_activity(mark):
    text = mark.join(["L1:P1", "U2", "L2:P3", "U1"])
    assert moves(MIX, text) == "P1:I>M1 P3:M2>O P3:I>M2 P1:M1>O"


def test_a_name_may_hold_what_looks_like_an_activity_unless_that_is_ambiguous():
    gear = 'part "Gear-A1" time 1\npart "Gear-Upper" time 1\n'
    assert moves(parse_cell(line_cell([], more=gear)), "L1:gear-a1-U1 L2:Gear-Upper-U2") == (
        "Gear-A1:I>M1 Gear-A1:M1>O Gear-Upper:I>M2 Gear-Upper:M2>O"
    )
    both = parse_cell(line_cell([], more=gear + "part Gear time 1"))
    assert moves(both, 'L1:"Gear"-A1') == "Gear:I>M1 Gear:M1>M2"
    with pytest.raises(ScheduleError, match="could be one part, or a part and an activity"):
        moves(both, "L1:Gear-A1")


@pytest.mark.parametrize("opening", ["1_1 1_2 ", "L1 U1 ", 'L1 U1 L1:"'])
def test_a_huge_field_ends_the_reading(opening):
    cell = parse_cell(line_cell([5]))
    with pytest.raises(ScheduleError, match="xxx") as refusal:
        parse_schedule(cell, f"{opening}{'x' * 5_000_000}\nanother")
    assert "another" not in str(refusal.value)
