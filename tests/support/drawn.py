"""Verdicts for the views to draw, and a terminal to draw them in."""

import io
from datetime import datetime
from fractions import Fraction

from rich.console import Console

from celllang.formats import read_schedule
from celllang.language import load_cell, parse_cell
from celllang.model.schedule import Move, Schedule, SkippedEvent, WallClock
from celllang.validation import validate
from celllang.validation.run import validate_run
from tests.support.cases import CASES, cell_path, line_cell
from tests.support.real_cells import real_cell, real_optima

REAL_NAMES = [name for name, least in real_optima().items() if least is not None]

ODD_NAMES = {
    "title": "</script><script>document.title='run'</script> $body",
    "unit": "<i>&amp;",
    "part": "<b>[red]:smile:\x1b[2J",
    "machine": "<!--<img src=x> & 旋盤",
}


def case_verdict(cell="example-1", schedule=None):
    """A known schedule, by default the cell's optimal one."""
    path = CASES / "schedules" / schedule if schedule else CASES / "optima" / f"{cell}.json"
    loaded = load_cell(cell_path(cell))
    return validate(loaded, read_schedule(loaded, path))


def one_machine_verdict(parts, period=30, time=10):
    """Each period: carry in 4, stay until 16, carry out 4, travel back 4, and wait."""
    cell = parse_cell(line_cell([time] * parts, machines=1, more="unit s"))
    moves = []
    for index in range(parts):
        name, start = f"P{index + 1}", index * period
        moves += [Move(name, "I", "M1", start), Move(name, "M1", "O", start + 16)]
    return validate(cell, Schedule(moves=tuple(moves), cycle_time=parts * period))


def real_verdict(name):
    """The schedule beside a known real cell, or beside one in `faulty/`."""
    path = CASES / "real" / f"{name}.json"
    cell = load_cell(path.with_suffix(".cell")) if "/" in name else real_cell(name)
    return (validate_run if cell.is_batch else validate)(cell, read_schedule(cell, path))


def tank_verdict(stay):
    """One tank with a window of 20 to 30, which is loaded at 4."""
    text = (
        "input I\nmachine M1\noutput O\nhandling 1\ntravel line 2\npart A route { M1 time 20..30 }"
    )
    moves = Move("A", "I", "M1", 0), Move("A", "M1", "O", 4 + stay)
    return validate(parse_cell(text), Schedule(moves=moves, cycle_time=50))


def shift_verdict(cycles=10, slower=0, hasty=0, began="2026-03-17 08:15:00"):
    """A part every 22 s, but for 600 s with a door open before the sixth is unloaded.

    Each carry to the output may be `slower`, and each unload `hasty`.
    """
    cell = parse_cell(line_cell([10], machines=1, more="unit s"))
    moves, period = [], 22 + slower
    for cycle in range(cycles):
        load = cycle * period + 600 * (cycle > 5)
        unload = cycle * period + 14 + 600 * (cycle >= 5) - hasty
        moves += [
            Move("P1", "I", "M1", load, load + 4, line=2 * cycle + 2),
            Move("P1", "M1", "O", unload, unload + 4 + slower, line=2 * cycle + 3),
        ]
    zero = datetime.fromisoformat(began) if isinstance(began, str) else began
    schedule = Schedule(
        moves=tuple(moves),
        file="/home/someone/line 4/shift.csv",
        clock=WallClock(zero, True, Fraction(1)),
        skipped=(SkippedEvent(Fraction(5 * period + 20), "Door <b>open"),),
    )
    return validate_run(cell, schedule)


def oddly_named_verdict():
    """Its part leaves early, so the names are in a violation too."""
    plain = parse_cell(line_cell([500], machines=1))
    title, unit, part, machine = ODD_NAMES.values()
    stations = list(plain.stations)
    stations[1] = stations[1].model_copy(update={"name": machine})
    parts = (plain.parts[0].model_copy(update={"name": part}),)
    cell = type(plain)(
        **dict(plain) | {"title": title, "unit": unit, "stations": stations, "parts": parts}
    )
    moves = Move(part, "I", machine, 0, line=1), Move(part, machine, "O", 400, line=2)
    return validate(cell, Schedule(moves=moves, file="<u>.csv"))


def printed(view, width=80, encoding="utf-8"):
    """Strict about the encoding, and with rich's markup and emoji left on."""
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding, newline="")
    Console(file=stream, width=width, color_system=None).print(view)
    stream.seek(0)
    return stream.read()
