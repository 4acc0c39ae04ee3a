"""Where a run fell behind: by cause and station, in its longest stops, and in slow moves."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import sub

from celllang.model.verdict import Loss, SlowEntry, Stop
from celllang.validation.judgement import Judgement
from celllang.validation.replay.actions import NONE
from celllang.validation.replay.clock import Ticks
from celllang.validation.rounding import unrounded
from celllang.validation.rules import early_unload
from celllang.validation.shift.delays import Delays

_MOST_STOPS = 10
_NOISE = Fraction(1, 100)  # of an entry
_FEWEST_REPEATS = 3  # that show a habit


def middle(times: Sequence[Ticks]) -> Ticks:
    """The median."""
    ranked = sorted(times)
    return Fraction(ranked[len(ranked) // 2] + ranked[~(len(ranked) // 2)], 2)


def losses(judgement: Judgement, delays: Delays) -> tuple[Loss, ...]:
    """The robots' time beyond the tables. Only a wait for work to end is the order's own doing."""
    order, size, tolerance = judgement.order, judgement.order.size, judgement.order.tolerance
    unseen = {journey[0] for journey, way in judgement.parts if way.first_need}
    unseen.update(judgement.replay.stays.unload_of[order.whole :])
    spells: defaultdict[tuple[str, int], list[Ticks]] = defaultdict(list)
    before, idle, own = judgement.replay.actions.before, delays.idle, delays.own
    for action in [a for a, time in enumerate(idle) if time > 0 and before[a] != NONE]:
        at = action % size
        if action >= size and not order.cell.robots[order.robot[at]].may_pause:
            spells["slow moves", order.source[at]].append(idle[action])
            continue
        late = 0 if action in unseen or own[action] < 0 else own[action]
        spells["waiting for work", order.station[action]].append(idle[action] - late)
        spells["idle", order.station[action]].append(late)
    found = [
        Loss(
            cause=cause,
            station=order.cell.stations[station].name,
            time=unrounded(order.clock.time(sum(real))),
            moves=len(real),
        )
        for (cause, station), times in spells.items()
        if (real := [time for time in times if time > tolerance])
    ]
    return tuple(sorted(found, key=lambda loss: -loss.time))


def stops(judgement: Judgement, delays: Delays) -> tuple[Stop, ...]:
    """A stop is a delay well beyond jitter, and beyond the usual, that is not made up again."""
    order, before, own = judgement.order, judgement.replay.actions.before, delays.own
    starts = order.start[: min(order.whole, 1000)]
    pace = middle(list(map(sub, starts[1:], starts)) or [0])
    least = max(2 * order.tolerance, pace // 4)
    long = [action for action, delay in enumerate(own) if delay > least]
    long = [action for action in long if delays.avoidable(action) > least]
    if not long:
        return ()
    usual: defaultdict[tuple[int, int, bool], list[Ticks]] = defaultdict(list)
    station = order.station
    for action in judgement.replay.actions.sequence:
        usual[station[before[action]], station[action], action < order.size].append(own[action])
    habit = {step: middle(times) for step, times in usual.items() if len(times) >= _FEWEST_REPEATS}
    found: list[int] = []
    longest = sorted(long, key=lambda action: -own[action])
    for action in longest[: 10 * _MOST_STOPS]:
        step = station[before[action]], station[action], action < order.size
        end, start = order.begins[action], order.begins[action] - own[action]
        # When a line stops, each of its robots does.
        is_told = any(start < order.begins[a] and order.begins[a] - own[a] < end for a in found)
        if own[action] - habit.get(step, 0) > least and not is_told and delays.cost(action) > least:
            found.append(action)
        if len(found) == _MOST_STOPS:
            break
    return tuple(_stop(judgement, action, own[action]) for action in found)


def _stop(judgement: Judgement, action: int, delay: Ticks) -> Stop:
    order, clock, at = judgement.order, judgement.order.clock, action % judgement.order.size
    times = order.start + order.end  # as the log stamps them
    start, last = times[action] - delay, judgement.replay.actions.before[action]
    # An alarm is often logged before the robot is due, but not before its last action.
    skipped, since = order.schedule.skipped, start if last == NONE else min(times[last], start)
    first = bisect_left(skipped, since, key=lambda event: clock.since(event.time))
    end = bisect_right(skipped, times[action], key=lambda event: clock.since(event.time))
    return Stop(
        start=clock.time(start),
        duration=unrounded(clock.time(delay)),
        clock=clock.moment(start) if order.schedule.clock else None,
        move=order.number(at),
        station=order.name(action),
        line=order.lines[at],
        events=skipped[first:end],
    )


def slow_entries(judgement: Judgement, delays: Delays) -> tuple[SlowEntry, ...]:
    every = (*_slow_entries(judgement, delays), *_slow_work(judgement, delays))
    found = (each for each in every if each.fits - each.entry >= each.entry * _NOISE)
    return tuple(sorted(found, key=lambda each: (each.entry - each.fits) * each.moves))


def _slow_work(judgement: Judgement, delays: Delays) -> Iterator[SlowEntry]:
    """Work that is never unloaded on time, though the robot is mostly there and waiting."""
    order, clock, own = judgement.order, judgement.order.clock, delays.own
    if sum(delay > order.tolerance for delay in own) < _FEWEST_REPEATS:
        return
    stays: defaultdict[tuple[int, int, Ticks], list[tuple[Ticks, int]]] = defaultdict(list)
    for _, unload, slack, _, work in early_unload.RULE.gaps(judgement.replay):
        stays[order.part[unload], order.source[unload], work].append((slack, unload))
    for (part, machine, work), seen in stays.items():
        least, name = min(seen)[0], order.cell.stations[machine].name
        waited = sum(delays.avoidable(unload) == slack for slack, unload in seen)
        if work and least > order.tolerance and waited >= max(_FEWEST_REPEATS, len(seen) / 2):
            yield SlowEntry(
                table="work",
                source=name,
                target=name,
                entry=clock.time(work),
                fits=unrounded(clock.time(work + least)),
                moves=len(seen),
                part=order.cell.parts[part].name,
            )


def _slow_entries(judgement: Judgement, delays: Delays) -> Iterator[SlowEntry]:
    """A step that waited for something else shows only how long it takes at most."""
    order, actions, clock = judgement.order, judgement.replay.actions, judgement.order.clock
    size, station, before, tolerance = order.size, order.station, actions.before, order.tolerance
    idle, own, swaps = delays.idle, delays.own, judgement.replay.trips.swaps
    if sum(delay > tolerance for delay in own) < _FEWEST_REPEATS:
        return
    steps: defaultdict[tuple[bool, int, int], list[int]] = defaultdict(list)
    for action in actions.sequence:
        if (last := before[action]) != NONE and action not in swaps:
            steps[last == action - size, station[last], station[action]].append(action)
    for (is_carry, source, target), made in steps.items():
        entry = (order.cell.carry if is_carry else order.cell.empty)[source][target]
        least = min(idle[action] for action in made)
        if entry is None or source == target or least <= tolerance:
            continue
        if not is_carry and least > clock.ticks(entry):
            continue  # The robot waits there, which is no slow trip.
        unexplained = [idle[action] for action in made if delays.avoidable(action) == idle[action]]
        if len(unexplained) >= max(_FEWEST_REPEATS, len(made) / 2):
            usual = middle(unexplained)
            yield SlowEntry(
                table="carry" if is_carry else "empty",
                source=order.cell.stations[source].name,
                target=order.cell.stations[target].name,
                entry=entry,
                fits=entry + unrounded(clock.time(usual if usual - least <= tolerance else least)),
                moves=len(made),
            )
