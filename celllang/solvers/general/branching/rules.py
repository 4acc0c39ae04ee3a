"""The limits of a cell as a puzzle, for parts whose ways are chosen.

Each link holds between any two actions in that order, whatever comes between them, unless it is
said to bind only neighbours. The links may ask less than the cell does, but never more.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import combinations, pairwise, permutations

from celllang.model.cell import INPUT, TimePart
from celllang.model.features import Feature
from celllang.model.numbers import common_denominator, scaled
from celllang.solvers.general.branching.actions import Actions
from celllang.solvers.general.branching.crew import Crew
from celllang.solvers.general.branching.sheet import Condition, Link, Point, Sheet
from celllang.solvers.ways import Way
from celllang.timing.pools import Use


class Rules(Actions):
    """`floor` is a cycle time, in ticks, below which none is sought."""

    def __init__(self, crew: Crew, ways: list[Way], types: list[int], floor: Fraction) -> None:
        super().__init__(crew, ways, types)
        self.sheet = Sheet(
            [[self.moves[at] for at in way] for way in self.journeys], self.cell.is_batch
        )
        self.has_windows = False
        self.latest = [0] * 2 * self.size  # by action: the last cycle in which it may come
        self._arcs: dict[tuple[int, int], int] = {}

        for journey in self.journeys:
            self._follow(journey, floor)
        self._count_from_the_first_pick(ways)
        self._one_thing_at_a_time()
        self._no_more_uses_than_tokens()
        for robot in crew.robots:
            self._no_short_cut_between_neighbours(robot)
        robots = crew.choices([leg.robots for leg in self.legs])
        has_tracks = Feature.TRACK in self.cell.features
        self.puzzle = self.sheet.puzzle(len(crew.robots), robots, self.has_windows, has_tracks)

    def _follow(self, journey: list[int], floor: Fraction) -> None:
        """A move or a stay that is a whole cycle longer than it need be could lose that cycle."""
        sheet, cell, lap = self.sheet, self.cell, 0
        for move in journey:
            leg, pick, place = self.legs[move], self.starts[move], self.ends[self.size + move]
            self.latest[move] = lap
            lap = self.latest[self.size + move] = lap + cell.robots[leg.robots[0]].grippers
            sheet.fix(Link(pick, place, self.carry(move)))
            if place.event != move:
                at_once = Link(place, pick, -self.carry(move), is_listed=False)
                sheet.wrap(at_once)
                if any(strict := self.crew.cannot_pause(leg.robots)):
                    sheet.fix(at_once, when=Condition(move, move, strict))
            if move == journey[-1]:
                break
            station, unload, most = leg.move.target, self.starts[move + 1], self.most_work(move)
            sheet.fix(Link(place, unload, self.stays[move]))
            if (longest := self.ticks.window_end(leg.longest, station, self.size)) is not None:
                self.has_windows = True
                sheet.fix(Link(unload, place, -longest, is_listed=False))
            if (holds := cell.stations[station].holds) > 1:
                sheet.wrap(Link(unload, place, -most, is_listed=False))
            lap += min(holds, most // floor + 3) if floor else holds
        self._share_out([move for move in journey if self.legs[move].work is None])

    def _share_out(self, loads: list[int]) -> None:
        """The stays of a split part must have room for its work."""
        if loads and isinstance(part := self.cell.parts[self.moves[loads[0]].part], TimePart):
            speeds = [self.cell.stations[self.moves[load].target].speed for load in loads]
            work = part.time * self.ticks.per_unit
            scale = common_denominator([*speeds, work])
            stays = [
                (self.starts[load + 1], self.ends[self.size + load], scaled(speed, scale))
                for load, speed in zip(loads, speeds, strict=True)
            ]
            self.sheet.budget(scaled(work, scale), 0, stays)
            first, last = self.ends[self.size + loads[0]], self.starts[loads[-1] + 1]
            between = sum(map(self.carry, range(loads[0] + 1, loads[-1] + 1)))
            self.sheet.fix(Link(first, last, int(work / max(speeds)) + between))

    def _count_from_the_first_pick(self, ways: list[Way]) -> None:
        """Each part is the repeat that enters in the cycle from there. Like ones enter in turn."""
        firsts = [self.starts[journey[0]] for journey in self.journeys]
        for (one, way), (other, same) in pairwise(zip(firsts, ways, strict=True)):
            if way is same:
                self.sheet.fix(Link(one, other, 0))
        if self.cell.is_batch:
            zero = Point(2 * self.size, 2 * self.size, 0)
            for first, journey in zip(firsts, self.journeys, strict=True):
                self.sheet.fix(Link(zero, first, 0, is_listed=False))
                self.sheet.fix(Link(self.ends[self.size + journey[-1]], zero, 0, False), laps=1)
            return
        for first in firsts[1:]:
            self.sheet.fix(Link(firsts[0], first, 0))
            self.sheet.wrap(Link(first, firsts[0], 0))

    def _one_thing_at_a_time(self) -> None:
        """That is a move for a robot with one gripper or for a track, and else an action."""
        for move, leg in enumerate(self.legs):
            if self.has_one_gripper(move):
                self.sheet.wrap(self.robot_link(move, move))
                for other in filter(self.has_one_gripper, range(move)):
                    self._keep_apart(other, move)
                continue
            own = [other for other in range(move + 1) if self.legs[other].robots == leg.robots]
            earlier = [action for other in own for action in (other, self.size + other)]
            for action in (move, self.size + move):
                for other in earlier[: earlier.index(action)]:
                    self._order(other, action)

    def _keep_apart(self, one: int, other: int) -> None:
        clashes = self.crew.meeting(self.legs[one], self.legs[other]).clashes
        if any(clashes):
            is_sure = self.by_one_robot(one, other)
            links = (self.robot_link(one, other), self.robot_link(other, one))
            arc = self._turns(*links, None if is_sure else Condition(one, other, clashes))
            if is_sure:
                for a in (one, self.size + one):
                    for b in (other, self.size + other):
                        self._arcs[a, b], self._arcs[b, a] = arc, arc ^ 1

    def _no_short_cut_between_neighbours(self, robot: int) -> None:
        """Where a detour beats the direct trip, or the robot may not idle before a pick."""
        own = [move for move, leg in enumerate(self.legs) if robot in leg.robots]
        if not own or any(len(self.legs[move].robots) > 1 for move in own):
            return
        is_by_moves = self.has_one_gripper(own[0])
        turns = own if is_by_moves else [*own, *(self.size + move for move in own)]
        for one, other in permutations(turns, 2):
            main = self._arcs[one, other]
            if other == self.size + one or not (link := self.sheet.links[main]):
                continue
            gap = self.crew.direct(robot, *self.moments(one + is_by_moves * self.size, other))
            exact = [(link._replace(gap=gap), 1)] * (gap > link.gap)
            move = self.moves[other % self.size]
            if other < self.size and not self.cell.wait[move.source][move.target]:
                exact.append((Link(link.after, link.before, -gap), -1))
            for tighter, sign in exact:
                thirds = (third for third in turns if third not in (one, other))
                ways = [(self._arcs[one, third], self._arcs[third, other]) for third in thirds]
                self.sheet.if_neighbours(main, tighter, sign, ways)

    def _no_more_uses_than_tokens(self) -> None:
        cell, size = self.cell, self.size
        places, grippers = defaultdict(list), defaultdict(list)
        for move, (planned, robots, *_) in enumerate(self.legs):
            if planned.target != cell.output:
                places[planned.target].append(Use(size + move, move + 1))
            if not self.has_one_gripper(move):
                robot = cell.robots[robots[0]]
                is_raw = robot.dedicated and planned.source == INPUT
                tokens = 1 if is_raw else robot.grippers - robot.dedicated
                grippers[robots, is_raw, tokens].append(Use(move, size + move))
        for (*_, tokens), uses in grippers.items():
            self._count(uses, tokens)
        for station, uses in places.items():
            self._hand_over(uses, cell.stations[station].holds, self.setups(station, uses))
        if cell.carriers is not None:
            uses = [Use(journey[0], size + journey[-1]) for journey in self.journeys]
            self._hand_over(uses, cell.carriers, [[0] * len(uses)] * len(uses))

    def _hand_over(self, uses: list[Use], tokens: int, gaps: list[list[int]]) -> None:
        if tokens > 1 and len(uses) > 1:
            self._count(uses, tokens)
            return
        links = [
            [self.handover(a.frees, b.takes, gap) for b, gap in zip(uses, row, strict=True)]
            for a, row in zip(uses, gaps, strict=True)
        ]
        for one, other in combinations(range(len(uses)), 2):
            self._turns(links[one][other], links[other][one])
        if len(uses) > 1:
            self._budget(uses, links)
            return
        self.sheet.wrap(links[0][0], tokens)
        frees, takes = uses[0].frees % self.size, uses[0].takes % self.size
        if self.has_one_gripper(frees) and self.has_one_gripper(takes):
            # Where handling takes no time, only this keeps one robot from placing before it picks.
            same = self.crew.same(self.legs[frees].robots, self.legs[takes].robots)
            if any(same) and not self.by_one_robot(frees, takes):
                self.sheet.wrap(
                    self.robot_link(frees, takes), tokens, Condition(frees, takes, same)
                )

    def _budget(self, uses: list[Use], links: list[list[Link]]) -> None:
        """One token's uses, and the least time from each to another, fit into a cycle."""
        idle = [
            min(link.length for link in [*row[:at], *row[at + 1 :]]) for at, row in enumerate(links)
        ]
        taken = [{row[at].after.event for row in links} for at in range(len(uses))]
        freed = [{link.before.event for link in row} for row in links]
        if not self.cell.is_batch and all(len(events) == 1 for events in taken + freed):
            ends = zip(uses, taken, freed, strict=True)
            spans = [(Point(u.takes, min(a), 0), Point(u.frees, min(b), 0), 1) for u, a, b in ends]
            self.sheet.budget(sum(idle), 1, spans)

    def _count(self, uses: list[Use], tokens: int) -> None:
        if self.cell.is_batch and len(uses) <= tokens:
            return
        for one, other in combinations(uses, 2):
            self._order(one.frees, other.frees)
        for taker in uses:
            terms = [
                (
                    self._order(use.frees, taker.takes, is_handover=True),
                    self.sheet.one_lap if use is taker else self._order(taker.takes, use.takes),
                )
                for use in uses
            ]
            self.sheet.count(tokens, terms)
        self.sheet.budget(0, tokens, [(self.starts[a], self.ends[b], 1) for a, b in uses])

    def _order(self, one: int, other: int, is_handover: bool = False) -> int:
        """The arc whose laps say which repeat of one action is the last before another: the last to
        begin, or for a hand-over the last to end."""
        if (one, other) not in self._arcs:
            start, then = self.starts[one], self.starts[other]
            if self.by_one_robot(one, other):
                arc = self._turns(self.robot_link(one, other), self.robot_link(other, one))
            elif is_handover:
                too_soon = Link(then, self.ends[one], 0, is_listed=False)
                return self._turns(Link(self.ends[one], then, 0), too_soon)
            else:
                arc = self._turns(Link(start, then, 0), Link(then, start, 0))
            self._arcs[one, other], self._arcs[other, one] = arc, arc ^ 1
        return self._arcs[one, other]

    def _turns(self, ahead: Link, behind: Link, when: Condition | None = None) -> int:
        links = [(link, self.latest[link.before.action] + 2) for link in (ahead, behind)]
        return self.sheet.turns(links, when)
