"""Prefixes that have been tried, to skip any that is nowhere quicker than one of them.

Two prefixes with the same key (tasks done, the robot's station, what each machine holds and held
at the start) have the same completions. A loop of constraints of the whole cycle enters the prefix
with the robot or with a part held at the start, and leaves it by an end. So if none of those paths
is longer in one prefix, no completion of it has a longer cycle time.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from celllang.solvers.classic.branching.prefix import (
    EMPTY,
    ROBOT,
    ROBOT_AT,
    TASK_CODE,
    UNTOUCHED,
    Prefixes,
)
from celllang.solvers.runtime.compiling import Row, kernel

LONGEST_FRONT = 256  # Comparing with more entries costs more than it saves.
NEXT, FRONT, KEY = range(3)  # the parts of a key's record; FRONT is the first of its entries
PATHS = 1  # An entry has a NEXT too, and then its paths.


class Memory(NamedTuple):
    """A hash table of keys, each with a list of entries. A record is known by where it begins."""

    records: Row  # 0 ends a list
    used: Row  # one entry: where the next record goes
    bucket: Row
    key: Row  # of the prefix in question
    paths: Row


def new_memory(width: int, size: int, zeros: Callable[..., Any]) -> Memory:
    """A memory of about `size` numbers."""
    records = zeros(size + 2 * (KEY + 2 * width + PATHS + width * width))
    memory = Memory(
        records, zeros(1), zeros(size // 32 + 1), zeros(2 * width), zeros(width * width)
    )
    memory.used[0] = 1
    return memory


@kernel
def is_dominated(memory: Memory, prefixes: Prefixes, depth: int) -> bool:
    """If not, remember this one in place of all that it dominates."""
    records, paths = memory.records, memory.paths
    if memory.used[0] + KEY + len(memory.key) + PATHS + len(paths) > len(records):
        # Recent entries are the likeliest to match, so a full memory starts afresh.
        memory.used[0] = 1
        for bucket in range(len(memory.bucket)):
            memory.bucket[bucket] = 0
    front = _find_or_add_key(memory, prefixes, depth) + FRONT
    length = _gather_paths(prefixes, depth, paths)
    link, spare = front, 0
    for _ in range(LONGEST_FRONT):
        entry = records[link]
        if entry == 0:
            break
        is_quicker = is_slower = False
        for column in range(length):
            is_quicker |= paths[column] < records[entry + PATHS + column]
            is_slower |= paths[column] > records[entry + PATHS + column]
        if not is_quicker:
            return True
        if is_slower:
            link = entry + NEXT
        else:
            records[link], spare = records[entry + NEXT], entry
    entry = spare if spare else _new_record(memory, PATHS + length)
    for column in range(length):
        records[entry + PATHS + column] = paths[column]
    records[entry + NEXT], records[front] = records[front], entry
    return False


@kernel
def _gather_paths(prefixes: Prefixes, depth: int, into: Row) -> int:
    holds, length = prefixes.holds[depth], 0
    for origin in range(len(holds)):
        if origin == ROBOT or prefixes.held_at_start[depth][origin] >= 0:
            for end in range(len(holds)):
                if end == ROBOT or (holds[end] != EMPTY and holds[end] != UNTOUCHED):
                    into[length] = prefixes.paths[depth][origin][end]
                    length += 1
    return length


@kernel
def _find_or_add_key(memory: Memory, prefixes: Prefixes, depth: int) -> int:
    records, key = memory.records, memory.key
    key[0], key[1] = prefixes.tally[depth][TASK_CODE], prefixes.tally[depth][ROBOT_AT]
    for machine in range(1, len(key) // 2):
        key[2 * machine] = prefixes.holds[depth][machine]
        key[2 * machine + 1] = prefixes.held_at_start[depth][machine]
    code = key[0] % 1_000_000_007
    for column in range(1, len(key)):
        code = (code * 1_000_003 + key[column]) & 0xFF_FFFF_FFFF
    bucket = code % len(memory.bucket)
    record = memory.bucket[bucket]
    while record:
        differs = False
        for column in range(len(key)):
            differs |= key[column] != records[record + KEY + column]
        if not differs:
            return record
        record = records[record + NEXT]
    record = _new_record(memory, KEY + len(key))
    for column in range(len(key)):
        records[record + KEY + column] = key[column]
    records[record + NEXT], records[record + FRONT] = memory.bucket[bucket], 0
    memory.bucket[bucket] = record
    return record


@kernel
def _new_record(memory: Memory, length: int) -> int:
    memory.used[0] += length
    return memory.used[0] - length
