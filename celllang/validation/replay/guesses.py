"""What a file leaves open: laps, the order at a tie, and which part a place puts down."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import NamedTuple, TypeVar

Option = TypeVar("Option")


class Guess(NamedTuple):
    key: Hashable
    options: int
    move: int  # its position, roughly
    stations: Collection[int]  # where it changes which part is there
    may_gain: bool  # Another option may close a valid cycle sooner.


class Guesses:
    """A replay takes the likeliest option of each guess, but for those that are `changed`."""

    def __init__(self, changed: Mapping[Hashable, int]) -> None:
        self.changed = changed
        self.made: dict[Hashable, Guess] = {}

    def choose(
        self,
        key: Hashable,
        options: Sequence[Option],
        move: int,
        stations: Collection[int],
        may_gain: bool = False,
    ) -> Option:
        """The likeliest option comes first."""
        if len(options) == 1:
            return options[0]
        self.made[key] = Guess(key, len(options), move, stations, may_gain)
        return options[min(self.changed.get(key, 0), len(options) - 1)]
