"""Reduces demand to the minimal part set."""

from fractions import Fraction
from math import gcd, lcm

from celllang.language.findings import Findings, earlier
from celllang.language.parser import Document
from celllang.language.syntax import Demand, Expression, Share, Token
from celllang.language.values import Values
from celllang.model.limits import MAX_DIGITS, MAX_PARTS
from celllang.model.numbers import scaled, show
from celllang.text.names import listed, quoted, unknown


def minimal_part_set(
    document: Document, parts: dict[str, Token], values: Values, findings: Findings
) -> dict[str, int]:
    """Part key to count; empty after an error."""
    shares = [share for demand in document.every(Demand) for share in demand.shares]
    if not shares:
        return dict.fromkeys(parts, 1)
    amounts = _amounts(shares, values, findings)
    strangers = [share.part for share in shares if share.part.key not in parts]
    for name in strangers:
        if parts and name.key not in document.doubted and "parts" not in document.broken:
            findings.error(name, unknown("part", name.name, (p.name for p in parts.values())))
    if amounts is None or "demand" in document.broken:
        return {}
    missing = [quoted(name.name) for key, name in parts.items() if key not in amounts]
    total = sum(amounts.values(), Fraction(0))
    if missing and strangers:  # the same misspelling, most likely
        return {}
    if missing:
        problem = f"the demand omits {listed(missing, 'and')}; name every part, 0 leaves one out"
    elif total != 100 and any(s.is_percentage and amounts[s.part.key] for s in shares):
        problem = f"the percentages add up to {show(total, 12)}, not 100; mend them, or give counts"
    elif not total:
        problem = "every demand is 0; at least one part must be made"
    elif counts := _smallest_whole(amounts):
        return counts
    else:
        problem = f"the minimal part set passes the limit of {MAX_PARTS:,} parts; round the demand"
    first = shares[0].part
    on_its_line = [s for s in shares if (s.part.line, s.part.origin) == (first.line, first.origin)]
    findings.error(Expression([], first, on_its_line[-1].amount.last), problem)
    return {}


def _amounts(shares: list[Share], values: Values, findings: Findings) -> dict[str, Fraction] | None:
    amounts: dict[str, Fraction] = {}
    firsts: dict[str, Token] = {}
    for name, expression, _ in shares:
        values.mark_as_count(expression)
        values.refuse_unit(expression, "a demand")
        amount = values.not_negative(expression, "a demand")
        if (first := firsts.setdefault(name.key, name)) is not name:
            where = earlier(first, name)
            findings.error(name, f"{quoted(name.name)} already has a demand {where}; remove one")
        elif amount is not None:
            amounts[name.key] = amount
    wanted = [share for share in shares if amounts.get(share.part.key)]  # 0 and 0% are the same
    for share in wanted:
        if share.is_percentage != wanted[0].is_percentage:
            message = 'the demand mixes percentages and counts; put "%" on all or on none'
            findings.error(share.amount, message)
            return None
    return amounts if len(amounts) == len(shares) else None


def _smallest_whole(amounts: dict[str, Fraction]) -> dict[str, int] | None:
    """The same ratios in the smallest whole numbers, if their sum is within the limit."""
    scale = 1
    for amount in amounts.values():
        scale = lcm(scale, amount.denominator)
        if scale > MAX_PARTS * 10**MAX_DIGITS:  # the largest count is then over the limit
            return None
    counts = {key: scaled(amount, scale) for key, amount in amounts.items()}
    divisor = gcd(*counts.values())
    if sum(counts.values()) > MAX_PARTS * divisor:
        return None
    return {key: count // divisor for key, count in counts.items()}
