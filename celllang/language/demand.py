"""Reduces demand to the minimal part set."""

import re
from fractions import Fraction
from math import gcd, isqrt, lcm
from textwrap import shorten

from celllang.language.findings import Findings, earlier
from celllang.language.parser import Document
from celllang.language.syntax import Demand, Expression, Share, Token
from celllang.language.values import Values
from celllang.model.limits import MAX_DIGITS, MAX_PARTS
from celllang.model.numbers import scaled, show
from celllang.text.names import listed, quoted, unknown

_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_MANY = 100  # parts in a set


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
    is_percent = any(s.is_percentage and amounts[s.part.key] for s in shares)
    counts = None
    if missing:
        problem = f"the demand omits {listed(missing, 'and')}; name every part, 0 leaves one out"
    elif is_percent and total != 100:
        problem = f"the percentages add up to {show(total, 12)}, not 100; mend them, or give counts"
    elif not total:
        problem = "every demand is 0; at least one part must be made"
    else:
        counts = _smallest_whole(amounts)
        problem = f"the minimal part set passes the limit of {MAX_PARTS:,} parts; round the demand"
    first = shares[0].part
    on_its_line = [s for s in shares if (s.part.line, s.part.origin) == (first.line, first.origin)]
    place = Expression([], first, on_its_line[-1].amount.last)
    meant = None if missing or not total else _unrounded(amounts)
    ratios = shorten(" : ".join(map(str, (meant or {}).values())), 60, placeholder=" ...")
    if counts:
        _note_surprises(shares, amounts, findings)
        if meant and meant != counts and sum(counts.values()) > _MANY:
            message = f"these shares make a set of {sum(counts.values()):,} parts"
            findings.note("rounded-demand", place, f"{message}; if {ratios} is meant, give counts")
        return counts
    if meant and not first.origin.lines:  # A part list was rounded by whatever exported it.
        findings.note("rounded-demand", place, f"the shares are rounded, and read as {ratios}")
        return meant
    findings.error(place, f"{problem} ({ratios}?)" if meant else problem)
    return {}


def _unrounded(amounts: dict[str, Fraction]) -> dict[str, int] | None:
    """2 and 1 for 66.7% and 33.3%: the simple ratios that round to these shares, if any do."""
    scale = 1
    while any(scale % amount.denominator for amount in amounts.values()):
        scale *= 10
        if scale > 10**MAX_DIGITS:
            return None
    total = sum(amounts.values(), Fraction(0))
    whole = 100 if total > 2 else 1
    slack = Fraction(1, 2 * scale * whole)
    if abs(total - whole) > len(amounts) * slack * whole:
        return None
    # Any number is that near to some fraction with a larger denominator.
    largest = min(isqrt(scale * whole), MAX_PARTS)
    simple = {key: (amount / whole).limit_denominator(largest) for key, amount in amounts.items()}
    is_near = all(abs(simple[key] - amount / whole) <= slack for key, amount in amounts.items())
    return _smallest_whole(simple) if is_near and sum(simple.values()) == 1 else None


def _note_surprises(shares: list[Share], amounts: dict[str, Fraction], findings: Findings) -> None:
    counted = [share for share in shares if amounts[share.part.key] and not share.is_percentage]
    for part, amount, _ in counted:
        value, written = amounts[part.key], amount.last.text
        if len(amount.postfix) == 1 and value < 1000 and _LIKE_THOUSANDS.fullmatch(written):
            message = f"{written} is read as the decimal {show(value)}"
            advice = f"if it is thousands, write {value * 1000}"
            findings.note("decimal-demand", amount, f"{message}; {advice}")
            return
    if len(counted) == 1 and (size := amounts[counted[0].part.key]) > 1 and size.denominator == 1:
        message = f"a demand gives only ratios, so a set has 1 {counted[0].part.name}, not {size}"
        advice = f"for the time that {size} take, solve with --batch {size}"
        findings.note("lone-demand", counted[0].amount, f"{message}; {advice}")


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
