from xml.etree import ElementTree

import pytest

from celllang.report.svg.gantt import gantt_svg
from tests.support.cases import expected
from tests.support.drawn import (
    ODD_NAMES,
    REAL_NAMES,
    case_verdict,
    oddly_named_verdict,
    one_machine_verdict,
    real_verdict,
)


def elements(svg, tag="*"):
    return ElementTree.fromstring(svg).findall(f".//{{http://www.w3.org/2000/svg}}{tag}")


def texts(svg):
    return [text.text for text in elements(svg, "text")]


def time_at(svg):
    """Reads a place on the chart against the labels 0 and 20 of its own axis."""
    place = {text.text: float(text.get("x")) for text in elements(svg, "text")}
    return lambda x: round(20 * (x - place["0"]) / (place["20"] - place["0"]), 1)


def test_bars_stand_at_their_times():
    svg = gantt_svg(one_machine_verdict(1))
    time = time_at(svg)
    boxes = [box for box in elements(svg, "rect") if box.get("height") == "22"]
    sides = [(float(box.get("x")), float(box.get("width"))) for box in boxes]
    assert [(time(x), time(x + width)) for x, width in sides] == [
        (0, 4),
        (16, 20),
        (4, 14),
        (14, 16),
    ]


def test_a_violation_is_marked_where_it_happens():
    svg = gantt_svg(case_verdict(schedule="early.json"))
    (spot,) = elements(svg, "circle")
    (lane,) = (text for text in elements(svg, "text") if text.text == "M1")
    assert time_at(svg)(float(spot.get("cx"))) == 88
    assert float(spot.get("cy")) == pytest.approx(float(lane.get("y")), abs=5)


def test_a_stay_that_wraps_is_drawn_at_both_ends():
    shown = texts(gantt_svg(case_verdict(schedule="thesis-figure.json")))
    assert (shown.count("P1"), shown.count("P2")) == (3, 4)  # two carries each, and the stay
    assert "runs on into the next cycle" in shown
    assert "runs on into the next cycle" not in texts(gantt_svg(one_machine_verdict(1)))


def test_charts_cannot_clash_in_one_page():
    for each in elements(gantt_svg(case_verdict("circle"))):
        assert not each.tag.endswith("style")
        assert not {"id", "class"} & each.attrib.keys()


def test_names_stay_text():
    shown = texts(gantt_svg(oddly_named_verdict()))
    assert any(text.startswith(f"{ODD_NAMES['title']}: invalid") for text in shown)
    assert ODD_NAMES["machine"] in shown
    assert r"<b>[red]:smile:\x1b[2J" in shown


def test_a_long_cycle_is_cut_short_only_with_a_word():
    verdict = one_machine_verdict(96, period=24, time=12)
    summary, whole = texts(gantt_svg(verdict)), texts(gantt_svg(verdict, full=True))
    assert (summary.count("Robot"), whole.count("Robot")) == (3, 4)
    assert any("of 192 moves" in text for text in summary)
    assert not any("of 192 moves" in text for text in whole)


@pytest.mark.parametrize("row", expected("schedules"), ids=lambda row: row["schedule"])
def test_every_known_schedule_is_drawn(row):
    shown = " ".join(texts(gantt_svg(case_verdict(row["cell"], row["schedule"]))))
    assert (row["rule"] or f"Cycle time {float(row['cycle_time']):,g} ") in shown


def test_a_robots_bar_says_where_it_goes():
    assert {"→M1", "→O"} <= set(texts(gantt_svg(one_machine_verdict(1))))


def test_parts_of_one_type_differ_in_colour():
    boxes = elements(gantt_svg(real_verdict("oven-window")), "rect")
    stays = [box for box in boxes if box.get("height") == "22" and box.get("stroke") != "#ffffff"]
    assert len({box.get("stroke") for box in stays}) == 3


@pytest.mark.parametrize("name", REAL_NAMES)
def test_a_real_cell_has_a_lane_for_each_robot_and_station(name):
    verdict = real_verdict(name)
    cell, shown = verdict.cell, {text.split(" (")[0].lower() for text in texts(gantt_svg(verdict))}
    stations = [cell.stations[index] for index in (*cell.machines, *cell.buffers)]
    assert {each.name.lower() for each in (*cell.robots, *stations)} <= shown
