"""The page in a real browser."""

import re
import shutil
import subprocess
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from celllang.analysis.explain.chain import explain_order
from celllang.formats import parse_schedule
from celllang.language import parse_cell
from celllang.report.headlines import headline_of
from celllang.report.page.html import report_html
from celllang.validation import validate
from tests.support.browser import CHROMIUM, chromium
from tests.support.cases import expected, line_cell
from tests.support.drawn import (
    ODD_NAMES,
    case_verdict,
    oddly_named_verdict,
    one_machine_verdict,
    real_verdict,
    shift_verdict,
    tank_verdict,
)

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield browser.new_page(viewport={"width": 1280, "height": 900}, offline=True)


@pytest.fixture
def show(tab, tmp_path):
    """Opens a verdict's page. It may raise no error, and load nothing but itself."""
    path = tmp_path / "report.html"
    faults = []

    def on_error(error):
        faults.append(error)

    def on_request(request):
        if request.url != path.as_uri():
            faults.append(request.url)

    def open_page(verdict, explanation=None, width=1280):
        page = report_html(verdict, headline_of(verdict), explanation)
        path.write_text(page, encoding="utf-8")
        tab.set_viewport_size({"width": width, "height": 900})
        tab.goto(path.as_uri())
        return tab

    listeners = {"pageerror": on_error, "console": on_error, "request": on_request}
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield open_page
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []


def now(page):
    return float(page.input_value("#scrubber"))


def axis(page, chart="#gantt"):
    return [float(text) for text in page.locator(f"{chart} text.muted").all_text_contents()]


def middle(page, selector):
    box = page.locator(selector).first.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_play_moves_the_robot_and_pause_holds_it(show):
    page = show(one_machine_verdict(1))
    at_input = middle(page, "#cell .robot")
    page.select_option("#speed", "0.25")
    page.click("#play")
    expect(page.locator("#doing")).to_contain_text("waiting at M1", timeout=30_000)
    page.click("text=Pause")
    paused = now(page)
    page.wait_for_timeout(100)
    assert 4 <= paused == now(page)
    assert middle(page, "#cell .robot")[0] > at_input[0]


@pytest.mark.parametrize(
    ("time", "doing", "machine"),
    [
        (2, "Move 1: carrying P1 from I to M1", "station "),
        (9, "Move 2: waiting at M1 to pick P1", "station processing"),
        (15, "Move 2: waiting at M1 to pick P1", "station blocked"),
        (22, "Move 1: travelling empty from O to I", "station "),
        (28, "Move 1: waiting at I to pick P1", "station "),
    ],
)
def test_the_scrubber_sets_the_cell_and_both_charts(show, time, doing, machine):
    page = show(one_machine_verdict(1))
    page.fill("#scrubber", str(time))
    assert page.text_content("#doing") == doing
    assert page.locator("#cell .station").nth(1).get_attribute("class") == machine
    assert page.text_content("#moves [aria-current] td") == doing[5]
    for chart in ("#gantt", "#time-way"):
        zero, twenty = (middle(page, f"{chart} text:text-is('{t}')")[0] for t in (0, 20))
        playhead, _ = middle(page, f"{chart} .playhead")
        assert 20 * (playhead - zero) / (twenty - zero) == pytest.approx(time, abs=0.1)


def test_hover_gives_details_and_a_click_goes_there(show):
    page = show(one_machine_verdict(1))
    page.mouse.move(*middle(page, "#gantt .processing"))
    assert page.inner_text("#tooltip").splitlines() == [
        "P1 on M1",
        "Loaded at 4 (move 1)",
        "Processing 10 s, blocked 2 s",
        "Unloaded at 16 (move 2)",
    ]
    page.mouse.click(*middle(page, "#gantt .processing"))
    assert now(page) == pytest.approx(9, abs=0.1)
    page.mouse.move(*middle(page, "#gantt .travelling"))
    assert page.inner_text("#tooltip").endswith("from O to I\nTakes 4 s, from 20 to 24")
    page.mouse.move(0, 0)
    assert page.is_hidden("#tooltip")


def test_the_charts_are_drawn_again_only_for_a_new_width(show):
    page = show(one_machine_verdict(1))
    playhead = page.query_selector("#gantt .playhead")
    page.evaluate("document.getElementById('gantt').style.height = '500px'")
    page.evaluate("new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go)))")
    assert playhead.evaluate("line => line.isConnected")
    page.evaluate("document.body.style.width = '640px'")
    page.wait_for_function("line => !line.isConnected", arg=playhead)
    assert 400 < page.locator("#gantt .axis").first.bounding_box()["width"] < 640


