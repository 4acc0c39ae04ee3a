"""The page in a real browser."""

import pytest
from playwright.sync_api import expect

from celllang.analysis.explain.chain import explain_order
from celllang.formats import parse_schedule
from celllang.language import parse_cell
from celllang.report.figures import verdict_headline
from celllang.report.page.html import report_html
from celllang.validation import validate
from tests.support.browser import CHROMIUM, chromium
from tests.support.cases import expected, line_cell
from tests.support.drawn import ODD_NAMES, case_verdict, oddly_named_verdict, one_machine_verdict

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

    def open_page(verdict, explanation=None):
        page = report_html(verdict, verdict_headline(verdict), explanation)
        path.write_text(page, encoding="utf-8")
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
    assert (axis(page)[0], axis(page)[-1]) == (0, 14)
    x, y = middle(page, "#gantt")
    page.mouse.move(x + 570, y)
    page.mouse.down()
    page.mouse.move(x - 570, y)
    page.mouse.up()
    assert (axis(page)[0], axis(page)[-1], now(page)) == (16, 30, 0)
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
    page.click("#zoom-all")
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
