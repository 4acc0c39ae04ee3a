"""The headline that fits an answer."""

from celllang.model.explanation import Explanation
from celllang.model.result import Result
from celllang.model.verdict import Verdict
from celllang.report.figures import Headline, result_headline, verdict_headline
from celllang.report.shift import run_headline


def headline_of(
    subject: Result | Verdict, explanation: Explanation | None = None, full: bool = False
) -> Headline:
    if isinstance(subject, Result):
        return result_headline(subject, explanation)
    if subject.run and not subject.cell.is_batch:
        return run_headline(subject, subject.run, full)
    return verdict_headline(subject, explanation)
