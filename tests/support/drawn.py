"""Verdicts for the views to draw, and a terminal to draw them in."""

import io

from rich.console import Console

from celllang.formats import read_schedule
from celllang.language import load_cell, parse_cell
from celllang.model.schedule import Move, Schedule
from celllang.validation import validate
from tests.support.cases import CASES, cell_path, line_cell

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
