"""Where a file mentions parameters, stations and parts."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from celllang.language import syntax
from celllang.language.syntax import Expression, Statement, Token


class Reference(NamedTuple):
    kind: Literal["parameter", "station", "part"]
    token: Token


def references(statement: Statement) -> Iterator[Reference]:
    if isinstance(statement, syntax.Work | syntax.Operations | syntax.Route):
        yield Reference("part", statement.name)
    for node in _nodes(statement):
        match node:
            case Expression():
                yield from (Reference("parameter", name) for name in node.names)
            case syntax.Let():
                yield Reference("parameter", node.name)
            case syntax.Share():
                yield Reference("part", node.part)
            case _:
                yield from (Reference("station", name) for name in _stations(node))


def expressions(statement: Statement) -> Iterator[Expression]:
    return (node for node in _nodes(statement) if isinstance(node, Expression))


def _nodes(node: object) -> Iterator[object]:
    yield node
    if isinstance(node, list | tuple) and not isinstance(node, Token | Expression):
        for child in node:
            yield from _nodes(child)


def _stations(node: object) -> list[Token]:
    match node:
        case syntax.Named():
            return [node.name]
        case syntax.Header():
            return [name for column in node.columns for name in column]
        case syntax.Row():
            return node.sources
        case syntax.Entry():
            return node.sources + node.targets
    return []