def test_zoom_and_pan(show):
    page = show(one_machine_verdict(1))
    page.click("#zoom-in")
    assert axis(page) == axis(page, "#time-way")
    assert (axis(page)[0], axis(page)[-1]) == (0, 15)
    x, y = middle(page, "#gantt")
    page.mouse.move(x + 570, y)
    page.mouse.down()
    page.mouse.move(x - 570, y)
    page.mouse.up()
    assert (axis(page)[0], axis(page)[-1], now(page)) == (15, 30, 0)
    page.click("#zoom-all")
    assert (axis(page)[0], axis(page)[-1]) == (0, 30)
    page.mouse.move(x, y)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    expect(page.locator("#zoom-all")).to_be_enabled()
    assert 0 < axis(page)[0] < axis(page)[-1] < 30


def test_arrow_keys_step_through_the_moves(show):
    page = show(one_machine_verdict(2))
    times = []
    for key in ("ArrowRight", "ArrowRight", "ArrowLeft", "ArrowLeft", "ArrowLeft"):
        page.keyboard.press(key)
        times.append(now(page))
    assert times == [16, 30, 16, 0, 46]


def test_a_violation_jumps_to_its_moment(show):
    page = show(case_verdict(schedule="early.json"))
    page.click("#violations button")
    assert now(page) == 88
    assert "early-unload" in page.text_content("#doing")
    spot = middle(page, "#gantt .fault-spot")
    assert middle(page, "#gantt .playhead")[0] == pytest.approx(spot[0], abs=1)


def test_the_critical_chain_is_listed_and_underlined(show):
    # With one machine the chain is the carry in, the work, the carry out and the trip back.
    verdict = one_machine_verdict(1)
    page = show(verdict, explain_order(verdict.cell, verdict.retimed))
    assert page.locator("#critical td:last-child").all_inner_texts() == ["14", "8"]
    robot, machine = (line.get_attribute("d") for line in page.locator("#gantt .critical").all())
    assert (robot.count("M"), machine.count("M")) == (3, 1)
    page.click("#critical tbody tr:last-child")
    assert now(page) == 16
    page.uncheck("#show-critical")
    assert page.locator("#gantt .critical").count() == 0


def test_800_parts_stay_legible(show):
    page = show(one_machine_verdict(800, time=13))
    assert page.locator("#gantt text:text-is('P1')").count() == 1
    assert page.inner_text("#in-view") == "showing 3% of it: 0 to 600 s"
    page.click("#zoom-all")
    assert page.is_hidden("#in-view")
    assert page.is_visible("#dense")
    page.click("#violations >> text=Next")
    page.click("#violations tbody:not([hidden]) button")
    assert now(page) == 100 * 30 + 16
    assert page.is_hidden("#dense")
    assert page.inner_text("#moves [aria-current] td") == "202"
    assert page.inner_text("#moves .pager span") == "201 to 300 of 1,600"


def test_names_stay_text(show):
    page = show(oddly_named_verdict())
    part = r"<b>[red]:smile:\x1b[2J"
    assert page.title() == f"{ODD_NAMES['title']}: invalid"
    page.mouse.move(*middle(page, "#gantt .processing"))
    assert page.inner_text("#tooltip").startswith(f"{part} on {ODD_NAMES['machine']}")
    assert page.locator("b, i, u, img").count() == 0
    assert page.locator("script").count() == 2


@pytest.mark.parametrize(("cell", "rail"), [("circle", "circle"), ("example-1", "path")])
def test_the_cell_is_laid_out_as_the_robot_travels(show, cell, rail):
    assert show(case_verdict(cell)).locator(f"#cell {rail}.rail").count() == 1


def test_a_cycle_that_takes_no_time(show):
    cell = parse_cell(line_cell([0], machines=1, eps=0, delta=0))
    page = show(validate(cell, parse_schedule(cell, "A0 A1")))
    assert page.locator("#moves tbody tr").count() == 2


SWEEP = """() => {
  const scrubber = document.getElementById("scrubber");
  for (let step = 0; scrubber && step <= 50; step++) {
    scrubber.value = (scrubber.max * step) / 50;
    scrubber.dispatchEvent(new Event("input"));
  }
}"""


@pytest.mark.parametrize(
    "row", [row for row in expected("schedules") if row["rule"]], ids=lambda row: row["schedule"]
)
def test_every_known_fault_is_listed_and_plays_through(show, row):
    page = show(case_verdict(row["cell"], row["schedule"]))
    assert row["rule"] in page.text_content("#violations")
    page.evaluate(SWEEP)


