"""The top of the page, which is all that some will read, and the details at its foot."""

import re
from collections.abc import Iterator

from celllang.model.explanation import Explanation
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
        yield section("What limits it", paragraph(headline.limit), id="limit")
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
        yield section("Details", element("dl", *entries), id="details")


def _card(figure: Figure) -> Markup:
    shown = figure.rounded or figure.value
    value = element("dd", shown, class_="value" if shown[:1].isdigit() else "value wordy")
    name = element("dt", figure.name)
    remark = element("dd", re.sub(r"^\((.*)\)$", r"\1", figure.remark))
    return element("div", name, value, remark, class_=figure.role)
