"""The model's answers, with what a notebook wants of them: plain data, and a picture."""

from typing import Any, Self, cast

from pydantic import Field

from celllang.model import explanation, result, verdict
from celllang.model.base import Frozen
from celllang.model.numbers import plain


class _Answer(Frozen):
    @classmethod
    def _of(cls, answer: Frozen, **changed: Any) -> Self:
        fields = {name: getattr(answer, name) for name in cls.model_fields}
        return cast("Self", cls.model_construct(None, **fields | changed))


class Verdict(verdict.Verdict, _Answer):
    """What the validator found. A notebook shows it as a Gantt chart."""

    def to_dict(self) -> dict[str, Any]:
        """As `validate --json`."""
        from celllang.report.json import verdict_json

        return plain(verdict_json(self))

    def _repr_svg_(self) -> str | None:
        from celllang.report.files import notebook_svg

        return notebook_svg(self)


class Result(result.Result, _Answer):
    """What solving gave. A notebook shows it as a Gantt chart."""

    verdict: Verdict | None = Field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """As `solve --json`."""
        from celllang.report.json import result_json

        return plain(result_json(self))

    def _repr_svg_(self) -> str | None:
        from celllang.analysis.explain.chain import explain_briefly
        from celllang.report.files import notebook_svg

        return notebook_svg(self, explain_briefly(self.cell, self.schedule))


class Explanation(explanation.Explanation, _Answer):
    """Why a cycle is no shorter, and what would change that."""

    def to_dict(self) -> dict[str, Any]:
        """As `explain --json`."""
        from celllang.report.terminal.explanation import explanation_json

        return plain(explanation_json(self))


def offered_result(found: result.Result) -> Result:
    return Result._of(found, verdict=found.verdict and Verdict._of(found.verdict))
