"""Numbers for the parts of one type, so that the eye can follow one of them."""

from collections import defaultdict

from celllang.model.verdict import ReplayedMove, Stay, Timeline


class PartNumbers:
    """Parts of a type count up in the order in which they enter, from the oldest in the chart.

    A type whose name is enough to follow it gets no numbers.
    """

    def __init__(self, timeline: Timeline, is_cycle: bool) -> None:
        self._timeline, self._is_cycle = timeline, is_cycle and timeline.length > 0
        journeys: dict[str, set[int]] = defaultdict(set)
        for move in timeline.moves:
            journeys[move.part].add(move.journey)
        self._rank = {
            (part, journey): rank
            for part, found in journeys.items()
            for rank, journey in enumerate(sorted(found))
        }
        self.entering = {part: len(found) for part, found in journeys.items()}  # in one cycle
        self._oldest = dict.fromkeys(journeys, 0)
        for move in timeline.moves:
            lap = self._lap(move) + (self._is_cycle and move.end > timeline.length)
            self._oldest[move.part] = min(self._oldest[move.part], self._order(move, lap))
        # With several types, the one that is left over from the last cycle needs no number.
        self._is_numbered = {
            part: count > 1 or self._oldest[part] < (0 if len(journeys) == 1 else -1)
            for part, count in self.entering.items()
        }

    def of_move(self, move: ReplayedMove, laps_on: int = 0) -> int | None:
        """Of the part that made this move `laps_on` cycles before the one drawn."""
        if not self._is_numbered[move.part]:
            return None
        return self._order(move, self._lap(move) + laps_on) - self._oldest[move.part] + 1

    def of_stay(self, stay: Stay, laps_on: int) -> int | None:
        moves = self._timeline.moves
        if stay.load <= len(moves):
            move = moves[stay.load - 1]
            offset = move.end - stay.start
        elif stay.unload <= len(moves):
            move = moves[stay.unload - 1]
            offset = move.start - stay.end
        else:
            return None
        if self._is_cycle:
            laps_on += round(offset / self._timeline.length)
        return self.of_move(move, laps_on)

    def _lap(self, move: ReplayedMove) -> int:
        return move.lap if self._is_cycle else 0

    def _order(self, move: ReplayedMove, lap: int) -> int:
        return self._rank[move.part, move.journey] - lap * self.entering[move.part]
