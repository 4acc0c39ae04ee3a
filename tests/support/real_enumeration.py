"""The optimum of a tiny real cell or batch, by trying everything. It shares no code with a solver.

Each way of each part, each robot for each move, each order in which the actions may begin, and
each number of whole cycles for which a part stays on. Shares are tried in steps.
"""

from collections import deque
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product
from typing import NamedTuple

from celllang.model.cell import INPUT, OperationsPart, RoutePart


class Carry(NamedTuple):
    part: int
    source: int
    target: int
    robot: int
    least: Fraction  # the stay on the target
    longest: Fraction | None


def least_time(cell, sets, below=None, step=None):
    """The least cycle time or makespan, if there is one under `below`."""
    groups = [
        combinations_with_replacement(list(_ways(cell, index, step)), part.count * sets)
        for index, part in enumerate(cell.parts)
    ]
    best = None
    for chosen in product(*groups):
        run = _Run(cell, [way for group in chosen for way in group])
        for order in run.orders([] if cell.is_batch else [0]):
            for laps in run.laps(order):
                if (arcs := run.arcs(order, laps)) is not None:
                    time = _least_cycle(len(order) + 1, arcs, below)
                    best, below = (best, below) if time is None else (time, time)
    return best


def _visits(cell, part, step):
    """Lists of a machine, the work there, and the end of the window."""
    if isinstance(part, RoutePart):
        for choices in product(*part.steps):
            yield [(each.machine, each.time, each.longest) for each in choices]
    elif isinstance(part, OperationsPart):
        for machines in product(*(operation.machines for operation in part.operations)):
            done = list(zip(machines, part.operations, strict=True))
            for order in permutations(set(machines)):
                yield [(m, sum(op.time for at, op in done if at == m), None) for m in order]
    else:
        step = cell.split_step or step
        for count in range(1, 2 if cell.split == "none" else len(part.machines) + 1):
            for order in permutations(part.machines, count):
                for shares in _shares(part.time, count, step):
                    yield [(m, share, None) for m, share in zip(order, shares, strict=True)]


