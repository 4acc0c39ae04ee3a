"""Small seeded cells that mix every feature of the language."""

from fractions import Fraction
from random import Random


def random_cell(
    seed,
    *,
    max_moves=7,
    machines=(1, 2, 2, 2, 3, 3),
    kinds=("time", "time", "time", "route", "route", "operations"),
    splits=("none", "none", "none", "step", "step", "any"),
    sets=True,
    demand=True,
    speeds=True,
    on=True,
    windows=True,
    layouts=True,
    tables=True,
    forbidden=True,
    wait_zeros=True,
    zero_times=True,
    scale=1,
):
    """The text of a well formed cell, which may have warnings, and may have no cycle.

    No plan of it has more than `max_moves` moves. `machines`, `kinds` (of part) and `splits` are
    drawn from, and a switch that is False keeps its feature out. `scale` multiplies every time and
    the split step, and changes nothing else. With `splits=["none"]` and `sets=False` the text has
    no `split` or `cycle` statement, so one can be appended.
    """
    draw = _Draw(seed, Fraction(scale), zero_times)
    draw.machines = [f"M{number}" for number in range(1, draw.choice(machines) + 1)]
    split = draw.choice(splits)
    most_sets = draw.choice((1, 1, 1, 2, 2, 3)) if sets else 1
    most_sets = max(1, min(most_sets, max_moves // 2))
    lines = [
        f'cell "random {seed}"',
        *_stations(draw, speeds, layouts),
        *_parts(draw, max_moves // most_sets, kinds, split != "none", demand, on, windows),
        *_tables(draw, tables, forbidden, wait_zeros),
    ]
    if split != "none":
        step = draw.scaled(draw.choice((1, 1, 2, 3, 5, Fraction(5, 2))))
        lines.append("split any" if split == "any" else f"split step {step}")
    if most_sets > 1:
        lines.append(f"cycle {draw.choice(('', 'up to ', 'up to '))}{most_sets} sets")
    return "\n".join(lines) + "\n"


class _Draw(Random):
    def __new__(cls, *_):
        return super().__new__(cls)

    def __init__(self, seed, scale, zero_times):
        super().__init__(seed)
        self.scale = scale
        self.zero_times = zero_times
        self.longest_work = self.choice((8, 30, 30, 90))
        self.machines = []

    def chance(self, probability):
        return self.random() < probability

    def number(self, most):
        if self.zero_times and self.chance(0.1):
            return 0
        return Fraction(self.randint(1, most), 2 if self.chance(0.08) else 1)

    def scaled(self, number):
        return str(number * self.scale)

    def time(self, most=None):
        return self.scaled(self.number(most or self.longest_work))

    def some_machines(self, most):
        return sorted(self.sample(self.machines, self.randint(1, min(most, len(self.machines)))))


def _stations(draw, speeds, layouts):
    free_robot = draw.zero_times and draw.chance(0.06)
    for name in ("eps", "delta"):
        yield f"let {name} = {0 if free_robot else draw.time(4)}"
    yield "handling eps"
    layout = draw.choice(("line", "line", "circle", "constant")) if layouts else "line"
    yield f"travel {layout} delta"
    moved = layouts and draw.chance(0.25)
    kinds = [("input", "I"), *(("machine", name) for name in draw.machines), ("output", "O")]
    for kind, name in kinds:
        line = f"{kind} {name}"
        if speeds and kind == "machine" and draw.chance(0.2):
            line += f" speed {draw.choice(('2', '1.5', '0.5', '3'))}"
        if moved and draw.chance(0.5):
            line += f" at {draw.randint(0, 5)}"
        if moved and draw.chance(0.2):
            line += f" handling {draw.time(4)}"
        yield line


def _parts(draw, moves, kinds, may_split, demand, on, windows):
    """Parts are added until the longest plan of one set would have more than `moves` moves."""
    counts = {}
    while not counts or (moves >= 2 and draw.chance(0.85)):
        name, kind = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[len(counts)], draw.choice(kinds)
        most_visits = max(1, moves - 1)
        if kind == "route":
            text, visits = _route(draw, most_visits, windows)
        elif kind == "operations":
            text, visits = _operations(draw, most_visits, on)
        else:
            text, visits = _time(draw, most_visits if may_split else None, on)
        yield f"part {name} {text}"
        counts[name] = 2 if demand and moves >= 2 * (visits + 1) and draw.chance(0.25) else 1
        moves -= counts[name] * (visits + 1)
        if len(counts) == 26:
            break
    if demand and draw.chance(0.05):
        counts["Unused"] = 0
        yield f"part Unused time {draw.time()}"
    if set(counts.values()) != {1}:
        yield "demand " + ", ".join(f"{name} {count}" for name, count in counts.items())


def _time(draw, most_visits, on):
    """`most_visits` is None where the cell allows no split."""
    text, machines = f"time {draw.time()}", draw.machines
    if len(machines) > (most_visits or len(machines)) or (on and draw.chance(0.2)):
        machines = draw.some_machines(most_visits or len(machines))
        text += f" on {', '.join(machines)}"
    return text, len(machines) if most_visits else 1


def _operations(draw, most_visits, on):
    count = draw.randint(1, 3)
    count = count if len(draw.machines) <= most_visits else min(count, most_visits)
    lines = []
    for number in range(1, count + 1):
        lines.append(f"  op{number} time {draw.time()}")
        if on and draw.chance(0.5):
            lines[-1] += f" on {', '.join(draw.some_machines(2))}"
    return "\n".join(["operations {", *lines, "}"]), min(count, len(draw.machines))


def _route(draw, most_visits, windows):
    lines, last = [], []
    for _ in range(draw.randint(1, min(most_visits, 4))):
        # Sharing no machine with the last step is one sure way to keep two in a row apart.
        others = [machine for machine in draw.machines if machine not in last]
        if not others:
            break
        last = draw.sample(others, 2 if len(others) > 1 and draw.chance(0.25) else 1)
        choices = []
        for machine in last:
            least = draw.number(draw.longest_work)
            choices.append(f"{machine} time {draw.scaled(least)}")
            if windows and draw.chance(0.4):
                choices[-1] += f"..{draw.scaled(least + draw.choice((0, 2, 5, 15, 40)))}"
        lines.append("  " + " or ".join(choices))
    return "\n".join(["route {", *lines, "}"]), len(lines)


def _tables(draw, tables, forbidden, wait_zeros):
    """Odd costs are what make a detour beat the direct trip."""
    sources, targets = ["I", *draw.machines], [*draw.machines, "O"]
    carries = [(a, b) for a in sources for b in targets if a != b and (a, b) != ("I", "O")]
    trips = [(a, b) for a in targets for b in sources if a != b]
    blocks = {"cost carry": {}, "cost empty": {}, "wait": {}}
    for block, pairs in ("cost carry", carries), ("cost empty", trips):
        if tables and draw.chance(0.3):
            blocks[block] |= {draw.choice(pairs): draw.time(draw.choice((3, 40))) for _ in range(3)}
        if forbidden and draw.chance(0.15):
            blocks[block] |= {draw.choice(pairs): "X" for _ in range(draw.randint(1, 2))}
    if wait_zeros and draw.chance(0.25):
        blocks["wait"] = {draw.choice(carries): 0 for _ in range(draw.randint(1, 2))}
    for block, entries in blocks.items():
        if entries:
            yield f"{block} {{"
            yield from (f"  {a} -> {b} = {value}" for (a, b), value in entries.items())
            yield "}"
