"""Builds the types of `syntax` as Lark reduces: one method a rule of the grammar."""

from typing import Any

from lark import Transformer

from celllang.language import syntax
from celllang.language.syntax import Expression, Named, Token

Items = list[Any]  # a rule's tokens, and what was built of its subrules


class Builder(Transformer[Token, Any]):
    def label(self, items: Items) -> syntax.Label:
        return syntax.Label(*items)

    def let(self, items: Items) -> syntax.Let:
        return syntax.Let(items[1], items[3])

    def stations(self, items: Items) -> syntax.Stations:
        return syntax.Stations(*items)

    def robots(self, items: Items) -> syntax.Robots:
        return syntax.Robots(*items)

    def track(self, items: Items) -> syntax.Track:
        return syntax.Track(items[1])

    def carriers(self, items: Items) -> syntax.Carriers:
        return syntax.Carriers(*items)

    def handling(self, items: Items) -> syntax.Handling:
        return syntax.Handling(*items)

    def travel(self, items: Items) -> syntax.Travel:
        keyword, layout, time, *plus = items
        return syntax.Travel(keyword, layout.key, time, plus[1] if plus else None)

    def table(self, items: Items) -> syntax.Table:
        return syntax.Table(items[-2].key, [])

    def setups(self, items: Items) -> syntax.Setups:
        return syntax.Setups(items[1], [])

    def time_part(self, items: Items) -> syntax.Work:
        return self.operation(items[1:])

    def operations_part(self, items: Items) -> syntax.Operations:
        return syntax.Operations(items[1], [])

    def route_part(self, items: Items) -> syntax.Route:
        return syntax.Route(items[1], [])

    def part_list(self, items: Items) -> syntax.PartList:
        return syntax.PartList(items[2])

    def split(self, items: Items) -> syntax.Split:
        keyword, kind, *step = items
        return syntax.Split(keyword, kind.key, step[0] if step else None)

    def demand(self, items: Items) -> syntax.Demand:
        return syntax.Demand(items[0], items[1::2])

    def cycle(self, items: Items) -> syntax.Cycle:
        sets = items[-2] if isinstance(items[-2], Expression) else None
        return syntax.Cycle(items[0], sets, is_upper_limit=len(items) > 3)

    def share(self, items: Items) -> syntax.Share:
        part, amount, *percent = items
        return syntax.Share(part, amount, bool(percent))

    def options(self, items: Items) -> Items:
        return items

    def option(self, items: Items) -> syntax.Option:
        keyword, value = items
        if isinstance(value, Expression):
            return syntax.Option(keyword, value, [])
        return syntax.Option(keyword, None, [Named(value)] if isinstance(value, Token) else value)

    def flag(self, items: Items) -> syntax.Option:
        return syntax.Option(items[0], None, [])

    def on(self, items: Items) -> Items:
        return items[1] if items else []

    def names(self, items: Items) -> Items:
        return items[::2]

    step = nodes = names

    def named(self, items: Items) -> Named:
        return Named(items[0], (items[2], items[4]) if items[1:] else None)

    def operation(self, items: Items) -> syntax.Work:
        name, _, time, on = items
        return syntax.Work(name, time, on)

    def choice(self, items: Items) -> syntax.Stay:
        machine, _, time, *window = items
        return syntax.Stay(machine, time, window[1] if window else None)

    def entry(self, items: Items) -> syntax.Entry:
        return syntax.Entry(*items[::2])

    def row(self, items: Items) -> syntax.Row:
        return syntax.Row(items[1], items[3::2])

    def dashes(self, items: Items) -> None:
        return None

    def header(self, items: Items) -> syntax.Header:
        return syntax.Header(items[2::2])

    def value(self, items: Items) -> Expression | None:
        return items[0] if items and isinstance(items[0], Expression) else None

    def expression(self, items: Items) -> Any:
        return items[0]

    def operand(self, items: Items) -> Expression:
        return Expression(items, items[0], items[0])

    def brackets(self, items: Items) -> Expression:
        opening, inside, closing = items
        return Expression(inside.postfix, opening, closing)

    def signed(self, items: Items) -> Expression:
        sign, operand = items
        if sign.type == "MINUS":
            operand.postfix.append(sign._replace(type="NEGATE"))
        return Expression(operand.postfix, sign, operand.last)

    def binary(self, items: Items) -> Expression:
        left, operator, right = items
        left.postfix.extend([*right.postfix, operator])
        return Expression(left.postfix, left.first, right.last)

    def implied(self, items: Items) -> Expression:
        number, term = items
        return self.binary([number, term.first._replace(type="STAR"), term])
