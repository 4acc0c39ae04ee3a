"""A result or a verdict as a picture: in a file of the kind that its suffix says, or a notebook."""

from os import PathLike
from pathlib import Path

from celllang.model.errors import InputError
from celllang.model.explanation import Explanation
from celllang.model.result import Result
from celllang.model.verdict import Verdict
from celllang.report.headlines import headline_of
from celllang.text.files import write_file

SUFFIXES = (".html", ".htm", ".svg")


def is_picture(path: str | PathLike[str]) -> bool:
    return Path(path).suffix.lower() in SUFFIXES


def refuse_other_suffix(path: str | PathLike[str]) -> None:
    """Call it before any long work."""
    if not is_picture(path):
        raise InputError.saying("the name must end in .html or .svg", str(path))


def draw(
    subject: Result | Verdict, path: str | PathLike[str], explanation: Explanation | None = None
) -> None:
    """Write a page or a chart. With `explanation`, it says what limits the rate."""
    from celllang.report.page.html import report_html
    from celllang.report.svg.gantt import gantt_svg

    refuse_other_suffix(path)
    verdict = subject.verdict if isinstance(subject, Result) else subject
    headline = headline_of(subject, explanation)
    if verdict is None:
        raise InputError.saying(f"there is no schedule to draw: {headline.meaning}")
    if Path(path).suffix.lower() == ".svg":
        write_file(path, gantt_svg(verdict, headline, full=True) + "\n")
    else:
        write_file(path, report_html(verdict, headline, explanation))


def notebook_svg(subject: Result | Verdict, explanation: Explanation | None = None) -> str | None:
    """The chart, cut short where it is long. None for a result with no schedule."""
    from celllang.report.svg.gantt import gantt_svg

    verdict = subject.verdict if isinstance(subject, Result) else subject
    return gantt_svg(verdict, headline_of(subject, explanation)) if verdict else None
