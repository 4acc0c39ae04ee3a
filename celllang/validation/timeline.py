"""A replay in the cell's own names and units, to be drawn."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import count as numbers
from itertools import islice

from celllang.model.cell import INPUT, OperationsPart
from celllang.model.jobs import Job
from celllang.model.limits import MAX_PLACES
from celllang.model.verdict import ReplayedAction, ReplayedMove, Setup, Stay, Timeline
from celllang.validation.judgement import Judgement
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.clock import Ticks
from celllang.validation.replay.ways import Need
from celllang.validation.usage import Span, setups, spans


def timeline_of(judgement: Judgement, length: Fraction, count: int) -> Timeline:
    """The first `count` moves, with the stays that they begin and those that began before."""
    drawing, order = _Drawing(judgement, count), judgement.order
    if len(order.cell.robots) == order.cell.robots[0].grippers == 1:
        last = max(order.end[: order.whole])
    else:
        last = max(order.start[: order.whole])
    if last > judgement.length + order.tolerance:
        length = order.clock.time(last)
    parts = drawing.moves(), drawing.stays(), drawing.actions(), drawing.setups()
    return Timeline(length, *map(tuple, parts))  # type: ignore[arg-type]


class _Drawing:
    def __init__(self, judgement: Judgement, count: int) -> None:
        self._judgement, self._replay, self._order = judgement, judgement.replay, judgement.order
        order = self._order
        self._count, self._time = min(count, order.whole), cache(order.clock.time)
        # A part that is there at the start may have its first move late in a cycle or a run.
        entered = (at for at, (journey, _) in enumerate(judgement.parts) if journey[0] >= count)
        is_all_needed = order.is_cycle or not all(way.entered for way in self._replay.ways)
        self._parts = None if is_all_needed else next(entered, None)
        self._sequence = [
            action for action in self._replay.actions.sequence if action % order.size < self._count
        ]

    def moves(self) -> Iterator[ReplayedMove]:
        order, time, trips = self._order, self._time, self._replay.trips
        followed, grippers = self._followed(), self._grippers()
        strangers = numbers(len(self._judgement.parts))
        for at, move in enumerate(order.moves[: self._count]):
            journey, lap, job = followed.get(at) or (next(strangers), 0, None)
            work, operations, part = move.work, move.operations, order.cell.parts[order.part[at]]
            if job and isinstance(part, OperationsPart):
                operations = tuple(part.operations[index].name for index in job.operations or ())
            elif job:
                work = job.work
            end = order.end[at] + self._judgement.length * (at in order.joined)
            yield ReplayedMove(
                *(move.part, move.source, move.target),
                *(time(trips.time[at]), time(self._wait(at)), time(order.start[at]), time(end)),
                *(work, operations, order.cell.robots[order.robot[at]].name),
                *(journey, lap, grippers.get(at, 0)),
            )

    def _followed(self) -> dict[int, tuple[int, int, Job | None]]:
        """By move: its journey, its lap, and the job that it begins if that says anything."""
        followed = {}
        for number, (journey, way) in enumerate(self._judgement.parts[: self._parts]):
            if min(journey) < self._count:
                jobs = (need.job for need in way.needs)
                for at, (lap, _) in zip(journey, self._replay.laps_of(journey), strict=True):
                    job = next(jobs, None)
                    says_more = job and (job.work is not None or job.operations)
                    followed[at] = number, lap, job if says_more else None
        return followed

    def _grippers(self) -> dict[int, int]:
        """By move. A gripper that has just been emptied makes the next pick if it may."""
        chosen: dict[int, int] = {}
        for index, robot in enumerate(self._order.cell.robots):
            if robot.grippers > 1:
                self._choose_grippers(index, chosen)
        return chosen

    def _choose_grippers(self, index: int, chosen: dict[int, int]) -> None:
        order, size, actions = self._order, self._order.size, self._replay.actions
        robot = order.cell.robots[index]
        own = [action for action in self._sequence if order.robot[action % size] == index]
        names = sorted({name for action in own if (name := order.told(action).gripper)})
        in_hand = [action - size for action in own if action - size in actions.in_hand]
        free = list(range(robot.grippers))
        for action in (*in_hand, *own):
            at = action % size
            if action >= size:
                free.insert(0, chosen.get(at, 0))
                continue
            is_raw, name = order.source[at] == INPUT, order.moves[at].gripper
            able = [each for each in free if not robot.dedicated or (each == 0) == is_raw]
            # A part that is carried round the cycle's end should find its gripper free.
            due = (
                m for m in in_hand if actions.rank[at] < actions.rank[m] < actions.rank[size + at]
            )
            kept = {chosen.get(move) for move in due}
            able.sort(key=lambda each: (each != chosen.get(at), each in kept))
            chosen[at] = names.index(name) % robot.grippers if name else [*able, 0][0]
            free = [each for each in free if each != chosen[at]]

    def _wait(self, action: int) -> Ticks:
        order, actions = self._order, self._replay.actions
        if (last := actions.before[action]) == NONE:
            return 0
        since = order.begins[action] - order.ends[last] - self._travel(action)
        return max(since + actions.laps.get(action, 0) * self._judgement.length, 0)

    def _travel(self, action: int) -> Ticks:
        order, at = self._order, action - self._order.size
        if at < 0 or self._replay.actions.before[action] != at:
            return self._replay.trips.time[action]
        between = (
            order.begins[action] - order.ends[at] + self._judgement.length * (at in order.joined)
        )
        may_pause = order.cell.robots[order.robot[at]].may_pause
        pause = order.delay.get(at, 0) + self._judgement.length * (at in order.joined)
        return max(between - max(pause, 0) * may_pause, 0)

    def actions(self) -> Iterator[ReplayedAction]:
        order, time, actions = self._order, self._time, self._replay.actions
        ticks, stations = cache(order.clock.ticks), order.cell.stations
        for action in self._sequence:
            is_place, at = divmod(action, order.size)
            if is_place:
                end = order.end[at] - actions.wraps.get(at, 0) * self._judgement.length
                start = end - ticks(stations[order.target[at]].place)
                if start < 0 and at in order.joined:
                    start, end = start + self._judgement.length, end + self._judgement.length
            else:
                start, end = (
                    order.start[at],
                    order.start[at] + ticks(stations[order.source[at]].pick),
                )
            travel = self._travel(action)
            if (
                is_place and not order.cell.uses_serials
            ):  # There the replay gives actions no length.
                travel = max(start - order.start[at] - ticks(stations[order.source[at]].pick), 0)
            yield ReplayedAction(
                *(
                    order.cell.robots[order.robot[at]].name,
                    at + 1,
                    bool(is_place),
                    order.name(action),
                ),
                *(time(travel), action in self._replay.trips.swaps, time(self._wait(action))),
                *(time(start), time(end)),
            )

    def setups(self) -> Iterator[Setup]:
        order, time = self._order, self._time
        for pick, place, needed in sorted(s for s in setups(self._judgement) if s[0] < self._count):
            parts = order.moves[pick].part, order.moves[place - order.size].part
            yield Setup(
                order.name(pick), *parts, time(order.ends[pick]), time(order.ends[pick] + needed)
            )

    def stays(self) -> Iterator[Stay]:
        order, time, count = self._order, self._time, self._count
        every = (*spans(self._judgement, self._parts), *self._doubtful_spans())
        laps, whole = self._replay.stay_laps, order.whole
        shown = [
            (NONE if load >= whole and not start else load, unload, need, start, ready, end)
            for load, unload, need, start, ready, end in every
            if load < count or load >= whole or load in laps or NONE < unload <= load
        ]
        shown.sort(key=lambda span: span[:2])
        for span, place in zip(shown, self._places(shown), strict=True):
            load, unload, need, start, ready, end = span
            first, last = unload if load == NONE else load, unload if 0 <= unload < whole else load
            is_open = need.longest is None or load == NONE
            yield Stay(
                *(order.cell.stations[need.job.machine].name, order.moves[first].part),
                *(order.number(first), order.number(first if last == NONE else last)),
                *(time(start), time(ready), time(end)),
                *(None if is_open else time(start + (need.longest or 0)), place),
            )

    def _doubtful_spans(self) -> Iterator[Span]:
        order = self._order
        for load, unload in self._replay.causes.doubtful_stays:
            if max(load, unload) < order.whole:
                start, lap = order.end[load], self._judgement.length * (unload <= load)
                end = max(start, order.start[unload] + lap * order.is_cycle)
                yield load, unload, Need(0, None, Job(order.target[load])), start, end, end

    def _places(self, shown: list[Span]) -> list[int]:
        """Each stay takes the first place that is free, once what wraps round has its own."""
        stations, length = self._order.cell.stations, self._judgement.length
        free_from: dict[int, list[Ticks]] = {}
        for _, _, need, _, _, end in shown if self._order.is_cycle and length else ():
            if stations[need.job.machine].holds > 1:
                earlier = (end - lap * length for lap in range(1, -(-end // length)))
                free_from.setdefault(need.job.machine, []).extend(islice(earlier, MAX_PLACES))
        places = [0] * len(shown)
        for at in sorted(range(len(shown)), key=lambda at: shown[at][3]):
            _, _, need, start, _, end = shown[at]
            if (holds := stations[need.job.machine].holds) > 1:
                times = free_from.setdefault(need.job.machine, [])
                place = next((n for n, time in enumerate(times) if time <= start), len(times))
                times[place : place + 1] = [end]
                places[at] = min(place, holds - 1)
        return places
