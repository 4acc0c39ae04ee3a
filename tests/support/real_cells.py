"""Small seeded cells that mix grippers, robots, tracks, places, buffers, set-ups and carriers."""

import csv
import re
from fractions import Fraction
from random import Random

from celllang.language import parse_cell
from tests.support.cases import CASES
from tests.support.random_cells import random_cell

CREWS = ("one", "loaded", "dual", "dual", "dedicated", "three", "free", "zones", "track", "track")


def random_real_cell(seed, *, max_moves=5, crews=CREWS, buffers=True, scale=1, **options):
    """The text of a well formed cell, which may have no cycle.

    It is a `random_cell`, which takes the further `options`, with real features added. No plan has
    more than `max_moves` moves besides its rests. `scale` multiplies every time.
    """
    draw, scale = Random(f"real {seed}"), Fraction(scale)
    options = {"splits": ("none",) * 6 + ("step", "any"), **options}
    text = random_cell(seed, max_moves=max_moves, scale=scale, **options)
    machines = re.findall(r"^machine (\w+)", text, re.M)
    parts = re.findall(r"^part (\w+)", text, re.M)

    def time(most):
        return str(draw.randint(0, most) * scale)

    lines, blocks = [], []
    for line in _with_room_for_handling(text, scale):
        if line.startswith("machine"):
            kind = draw.choice(("plain", "plain", "plain", "holds", "setup", "table"))
            if kind == "holds":
                line += f" holds {draw.choice((2, 2, 3))}"
            elif kind == "setup":
                line += f" setup {time(20)} clean {time(draw.choice((0, 10)))}"
            elif kind == "table":
                pairs = {(draw.choice(parts), draw.choice(parts)): time(40) for _ in range(3)}
                entries = [f"  {a} -> {b} = {entry}" for (a, b), entry in pairs.items()]
                blocks += [f"setup {line.split()[1]} {{", *entries, "}"]
            if draw.random() < 0.2 and "handling" not in line:
                line += f" pick {time(4)} place {time(4)}"
        lines.append(line)
    shelves = []
    if buffers and draw.random() < 0.3:
        after = draw.choice(["I", *machines])
        shelves = ["Shelf"]
        lines.append(f"buffer Shelf holds {draw.choice((1, 1, 2))} after {after}")
    lines += _crew(draw, draw.choice(crews), machines, shelves, time)
    if draw.random() < 0.2:
        lines.append(f"carriers {draw.randint(1, 3)}")
    return "\n".join([*lines, *blocks]) + "\n"


def _with_room_for_handling(text, scale):
    """A carry may not be shorter than its pick and its place, which take at most 4 each."""
    block = None
    for line in text.splitlines():
        block = block if line.startswith(" ") else line
        if block == "cost carry {" and " = " in line and not line.endswith("X"):
            move, cost = line.split(" = ")
            line = f"{move} = {Fraction(cost) + 8 * scale}"
        yield line


def _crew(draw, kind, machines, shelves, time):
    def arm():
        return draw.choice(("", "", " waits loaded", f" grippers 2 swap {time(5)}"))

    if kind == "zones":
        cut = draw.randrange(len(machines))
        left = ["I", *machines[: cut + 1], *shelves]
        right = [*machines[cut + (bool(shelves) and draw.random() < 0.5) :], *shelves, "O"]
        return [
            f"robot Left{arm()} reach {', '.join(left)}",
            f"robot Right{arm()} reach {', '.join(right)}",
        ]
    if kind == "track":
        hoists = [f"H{number}" for number in range(1, draw.choice((2, 2, 2, 3)) + 1)]
        robots = [f"robot {name}{draw.choice(('', '', '', ' waits loaded'))}" for name in hoists]
        return [*robots, f"track {', '.join(hoists)}"]
    return {
        "one": ["robot R"],
        "loaded": ["robot R waits loaded"],
        "dual": [f"robot R grippers 2 swap {time(draw.choice((2, 12)))}"],
        "dedicated": [f"robot R grippers 2 dedicated swap {time(5)}"],
        "three": [f"robot R grippers 3{draw.choice(('', ' dedicated'))} swap {time(5)}"],
        "free": [f"robot R1{arm()}", f"robot R2{arm()}"],
    }[kind]


def as_batch(cell, counts=None):
    """The batch of these parts, by name; by default, of the cell's least number of sets."""
    counts = counts or {name: count * cell.min_sets for name, count in cell.mps.items()}
    parts = tuple(p.model_copy(update={"count": counts.get(p.name, 0)}) for p in cell.parts)
    return cell.model_copy(update={"parts": parts, "min_sets": 1, "max_sets": 1, "is_batch": True})


def real_optima():
    """By name, the least time per set or makespan of each known cell; None if it has no cycle."""
    return {row["cell"]: (row["optimum"] and Fraction(row["optimum"])) or None for row in _known()}


def real_cell(name):
    """A known cell, or its batch."""
    cell = parse_cell((CASES / "real" / f"{name}.cell").read_text(encoding="utf-8"))
    batch = next(row["batch"] for row in _known() if row["cell"] == name)
    counts = {part: int(count) for part, count in re.findall(r"(\w+)=(\d+)", batch)}
    return as_batch(cell, counts) if batch else cell


def _known():
    with (CASES / "real" / "expected.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))
