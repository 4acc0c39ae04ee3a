"""Where a file mentions parameters, stations, robots and parts."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from celllang.language import syntax
from celllang.language.syntax import Expression, Statement, Token


class Reference(NamedTuple):
    kind: Literal["parameter", "station", "robot", "part"]
    token: Token


def references(statement: Statement) -> Iterator[Reference]:
    if isinstance(statement, syntax.Work | syntax.Operations | syntax.Route):
        yield Reference("part", statement.name)
    if isinstance(statement, syntax.Robots | syntax.Track):
        robots = statement.robots if isinstance(statement, syntax.Track) else statement.names
    else:
        robots = []
    for node in _nodes(statement):
        match node:
            case Expression():
                yield from (Reference("parameter", name) for name in node.names)
            case syntax.Let():
                yield Reference("parameter", node.name)
            case syntax.Share():
                yield Reference("part", node.part)
            case syntax.Named():
                is_robot = any(node is robot for robot in robots)
                yield Reference("robot" if is_robot else "station", node.name)
            case _ if isinstance(statement, syntax.Setups):
                yield from (Reference("part", name) for name in _labels(node))
            case _:
                yield from (Reference("station", name) for name in _labels(node))


def expressions(statement: Statement) -> Iterator[Expression]:
    return (node for node in _nodes(statement) if isinstance(node, Expression))


def _nodes(node: object) -> Iterator[object]:
    yield node
    if isinstance(node, list | tuple) and not isinstance(node, Token | Expression):
        for child in node:
            yield from _nodes(child)


def _labels(node: object) -> list[Token]:
    """Those of a table's rows and columns."""
    match node:
        case syntax.Header():
            return [name for column in node.columns for name in column]
        case syntax.Row():
            return node.sources
        case syntax.Entry():
            return node.sources + node.targets
    return []
