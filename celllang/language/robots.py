"""The robots of a cell, and their tracks."""

from fractions import Fraction

from celllang.language import syntax
from celllang.language.findings import Findings, earlier
from celllang.language.options import expand, options_by_key
from celllang.language.parser import Document
from celllang.language.stations import Layout
from celllang.language.syntax import Named, Token
from celllang.language.values import Values
from celllang.model.cell import Robot
from celllang.model.limits import MAX_GRIPPERS, MAX_ROBOTS
from celllang.text.names import name_key, quoted, unknown


class Fleet:
    def __init__(
        self, document: Document, layout: Layout, values: Values, findings: Findings
    ) -> None:
        self.robots: list[Robot] = []
        self.declarations: list[Token] = []  # none for the default robot
        self.index: dict[str, int] = {}  # by key
        self._layout = layout
        self._values = values
        self._findings = findings
        self._is_whole = "robot" not in document.broken  # No error has cost a name.
        self._on_track: dict[int, Token] = {}
        for statement in document.every(syntax.Robots):
            self._declare(statement)
        if not self.robots:
            self.robots.append(Robot.model_construct())
            self.index[self.robots[0].name] = 0
        self.tracks = tuple(map(self._track, document.every(syntax.Track)))

    def _declare(self, statement: syntax.Robots) -> None:
        robot = self._nameless(statement)
        for named in statement.names:
            for name in self._expand(named):
                if len(self.robots) == MAX_ROBOTS:
                    self._findings.error(named.name, f"the robots pass the limit of {MAX_ROBOTS}")
                    self._is_whole = False
                    return
                if not name.strip():
                    self._findings.error(named.name, "a name cannot be blank")
                elif name_key(name) in self.index:
                    where = earlier(self.declarations[self.index[name_key(name)]], named.name)
                    message = f"robot {quoted(name)} is also declared {where}; rename one"
                    self._findings.error(named.name, message)
                else:
                    self.index[name_key(name)] = len(self.robots)
                    self.robots.append(robot.model_copy(update={"name": name}))
                    self.declarations.append(named.name)

    def _nameless(self, statement: syntax.Robots) -> Robot:
        options = options_by_key(statement.options, "robot", {}, self._findings)
        numbers = {key: option.number for key, option in options.items() if option.number}
        grippers: int | None = 1
        if given := numbers.get("grippers"):
            grippers = self._values.count(given, "the number of grippers", 1, MAX_GRIPPERS)
        if grippers == 1 and "dedicated" in options:
            message = "a dedicated gripper needs another for the other moves; give `grippers 2`"
            self._findings.error(options["dedicated"].keyword, message)
        swap = "swap" in numbers and self._values.not_negative(numbers["swap"], "a swap time")
        return Robot.model_construct(
            grippers=grippers or 1,
            dedicated="dedicated" in options,
            swap=swap or Fraction(0),
            waits_loaded="waits" in options,
            reach=self._layout.stations_in(options["reach"].names) if "reach" in options else None,
        )

    def _expand(self, named: Named) -> list[str]:
        names = expand(named, "robots", MAX_ROBOTS, self._values, self._findings)
        self._is_whole &= names is not None
        return names or []

    def _track(self, track: syntax.Track) -> tuple[int, ...]:
        found = [self._mount(name, n.name) for n in track.robots for name in self._expand(n)]
        return tuple(robot for robot in found if robot is not None)

    def _mount(self, name: str, place: Token) -> int | None:
        index = self.index.get(name_key(name))
        if index is None:
            if self._is_whole:
                self._findings.error(place, self._unknown(name))
            return None
        if index in self._on_track:
            where = earlier(self._on_track[index], place)
            self._findings.error(place, f"{quoted(name)} is already on the track {where}; keep one")
            return None
        if (grippers := self.robots[index].grippers) > 1:
            message = f"a robot on a track has one gripper, and {quoted(name)} has {grippers}"
            self._findings.error(place, message)
        self._on_track[index] = place
        return index

    def _unknown(self, name: str) -> str:
        if self.declarations:
            return unknown("robot", name, (robot.name for robot in self.robots))
        return f"unknown robot {quoted(name)}; declare it with `robot`"
