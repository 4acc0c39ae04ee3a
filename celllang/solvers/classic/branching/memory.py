"""Starts of cycles that have been tried, to skip any that is nowhere quicker than one of them."""

from collections.abc import Callable
from typing import Any, NamedTuple

from celllang.solvers.runtime.compiling import Row, Table, kernel

# Comparing with more entries than this costs more than it saves.
LONGEST_CHAIN = 64


class Memory(NamedTuple):
    """A hash table with chains. Entries count from 1, so that 0 ends a chain."""

    used: Row  # one entry
    bucket: Row
    older: Row
    entries: Table  # the key, then the paths
    probe: Row


def new_memory(width: int, size: int, zeros: Callable[..., Any]) -> Memory:
    """A memory of about `size` numbers."""
    columns = 2 + 2 * width + width * width
    rows = size // columns + 2
    return Memory(zeros(1), zeros(rows), zeros(rows), zeros(rows, columns), zeros(columns))


@kernel
def is_dominated(
    memory: Memory, key: tuple[int, int], holds: Row, held_at_start: Row, paths: Table
) -> bool:
    """If not, remember this one."""
    probe, width = memory.probe, len(holds)
    probe[0], probe[1] = key
    length = key_length = 2 + 2 * width
    for origin in range(width):
        probe[2 + 2 * origin], probe[3 + 2 * origin] = holds[origin], held_at_start[origin]
        # Only the robot, and a part that was there at the start, link one lap to the next.
        if origin == 0 or held_at_start[origin] >= 0:
            for end in range(width):
                probe[length] = paths[origin][end]
                length += 1
    code = probe[0] % 1_000_000_007
    for column in range(1, key_length):
        code = (code * 1_000_003 + probe[column] + 2) & 0xFF_FFFF_FFFF
    bucket = code % len(memory.bucket)

    entry, place = memory.bucket[bucket], 0
    for _ in range(LONGEST_CHAIN):
        if entry == 0:
            break
        known = memory.entries[entry]
        if _is_at_most(known, probe, 0, key_length) and _is_at_most(probe, known, 0, key_length):
            if _is_at_most(known, probe, key_length, length):
                return True
            if place == 0 and _is_at_most(probe, known, key_length, length):
                place = entry
        entry = memory.older[entry]
    if place == 0:
        place = _new_entry(memory, bucket)
    for column in range(length):
        memory.entries[place][column] = probe[column]
    return False


@kernel
def _is_at_most(left: Row, right: Row, first: int, end: int) -> bool:
    for column in range(first, end):  # noqa: SIM110 (numba has no generators)
        if left[column] > right[column]:
            return False
    return True


@kernel
def _new_entry(memory: Memory, bucket: int) -> int:
    if memory.used[0] + 1 == len(memory.older):
        # Recent entries are the likeliest to match, so a full memory starts afresh.
        memory.used[0] = 0
        for each in range(len(memory.bucket)):
            memory.bucket[each] = 0
    memory.used[0] += 1
    entry = memory.used[0]
    memory.older[entry] = memory.bucket[bucket]
    memory.bucket[bucket] = entry
    return entry
