"""The top of the page, which is all that some will read, and the details at its foot."""

import re
from collections.abc import Iterator

from celllang.model.explanation import Explanation
from celllang.model.numbers import percent
from celllang.report.drawing import Markup, element
from celllang.report.figures import Figure, Headline
from celllang.report.page.markup import paragraph, section


def heading(title: str, headline: Headline, explanation: Explanation | None) -> Iterator[Markup]:
    yield element(
        "header",
        element("h1", title),
        element("span", headline.status, class_=f"status {headline.status}"),
        element("span", headline.meaning, class_="muted"),
    )
    cards = [_card(figure) for figure in headline.figures if figure.role != "detail"]
    yield element("dl", *cards, class_="figures")
    if headline.limit:
        shares = _shares(explanation) if explanation else ()
        name = "What limits it" if explanation else "What cost most"
        yield section(name, paragraph(headline.limit), *shares, id="limit")
    if headline.notes:
        yield element("section", *map(paragraph, headline.notes), id="notes")


def details(headline: Headline) -> Iterator[Markup]:
    """What the top leaves out or rounds."""
    entries = [
        element("div", element("dt", each.name), element("dd", f"{each.value} {each.remark}"))
        for each in headline.figures
        if each.role == "detail" or each.rounded not in (None, each.value)
    ]
    if entries:
        asides = map(paragraph, headline.asides)
        yield section("Details", element("dl", *entries), *asides, id="details")


def _card(figure: Figure) -> Markup:
    shown = figure.rounded or figure.value
    value = element("dd", shown, class_="value" if shown[:1].isdigit() else "value wordy")
    name = element("dt", figure.name)
    remark = element("dd", re.sub(r"^\((.*)\)$", r"\1", figure.remark))
    return element("div", name, value, remark, class_=figure.role)


def _shares(explanation: Explanation) -> Iterator[Markup]:
    """A window gives time back, so it has a figure and no stretch of the bar."""
    stretches, keys = [], []
    for each in explanation.shares:
        if each.share > 0:
            grow = f"flex-grow:{1000 * float(each.share):.0f}"
            stretches.append(element("span", class_=f"cause-{each.cause}", style=grow))
        size = "−" * (each.share < 0) + percent(abs(each.share))
        key = element("span", class_=f"key cause-{each.cause}")
        keys.append(element("span", key, f"{each.cause} {size}"))
    if keys:
        yield element("div", *stretches, class_="shares")
        yield element("div", *keys, class_="legend")
