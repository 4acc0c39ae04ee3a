"""What a cell may use, beyond whole parts that any one machine makes in a given time."""

from enum import StrEnum


class Feature(StrEnum):
    """Each value completes the sentence "The cell has ..."."""

    SPLIT = "parts that are split between machines"
    OPERATIONS = "parts with operations"
    ROUTES = "parts with routes"
    WINDOWS = "time windows"
    NO_WAIT = "zeros in the wait table"

    GRIPPERS = "a robot with several grippers"
    WAITS_LOADED = "a robot that waits loaded"
    ROBOTS = "several robots"
    REACH = "a robot that does not reach every station"
    TRACK = "robots on a track"
    HOLDS = "a machine that holds several parts"
    BUFFERS = "a buffer"
    SETUPS = "set-ups"
    CARRIERS = "a limit on carriers"

    BATCH = "a batch in place of a cycle"


# Both sets name their members, so that a new feature is in neither until someone puts it there.
CLASSIC = frozenset(
    {Feature.SPLIT, Feature.OPERATIONS, Feature.ROUTES, Feature.WINDOWS, Feature.NO_WAIT}
)
"""Cycles of one robot with one gripper, where the order of moves says everything."""

GENERAL = CLASSIC | {
    Feature.GRIPPERS,
    Feature.WAITS_LOADED,
    Feature.ROBOTS,
    Feature.REACH,
    Feature.TRACK,
    Feature.HOLDS,
    Feature.BUFFERS,
    Feature.SETUPS,
    Feature.CARRIERS,
    Feature.BATCH,
}
"""What an order of actions can describe."""
