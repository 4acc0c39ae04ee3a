"""What the statements that declare stations and robots have in common."""

from collections.abc import Collection, Mapping

from celllang.language.findings import Findings
from celllang.language.syntax import Expression, Named, Option
from celllang.language.values import Values


def expand(
    named: Named, things: str, most: int, values: Values, findings: Findings
) -> list[str] | None:
    """The names that `M[1..3]` stands for. None after an error."""
    if named.range is None:
        return [named.name.name]
    low, high = (values.count(end, "the end of a range", 0) for end in named.range)
    if low is None or high is None:
        return None
    span = Expression([], named.range[0].first, named.range[1].last)
    if high < low:
        findings.error(span, f"the range {low}..{high} is empty; it must count upwards")
    elif high - low >= most:
        findings.error(span, f"{high - low + 1:,} {things} pass the limit of {most}")
    else:
        return [f"{named.name.name}{number}" for number in range(low, high + 1)]
    return None


def options_by_key(
    options: list[Option], role: str, takers: Mapping[str, Collection[str]], findings: Findings
) -> dict[str, Option]:
    """`takers` has the roles that may have an option, where not all may."""
    by_key: dict[str, Option] = {}
    for option in options:
        key = option.keyword.key
        if role not in takers.get(key, (role,)):
            only = " or ".join(f"a {taker}" for taker in takers[key])
            findings.error(option.keyword, f'only {only} takes "{key}"; remove it')
        elif by_key.setdefault(key, option) is not option:
            findings.error(option.keyword, f'"{key}" is given twice; remove one')
    return by_key