@pytest.mark.parametrize(
    "name",
    ["zones-dual", "oven-dual", "setup", "buffer-of-two", "batch-track", "faulty/robot-holding-1"],
)
def test_a_real_cell_plays_through_with_a_lane_and_an_arm_a_robot(show, name):
    verdict = real_verdict(name)
    page = show(verdict)
    page.evaluate(SWEEP)
    assert page.locator("#cell .arm").count() == len(verdict.cell.robots)
    assert page.locator("#cell .hand").count() >= sum(r.grippers for r in verdict.cell.robots)
    assert "NaN" not in page.inner_html("#cell") + page.inner_html("#time-way")


HOISTS = """(steps) => Array.from({ length: steps }, (_, step) => {
  const scrubber = document.getElementById("scrubber");
  scrubber.value = (scrubber.max * step) / steps;
  scrubber.dispatchEvent(new Event("input"));
  return [...document.querySelectorAll("#cell .robot")].map((base) => base.cx.baseVal.value);
})"""


@pytest.mark.parametrize("name", ["track-of-three", "track-there-and-back", "random-track-2"])
def test_hoists_never_pass_each_other(show, name):
    for places in show(real_verdict(name)).evaluate(HOISTS, 60):
        assert all(low < high for low, high in pairwise(places))


def test_pointing_at_a_part_fades_the_others(show):
    page = show(real_verdict("oven-window"))
    page.locator("#gantt .processing[data-part='A #2']").hover()
    marks = "marks => [...new Set(marks.map((mark) => mark.dataset.part))].sort()"
    assert page.locator("#gantt [data-part]:not(.faded)").evaluate_all(marks) == ["A #2"]
    assert page.locator("#gantt .faded").evaluate_all(marks) == ["A #1", "A #3"]


def test_a_part_keeps_its_number_into_the_next_cycle(show):
    page = show(real_verdict("oven-window"))
    page.fill("#scrubber", "61.9")
    page.select_option("#speed", "0.25")
    page.click("#play")
    expect(page.locator("#gantt [data-part='A #1']")).to_have_count(0, timeout=30_000)
    page.click("#play")
    assert page.locator("#gantt [data-part='A #4']").count() > 0


def test_a_window_is_drawn_with_its_limit(show):
    page = show(tank_verdict(stay=30))
    assert [page.locator(f"#gantt .{look}").count() for look in ("window", "blocked")] == [1, 0]
    page.mouse.click(*middle(page, "#gantt .limit"))
    assert now(page) == pytest.approx(34, abs=0.1)
    cells = page.locator("#windows td").all_inner_texts()
    assert cells == ["M1", "A", "20 to 30", "30", "at its limit"]


def test_the_page_states_its_inputs(show):
    shown = " ".join(show(real_verdict("zones-dual")).inner_text("#inputs").split())
    assert "A 1 M1 for 20, then M2 for 25" in shown
    assert "H buffer after M1 1.5 2 2" in shown
    assert "Left: 2 grippers, 1 to swap them, reaches I, M1 and H." in shown


def test_a_faulty_move_is_marked_and_its_folder_is_not_named(show):
    page = show(case_verdict(schedule="early.json"))
    assert page.inner_text("#moves .faulty td:last-child") == "early-unload"
    assert "schedules" not in page.content()


@pytest.mark.parametrize(
    "make", [lambda: shift_verdict(hasty=1), lambda: real_verdict("zones-dual")]
)
def test_a_phone_hides_nothing_to_the_side(show, make):
    page = show(make(), width=420)
    wider = "all => all.filter((each) => each.scrollWidth > each.clientWidth).length"
    assert page.locator("html, section > .rows, .block > .rows").evaluate_all(wider) == 0
    for message in page.locator("#violations td:nth-child(3)").all():
        assert message.bounding_box()["width"] > 350


def test_a_shift_has_clock_times_on_every_axis(show):
    page = show(shift_verdict())
    assert "08:20" in page.locator("#gantt text.muted").all_text_contents()
    page.fill("#scrubber", "125")
    assert page.inner_text("#clock") == "08:17:05"
    assert page.locator("b").count() == 0


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler is not installed")
def test_it_prints_without_its_controls(show, tmp_path):
    page = show(real_verdict("zones-dual"), width=420)
    page.pdf(path=tmp_path / "a.pdf", format="A4")
    command = ["pdftotext", "-layout", tmp_path / "a.pdf", "-"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    first, *others = text.rstrip("\f").split("\f")
    assert re.search("Time per part.*Gantt chart.*gripper 2", first, re.DOTALL)
    assert "from \\ to" in "".join(others)
    assert len(others) <= 2
    assert not re.search("Play|Zoom", text)
