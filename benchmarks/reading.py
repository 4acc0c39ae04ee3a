"""How the time to read a schedule grows with its length, in each form.

Run: python benchmarks/reading.py
"""

import json
import time
from datetime import datetime, timedelta
from fractions import Fraction

from celllang.formats import FORMS, parse_schedule
from celllang.formats.writers import schedule_text
from celllang.language import parse_cell
from celllang.model.schedule import Move, Schedule

CELL = parse_cell(
    "unit s\ninput I\nmachine M1\noutput O\nhandling 1\ntravel line 2\npart A time 10"
)
SHORT, LONG = 30_000, 300_000


def one_at_a_time(moves):
    """Starts in thirds, as a solver's may be: in a file they are long decimals."""
    trips = (("I", "M1", 0), ("M1", "O", 14))
    return Schedule(
        moves=tuple(
            Move("A", source, target, part * Fraction(67, 3) + offset)
            for part in range(moves // 2)
            for source, target, offset in trips
        )
    )


def text_of(schedule, form):
    if form != "dated log":
        return schedule_text(CELL, schedule, form)
    header, *rows = schedule_text(CELL, schedule, "log").splitlines()
    events = (row.split(",", 1) for row in rows)
    first = datetime(2026, 4, 1)
    stamped = (
        f"{(first + timedelta(seconds=float(at))).isoformat(' ', 'milliseconds')},{rest}"
        for at, rest in events
    )
    return "\n".join([header, *stamped])


def seconds(work, *arguments):
    began = time.process_time()
    work(*arguments)
    return time.process_time() - began


def main():
    short, long = one_at_a_time(SHORT), one_at_a_time(LONG)
    loads = seconds(json.loads, schedule_text(CELL, long, "json"))
    print(f"{'form':<11}{f'{LONG:,} moves':>14}{f'over {SHORT:,}':>13}{'over json.loads':>17}")
    for form in (*FORMS, "dated log"):
        few, many = (
            seconds(parse_schedule, CELL, text_of(schedule, form)) for schedule in (short, long)
        )
        print(f"{form:<11}{many:>12.2f} s{many / few:>12.1f}x{many / loads:>16.1f}x")


if __name__ == "__main__":
    main()
