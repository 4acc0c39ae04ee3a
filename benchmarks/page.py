"""How the views grow with the schedule: opening and using the page, and the terminal's summary.

Run from the top of the checkout, with Chromium installed: python benchmarks/page.py
"""

import io
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path

from rich.console import Console

from celllang.analysis.explain.chain import explain_order
from celllang.language import parse_cell
from celllang.model.schedule import Move, Schedule
from celllang.report import files
from celllang.report.terminal.answers import verdict_view
from celllang.solvers.methods import solve
from celllang.validation import validate

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.support.browser import chromium
from tests.support.cases import line_cell

REPEATS = 5
PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def write_page(parts, path):
    draw = random.Random(parts)
    cell = parse_cell(line_cell([draw.randint(10, 100) for _ in range(parts)]))
    result = solve(cell, "lpt")
    files.draw(result, path, explain_order(cell, result.schedule))


def seconds_in_browser(browser, path):
    """Medians, each until the next frame is painted: opening, then zooming in and out again."""
    opening, zooming = [], []
    for _ in range(REPEATS):
        tab = browser.new_page()
        began = time.perf_counter()
        tab.goto(path.as_uri())
        tab.evaluate(PAINTED)
        opened = time.perf_counter()
        for button in ("zoom-in", "zoom-all"):
            tab.evaluate(f"document.getElementById('{button}').click(); {PAINTED}")
        opening.append(opened - began)
        zooming.append(time.perf_counter() - opened)
        tab.close()
    return statistics.median(opening), statistics.median(zooming)


def seconds_to_summarise(count):
    """The processor time to validate `count` moves, and to print their summary."""
    cell = parse_cell(line_cell([10], machines=1))
    moves = []
    for start in range(0, count * 15, 30):
        moves += [Move("P1", "I", "M1", start), Move("P1", "M1", "O", start + 16)]
    schedule = Schedule(moves=tuple(moves))
    began = time.process_time()
    verdict = validate(cell, schedule, retime=False)
    validated = time.process_time()
    Console(file=io.StringIO(), width=80).print(verdict_view(verdict))
    return validated - began, time.process_time() - validated


def main():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        times = {}
        for parts in (3, 800):
            path = Path(folder) / f"{parts}.html"
            write_page(parts, path)
            opening, zooming = times[parts] = seconds_in_browser(browser, path)
            size = path.stat().st_size / 1e6
            print(
                f"{parts} parts: {size:.2f} MB, opens in {opening:.2f} s, zooms in {zooming:.2f} s"
            )
    print(f"800 parts take {times[800][0] / times[3][0]:.1f} times as long to open as 3")
    validating, printing = seconds_to_summarise(300_000)
    share = printing / validating
    print(f"300,000 moves: the summary takes {printing:.3f} s, {share:.3f} of validating them")


if __name__ == "__main__":
    main()
