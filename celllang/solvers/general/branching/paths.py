"""The longest paths between events, and the cycle times that their loops leave.

Every stored path is a real one, with its length and its laps, and every conclusion is drawn from
those two. Paths are compared at one trial cycle time within the range, which only steers.
"""

from typing import NamedTuple

from celllang.solvers.general.branching.puzzle import ALWAYS, NONE, Puzzle
from celllang.solvers.runtime.compiling import Row, kernel

# The entries of `State.range`. Each cycle time is a length over a number of laps.
LOW, LOW_LAPS, HIGH, HIGH_LAPS, HIGH_IS_OUT, TRIAL, TRIAL_LAPS = range(7)
NEAR_THE_TOP = 16  # without windows, a longer cycle time fits whatever a shorter one does


class State(NamedTuple):
    """What is known at one node of the tree."""

    range: Row  # of the cycle time
    length: Row  # by `before * events + after`: of the longest path
    laps: Row
    loose: Row  # its number of loose arcs; NONE where there is no path
    most_laps: Row  # by arc
    drawn_at: Row  # by arc: the laps with which the paths know it
    status: Row  # by rule
    robots: Row  # by move


@kernel
def fits_no_cycle_time(span: Row, length: int, laps: int) -> bool:
    """Whether a loop is too long at every cycle time in the range."""
    if laps > 0:
        return length * span[HIGH_LAPS] - laps * span[HIGH] + span[HIGH_IS_OUT] > 0
    return length * span[LOW_LAPS] - laps * span[LOW] > 0


@kernel
def narrow(span: Row, length: int, laps: int) -> bool:
    """Keep the cycle times at which a loop fits. False if there are none."""
    if fits_no_cycle_time(span, length, laps):
        return False
    if laps > 0 and length * span[LOW_LAPS] > laps * span[LOW]:
        span[LOW], span[LOW_LAPS] = length, laps
    elif laps < 0 and length * span[HIGH_LAPS] > laps * span[HIGH]:
        span[HIGH], span[HIGH_LAPS], span[HIGH_IS_OUT] = -length, -laps, 0
    return True


@kernel
def stay_below(span: Row, length: int, laps: int) -> bool:
    """Keep the cycle times below `length / laps`. False if there are none."""
    if length * span[HIGH_LAPS] <= laps * span[HIGH]:
        span[HIGH], span[HIGH_LAPS], span[HIGH_IS_OUT] = length, laps, 1
    return span[LOW] * laps < length * span[LOW_LAPS]


@kernel
def is_stale(span: Row) -> bool:
    """Whether the trial cycle time has dropped out of the range."""
    above = span[TRIAL] * span[HIGH_LAPS] - span[HIGH] * span[TRIAL_LAPS] + span[HIGH_IS_OUT]
    return above > 0 or span[TRIAL] * span[LOW_LAPS] < span[LOW] * span[TRIAL_LAPS]


@kernel
def forget_paths(puzzle: Puzzle, now: State) -> None:
    """Begin again at a new trial cycle time, which is a mediant of the range's ends."""
    span, loose, drawn_at = now.range, now.loose, now.drawn_at
    bias = NEAR_THE_TOP if span[HIGH_IS_OUT] and not puzzle.has_windows else 1
    span[TRIAL] = span[LOW] + bias * span[HIGH]
    span[TRIAL_LAPS] = span[LOW_LAPS] + bias * span[HIGH_LAPS]
    for path in range(len(loose)):
        loose[path] = NONE
    for path in range(0, len(loose), puzzle.events + 1):
        now.length[path] = now.laps[path] = loose[path] = 0
    for arc in range(len(drawn_at)):
        drawn_at[arc] = ALWAYS


@kernel
def is_ruled_out(puzzle: Puzzle, now: State, arc: int, laps: int) -> bool:
    """Whether an arc with so few laps closes a loop that is too long, or a deadlock."""
    arcs = puzzle.arcs
    back = arcs.after[arc] * puzzle.events + arcs.before[arc]
    if laps > arcs.binds_up_to[arc] or now.loose[back] == NONE:
        return False
    laps += now.laps[back]
    if laps <= 0 and now.loose[back] + arcs.is_loose[arc] == 0:
        return True
    return fits_no_cycle_time(now.range, now.length[back] + arcs.length[arc], laps)


@kernel
def draw(puzzle: Puzzle, now: State, arc: int, ends: Row) -> bool:
    """Add an arc with its most laps. False if no cycle time is left. `ends` is for scratch."""
    arcs, events, span = puzzle.arcs, puzzle.events, now.range
    length, laps, loose = now.length, now.laps, now.loose
    tail, head = arcs.before[arc], arcs.after[arc]
    own_length, own_laps, own_loose = arcs.length[arc], now.most_laps[arc], arcs.is_loose[arc]
    now.drawn_at[arc] = own_laps
    if own_laps > arcs.binds_up_to[arc]:
        return True
    if is_ruled_out(puzzle, now, arc, own_laps):
        return False
    back = head * events + tail
    if loose[back] != NONE:
        narrow(span, length[back] + own_length, laps[back] + own_laps)
    if is_stale(span) or not _is_longer(now, tail * events + head, own_length, own_laps, own_loose):
        return True
    count = 0
    for end in range(events):
        rest = head * events + end
        if loose[rest] != NONE and _is_longer(
            now,
            tail * events + end,
            own_length + length[rest],
            own_laps + laps[rest],
            own_loose + loose[rest],
        ):
            ends[count] = end
            count += 1
    for row in range(0, events * events, events):
        if loose[row + tail] == NONE:
            continue
        so_long, so_many = length[row + tail] + own_length, laps[row + tail] + own_laps
        so_loose = loose[row + tail] + own_loose
        if _is_longer(now, row + head, so_long, so_many, so_loose):
            for index in range(count):
                path, rest = row + ends[index], head * events + ends[index]
                new = (so_long + length[rest], so_many + laps[rest], so_loose + loose[rest])
                if _is_longer(now, path, new[0], new[1], new[2]):
                    length[path], laps[path], loose[path] = new
    return True


@kernel
def _is_longer(now: State, path: int, length: int, laps: int, loose: int) -> bool:
    """Than the stored path, at the trial cycle time. In a tie the one with fewer loose arcs is."""
    if now.loose[path] == NONE:
        return True
    span = now.range
    gain = (length - now.length[path]) * span[TRIAL_LAPS] - (laps - now.laps[path]) * span[TRIAL]
    return gain > 0 or (gain == 0 and loose < now.loose[path])
