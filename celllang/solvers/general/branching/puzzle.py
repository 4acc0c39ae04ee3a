"""What the kernel solves. It knows events, arcs and robots, and nothing else of a cell.

An arc with `laps` says `time[after] >= time[before] + length - laps * cycle_time`. Arcs `2r` and
`2r + 1` are twins, and make up rule `r`: their laps are whole numbers that add up to 1. So a rule
says that two things take turns, and its laps say which repeat of the one the other follows.
"""

from typing import NamedTuple

from celllang.solvers.runtime.compiling import Row

NONE = -1
ALWAYS = 1 << 40  # more laps than any arc has


class Arcs(NamedTuple):
    before: Row  # events
    after: Row
    length: Row
    is_loose: Row  # 0 where `before` is sure to be listed first, even at the same instant
    most_laps: Row
    binds_up_to: Row  # with more laps than this, the arc says nothing


class Conditions(NamedTuple):
    """By rule. Some hold only if the robots of two moves get in each other's way."""

    one: Row  # a move; NONE for a rule that always holds
    other: Row
    table: Row  # where its rows begin in `clashes`
    clashes: Row  # by the robot of `one`: a bit for each robot of `other` with which it holds


class Counts(NamedTuple):
    """When a token is taken, at most `tokens` are in use. Each term is one use of the pool, which
    then has `laps[freed] + laps[taken] - 1` of them."""

    tokens: Row
    first_term: Row
    freed: Row  # by term: an arc
    taken: Row


class Budgets(NamedTuple):
    """`length` plus a weighted sum of spans between events is at most `laps` cycle times."""

    length: Row
    laps: Row
    first_term: Row
    before: Row  # by term
    after: Row
    weight: Row


class Neighbours(NamedTuple):
    """Some arcs bind only if nothing comes between the two ends of a `main` one. Until that is
    sure they have `ALWAYS` laps. Each term is something that might come between."""

    main: Row
    bound: Row  # the arc that then gets the laps of `main`, times `sign`
    sign: Row
    first_term: Row
    towards: Row  # by term: the arcs to it, and on from it
    onward: Row


class Puzzle(NamedTuple):
    events: int
    crew: int  # the number of robots
    has_windows: int  # These two only steer the branching.
    has_tracks: int
    robots: Row  # by move: a bit for each that may make it
    arcs: Arcs
    conditions: Conditions
    counts: Counts
    budgets: Budgets
    neighbours: Neighbours
