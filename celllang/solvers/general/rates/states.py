"""Follows every run that begins with an empty cell, for as long as it is ahead of given prices.

A state is the step of each part in the cell, and a table. Its columns are what may happen next:
each kind of deed, then each part's own next action. Its first row has the earliest time of each,
less the prices of the parts that have entered. It has another row for each part with a deadline:
how far beyond that deadline each column is sure to be. A state with lower entries is no worse.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import chain, count
from operator import le, mul
from typing import NamedTuple

from celllang.solvers.general.rates.steps import Step, Steps

Parts = tuple[int, ...]
"""Their steps, in rising order. Like parts keep the order in which they came, and leave in it."""


@dataclass(slots=True, eq=False)
class State:
    parts: Parts
    rows: list[list[int]]
    entries: list[int]  # the rows, end to end; none if it is only passed through
    before: "State | None" = None
    entered: int | None = None  # the kind of part that the last action brought in
    is_beaten: bool = False


class Change(NamedTuple):
    """An action, in a cell that holds certain parts."""

    step: Step
    kind: int | None  # of the part, if it enters
    column: int  # of the deed
    own: int | None  # the part's column, unless it enters
    row: int | None  # of its deadline
    gaps: list[int]  # by column
    leads: list[int]  # by deadline: the least time until the action that it is for
    parts: Parts  # afterwards
    new_column: int
    new_row: int


class Gain(NamedTuple):
    """Actions that can be repeated, and take less than the prices of the parts that they make."""

    made: list[int]  # by kind
    time: int


class Runs:
    """`prices` are by kind of part. All times are `scale` to a tick."""

    def __init__(self, steps: Steps, prices: list[int], scale: int) -> None:
        self.steps, self.prices, self.scale = steps, prices, scale
        self.gain: Gain | None = None
        # No run ends sooner than the prices of its parts plus this.
        self.least_end: int | None = None
        self._changes: dict[Parts, list[Change]] = {}
        self._entry_columns = {steps.column[at] for each in steps.entries for at in each}

    def follow(self) -> Iterator[int]:
        """Yields its effort as it goes. If it ends with no `gain`, no cycle beats the prices."""
        zeros, numbers = [0] * self.steps.width, count()
        queue = [(0, next(numbers), State((), [zeros], zeros))]
        kept: dict[Parts, list[State]] = {(): [queue[0][2]]}
        while queue:
            state, effort = heappop(queue)[2], 0
            for after in () if state.is_beaten else self._next_states(state):
                effort += len(after.entries) + 60
                ahead = min(after.rows[0][column] for column in self._entry_columns)
                if ahead >= 0:
                    continue  # The parts to come would do as well in an empty cell.
                rivals = kept.setdefault(after.parts, [])
                effort += 2 * len(rivals)
                if any(all(map(le, rival.entries, after.entries)) for rival in rivals):
                    continue
                if gain := self._gain(after):
                    self.gain = gain
                    return
                for rival in rivals:
                    rival.is_beaten = all(map(le, after.entries, rival.entries))
                rivals[:] = [*(rival for rival in rivals if not rival.is_beaten), after]
                heappush(queue, (ahead, next(numbers), after))
            yield effort

    def _next_states(self, state: State) -> Iterator[State]:
        """A state with only one thing to do next is passed through."""
        for change in self._changes_of(state.parts):
            if rows := self._rows_after(state.rows, change):
                if change.kind is not None:
                    rows[0] = [time - self.prices[change.kind] for time in rows[0]]
                    self._note_end(change.parts, rows[0])
                after = State(change.parts, rows, [], state, change.kind)
                if not change.step.deed.is_place and len(self._changes_of(change.parts)) == 1:
                    yield from self._next_states(after)
                else:
                    after.entries = list(chain(*rows))
                    yield after

    def _rows_after(self, rows: list[list[int]], change: Change) -> list[list[int]] | None:
        """The action pushes each column by its gap, and pulls each deadline's cause after it."""
        step, _, column, own, met, pushes, leads, _, new_column, new_row = change
        starts = [row[column] for row in rows]
        if own is not None and not step.passes_on:
            starts = [max(start, row[own]) for start, row in zip(starts, rows, strict=True)]
        for at, lead in enumerate(leads, 1):
            if starts[at] + lead > 0:
                return None
            pushes = [
                a + lead if a + lead > b else b for a, b in zip(rows[at], pushes, strict=True)
            ]
        lines = list(zip(rows, starts, strict=True))
        if met:
            del lines[met]
        if step.latest is not None:
            start = -self.scale * step.latest
            lines.insert(new_row, ([start + push for push in pushes], start))
        after = []
        for row, start in lines:
            line = [a if a > start + b else start + b for a, b in zip(row, pushes, strict=True)]
            debt = start if own is None else line.pop(own)
            if step.onward:
                line.insert(
                    new_column, (debt if step.passes_on else start) + self.scale * step.soonest
                )
            after.append(line)
        return after

    def _changes_of(self, parts: Parts) -> list[Change]:
        if parts not in self._changes:
            table = self.steps
            used = Counter(pool for part in parts for pool in table.holds[part])
            options: list[tuple[int | None, int | None, int]] = []
            options += [(kind, None, n) for kind, first in enumerate(table.entries) for n in first]
            options += [
                (None, parts.index(p), n) for p in set(parts) for n in table.steps[p].onward
            ]
            self._changes[parts] = [
                self._change(parts, kind, own, number)
                for kind, own, number in options
                if all(
                    used[pool] < table.tokens[pool]
                    or (own is not None and pool in table.holds[parts[own]])
                    for pool in table.holds[number]
                )
            ]
        return self._changes[parts]

    def _change(self, parts: Parts, kind: int | None, own: int | None, number: int) -> Change:
        table, steps = self.steps, self.steps.steps
        gaps = [self.scale * gap for gap in table.gaps[number]]
        leads = [
            0 if at == own else min(gaps[table.column[step]] for step in steps[part].onward)
            for at, part in enumerate(parts)
        ]
        timed = [at for at, part in enumerate(parts) if steps[part].latest is not None]
        others = [part for at, part in enumerate(parts) if at != own]
        place = bisect_right(others, number)
        return Change(
            steps[number],
            kind,
            table.column[number],
            own=None if own is None else table.width + own,
            row=1 + timed.index(own) if own is not None and own in timed else None,
            gaps=gaps + leads,
            leads=[leads[at] for at in timed],
            parts=(*others[:place], *[number] * bool(steps[number].onward), *others[place:]),
            new_column=table.width + place,
            new_row=1 + sum(steps[part].latest is not None for part in others[:place]),
        )

    def _note_end(self, parts: Parts, times: list[int]) -> None:
        """Were the part that has just entered the last."""
        ready = zip(parts, times[self.steps.width :], strict=True)
        end = max(time + self.scale * self.steps.left[part] for part, time in ready)
        self.least_end = end if self.least_end is None else min(end, self.least_end)

    def _gain(self, state: State) -> Gain | None:
        """If the run has been here before, and was later then in everything."""
        made, earlier = [0] * len(self.prices), state
        while earlier.before:
            if earlier.entered is not None:
                made[earlier.entered] += 1
            earlier = earlier.before
            is_back = earlier.parts == state.parts and bool(earlier.entries)
            if is_back and all(map(le, state.entries, earlier.entries)):
                saved = min(a - b for a, b in zip(earlier.rows[0], state.rows[0], strict=True))
                if saved:
                    return Gain(made, sum(map(mul, made, self.prices)) - saved)
        return None
