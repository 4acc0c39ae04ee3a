"""The `tour` form: the thesis's nodes `part_station`, in the order in which the robot calls."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from celllang.formats.fields import robot_order, schedule_of
from celllang.formats.following import follow
from celllang.formats.reading import Reading
from celllang.formats.tokens import index, tokens
from celllang.model.cell import INPUT, Cell
from celllang.model.errors import ScheduleError
from celllang.model.limits import MAX_MOVES
from celllang.model.schedule import Move, Schedule, moves_from_columns
from celllang.text.names import quoted

NODE = re.compile(r"(?<!\w)([0-9]{1,9})(?:_\{?([0-9]{1,9})|([₀-₉]{1,9}))(?!\w)")


class _Node(NamedTuple):
    part: int  # counted from 1
    number: int  # the input is 1
    station: int
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.part}_{self.number}"


def read(reading: Reading, text: str) -> Schedule:
    cell = reading.cell
    nodes = _nodes(reading, text)
    names, ends = list(cell.mps), list(accumulate(cell.mps.values()))
    stations, carries = [station.name for station in cell.stations], _carries(reading, nodes)
    columns = {
        "part": (names[bisect_right(ends, (pick.part - 1) % ends[-1])] for pick, _ in carries),
        "source": (stations[pick.station] for pick, _ in carries),
        "target": (stations[place.station] for _, place in carries),
        "line": (pick.line for pick, _ in carries),
    }
    return schedule_of(reading, moves_from_columns(columns))


def write(cell: Cell, schedule: Schedule) -> str:
    """A load is at the machine's node, and its unload at the copy."""
    moves = robot_order(schedule)
    if unmade := next(
        (move for move in moves if not cell.parts[cell.part_index[move.part]].count), None
    ):
        message = f"a tour cannot hold {quoted(unmade.part)}: only parts in the set have a number"
        raise ScheduleError.saying(message, schedule.file, unmade.line)
    words = []
    for move, part in zip(moves, _numbers(cell, moves), strict=True):
        source, target = cell.station_index[move.source], cell.station_index[move.target]
        pick = source + 1 + (cell.output if source in cell.machines else 0)
        words.append(f"{part}_{pick} {part}_{target + 1}")
    return " ".join(words) + "\n"


def _nodes(reading: Reading, text: str) -> list[_Node]:
    stations = [*range(reading.cell.output + 1), *reading.cell.machines]
    nodes = []
    for match, line, column in tokens(reading, NODE, text, "a node such as 1_2", 2 * MAX_MOVES):
        part, number = int(match[1]), index(match[2] or match[3])
        if part and 0 < number <= len(stations):
            nodes.append(_Node(part, number, stations[number - 1], line, column))
        else:
            cause = f"this cell's nodes are 1 to {len(stations)}" if part else "parts count from 1"
            reading.fail(f"there is no node {part}_{number}: {cause}", line, column)
    reading.check()
    is_closed = len(nodes) > 1 and nodes[0][:2] == nodes[-1][:2]
    return nodes[:-1] if is_closed else nodes


def _carries(reading: Reading, nodes: list[_Node]) -> list[tuple[_Node, _Node]]:
    """Each pick with its place. The walk starts at the input, where the gripper is surely empty."""
    cell = reading.cell
    shown = Counter(map(itemgetter(0, 2), set(map(itemgetter(0, 1, 2), nodes))))
    first = next((at for at, node in enumerate(nodes) if node.station == INPUT), 0)
    walk = nodes[first:] + nodes[: first + 1]
    carries, at, machines = [], 0, cell.machines
    while at < len(nodes):
        pick, place = walk[at], walk[at + 1]
        if place.part != pick.part or at + 1 == len(nodes):
            message = f"part {pick.part} is picked at {pick} but not placed: next comes {place}"
            raise reading.refusal(message, pick.line, pick.column)
        carries.append((pick, place))
        after = walk[at + 2]
        waits = (
            place.station in machines
            and shown[place.part, place.station] == 1
            and after.part == place.part
            and after.station != INPUT
        )
        at += 1 if waits else 2
    opening = nodes[first][3:] if nodes else ()  # The walk has come round to those listed before.
    turn = bisect_left(carries, True, key=lambda carry: carry[0][3:] < opening)
    return carries[turn:] + carries[:turn]


def _numbers(cell: Cell, moves: list[Move]) -> list[int]:
    """The number of each move's part. Parts of one type are numbered as they enter."""
    mps, size, entered = cell.mps, cell.parts_per_set, Counter[str]()
    firsts = dict(zip(mps, accumulate(mps.values(), initial=1), strict=False))

    def next_of(name: str) -> tuple[str, int]:
        sets, within = divmod(entered[name], mps[name])
        entered[name] += 1
        return name, sets * size + firsts[name] + within

    labels = [
        next_of(move.part) if move.source == cell.stations[INPUT].name else None for move in moves
    ]
    labels = follow(cell, [(move.source, move.target) for move in moves], labels)
    # In a faulty schedule a move may take a part that no move brought.
    return [
        label[1] if label and label[0] == move.part else next_of(move.part)[1]
        for move, label in zip(moves, labels, strict=True)
    ]