def _shares(work, count, step):
    """All but one are multiples of the step."""
    if count == 1:
        return {(work,)}
    multiples = product([step * n for n in range(work // step + 1)], repeat=count - 1)
    return {
        (*some[:at], work - sum(some), *some[at:])
        for some in multiples
        if sum(some) <= work
        for at in range(count)
    }


def _ways(cell, index, step):
    for visits in _visits(cell, cell.parts[index], step):
        stops = [
            (at, *(time and cell.duration(time, at) for time in times)) for at, *times in visits
        ]
        stops = [(INPUT, 0, None), *stops, (cell.output, 0, None)]
        gaps = [
            [[b], *([(at, 0, None), b] for at in cell.buffers if a[0] in cell.stations[at].after)]
            for a, b in pairwise(stops)
        ]
        for pieces in product(*gaps):
            path = [stops[0], *(stop for piece in pieces for stop in piece)]
            yield from product(
                *(
                    [
                        Carry(index, a[0], b[0], number, *b[1:])
                        for number, robot in enumerate(cell.robots)
                        if cell.carry[a[0]][b[0]] is not None and robot.reaches(a[0], b[0])
                    ]
                    for a, b in pairwise(path)
                )
            )


class _Run:
    """Action `2m` is the pick of move `m`, and `2m + 1` its place. A time is an action's start."""

    def __init__(self, cell, ways):
        self.cell, self.moves = cell, [move for way in ways for move in way]
        self.size = 2 * len(self.moves)
        self.robot = [move.robot for move in self.moves for _ in range(2)]
        self.station = [at for move in self.moves for at in (move.source, move.target)]
        self.lasts = [
            cell.stations[at].place if action % 2 else cell.stations[at].pick
            for action, at in enumerate(self.station)
        ]
        self.firsts = [action for action, at in enumerate(self.station) if at == INPUT]
        self.pools = {}  # by name: the tokens, and the actions that take and free one for each use
        for move, (_, source, target, number, *_) in enumerate(self.moves):
            robot = cell.robots[number]
            is_raw = robot.dedicated and source == INPUT
            tokens = 1 if is_raw else robot.grippers - robot.dedicated
            self._use((number, is_raw), tokens, 2 * move, 2 * move + 1)
            if target != cell.output:
                self._use(target, cell.stations[target].holds, 2 * move + 1, 2 * move + 2)
        if cell.carriers:
            for first, end in pairwise([*self.firsts, self.size]):
                self._use("carriers", cell.carriers, first, end - 1)

    def _use(self, pool, tokens, takes, frees):
        self.pools.setdefault(pool, (tokens, []))[1].append((takes, frees))

    def orders(self, begun):
        if len(begun) == self.size:
            yield begun
        for action in range(self.size):
            if action not in begun and self._may_follow(begun, action):
                yield from self.orders([*begun, action])

    def _may_follow(self, begun, action):
        """A use of a pool with one token is not interrupted by another."""
        if self.cell.is_batch and action not in self.firsts and action - 1 not in begun:
            return False
        for tokens, uses in self.pools.values():
            if tokens == 1 and any(action in use for use in uses):
                last = next((a for a in reversed(begun) if any(a in use for use in uses)), None)
                due = [frees for takes, frees in uses if takes == last]
                if last is not None and action not in (due or [takes for takes, _ in uses]):
                    return False
        return True

    def laps(self, order):
        """The cycle in which each action comes for its part."""
        extras = []
        for action in range(self.size):
            robot, station = self.cell.robots[self.robot[action]], self.station[action]
            room = robot.grippers if action % 2 else self.cell.stations[station].holds
            extras.append(range(1 if self.cell.is_batch else room))
        for extra in product(*extras):
            laps = []
            for action in range(self.size):
                if action in self.firsts:
                    laps.append(0)
                else:
                    wraps = order.index(action) < order.index(action - 1)
                    laps.append(laps[-1] + wraps + extra[action])
            yield laps

    def arcs(self, order, laps):
        """Each is two actions, a least time between them, and laps. None if it is impossible."""
        arcs = [(a, b, 0, cycles) for a, b, cycles in self._round(order)]
        for pool, (tokens, uses) in self.pools.items():
            if (handovers := self._handovers(order, laps, tokens, uses)) is None:
                return None
            for a, b, cycles in handovers:
                parts = (self.moves[a // 2].part, self.moves[b // 2].part)
                setup = self.cell.setup_time(pool, *parts) if type(pool) is int else 0
                arcs.append((a, b, self.lasts[a] + setup, cycles))
        arcs += [*self._journeys(laps), *self._robots(order, laps), *self._crossings(order)]
        if self.cell.is_batch:
            arcs += [(self.size, order[0], 0, 0)]
            arcs += [(a, self.size, self.lasts[a], 1) for a in order]
        return None if None in arcs else arcs

    def _round(self, actions):
        yield from ((a, b, 0) for a, b in pairwise(actions))
        if actions and not self.cell.is_batch:
            yield actions[-1], actions[0], 1

    def _handovers(self, order, laps, tokens, uses):
        """Free tokens wait in a queue. After enough cycles, each has been freed by some action."""
        spare = tokens - sum(laps[frees] - laps[takes] for takes, frees in uses)
        if spare < 0:
            return None
        queue, found = deque([None] * spare), set()
        takers, givers = zip(*uses, strict=True)
        for cycle in range(1 if self.cell.is_batch else tokens + 1):
            for action in order:
                if action in givers:
                    queue.append((action, cycle))
                elif action in takers and not queue:
                    return None
                elif action in takers and (freed := queue.popleft()):
                    found.add((freed[0], action, cycle - freed[1]))
        return found

    def _journeys(self, laps):
        for move, (_, source, target, robot, least, longest) in enumerate(self.moves):
            pick, place, unload = range(2 * move, 2 * move + 3)
            time = self.cell.carry[source][target] - self.lasts[place]
            yield pick, place, time, laps[place] - laps[pick]
            if not self.cell.robots[robot].may_pause:
                yield place, pick, -time, laps[pick] - laps[place]
            if target != self.cell.output:
                yield place, unload, self.lasts[place] + least, laps[unload] - laps[place]
            if longest is not None:
                yield unload, place, -self.lasts[place] - longest, laps[place] - laps[unload]

    def _robots(self, order, laps):
        for number, robot in enumerate(self.cell.robots):
            for a, b, cycles in self._round([a for a in order if self.robot[a] == number]):
                if b == a + 1 and b % 2 and laps[b] - laps[a] == cycles:
                    continue
                if (time := self.cell.empty[self.station[a]][self.station[b]]) is None:
                    yield None
                    return
                last, move = self.moves[a // 2], self.moves[b // 2]
                may_pick = not robot.dedicated or (last.source == INPUT) == (move.source == INPUT)
                if not (a % 2 and not b % 2 and may_pick):
                    time = max(time, robot.swap)
                yield a, b, self.lasts[a] + time, cycles
                if not b % 2 and not self.cell.wait[move.source][move.target]:
                    yield b, a, -self.lasts[a] - time, -cycles

    def _crossings(self, order):
        for track in self.cell.tracks:
            picks = [a for a in order if not a % 2 and self.robot[a] in track]
            for pair in combinations(picks, 2):
                lower, upper = sorted(pair, key=lambda a: track.index(self.robot[a]))
                low, up = (
                    [self.cell.stations[at].position for at in self.station[a : a + 2]]
                    for a in (lower, upper)
                )
                if self.robot[lower] != self.robot[upper] and max(low) > min(up):
                    for a, b, cycles in self._round(pair):
                        trip = self.cell.empty[self.station[a + 1]][self.station[b]]
                        cycles -= order.index(a + 1) < order.index(a)
                        yield None if trip is None else (a + 1, b, self.lasts[a + 1] + trip, cycles)


def _least_cycle(size, arcs, below):
    """Rise to the ratio of each loop that is too long, until there is none."""
    time = Fraction(0)
    arcs = [(a, b, int(n) if n == int(n) else n, laps) for a, b, n, laps in arcs]
    while below is None or time < below:
        if not (loop := _long_loop(size, arcs, *time.as_integer_ratio())):
            return time
        if (laps := sum(arc[3] for arc in loop)) <= 0:
            return None
        time = Fraction(sum(arc[2] for arc in loop), laps)
    return None


def _long_loop(size, arcs, time, scale):
    starts, pushed_by = [0] * size, [None] * size
    for _ in range(size + 1):
        last = None
        for arc in arcs:
            if (start := starts[arc[0]] + arc[2] * scale - arc[3] * time) > starts[arc[1]]:
                starts[arc[1]], pushed_by[arc[1]], last = start, arc, arc[1]
        if last is None:
            return None
    for _ in range(size):
        last = pushed_by[last][0]
    loop = [pushed_by[last]]
    while loop[-1][0] != last:
        loop.append(pushed_by[loop[-1][0]])
    return loop
