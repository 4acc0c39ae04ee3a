from fractions import Fraction
from xml.etree import ElementTree

from celllang.analysis.runs import Outcome, Row
from celllang.language import parse_cell
from celllang.report.svg.sweep_chart import sweep_svg
from celllang.report.terminal.rows import records_csv, sweep_json
from tests.support.cases import line_cell

CELL = parse_cell(line_cell([5], more='cell "<script>&"'))


def row(value, time, bottleneck="machine", name="<b>"):
    outcome = Outcome(status="feasible", time_per_set=time, robot_work=time, bottleneck=bottleneck)
    return Row({name: Fraction(value)}, "lpt", outcome)


def drawn(rows, tag):
    return ElementTree.fromstring(sweep_svg(rows, CELL)).findall(f"{{*}}{tag}")


def test_points_are_to_scale_and_the_robot_has_its_own_mark():
    rows = [row(1, 10), row(2, 20), row(4, 40), row(5, 50, "robot")]
    points = [c for c in drawn(rows, "circle") if "lpt" in c[0].text]
    for axis in "cx", "cy":
        first, second, third = (float(point.get(axis)) for point in points)
        assert abs((third - first) / (second - first) - 3) < 0.01
    assert [r[0].text for r in drawn(rows, "rect")[2:]] == ["<b> = 5, lpt: 50 (feasible)"]


def test_a_point_with_no_cycle_breaks_the_line():
    rows = [row(1, 10), row(2, 20), row(3, None), row(4, 40), row(5, 50)]
    solid = [line for line in drawn(rows, "polyline") if not line.get("stroke-dasharray")]
    assert [len(line.get("points").split()) for line in solid] == [2, 2]


def test_names_stay_text_even_with_nothing_to_draw():
    for rows in [row(1, None)], [row(1, 0)]:
        assert {"<b>", "<script>&: time per set"} <= {text.text for text in drawn(rows, "text")}
    assert records_csv(sweep_json([row(1, 10, name="=1+1")])).startswith("'=1+1,")
